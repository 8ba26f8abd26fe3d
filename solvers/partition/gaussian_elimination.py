"""Sparse Gaussian elimination for x = Mx + b, in any field.

M is not negative, so no rows need be exchanged: all pivots are positive exactly when the spectral
radius of M is below 1. Each step takes the variable that fills in least (Markowitz 1957).
"""

import heapq
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from gramlog.solvers.partition.system import Matrix


class Step(NamedTuple):
    variable: int
    pivot: Any  # 1 less the weight of the variable's loops
    row: dict[int, Any]  # its equation, in the variables that are left
    column: dict[int, Any]  # how much of that equation each other one gains

    @property
    def work(self) -> int:
        return len(self.row) * len(self.column)


def eliminate(matrix: Matrix) -> Iterator[Step]:
    """Yield a step for each variable, or up to the first whose pivot is zero."""
    rows = {index: dict(row) for index, row in enumerate(matrix)}
    users: list[set[int]] = [set() for _ in matrix]
    for index, row in rows.items():
        for variable in row:
            users[variable].add(index)

    def fill(variable: int) -> tuple[int, int]:
        return len(rows[variable]) * len(users[variable]), variable

    queue = sorted(map(fill, rows))
    while rows:
        entry = heapq.heappop(queue)
        variable = entry[1]
        if variable not in rows or entry != fill(variable):
            continue
        row = rows.pop(variable)
        pivot = 1 - row.pop(variable, 0)
        if not pivot:
            yield Step(variable, pivot, row, {})
            return
        column = {}
        for user in sorted(users[variable] - {variable}):
            target = rows[user]
            share = column[user] = target.pop(variable) / pivot
            for other, weight in row.items():
                target[other] = target.get(other, 0) + share * weight
        for other in row:
            users[other].discard(variable)
            users[other].update(column)
        for touched in {*row, *column}:
            heapq.heappush(queue, fill(touched))
        yield Step(variable, pivot, row, column)


def substitute(steps: Sequence[Step], constants: Sequence[Any]) -> list[Any]:
    """Solve for one b, given all the steps of an elimination with no zero pivot."""
    values = list(constants)
    for variable, _, _, column in steps:
        for user, share in column.items():
            values[user] += share * values[variable]
    for variable, pivot, row, _ in reversed(steps):
        reached = sum((weight * values[other] for other, weight in row.items()), values[variable])
        values[variable] = reached / pivot
    return values


def cheap_work(matrix: Matrix) -> int:
    """Give the work up to which elimination beats the methods that need scipy."""
    return 5000 + 2 * sum(map(len, matrix))
