"""Solve x = Mx + b in decimals of the current precision, where M is strongly connected.

Small and thin systems are eliminated. Others are solved in floats and refined (Wilkinson 1963).
Floats cannot see how close to singular a nearly critical system is, so one variable is set aside:
the rest is safely subcritical (Perron and Frobenius), and the last pivot is found in decimals.
"""

import decimal
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from operator import mul
from typing import Any

from gramlog.solvers.partition.gaussian_elimination import (
    Singular,
    cheap_work,
    eliminate,
    substitute,
)
from gramlog.solvers.partition.system import Matrix

GUARD_DIGITS = 30
"""What callers add to their precision. A solution may lose half of them."""

_LARGEST_FACTORED = 1000  # past this, factors may fill in, so an iterative method goes first

Vector = Sequence[Decimal]
Solve = Callable[[Vector], list[Decimal]]


class _FloatsFail(Exception):
    pass


def times(matrix: Matrix, vector: Sequence[Any]) -> list[Any]:
    at = vector.__getitem__
    return [sum(map(mul, row.values(), map(at, row))) for row in matrix]


class LinearSolver:
    """Solves a series of systems with one shape, and remembers which method suits it."""

    def __init__(self) -> None:
        self._fills_in = False

    def solve(self, matrix: Matrix, constants: Vector, scale: Vector) -> list[Decimal]:
        """`scale` is positive, and has the rough proportions of the solution."""
        if not self._fills_in:
            if solution := _by_elimination(matrix, constants, cheap_work(matrix)):
                return solution
            self._fills_in = True
        try:
            return _by_floats(matrix, constants, scale)
        except _FloatsFail:
            return _by_elimination(matrix, constants, float("inf"))


def _by_elimination(matrix: Matrix, constants: Vector, work: float) -> list[Decimal]:
    """Return [] if elimination needs more than `work` steps."""
    pivots = []
    for pivot in eliminate(matrix):
        work -= pivot.work
        if work < 0:
            return []
        pivots.append(pivot)
    return substitute(pivots, constants)


def _by_floats(matrix: Matrix, constants: Vector, scale: Vector) -> list[Decimal]:
    hub = Counter(variable for row in matrix for variable in row).most_common(1)[0][0]
    rest = [{v: entry for v, entry in row.items() if v != hub} for row in matrix]
    rest[hub] = {}
    to_hub = [row.get(hub, Decimal(0)) for row in matrix]
    to_hub[hub] = Decimal(1)
    others = [*constants[:hub], Decimal(0), *constants[hub + 1 :]]
    for roughly in _float_solvers(rest, scale):
        try:
            base, slope = (_refined(rest, b, scale, roughly) for b in (others, to_hub))
        except _FloatsFail:
            continue
        pivot = 1 - times([matrix[hub]], slope)[0]
        if not pivot:
            raise Singular
        value = (constants[hub] + times([matrix[hub]], base)[0]) / pivot
        return [start + value * rate for start, rate in zip(base, slope, strict=True)]
    raise _FloatsFail


def _scipy_matrix(matrix: Matrix, scale: Vector) -> Any:
    """Give a scipy matrix that acts on multiples of `scale`, or None if floats cannot hold it."""
    from scipy import sparse

    rows = [index for index, row in enumerate(matrix) for _ in row]
    columns = [variable for row in matrix for variable in row]
    entries = [
        float(entry * scale[variable] / own)
        for row, own in zip(matrix, scale, strict=True)
        for variable, entry in row.items()
    ]
    if max(entries, default=0) > 1e100:
        return None
    return sparse.csr_matrix((entries, (rows, columns)), shape=(len(matrix), len(matrix)))


def _float_solvers(matrix: Matrix, scale: Vector) -> Iterator[Callable[[Any], Any]]:
    import numpy
    from scipy import sparse
    from scipy.sparse import linalg

    size = len(matrix)
    if (floats := _scipy_matrix(matrix, scale)) is None:
        return
    system = sparse.csc_matrix(sparse.identity(size) - floats)

    def quietly(solve: Callable[[Any], Any], constants: list[float]) -> Any:
        with numpy.errstate(all="ignore"):
            solution = solve(numpy.array(constants))
        if not numpy.isfinite(solution).all():
            raise _FloatsFail
        return solution.tolist()

    if size > _LARGEST_FACTORED:
        yield partial(
            quietly, lambda b: linalg.gmres(system, b, rtol=1e-10, restart=60, maxiter=4)[0]
        )
    try:
        factors = linalg.splu(system)
    except RuntimeError:  # singular
        return
    yield partial(quietly, factors.solve)


def _refined(
    matrix: Matrix, constants: Vector, scale: Vector, roughly: Callable[[Any], Any]
) -> list[Decimal]:
    solution = [Decimal(0)] * len(matrix)
    residual = [b / own for b, own in zip(constants, scale, strict=True)]
    size = max(map(abs, residual))
    enough = size.scaleb(GUARD_DIGITS // 2 - decimal.getcontext().prec)
    while size > enough:
        correction = roughly([float(entry / size) for entry in residual])
        solution = [
            value + Decimal(change) * size * own
            for value, change, own in zip(solution, correction, scale, strict=True)
        ]
        rows = zip(constants, times(matrix, solution), solution, scale, strict=True)
        residual = [(b + reached - value) / own for b, reached, value, own in rows]
        size, before = max(map(abs, residual)), size
        if size > enough and size * 10 > before:
            raise _FloatsFail
    return solution
