"""Bring the equations of a block down to one polynomial for each of a few variables.

    x = x y / 2 + 1/4      y = x / 2 + 1/2      y goes, and leaves x^2 - 3x + 1 = 0

A variable whose own equation is linear in it is solved for and put into the others. What is left is
the core, usually one variable, and resultants part the variables of a larger core.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any

import sympy
from sympy import Expr, Poly, Symbol

from gramlog.solvers.partition.algebra_budget import NoClosedForm, charge
from gramlog.solvers.partition.system import System

_BITS_A_STEP = 2000  # a product of numbers so long takes about as much time as a call


def expression(number: Any) -> Expr:
    """Take a Fraction or a sympy expression. A Fraction is already in lowest terms."""
    if isinstance(number, Fraction):
        return sympy.Rational.from_coprime_ints(*number.as_integer_ratio())
    return number


def right_sides(system: System, unknowns: Sequence[Expr]) -> list[Expr]:
    return [
        sympy.Add(*(sympy.Mul(expression(c), *(unknowns[v] for v in used)) for c, used in terms))
        for terms in system
    ]


@dataclass(frozen=True)
class Reduction:
    unknowns: list[Symbol]
    core: dict[Symbol, Expr]  # each equals a rational function of the core
    solved: list[tuple[Symbol, Expr]]  # each in terms of the core and of those after it
    pivots: list[Expr]  # the divisors, all positive at a finite least solution

    def polynomials(self) -> list[Expr]:
        return [numerator(unknown - side) for unknown, side in self.core.items()]

    def completed(self, core: Mapping[Symbol, Expr], tidy: Callable[[Expr], Expr]) -> list[Expr]:
        """Give the value of every unknown from those of the core."""
        values = dict(core)
        for unknown, side in reversed(self.solved):
            values[unknown] = tidy(side.xreplace(values))
        return [values[unknown] for unknown in self.unknowns]


def reduce_block(system: System) -> Reduction:
    """Leave at least one variable in the core."""
    unknowns = [sympy.Dummy(f"z{index}") for index in range(len(system))]
    core = dict(zip(unknowns, right_sides(system, unknowns), strict=True))
    solved, pivots = [], []
    while len(core) > 1:
        mentions = {unknown: side.free_symbols for unknown, side in core.items()}
        cost = {u: (u in mentions[u], sum(u in m for m in mentions.values())) for u in core}
        order = sorted(core, key=cost.__getitem__)
        unknown = next((u for u in order if _is_linear(core[u], u)), None)
        if unknown is None:
            break
        side = core.pop(unknown)
        if unknown in mentions[unknown]:
            pivot = sympy.cancel(1 - side.diff(unknown))
            pivots.append(pivot)
            if pivot == 0:
                return Reduction(unknowns, {}, [], pivots)
            side = sympy.cancel(side.xreplace({unknown: sympy.S.Zero}) / pivot)
        solved.append((unknown, side))
        for other in core:
            if unknown in mentions[other]:
                core[other] = sympy.cancel(core[other].xreplace({unknown: side}))
    return Reduction(unknowns, core, solved, pivots)


def _is_linear(side: Expr, unknown: Symbol) -> bool:
    top, bottom = side.as_numer_denom()
    return not bottom.has(unknown) and sympy.degree(top, unknown) <= 1


def numerator(value: Expr) -> Expr:
    return sympy.cancel(value).as_numer_denom()[0]


def factors(polynomial: Expr, *unknowns: Symbol) -> list[Expr]:
    """List the distinct irreducible factors that mention any of the unknowns."""
    if not polynomial.has(*unknowns):
        return []
    whole = Poly(polynomial)
    if whole.is_univariate:  # Hensel lifting divides by numbers several times as long
        charge(max(whole.degree(), 0) ** 3 * ((3 * _bits(whole)) ** 2 // _BITS_A_STEP**2))
    found = (factor.as_expr() for factor, _ in whole.factor_list()[1])
    return [factor for factor in found if factor.has(*unknowns)]


def eliminant(
    polynomials: Sequence[Expr],
    unknowns: Sequence[Symbol],
    kept: Symbol,
    may_vanish: Callable[[Expr], bool] = lambda factor: True,
) -> Expr:
    """Find a polynomial in one unknown that is zero wherever all the polynomials are.

    `may_vanish` drops the factors that belong to other solutions, which keeps degrees down.
    """

    def relevant(polynomial: Expr) -> Expr:
        return sympy.Mul(*filter(may_vanish, factors(polynomial, *unknowns)))

    left = [relevant(polynomial) for polynomial in polynomials]
    while choices := [
        (sympy.degree(polynomial, unknown), sum(p.has(unknown) for p in left), place, index)
        for place, polynomial in enumerate(left)
        for index, unknown in enumerate(unknowns)
        if unknown != kept and polynomial.has(unknown)
    ]:
        _, _, place, index = min(choices)
        pivot, unknown = left.pop(place), unknowns[index]
        left = [relevant(resultant(pivot, p, unknown)) if p.has(unknown) else p for p in left]
    found = [polynomial for polynomial in left if polynomial.has(kept)]
    if not found:
        raise NoClosedForm("the exact value was not found: its equations are degenerate")
    return min(found, key=lambda polynomial: sympy.degree(polynomial, kept))


def resultant(first: Expr, second: Expr, unknown: Symbol) -> Expr:
    """Treat roots and other constants that are not rational as further variables."""
    (one, other), options = sympy.parallel_poly_from_expr([first, second])
    order = [unknown, *(each for each in options.gens if each != unknown)]
    one, other = one.reorder(*order), other.reorder(*order)
    charge(_long_products(one, other))
    return one.resultant(other).as_expr()


def _long_products(one: Poly, other: Poly) -> int:
    """Estimate the steps that long coefficients add, from the size of Sylvester's determinant."""
    if one.is_zero or other.is_zero:
        return 0
    (m, *left), (n, *right) = one.degree_list(), other.degree_list()
    terms = prod(m * b + n * a + 1 for a, b in zip(left, right, strict=True))
    return int(m * n * terms**2 * ((m * _bits(other) + n * _bits(one)) // _BITS_A_STEP))


def _bits(polynomial: Poly) -> int:
    return max((c.p.bit_length() for c in polynomial.coeffs() if c.is_Rational), default=0)


def radical_roots(factor: Expr, unknown: Symbol) -> Iterator[Expr]:
    """Yield the roots of a polynomial of degree 1 or 2, and nothing for a higher degree."""
    coefficients = Poly(factor, unknown).all_coeffs()
    if len(coefficients) == 2:
        yield sympy.cancel(-coefficients[1] / coefficients[0])
    elif len(coefficients) == 3:
        a, b, c = coefficients
        root = sympy.sqrt(sympy.factor_terms(sympy.expand(b * b - 4 * a * c)))
        yield from ((-b - root) / (2 * a), (-b + root) / (2 * a))
