"""The weighted parallel multiple context-free grammar that every formalism lowers to.

A nonterminal derives a tuple of strings. A rule builds each component of its head from words and
from components of its children (Seki, Matsumura, Fujii and Kasami 1991).

    NP -> NP 'and' NP        body: NP, NP     components: [Ref(0,0) 'and' Ref(1,0)]
    S(x y) <- T(x, y)        body: T          components: [Ref(0,0) Ref(0,1)]
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import ClassVar, NamedTuple, Self, TypeVar

from gramlog.base.errors import GramlogError, Place, Source
from gramlog.base.limits import Limits
from gramlog.grammars.notation.terminals import MARK, is_regex, shown
from gramlog.grammars.notation.weights import Weight, as_read_back, substitute

ONE = Fraction(1)

_BYTES_A_WORD = 64

Built = TypeVar("Built")


class Ref(NamedTuple):
    """One component of one child. Both count from 0."""

    child: int
    component: int


Component = tuple[str | Ref, ...]


def refs(components: Iterable[Component]) -> list[Ref]:
    return [item for items in components for item in items if not isinstance(item, str)]


def copies(components: Iterable[Component]) -> bool:
    """Tell whether some component of a child is used twice."""
    used = refs(components)
    return len(set(used)) < len(used)


@lru_cache
def in_order(children: int) -> tuple[Component]:
    """The components of a rule that only strings its children together."""
    return (tuple([Ref(child, 0) for child in range(children)]),)


def component_lengths(components: Iterable[Component], below: Sequence[Sequence[int]]) -> list[int]:
    """Count the words of each component, given those of each component of each child."""
    return [
        sum([1 if isinstance(item, str) else below[item.child][item.component] for item in items])
        for items in components
    ]


class RightSideSymbol(NamedTuple):
    """A word or a nonterminal in a context-free rule. The two may have the same name."""

    name: str
    is_word: bool = False


def body_and_components(
    symbols: Iterable[tuple[str, bool]],
) -> tuple[tuple[str, ...], tuple[Component]]:
    """The inverse of `Rule.right_side`, as in `Rule(head, *body_and_components(symbols))`."""
    body: list[str] = []
    items: list[str | Ref] = []
    for name, is_word in symbols:
        items.append(name if is_word else Ref(len(body), 0))
        if not is_word:
            body.append(name)
    return tuple(body), (tuple(items),)


class Rule(NamedTuple):
    """`head` derives `components` from what the nonterminals of `body` derive."""

    head: str
    body: tuple[str, ...]
    components: tuple[Component, ...]
    weight: Weight = ONE
    line: int = 0  # in the file, or 0 for a rule that has none
    decimal: bool = False  # the weight was written as a decimal, so it may have been rounded
    origin: object = None  # what the formalism needs to get back to its own trees

    @property
    def is_context_free(self) -> bool:
        """Tell whether the rule only strings its words and children together, in order."""
        used = tuple(refs(self.components))
        return len(self.components) == 1 and used == in_order(len(self.body))[0]

    def right_side(self) -> tuple[RightSideSymbol, ...]:
        """List the words and nonterminals of a context-free rule, in order."""
        return tuple(
            RightSideSymbol(i, True) if isinstance(i, str) else RightSideSymbol(self.body[i.child])
            for i in self.components[0]
        )


def unit_rule(head: str, child: str, fanout: int = 1) -> Rule:
    """Make the rule that passes on each component of its one child."""
    return Rule(head, (child,), tuple((Ref(0, component),) for component in range(fanout)))


class Derivation:
    """A rule, and a derivation of each nonterminal of its body."""

    __slots__ = ("children", "rule")

    def __init__(self, rule: Rule, children: Sequence["Derivation"] = ()) -> None:
        self.rule, self.children = rule, children

    def bottom_up(self) -> list["Derivation"]:
        """List the nodes, children before their parent and left before right."""
        nodes, stack = [], [self]
        while stack:
            nodes.append(stack.pop())
            stack.extend(nodes[-1].children)
        return nodes[::-1]

    def fold(self, build: Callable[["Derivation", list[Built]], Built]) -> Built:
        """Build a value bottom-up, from each node and the values of its children."""
        built: list[Built] = []
        for node in self.bottom_up():
            first = len(built) - len(node.children)
            built[first:] = [build(node, built[first:])]
        return built[0]

    def lengths(self) -> dict["Derivation", list[int]]:
        """Count the words in each component of each node."""
        lengths: dict[Derivation, list[int]] = {}
        for node in self.bottom_up():
            below = [lengths[child] for child in node.children]
            lengths[node] = component_lengths(node.rule.components, below)
        return lengths

    def words(self, limits: Limits) -> tuple[str, ...]:
        """Read off the sentence from the top down, passing over components that have no words."""
        lengths = self.lengths()
        if lengths[self][0] * _BYTES_A_WORD > limits.memory << 20:
            raise limits.reached("memory", "copying makes a sentence longer than that")
        words: list[str] = []
        stack: list[str | tuple[Derivation, int]] = [(self, 0)]
        while stack:
            top = stack.pop()
            if isinstance(top, str):
                words.append(top)
            elif lengths[top[0]][top[1]]:
                below, items = top[0].children, reversed(top[0].rule.components[top[1]])
                stack += (i if isinstance(i, str) else (below[i.child], i.component) for i in items)
        return tuple(words)


@dataclass(frozen=True)
class Pmcfg:
    start: str
    rules: tuple[Rule, ...]
    weighted: bool = False
    source: Source | None = field(default=None, compare=False, repr=False)
    # What the user calls a nonterminal, where a lowering has split one category into several.
    labels: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    # False where the rules derive too much, and only the formalism's own clauses parse exactly.
    is_exact: ClassVar[bool] = True
    family: ClassVar[str] = "these grammars"  # what a refusal calls them
    why_no_position: ClassVar[str] = "it is too costly to find"  # for a rejection that has none

    def require_exact(self, job: str) -> None:
        """Refuse a job that works on the rules alone, if they derive too much."""
        if not self.is_exact:
            raise GramlogError(f"{job} is not available for {self.family}")

    @property
    def deduction(self) -> str:
        """The kind of clauses that parse it: a row of `compiler.strategies.COMPILERS`."""
        return "spans" if self.is_context_free else "tuples"

    def own_text(self, rule: Rule) -> str | None:
        """Write a rule in full, if it says more than its head, body and components."""
        return None

    def category_text(self, arguments: Sequence[str | int]) -> str | None:
        """Name a constituent from the arguments of its fact, if they hold more than positions."""
        return None

    def label(self, nonterminal: str) -> str:
        return self.labels.get(nonterminal, nonterminal)

    @cached_property
    def fanouts(self) -> dict[str, int]:
        """Map every nonterminal, with a rule or without, to its number of components."""
        defined = {rule.head: len(rule.components) for rule in self.rules}
        undefined = {} if self.start in defined else {self.start: 1}
        for rule in self.rules:
            for index, child in enumerate(rule.body):
                if child not in defined:
                    used = [ref.component for ref in refs(rule.components) if ref.child == index]
                    undefined[child] = max(undefined.get(child, 1), max(used, default=0) + 1)
        return defined | undefined

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(
            item
            for rule in self.rules
            for component in rule.components
            for item in component
            if isinstance(item, str)
        )

    @cached_property
    def open_terminals(self) -> tuple[str, ...]:
        """Those of `words` that stand for many: regular expressions, and the unknown word."""
        if MARK not in "".join(self.words):
            return ()
        return tuple(sorted(word for word in self.words if word.startswith(MARK)))

    def require_fixed_words(self, job: str) -> None:
        if self.open_terminals:
            terminal = self.open_terminals[0]
            rule = next(r for r in self.rules if any(terminal in row for row in r.components))
            kind = "the regular expression" if is_regex(terminal) else "%unknown"
            message = f"{job} needs fixed words, but this grammar has {kind} {shown(terminal)}"
            raise GramlogError(message, self.place(rule))

    def substituted(self, values: Mapping[str, Weight]) -> Self:
        """Give values to parameters."""
        rules = []
        for rule in self.rules:
            try:
                rules.append(rule._replace(weight=substitute(rule.weight, values)))
            except GramlogError as error:
                raise GramlogError(error.message, self.place(rule)) from None
        return replace(self, rules=tuple(rules))

    def respelt(self, spelling: Callable[[str], Sequence[str]]) -> "Pmcfg":
        """Put other words in the place of each word."""

        def spelt(items: Component) -> Component:
            return tuple([j for i in items for j in (spelling(i) if isinstance(i, str) else (i,))])

        rules = (r._replace(components=tuple(map(spelt, r.components))) for r in self.rules)
        return replace(self, rules=tuple(rules))

    @cached_property
    def is_context_free(self) -> bool:
        # A rule with no children has nothing to put in order.
        shapes = {(len(r.body), r.body and r.components, len(r.components)): r for r in self.rules}
        if not all(rule.is_context_free for rule in shapes.values()):
            return False
        return all(fanout == 1 for fanout in self.fanouts.values())

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The sorted names of the parameters that weights mention."""
        weights = (rule.weight for rule in self.rules if not isinstance(rule.weight, Fraction))
        return tuple(sorted({str(name) for weight in weights for name in weight.free_symbols}))

    @cached_property
    def equality_key(self) -> tuple[object, ...]:
        """What two grammars share if they differ only in the layout and order of their rules."""
        rules = frozenset((*rule[:3], as_read_back(rule.weight)) for rule in self.rules)
        return self.start, self.weighted, rules

    def place(self, rule: Rule) -> Place | None:
        return self.source.at(rule.line) if self.source and rule.line else None
