r"""The combinatory rules (Steedman 2000). Here the forward ones; the backward ones mirror them.

    >     X/Y      Y      =>  X              >B2   X/Y      (Y/Z)|W  =>  (X/Z)|W
    >B    X/Y      Y/Z    =>  X/Z            >S    (X/Y)/Z  Y/Z      =>  X/Z
    >Bx   X/Y      Y\Z    =>  X\Z            >Sx   (X/Y)\Z  Y\Z      =>  X\Z
    >T    X               =>  T/(T\X)        &     X  conj  X        =>  X

The primary functor is the one that wants Y.
"""

from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from gramlog.base.released_names import released_names
from gramlog.grammars.ccg.categories import (
    BACKWARD,
    EXACT,
    FORWARD,
    NO_COMPOSITION,
    NO_CROSSING,
    RAISED,
    VARIABLE,
    Bindings,
    Category,
    Function,
    filled,
    has_variable,
    is_atom,
    match,
    outline,
    read_atom,
    renamed,
    spine,
    split,
    target,
)


class CombinatorKind(Enum):
    COMPOSITION = "B"  # of degree 0, it is application
    SUBSTITUTION = "S"
    RAISING = "T"
    COORDINATION = "&"


class Combinator(NamedTuple):
    kind: CombinatorKind
    forward: bool = True
    degree: int = 0
    crossed: bool = False
    targets: tuple[str, ...] = ()  # if there are any, Y (or for T and &, X) must end in one

    @property
    def name(self) -> str:
        if self.kind is CombinatorKind.COORDINATION:
            return "&"
        letter = (
            "" if self.kind is CombinatorKind.COMPOSITION and not self.degree else self.kind.value
        )
        degree = str(self.degree) if self.degree > 1 else ""
        return f"{'>' if self.forward else '<'}{letter}{degree}{'x' if self.crossed else ''}"

    @property
    def slash(self) -> str:
        return FORWARD if self.forward else BACKWARD

    def allows(self, category: Category) -> bool:
        return not self.targets or target(category) in self.targets

    def __str__(self) -> str:
        return self.name + (f"({','.join(self.targets)})" if self.targets else "")


def combine(
    rule: Combinator, primary: Category, secondary: Category, *, as_nltk: bool = False
) -> Category | None:
    """Apply composition, of any degree, or substitution."""
    passed = spine(renamed(secondary, VARIABLE * 2))[: rule.degree] if rule.degree else ()
    functor = outer = split(primary)
    if rule.kind is CombinatorKind.SUBSTITUTION and outer:
        functor = split(outer.result)
    if not functor or not outer or functor.slash[0] != rule.slash or len(passed) < rule.degree:
        return None
    bindings: Bindings = {}
    if rule.kind is CombinatorKind.SUBSTITUTION and not _shares_argument(
        outer, passed[0], bindings
    ):
        return None
    if passed and not _slashes_allow(rule, [functor, outer, *passed]):
        return None
    given = passed[-1].result if passed else renamed(secondary, VARIABLE * 2)
    if not match(functor.argument, given, bindings, as_nltk=as_nltk):
        return None
    if not rule.allows(filled(given, bindings)):
        return None
    if rule.kind is CombinatorKind.SUBSTITUTION:
        passed = (passed[0]._replace(argument=_shared(outer, passed[0])),)
    result = functor.result
    for function in reversed(passed):
        result = function._replace(result=result).joined()
    return renamed(filled(result, bindings))


def _slashes_allow(rule: Combinator, functions: list[Function]) -> bool:
    """The slash next to Y in the last of the functions decides whether the rule is crossed."""
    if (functions[-1].slash[0] != rule.slash) != rule.crossed:
        return False
    forbidden = NO_COMPOSITION + (NO_CROSSING if rule.crossed else "")
    return not any(mark in function.slash for function in functions for mark in forbidden)


def _shares_argument(first: Function, second: Function, bindings: Bindings) -> bool:
    """Tell whether two functions take the same argument. One may ask for more features."""
    shared = _shared(first, second)
    other = second.argument if shared is first.argument else first.argument
    return first.slash[0] == second.slash[0] and match(other, shared, bindings)


def _shared(first: Function, second: Function) -> Category:
    return second.argument if match(first.argument, second.argument, {}) else first.argument


class Raisings:
    r"""An atom X is raised over each T\X or T/X that is a lexical category, or a result of one."""

    def __init__(self, lexical: Iterable[Category], as_nltk: bool) -> None:
        """NLTK raises only over the last of several arguments, and marks nothing."""
        self._over: dict[Category | None, dict[Function, None]] = {}
        self._marked: set[str] = set()
        for category in lexical:
            for function in spine(category)[1:][-1:] if as_nltk else spine(category):
                if is_atom(function.argument) and not has_variable(function.result):
                    self._over.setdefault(outline(function.argument), {})[function] = None
            if not as_nltk:
                self._marked.update(read_atom(symbol)[0] for symbol in category if "[" in symbol)

    def of(self, rule: Combinator, category: Category) -> list[Category]:
        if not is_atom(category) or not rule.allows(category):
            return []
        raised = (
            Function(f.result, rule.slash + f.slash[1:], self._awaited(f, category)).joined()
            for f in self._over.get(outline(category), ())
            if f.slash[0] != rule.slash and match(f.argument, category, {})
        )
        return list(dict.fromkeys(raised))

    def _awaited(self, function: Function, atom: Category) -> Category:
        def marked(category: Category, mark: str) -> Category:
            return tuple(mark + s if read_atom(s)[0] in self._marked else s for s in category)

        return Function(
            marked(function.result, EXACT), function.slash, marked(atom, RAISED)
        ).joined()

    def all(self, rules: Iterable[Combinator]) -> list[Category]:
        """List a raised category of every shape."""
        atoms = {function.argument for each in self._over.values() for function in each}
        return [raised for rule in rules for atom in atoms for raised in self.of(rule, atom)]


__getattr__ = released_names(__name__, Kind=f"{__name__}.CombinatorKind")
