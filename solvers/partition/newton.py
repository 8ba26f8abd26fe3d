"""Bound the least solution of a strongly connected system by Newton's method.

From below, Newton's method never passes the least solution, and gains at least a bit a step even
where the system is critical (Etessami and Yannakakis 2009; Esparza, Kiefer and Luttenberger 2010).
The linear algebra is not trusted. Each claim is checked with rounding directed against it:

    x + d is a lower bound     if x is one, and x + d <= f(x) + f'(x) d
    x is a lower bound         if x <= f(x), and f'(x) has a spectral radius below 1
    there is no solution       if x is a lower bound, and f'(x) has a spectral radius above 1
    u is an upper bound        if f(u) <= u
"""

from decimal import Decimal
from math import prod
from typing import NamedTuple

from gramlog.solvers.partition.bounds import DOWN, INFINITE, UP, Bounds, as_decimal, precision
from gramlog.solvers.partition.gaussian_elimination import Singular
from gramlog.solvers.partition.iterative_refinement import (
    GUARD_DIGITS,
    LinearSolver,
    Vector,
    times,
)
from gramlog.solvers.partition.spectral_radius import expands
from gramlog.solvers.partition.system import (
    Matrix,
    System,
    fills_in,
    first_terms,
    image,
    linearized,
)

# How far past a last step to look for an upper bound. The first keeps long chains of blocks tight.
_REACHES = (Decimal("1.000001"), Decimal(2))
_CRITICAL_REACH = 32
_FIRST_SHORTFALL = Decimal("0.1")


class Enclosure(NamedTuple):
    bounds: list[Bounds]
    proved: bool  # if not, the upper bounds hold only if the system is critical, as it seems to be


def enclose(below: System, above: System, digits: int, start: Vector | None) -> Enclosure | None:
    """Take one system with its coefficients rounded down and up, and any lower bound on it.

    None means: use more digits.
    """
    if fills_in(below):
        from gramlog.solvers.partition.float_newton import enclose_by_floats

        if bounds := enclose_by_floats(below, above, digits):
            return Enclosure(bounds, True)
    solver = LinearSolver()
    try:
        with precision(digits + GUARD_DIGITS, DOWN):
            margin = Decimal(1).scaleb(-digits)
            least = margin.scaleb(-9)  # with no gap at zero, the step's signs mean something
            point = start or _start(below, 1 - margin)
            while True:
                values, jacobian = linearized(below, point)
                # Aiming at a slightly smaller system leaves the checks room for rounding.
                damped = [{v: e - e * margin for v, e in row.items()} for row in jacobian]
                gaps = [y - y * margin - x for y, x in zip(values, point, strict=True)]
                if all(gap <= x * margin for gap, x in zip(gaps, point, strict=True)):
                    break
                gaps = [max(gap, x * least) for gap, x in zip(gaps, point, strict=True)]
                step = solver.solve(damped, gaps, point)
                if min(step) < 0:
                    diverges = expands(jacobian, [max(-change, 0) for change in step])
                    return Enclosure([INFINITE] * len(below), True) if diverges else None
                after = [x + change for x, change in zip(point, step, strict=True)]
                if after == point or not _stays_below(point, after, values, jacobian):
                    return None
                point = _leap(below, point, step, margin, solver) or after
        with precision(digits + GUARD_DIGITS, UP):
            return _from_above(above, point, damped, margin, solver)
    except Singular:
        return None


def is_bounded_near_one(system: System) -> bool:
    """Try to prove at a stroke that a rational system whose rows sum to nearly 1 converges."""
    with precision(GUARD_DIGITS, UP):
        above = [[(as_decimal(c), variables) for c, variables in terms] for terms in system]
        ones = [Decimal(1)] * len(system)
        values, jacobian = linearized(above, ones)
        gap = max(max(values) - 1, Decimal("1e-15"))
        try:
            step = LinearSolver().solve(jacobian, [gap] * len(system), ones)
        except Singular:
            return False
        upper = [1 + 2 * change for change in step]
        pairs = zip(image(above, upper), upper, strict=True)
        return min(step) > 0 and all(y <= x for y, x in pairs)


def _start(system: System, shrink: Decimal) -> list[Decimal]:
    """Weigh one derivation of each variable: a lower bound with no zero in it."""
    point = [Decimal(0)] * len(system)
    for variable, (coefficient, children) in first_terms(system).items():
        point[variable] = prod((point[child] for child in children), start=coefficient * shrink)
    return point


def _leap(
    system: System, point: Vector, step: Vector, margin: Decimal, solver: LinearSolver
) -> list[Decimal] | None:
    """Near a critical point a step goes just half the way, so try nearly twice the step."""
    found, shortfall = None, _FIRST_SHORTFALL
    while shortfall > margin:
        far = [x + (2 - shortfall) * change for x, change in zip(point, step, strict=True)]
        if any(y - y * margin / 2 < x for y, x in zip(image(system, far), far, strict=True)):
            break
        found, shortfall = far, shortfall * shortfall.sqrt()
    if found is None:
        return None
    jacobian = linearized(system, found)[1]
    try:
        witness = solver.solve(jacobian, found, found)
    except Singular:
        return None
    pairs = zip(times(jacobian, witness), witness, strict=True)
    return found if all(0 < after * (1 + margin) < before for after, before in pairs) else None


def _stays_below(point: Vector, after: Vector, values: Vector, jacobian: Matrix) -> bool:
    rises = times(jacobian, [new - old for new, old in zip(after, point, strict=True)])
    return all(x <= y + rise for x, y, rise in zip(after, values, rises, strict=True))


def _from_above(
    system: System, point: Vector, jacobian: Matrix, margin: Decimal, solver: LinearSolver
) -> Enclosure | None:
    gaps = [max(y - x, 0) + x * margin for y, x in zip(image(system, point), point, strict=True)]
    step = solver.solve(jacobian, gaps, point)
    if min(step) <= 0:
        return None
    for reach in _REACHES:
        upper = [x + reach * change for x, change in zip(point, step, strict=True)]
        if all(y <= x for y, x in zip(image(system, upper), upper, strict=True)):
            return Enclosure(list(map(Bounds, point, upper)), True)
    upper = [x + _CRITICAL_REACH * change for x, change in zip(point, step, strict=True)]
    return Enclosure(list(map(Bounds, point, upper)), False)
