"""Solve a strongly connected rational system in fractions, where that can be done.

A positive fixed point is the least one exactly when the Jacobian there has a spectral radius of at
most 1. So a guess can be proved, and critical systems, which defeat rounding, come out exact.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import isqrt

from gramlog.solvers.partition.bounds import INFINITE, Bounds, Value, likely_fraction
from gramlog.solvers.partition.gaussian_elimination import substitute
from gramlog.solvers.partition.spectral_radius import compare_radius, exact_elimination
from gramlog.solvers.partition.system import (
    System,
    image,
    is_linear,
    linear_parts,
    linearized,
    mean_matrix,
    row_sums,
)


def solve_directly(system: System, *, thorough: bool) -> Sequence[Value] | None:
    """Try the ways that need no guess. If `thorough`, a linear system is solved at any cost."""
    size = len(system)
    if all(each == 1 for each in row_sums(system)) and compare_radius(mean_matrix(system)) <= 0:
        return [Fraction(1)] * size
    if is_linear(system):
        matrix, constants = linear_parts(system)
        eliminated = exact_elimination(matrix, only_if_cheap=not thorough)
        if eliminated is None:
            return [INFINITE] * size if compare_radius(matrix) >= 0 else None
        if eliminated.sign >= 0:
            return [INFINITE] * size
        return substitute(eliminated.pivots, constants)
    if size == 1 and all(len(variables) <= 2 for _, variables in system[0]):
        by_degree = {len(variables): coefficient for coefficient, variables in system[0]}
        return _quadratic(by_degree[2], 1 - by_degree.get(1, Fraction(0)), by_degree[0])
    return None


def _quadratic(a: Fraction, b: Fraction, c: Fraction) -> list[Value] | None:
    """Solve a x^2 - b x + c = 0."""
    discriminant = b * b - 4 * a * c
    if b <= 0 or discriminant < 0:
        return [INFINITE]
    root = Fraction(isqrt(discriminant.numerator), isqrt(discriminant.denominator))
    return [(b - root) / (2 * a)] if root * root == discriminant else None


def solve_from_bounds(system: System, bounds: Sequence[Bounds]) -> Sequence[Value] | None:
    guess = []
    for each in bounds:
        if not (simple := likely_fraction(each)):
            return None
        guess.append(simple)
    if any(y != x for y, x in zip(image(system, guess), guess, strict=True)):
        return None
    return guess if compare_radius(linearized(system, guess)[1]) <= 0 else None
