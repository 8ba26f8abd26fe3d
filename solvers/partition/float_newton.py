"""Bound the least solution of a large system with floats for the search, and one proof in decimals.

Newton's method runs in floats. Its answer x gains digits from residuals taken in decimals, with the
Jacobian J that it ended on. Then for v = Jv + x and a tiny e, the least solution lies between

    l = x - e v,  if l <= f(l)        and        u = x + e v,  if f(u) < u.

For f is convex, so f'(l)(u - l) <= f(u) - f(l) < u - l, and f'(l) has a spectral radius below 1.

Divergence is proved as in newton.py, but in floats: those checks subtract nothing, so a margin
covers their rounding.
"""

from collections import defaultdict
from decimal import Decimal
from typing import Any

import numpy

from gramlog.solvers.partition.bounds import DOWN, INFINITE, UP, Bounds, precision
from gramlog.solvers.partition.iterative_refinement import GUARD_DIGITS
from gramlog.solvers.partition.power_iteration import SMALLEST, FloatMatrix, power_iteration
from gramlog.solvers.partition.system import System, image

_MOST_STEPS = 60
_CLOSE = 1e-9  # a step so small leaves only rounding, unless the system is nearly critical
_MARGIN = 1e-7  # covers the rounding of a sum of up to 10^8 products
_ROUNDING = 1e-15  # about what a residual in floats can hide, as a part of the value


class _FloatsFail(Exception):
    pass


def enclose_by_floats(below: System, above: System, digits: int) -> list[Bounds] | None:
    """Give None if floats do not suffice, as where the system is critical."""
    floats = _FloatSystem(below)
    try:
        with numpy.errstate(all="ignore"):
            guess, jacobian = _newton(floats)
            spread = _solve(jacobian, numpy.ones(len(below)))
            with precision(digits + GUARD_DIGITS):
                point = _refined(below, guess, jacobian, digits + 2)
                room = [Decimal(v).scaleb(-digits) for v in (spread * guess).tolist()]
                lower = [x - each for x, each in zip(point, room, strict=True)]
                upper = [x + each for x, each in zip(point, room, strict=True)]
    except _FloatsFail:
        return [INFINITE] * len(below) if _diverges(floats) else None
    if not all(0 < low < high for low, high in zip(lower, upper, strict=True)):
        return None
    with precision(digits + GUARD_DIGITS, DOWN):
        proved = all(x <= y for x, y in zip(lower, image(below, lower), strict=True))
    with precision(digits + GUARD_DIGITS, UP):
        proved = proved and all(y < x for x, y in zip(upper, image(above, upper), strict=True))
    return list(map(Bounds, lower, upper)) if proved else None


def linear_in_floats(system: System, root: int, digits: int) -> float | None:
    """Solve a linear system for one variable, unless the estimate of the error is too large."""
    with numpy.errstate(all="ignore"):
        constants, matrix = _FloatSystem(system).linearized(numpy.zeros(len(system)))
        point, gaps = numpy.zeros(len(system)), constants
        try:
            for _ in range(2):
                point = point + _solve(matrix, gaps)
                gaps = matrix.times(point) + constants - point
            doubts = abs(gaps) + _ROUNDING * (abs(point) + point.mean())
            errors = _solve(matrix, doubts)
        except _FloatsFail:
            return None
    # Positive errors also show that the spectral radius is below 1.
    is_close = errors.min() > 0 and errors[root] <= point[root] * 10.0**-digits
    return float(point[root]) if is_close else None


