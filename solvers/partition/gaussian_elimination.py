"""Sparse Gaussian elimination for x = Mx + b, in any semiring that has a star.

    x = a x + c y + b      becomes      x = star(a) c y + star(a) b

Coefficients only ever multiply from the left, so they need not commute. A field is the case in
which star(a) is 1 / (1 - a). If M is not negative there, no rows need be exchanged: every star is
positive exactly when the spectral radius of M is below 1.
"""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from heapq import heappop, heappush
from typing import Any, NamedTuple

from gramlog.solvers.partition.system import Matrix


class StarSemiring(NamedTuple):
    """It needs no zero, as rows are sparse."""

    one: Any
    plus: Callable[[Any, Any], Any]
    times: Callable[[Any, Any], Any]
    star: Callable[[Any], Any]  # 1 + a + a a + ...


class Singular(Exception):
    """In a field, a variable's loops weigh exactly 1."""


def _geometric_sum(ratio: Any) -> Any:
    if not (rest := 1 - ratio):
        raise Singular
    return rest**-1  # sympy's algebraic numbers cannot divide an int


FIELD = StarSemiring(1, operator.add, operator.mul, _geometric_sum)


class Pivot(NamedTuple):
    variable: int
    star: Any  # of the variable's loops; the semiring's own `one` if it has none
    row: dict[int, Any]  # its equation, with the star multiplied in, in the variables that are left
    column: dict[int, Any]  # its coefficient in each equation that is left

    @property
    def work(self) -> int:
        return len(self.row) * len(self.column)


def eliminate(
    matrix: Matrix, semiring: StarSemiring = FIELD, *, in_order: bool = False
) -> Iterator[Pivot]:
    """Unless `in_order`, take first the variable that fills in least (Markowitz 1957)."""
    one, plus, times, star_of = semiring
    rows = {variable: dict(row) for variable, row in enumerate(matrix)}
    users: list[dict[int, Any]] = [{} for _ in matrix]  # sets that keep their order
    for user, row in rows.items():
        for variable in row:
            users[variable][user] = None

    def priority(variable: int) -> tuple[int, int]:
        return 0 if in_order else len(rows[variable]) * len(users[variable]), variable

    queue = sorted(map(priority, rows))
    while rows:
        entry = heappop(queue)
        variable = entry[1]
        if variable not in rows or entry != priority(variable):
            continue
        row, star = rows.pop(variable), one
        if variable in row:
            star = star_of(row.pop(variable))
            row = {other: times(star, weight) for other, weight in row.items()}
        column = {user: rows[user].pop(variable) for user in users[variable] if user != variable}
        for user, share in column.items():
            target = rows[user]
            for other, weight in row.items():
                gain = times(share, weight)
                target[other] = plus(target[other], gain) if other in target else gain
        for other in row:
            del users[other][variable]
            users[other].update(column)
        for touched in () if in_order else {*row, *column}:
            heappush(queue, priority(touched))
        yield Pivot(variable, star, row, column)


def substitute(
    pivots: Sequence[Pivot], constants: Iterable[Any], semiring: StarSemiring = FIELD
) -> list[Any]:
    """Solve for one b, given all the pivots of M."""
    one, plus, times, _ = semiring
    values = list(constants)
    for variable, star, _, column in pivots:
        if star is not one:
            values[variable] = times(star, values[variable])
        for user, share in column.items():
            values[user] = plus(values[user], times(share, values[variable]))
    for variable, _, row, _ in reversed(pivots):
        terms = [times(weight, values[other]) for other, weight in row.items()]
        values[variable] = reduce(plus, [*terms, values[variable]])
    return values


def cheap_work(matrix: Matrix) -> int:
    """Give the work up to which elimination beats the methods that need scipy."""
    return 5000 + 2 * sum(map(len, matrix))
