r"""Lambda terms with the connectives and quantifiers of first-order logic.

A bound variable is the number of binders between it and its own (de Bruijn's index), so nothing can
be captured, and `==` ignores the names of bound variables. A binder keeps its name only for print.

    \x.sees(x,ann)        bind(LAMBDA, "x", apply(symbol("sees"), symbol("x"), symbol("ann")))
"""

import re
from collections.abc import Callable, Iterator, Mapping

SYMBOL, BOUND, APPLY = "symbol", "bound", "apply"  # a symbol is a constant or a free variable
LAMBDA, ALL, EXISTS, IOTA = "\\", "all", "exists", "iota"
NOT, AND, OR, IMPLIES, IFF, EQUALS = "-", "&", "|", "->", "<->", "="
BINDERS = frozenset([LAMBDA, ALL, EXISTS, IOTA])

_VARIABLE = re.compile(r"[A-Za-z][0-9]*")


class Term:
    """It never changes. `loose` has bit i set if the index i points past the term's own binders."""

    __slots__ = ("_hash", "is_normal", "kind", "loose", "name", "parts", "size")

    def __init__(
        self, kind: str, parts: tuple["Term", ...] = (), name: str = "", index: int = 0
    ) -> None:
        self.kind, self.parts, self.name = kind, parts, name
        size, loose = 1, 1 << index if kind == BOUND else 0
        code = hash((kind, name if kind == SYMBOL else index))
        is_normal = kind != APPLY or parts[0].kind != LAMBDA
        for part in parts:
            size, loose, code = size + part.size, loose | part.loose, hash((code, part._hash))
            is_normal = is_normal and part.is_normal
        self.loose: int = loose >> 1 if kind in BINDERS else loose
        self.size: int = size
        self.is_normal: bool = is_normal
        self._hash: int = code

    @property
    def index(self) -> int:
        """Of a bound variable: 0 if the nearest binder is its own."""
        return self.loose.bit_length() - 1

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Term):
            return NotImplemented
        pairs = [(self, other)]
        while pairs:
            a, b = pairs.pop()
            if a is not b:
                if (a._hash, a.kind, a.loose) != (b._hash, b.kind, b.loose):
                    return False
                if a.kind == SYMBOL and a.name != b.name:
                    return False
                pairs += zip(a.parts, b.parts, strict=True)
        return True


def symbol(name: str) -> Term:
    return Term(SYMBOL, name=name)


def bound(index: int) -> Term:
    return Term(BOUND, index=index)


def apply(function: Term, *arguments: Term) -> Term:
    """Apply it to one argument at a time, without reducing."""
    for argument in arguments:
        function = Term(APPLY, (function, argument))
    return function


def bind(kind: str, name: str, body: Term, shown: str | None = None) -> Term:
    """Bind the symbol `name` in the body. It is printed as `shown`."""

    def leaf(term: Term, depth: int) -> Term | None:
        if term.kind == BOUND and term.index >= depth:
            return bound(term.index + 1)
        return bound(depth) if term.kind == SYMBOL and term.name == name else None

    return Term(kind, (rewritten(body, leaf),), shown or name)


def spine(term: Term) -> tuple[Term, list[Term]]:
    """Split f(a,b) into f and [a, b]."""
    arguments = []
    while term.kind == APPLY:
        term, argument = term.parts
        arguments.append(argument)
    return term, arguments[::-1]


def subterms(term: Term) -> Iterator[Term]:
    """Yield them in reading order, parents first."""
    stack = [term]
    while stack:
        yield (term := stack.pop())
        stack += term.parts[::-1]


def symbols(term: Term) -> list[str]:
    """List its constants and free variables, each once."""
    return list(dict.fromkeys(each.name for each in subterms(term) if each.kind == SYMBOL))


def is_variable(name: str) -> bool:
    """As in NLTK, a free name is a variable if it is one letter, perhaps with digits."""
    return bool(_VARIABLE.fullmatch(name))


def rewritten(term: Term, rewrite: Callable[[Term, int], Term | None]) -> Term:
    """Map a term from the top. `rewrite` gets a subterm and the binders above it, and gives its
    replacement, or None to go into its parts.
    """
    done: list[Term] = []
    stack = [(term, 0)]
    while stack:
        term, depth = stack.pop()
        if depth < 0:
            parts = tuple(done[-len(term.parts) :])
            same = parts[0] is term.parts[0] and parts[-1] is term.parts[-1]
            done[-len(parts) :] = [term if same else Term(term.kind, parts, term.name)]
        elif (new := rewrite(term, depth)) is not None or not term.parts:
            done.append(new or term)
        else:
            stack.append((term, -1))
            depth += term.kind in BINDERS
            if len(term.parts) == 2:
                stack.append((term.parts[1], depth))
            stack.append((term.parts[0], depth))
    return done[0]


def substituted(term: Term, values: Mapping[str, Term]) -> Term:
    """Put terms with no loose index in the place of symbols."""
    return rewritten(term, lambda each, _: values.get(each.name) if each.kind == SYMBOL else None)
