"""Monotone polynomial systems, and their strongly connected components.

    x0 = 1/2 x0 x0 + 1/2 x1      x1 = 3         components: [x1], then [x0], which is cyclic

No coefficient is negative, so there is a least solution, in which a value may be infinite.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import lcm, prod
from typing import Any, NamedTuple

from gramlog.base.graphs import components, is_cycle
from gramlog.base.saturation import saturate

Term = tuple[Any, tuple[int, ...]]
"""A coefficient, and the variables that it multiplies. Any kind of number may be a coefficient."""

System = Sequence[Sequence[Term]]
"""For each variable, the terms whose sum it equals."""

Matrix = Sequence[dict[int, Any]]
"""Sparse rows."""

_TANGLED_ROWS = 50


class Block(NamedTuple):
    variables: list[int]
    cyclic: bool


def first_terms(system: System) -> dict[int, Term]:
    """Give each variable that is not zero a term whose variables come before it in the result."""
    return saturate(
        (head, term[1], term) for head, terms in enumerate(system) for term in terms if term[0] != 0
    )


def pruned(system: System) -> System:
    """Drop the terms that are zero in the least solution, so that zero never meets infinity."""
    alive = set(first_terms(system))
    return [[term for term in terms if term[0] and alive.issuperset(term[1])] for terms in system]


def blocks(system: System, roots: Iterable[int] | None = None) -> list[Block]:
    """List the components that the roots depend on, each after those that it depends on."""
    uses = [{v for _, variables in terms for v in variables} for terms in system]
    found = components(range(len(system)) if roots is None else roots, uses.__getitem__)
    return [Block(sorted(each), is_cycle(each, uses.__getitem__)) for each in found]


def inputs(system: System, block: Block) -> set[int]:
    """Find the variables of earlier blocks that a block mentions."""
    used = {v for head in block.variables for _, variables in system[head] for v in variables}
    return used.difference(block.variables)


def restricted(
    system: System,
    block: Block,
    value: Callable[[int], Any],
    number: Callable[[Any], Any] = lambda coefficient: coefficient,
) -> System:
    """Make a block a system of its own, numbered from 0, by putting in the values of its inputs."""
    place = {variable: index for index, variable in enumerate(block.variables)}
    rows = []
    for head in block.variables:
        row: dict[tuple[int, ...], Any] = {}
        for coefficient, variables in system[head]:
            product, inner = number(coefficient), []
            for variable in variables:
                if variable in place:
                    inner.append(place[variable])
                elif (factor := value(variable)) != 1:
                    product = product * factor
            key = tuple(sorted(inner))
            row[key] = row[key] + product if key in row else product
        rows.append(tuple((coefficient, key) for key, coefficient in row.items()))
    return tuple(rows)


def is_linear(system: System) -> bool:
    return all(len(variables) < 2 for terms in system for _, variables in terms)


def fills_in(system: System) -> bool:
    """Tell whether a strongly connected system is too large and tangled to eliminate cheaply."""
    return sum(len({v for _, used in terms for v in used}) > 2 for terms in system) > _TANGLED_ROWS


def is_rational(system: System) -> bool:
    return all(type(coefficient) is Fraction for terms in system for coefficient, _ in terms)


def linear_parts(system: System) -> tuple[Matrix, list[Any]]:
    """Write a linear system whose like terms are merged as x = Mx + b."""
    matrix = [{variables[0]: c for c, variables in terms if variables} for terms in system]
    return matrix, [sum(c for c, variables in terms if not variables) for terms in system]


def image(system: System, point: Sequence[Any]) -> Iterator[Any]:
    """Evaluate the right sides."""
    at = point.__getitem__
    return (sum(prod(map(at, variables), start=c) for c, variables in terms) for terms in system)


def linearized(system: System, point: Sequence[Any]) -> tuple[list[Any], Matrix]:
    """Evaluate the right sides and their Jacobian at a point with no zero in it."""
    at = point.__getitem__
    values, jacobian = [], []
    for terms in system:
        total = 0
        row: dict[int, Any] = defaultdict(int)
        for coefficient, variables in terms:
            product = prod(map(at, variables), start=coefficient)
            total += product
            for variable in variables:
                row[variable] += product
        values.append(total)
        jacobian.append({variable: entry / at(variable) for variable, entry in row.items()})
    return values, jacobian


def mean_matrix(system: System) -> Matrix:
    """Give the expectation matrix: how many of each variable a variable's terms have on average.

    It is the Jacobian at 1. The system is rational, and whole numbers add faster than fractions.
    """
    matrix = []
    for terms in system:
        denominator = lcm(*{coefficient.denominator for coefficient, _ in terms})
        row: dict[int, int] = defaultdict(int)
        for coefficient, variables in terms:
            numerator = coefficient.numerator * (denominator // coefficient.denominator)
            for variable in variables:
                row[variable] += numerator
        matrix.append({variable: Fraction(entry, denominator) for variable, entry in row.items()})
    return matrix


def total(numbers: Sequence[Any]) -> Any:
    """Add numbers of any kind, and fractions over one denominator."""
    if len(numbers) < 3 or not all(type(number) is Fraction for number in numbers):
        return sum(numbers[1:], numbers[0]) if numbers else Fraction(0)
    denominator = lcm(*{number.denominator for number in numbers})
    return Fraction(sum(n.numerator * (denominator // n.denominator) for n in numbers), denominator)


def row_sums(system: System) -> Iterator[Any]:
    return (total([coefficient for coefficient, _ in terms]) for terms in system)


def submatrix(rows: Mapping[Any, Mapping[Any, Any]]) -> Matrix:
    """Number the rows in their order, and drop the columns that have no row."""
    number = {name: index for index, name in enumerate(rows)}
    return [{number[c]: entry for c, entry in row.items() if c in number} for row in rows.values()]
