"""The abstract syntax of Datalog.

path(X,Z) :- path(X,Y), edge(Y,Z), not blocked(Z), X != Z.
degree(X,N) :- node(X), N = count { Y : edge(X,Y) }.

A constant is a `str` or a 64-bit `int`. In comparisons, integers come before strings.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from gramlog.base.stored import stored

if TYPE_CHECKING:
    from gramlog.base.errors import Source

Constant: TypeAlias = str | int
Row: TypeAlias = tuple[Constant, ...]

LARGEST_INTEGER = 2**62 - 1  # the engine keeps one bit to tell integers from strings


@stored("Var")
class Var(NamedTuple):
    name: str

    @property
    def is_anonymous(self) -> bool:
        """Each `_` of the text is a variable of its own, named `_#1`, `_#2` and so on."""
        return self.name.startswith("_#")


@stored("Arithmetic")
class Arithmetic(NamedTuple):
    """`+`, `-`, `*`, `/` or `mod`. Division truncates, and `mod` has the sign of `left`.

    It has no value on a string or a zero divisor, and then that instance of its clause is void.
    """

    operator: str
    left: "Term"
    right: "Term"


Term: TypeAlias = Constant | Var | Arithmetic


@stored("Atom")
class Atom(NamedTuple):
    predicate: str
    args: tuple[Term, ...] = ()


@stored("Not")
class Not(NamedTuple):
    """No fact matches. Anonymous variables match anything; others are bound elsewhere."""

    atom: Atom


@stored("Comparison")
class Comparison(NamedTuple):
    """`=`, `!=`, `<`, `<=`, `>` or `>=`. An `=` binds a lone variable on either side."""

    operator: str
    left: Term
    right: Term


@stored("Aggregate")
class Aggregate(NamedTuple):
    """`result = function { terms : body }`, over the distinct tuples of `terms`.

    `sum`, `min` and `max` take the first term. `sum` skips strings; `min` and `max` of nothing
    have no value. A variable that also occurs outside every aggregate is bound there.
    """

    result: Term
    function: str
    terms: tuple[Term, ...]
    body: tuple["Atom | Not | Comparison", ...]


def none_of(body: tuple["Atom | Not | Comparison", ...]) -> Aggregate:
    """`not (a, b)` says that the conjunction has no solution."""
    return Aggregate(0, "count", (0,), body)


def is_negation(literal: "Literal") -> bool:
    if isinstance(literal, Aggregate):
        return literal == none_of(literal.body) and list(map(type, literal.body)) != [Atom]
    return isinstance(literal, Not)


class Call(NamedTuple):
    """`(results) = @name(args)` holds for each row that a Python function gives for `args`.

    The function must be pure, as engines remember its answers. The variables of `args` are bound
    elsewhere, and no term is arithmetic. Only compilers write calls: Datalog text has none.
    """

    name: str
    function: Callable[..., Iterable[Row]]
    args: tuple[Term, ...]
    results: tuple[Term, ...]
    makes: str = "values"  # what a message calls them, if there are too many


Literal: TypeAlias = Atom | Not | Comparison | Aggregate | Call


@stored("Clause")
class Clause(NamedTuple):
    head: Atom
    body: tuple[Literal, ...] = ()
    tag: int = -1  # if not negative, the instances of the clause are edges of a forest
    line: int = 0  # in the file, or 0 for a clause that has none
    column: int = 0


TEST = "test"  # in the place of a weight: the predicate's facts weigh one, however they are derived


@stored("WrittenWeight")
class WrittenWeight(NamedTuple):
    """What stands in square brackets. Only a solver knows what it is worth."""

    text: str
    source: "Source | None" = None
    line: int = 0
    column: int = 0


@stored("WeightedClause")
class WeightedClause(Clause):
    """A clause with a weight. Engines ignore the weight, and `_replace` drops it."""

    weight: WrittenWeight | None = None

    def _stored(self) -> dict[str, Any]:
        return {"clause": Clause(*self), "weight": self.weight}

    @staticmethod
    def _restored(clause: Clause, weight: WrittenWeight | None) -> Clause:
        return with_weight(clause, weight)


def with_weight(clause: Clause, weight: WrittenWeight | None) -> Clause:
    if weight is None:
        return clause
    weighted = WeightedClause(*clause)
    weighted.weight = weight
    return weighted


def weight_of(clause: Clause) -> WrittenWeight | None:
    return clause.weight if isinstance(clause, WeightedClause) else None


def variables(parts: Iterable[Term | Literal]) -> Iterator[Var]:
    """Yield each occurrence of a variable, from left to right."""
    for part in parts:
        if isinstance(part, Var):
            yield part
        elif isinstance(part, Atom):
            yield from variables(part.args)
        elif isinstance(part, Not):
            yield from variables(part.atom.args)
        elif isinstance(part, Arithmetic | Comparison):
            yield from variables((part.left, part.right))
        elif isinstance(part, Aggregate):
            yield from variables((part.result, *part.terms, *part.body))
        elif isinstance(part, Call):
            yield from variables((*part.args, *part.results))


def atoms(body: Iterable[Literal]) -> Iterator[Atom]:
    """Yield the atoms of a body, also those under `not` and in aggregates."""
    for literal in body:
        if isinstance(literal, Atom):
            yield literal
        elif isinstance(literal, Not):
            yield literal.atom
        elif isinstance(literal, Aggregate):
            yield from atoms(literal.body)
