"""Iterate with a sparse matrix in floats, for a guess that its caller then proves or refines.

It takes numpy alone, as importing scipy would cost more than the iteration.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy

SMALLEST = 1e-100  # of an entry of the matrix or the vector, so that no product underflows


class FloatMatrix(NamedTuple):
    """Three arrays, with a place in each for every entry. No entry is negative."""

    rows: Any
    columns: Any
    entries: Any

    def times(self, vector: Any) -> Any:
        return numpy.bincount(self.rows, self.entries * vector[self.columns], len(vector))


def in_floats(rows: Sequence[dict[int, Any]]) -> FloatMatrix:
    return FloatMatrix(
        numpy.repeat(numpy.arange(len(rows)), [len(row) for row in rows]),
        numpy.array([column for row in rows for column in row], dtype=int),
        numpy.array([entry for row in rows for entry in row.values()], dtype=float),
    )


def fixed_point(matrix: FloatMatrix, constants: Any, rounds: int, largest: float) -> Any:
    """Rounding is monotone, so x = Mx + b comes exactly to rest. Give None if it does not soon."""
    point = constants
    for _ in range(rounds):
        point, before = matrix.times(point) + constants, point
        if (point == before).all():
            return point
        if point.max() > largest:
            break
    return None


class Perron(NamedTuple):
    vector: Any  # the last guess at each component's eigenvector
    radius: float | None  # the largest of any component, if it was found


def power_iteration(
    matrix: FloatMatrix, sizes: Sequence[int], rounds: int, tolerance: float
) -> Perron:
    """Iterate in all the components at once, until Collatz and Wielandt's bounds meet.

    The rows are in order of their strongly connected components, which have these `sizes`.
    """
    block = numpy.repeat(numpy.arange(len(sizes)), sizes)
    starts = numpy.cumsum(sizes) - sizes
    inside = block[matrix.rows] == block[matrix.columns]
    matrix = FloatMatrix(*(part[inside] for part in matrix))
    vector = numpy.ones(len(block))
    is_safe = matrix.entries.min(initial=1) >= SMALLEST
    with numpy.errstate(all="ignore"):
        for _ in range(rounds):
            after = matrix.times(vector)
            ratios = after / vector
            low, high = numpy.minimum.reduceat(ratios, starts).max(), ratios.max()
            is_safe = is_safe and vector.min() >= SMALLEST
            if not high - low > tolerance * low:  # also if a ratio is NaN
                return Perron(vector, float(high) if is_safe and high < numpy.inf else None)
            vector = after + vector * (high / 4)  # the old vector damps any period
            vector /= numpy.maximum.reduceat(vector, starts)[block]
    return Perron(vector, None)