class _FloatSystem:
    """For each degree, arrays of the heads, coefficients and variables of its terms."""

    def __init__(self, system: System) -> None:
        by_degree = defaultdict(list)
        for head, terms in enumerate(system):
            for coefficient, variables in terms:
                by_degree[len(variables)].append((head, float(coefficient), variables))
        self.size = len(system)
        self._groups = [
            (numpy.array(heads), numpy.array(coefficients), numpy.array(variables, dtype=int))
            for heads, coefficients, variables in (zip(*g, strict=True) for g in by_degree.values())
        ]

    def linearized(self, point: Any) -> tuple[Any, FloatMatrix]:
        values, nowhere = numpy.zeros(self.size), numpy.zeros(0, int)
        parts = [(nowhere, nowhere, numpy.zeros(0))]
        for heads, coefficients, variables in self._groups:
            factors = point[variables]
            values += numpy.bincount(heads, coefficients * factors.prod(axis=1), self.size)
            for place in range(variables.shape[1]):
                others = numpy.delete(factors, place, axis=1).prod(axis=1)
                parts.append((heads, variables[:, place], coefficients * others))
        return values, FloatMatrix(*map(numpy.concatenate, zip(*parts, strict=True)))


def _newton(system: _FloatSystem) -> tuple[Any, FloatMatrix]:
    """Give the solution, and the Jacobian there as it acts on multiples of the solution."""
    point = numpy.zeros(system.size)
    for _ in range(_MOST_STEPS):
        values, jacobian = system.linearized(point)
        step = _solve(jacobian, values - point)
        point = point + step
        if not point.min() > -_CLOSE * point.max():  # past the point where the system diverges
            break
        if point.min() > SMALLEST and (abs(step) <= _CLOSE * point).all():
            rows, columns, entries = system.linearized(point)[1]
            return point, FloatMatrix(rows, columns, entries * point[columns] / point[rows])
    raise _FloatsFail


def _diverges(system: _FloatSystem) -> bool:
    """Climb by lower bounds, and then look for a vector that the Jacobian expands."""
    point = numpy.zeros(system.size)
    try:
        with numpy.errstate(all="raise"):
            for _ in range(_MOST_STEPS):
                values, jacobian = system.linearized(point)
                if (step := _safe_step(point, values, jacobian)) is None:
                    break
                point = point + step
            vector = power_iteration(jacobian, [system.size], 500, _MARGIN).vector
            after = jacobian.times(vector)
            return bool(((vector * (1 + _MARGIN) < after) & (after < numpy.inf)).all())
    except FloatingPointError:
        return False


def _safe_step(point: Any, values: Any, jacobian: FloatMatrix) -> Any:
    """Aim at a slightly smaller system. Give None unless the step surely ends at a lower bound."""
    shrink = 1 - 2 * _MARGIN
    damped = jacobian._replace(entries=jacobian.entries * shrink)
    try:
        with numpy.errstate(all="ignore"):
            step = _solve(damped, values * shrink - point).clip(0)
    except _FloatsFail:
        return None
    is_safe = (point + step <= (values + jacobian.times(step)) * (1 - _MARGIN)).all()
    return step if is_safe and (step > _CLOSE * point).any() else None


def _refined(system: System, guess: Any, jacobian: FloatMatrix, digits: int) -> list[Decimal]:
    point = scale = list(map(Decimal, guess.tolist()))
    before = Decimal(1)
    while True:
        gaps = [(y - x) / own for y, x, own in zip(image(system, point), point, scale, strict=True)]
        size = max(map(abs, gaps))
        if size.scaleb(digits) <= 1:
            return point
        if size * 100 > before:
            raise _FloatsFail
        step = _solve(jacobian, numpy.array([float(gap / size) for gap in gaps]))
        changes = map(Decimal, (step * guess).tolist())
        point, before = [x + size * change for x, change in zip(point, changes, strict=True)], size


def _solve(matrix: FloatMatrix, constants: Any) -> Any:
    """Solve x = Mx + b by GMRES, which is quick just where factors would fill in."""
    from scipy.sparse import linalg

    size = len(constants)
    system = linalg.LinearOperator((size, size), lambda x: x - matrix.times(x), dtype=float)
    if not numpy.isfinite(constants).all() or not numpy.isfinite(matrix.entries).all():
        raise _FloatsFail
    solution, _ = linalg.gmres(system, constants, rtol=1e-11, restart=60, maxiter=3)
    miss = numpy.linalg.norm(system @ solution - constants)
    if not miss <= 1e-4 * numpy.linalg.norm(constants):
        raise _FloatsFail
    return solution
