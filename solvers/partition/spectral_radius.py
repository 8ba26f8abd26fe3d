"""The spectral radius of a strongly connected matrix with no negative entry.

Any positive vector v bounds it: it lies between the least and the greatest of (Mv)_i / v_i
(Collatz and Wielandt). So a vector found in floating point can prove a claim in fractions.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from gramlog.solvers.partition.bounds import (
    Bounds,
    as_decimal,
    bits,
    is_moderate,
    likely_fraction,
    precision,
)
from gramlog.solvers.partition.gaussian_elimination import Pivot, Singular, cheap_work, eliminate
from gramlog.solvers.partition.iterative_refinement import (
    GUARD_DIGITS,
    LinearSolver,
    times,
)
from gramlog.solvers.partition.system import Matrix

_GUESS_DIGITS = (12, 50, 200, 800)
_CHEAP_BITS = 4000
_BITS_PER_STEP = 300  # fractions so much longer take one more step of work
_CHEAP_FRACTIONS = 100_000
_RADIUS_DIGITS = 12
_CLEAR = 1e-7  # a radius so far from 1 is proved by floats, in rows of up to 10^8 entries
_SMALL = 8  # rows, up to which fractions are quicker than any guess


def compare_radius(matrix: Matrix) -> int:
    """Give -1, 0 or 1 as the radius of a rational matrix is below, at or above 1. This is exact."""
    if (radius := _in_floats(matrix, _CLEAR / 100)) is not None and abs(radius - 1) > _CLEAR:
        return 1 if radius > 1 else -1
    solver = LinearSolver()
    for digits in _GUESS_DIGITS if len(matrix) > _SMALL else ():
        for side in (matrix, _transposed(matrix)):  # either may have the simple eigenvector
            if (sign := _by_witness(side, digits, solver)) is not None:
                return sign
    eliminated = exact_elimination(matrix, only_if_cheap=False)
    assert eliminated is not None
    return eliminated.sign


def _in_floats(matrix: Matrix, tolerance: float) -> float | None:
    """Close in on a large matrix's radius. Nothing is subtracted, so rounding cannot add up."""
    if len(matrix) <= 5 * _SMALL:
        return None
    from gramlog.solvers.partition.power_iteration import in_floats, power_iteration

    try:
        return power_iteration(in_floats(matrix), [len(matrix)], 500, tolerance).radius
    except OverflowError:
        return None


class Elimination(NamedTuple):
    sign: int  # of the spectral radius less 1
    pivots: list[Pivot]  # all of them, if the sign is negative


def exact_elimination(matrix: Matrix, *, only_if_cheap: bool) -> Elimination | None:
    """Eliminate in fractions, up to the first variable whose loops weigh 1 or more."""
    pivots: list[Pivot] = []
    work = _CHEAP_FRACTIONS + cheap_work(matrix)
    try:
        for pivot in eliminate(matrix):
            if pivot.star < 0:
                return Elimination(1, pivots)
            pivots.append(pivot)
            if only_if_cheap and len(matrix) > _SMALL:
                entries = (Fraction(pivot.star), *pivot.row.values(), *pivot.column.values())
                longest = max(map(bits, entries))
                work -= pivot.work * (1 + longest // _BITS_PER_STEP)
                if work < 0 or longest > _CHEAP_BITS:
                    return None
    except Singular:
        return Elimination(0 if len(pivots) == len(matrix) - 1 else 1, pivots)
    return Elimination(-1, pivots)


def _transposed(matrix: Matrix) -> Matrix:
    columns: list[dict[int, Any]] = [{} for _ in matrix]
    for index, row in enumerate(matrix):
        for variable, entry in row.items():
            columns[variable][index] = entry
    return columns


def _by_witness(matrix: Matrix, digits: int, solver: LinearSolver) -> int | None:
    """Solve y = My + 1, with M a hair smaller so that it can be done at the critical point too."""
    with precision(digits + GUARD_DIGITS):
        shrink = 1 - Decimal(1).scaleb(-digits)
        ones = [Decimal(1)] * len(matrix)
        try:
            guess = solver.solve(_scaled(matrix, shrink), ones, ones)
        except Singular:
            return None
        if not all(map(is_moderate, guess)):
            return None
        if min(guess) <= 0:
            return 1 if expands(matrix, [max(-Fraction(y), Fraction(0)) for y in guess]) else None
        vector = [Fraction(y) for y in guess]
        if all(after < y for after, y in zip(times(matrix, vector), vector, strict=True)):
            return -1
        error = Decimal(1).scaleb(-digits * 3 // 4)
        ratios = (y / guess[0] for y in guess)
        vector = []
        for ratio in ratios:
            if not (simple := likely_fraction(Bounds(ratio * (1 - error), ratio * (1 + error)))):
                return None
            vector.append(simple)
    return 0 if times(matrix, vector) == vector else None


def expands(matrix: Matrix, vector: Sequence[Any]) -> bool:
    """Tell whether a vector with no negative entry proves that the radius is above 1."""
    pairs = zip(times(matrix, vector), vector, strict=True)
    return any(vector) and all(after > before for after, before in pairs if before)


def _scaled(matrix: Matrix, factor: Decimal) -> Matrix:
    return [{v: as_decimal(entry) * factor for v, entry in row.items()} for row in matrix]


def spectral_radius(matrix: Matrix) -> Decimal:
    """Find it to 12 digits, by inverse iteration (Noda 1971) with bisection where that is slow."""
    if (radius := _in_floats(matrix, 1e-14)) is not None:
        with precision(_RADIUS_DIGITS):
            return +Decimal(radius)
    with precision(_RADIUS_DIGITS + GUARD_DIGITS):
        matrix = _scaled(matrix, Decimal(1))
        vector = _by_powers(matrix)
        low, high = _ratios(matrix, vector)
        solver, bisect = LinearSolver(), True
        while (high - low).scaleb(_RADIUS_DIGITS + 1) > low:
            gap = (high / low).ln()
            shift = (low * high).sqrt() if bisect else high + (high - low) / 1000
            try:
                better = solver.solve(_scaled(matrix, 1 / shift), vector, vector)
            except Singular:
                better = [Decimal(0)]
            if min(better) > 0:
                high = min(high, shift)
            elif bisect:
                low = shift
            if min(better) > 0 or max(better) < 0:
                vector = [abs(entry) for entry in better]
                least, most = _ratios(matrix, vector)
                low, high = max(low, least), min(high, most)
            bisect = not bisect and (high / low).ln() * 2 > gap
    with precision(_RADIUS_DIGITS):
        return +high


def _ratios(matrix: Matrix, vector: Sequence[Decimal]) -> Bounds:
    ratios = [y / x for y, x in zip(times(matrix, vector), vector, strict=True)]
    return Bounds(min(ratios), max(ratios))


def _by_powers(matrix: Matrix) -> list[Decimal]:
    """Guess the Perron vector in floats. On a large, well-mixed matrix that is all it takes."""
    ones = [Decimal(1)] * len(matrix)
    if len(matrix) <= 5 * _SMALL:
        return ones
    from gramlog.solvers.partition.power_iteration import in_floats, power_iteration

    vector = power_iteration(in_floats(matrix), [len(matrix)], 2000, 1e-14).vector
    return list(map(Decimal, vector.tolist())) if (vector > 0).all() else ones
