"""The exact least solution of a system with constant coefficients.

    x = x^3 / 2 + 1/2      x^3 - 2x + 1 = (x - 1)(x^2 + x - 1)      x = (sqrt(5) - 1) / 2

Algebra finds the candidates, and the proved bounds of the numeric solution pick among them.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import prod

import sympy
from sympy import Expr, Poly, Symbol

from gramlog.base.graphs import reachable
from gramlog.solvers.partition.algebra_budget import NoClosedForm, spending
from gramlog.solvers.partition.bounds import INFINITE, Bounds, is_moderate, likely_fraction
from gramlog.solvers.partition.gaussian_elimination import eliminate, substitute
from gramlog.solvers.partition.hopeless import require_small
from gramlog.solvers.partition.numeric import Solution, least_solution
from gramlog.solvers.partition.rational import solve_directly
from gramlog.solvers.partition.symbolic.number_field import (
    in_one_field,
    is_algebraic,
    rational_if_so,
    roots_in,
)
from gramlog.solvers.partition.symbolic.resultants import (
    eliminant,
    expression,
    factors,
    radical_roots,
    reduce_block,
    right_sides,
)
from gramlog.solvers.partition.system import Block, System, is_linear, linear_parts, restricted

_DIGITS = 40
_TIDIED_SIZE = 60  # operations; a larger expression only grows when it is multiplied out
_FEW_TERMS = 12
_MOST_RADICALS = 3  # each may double the degree of the field
_X = Symbol("x")


class _TooClose(Exception):
    """Two candidates lie within the bounds."""


def algebraic_solution(
    system: System,
    roots: Iterable[int],
    budget: float,
    *,
    thorough: bool = False,
) -> dict[int, Expr]:
    """Give each root a rational, radicals, a CRootOf, or infinity."""
    roots, digits = list(roots), _DIGITS
    while True:
        solution = least_solution(system, digits, roots, thorough=thorough)
        try:
            return _Solver(solution, budget, digits).solve(roots)
        except _TooClose:
            digits *= 4


def as_one_root(system: System, variable: int, budget: float) -> Expr:
    """Give an irrational, finite value as a root of its minimal polynomial."""
    solver = _Solver(least_solution(system, 4 * _DIGITS, [variable]), budget, 4 * _DIGITS)
    try:
        with spending(budget):
            return solver.from_all_equations(variable)
    except _TooClose:
        raise NoClosedForm("two roots of its polynomial are too close to tell apart") from None


class _Solver:
    def __init__(self, solution: Solution, budget: float, digits: int) -> None:
        self.solution, self.budget, self.digits = solution, budget, digits
        self.system = solution.system
        self.exact: dict[int, Expr] = {}
        self.known: dict[System, list[Expr]] = {}  # a forest repeats a block at every position
        for variable, value in solution.values.items():
            if isinstance(value, Fraction):
                self.exact[variable] = expression(value)
            elif value is INFINITE:
                self.exact[variable] = sympy.oo

    def solve(self, roots: Sequence[int]) -> dict[int, Expr]:
        require_small(self.solution, self.budget)
        left = self._unsolved(roots)
        if not all(is_moderate(self._bounds(block.variables[0]).low) for block in left):
            raise NoClosedForm("the exact value was not found: it has too many digits")
        if left:
            with spending(self.budget):
                self._in_expressions([v for b in left if self._branches(b) for v in b.variables])
                self._in_number_field(roots)
                self._in_expressions(roots)
        return {root: self.exact[root] for root in roots}

    def _unsolved(self, roots: Iterable[int]) -> list[Block]:
        needed = set(reachable((v for v in roots if v not in self.exact), self._unsolved_inputs))
        return [block for block in self.solution.blocks if block.variables[0] in needed]

    def _unsolved_inputs(self, head: int) -> list[int]:
        return [v for _, used in self.system[head] for v in used if v not in self.exact]

    def _branches(self, block: Block) -> bool:
        return block.cyclic and not is_linear(restricted(self.system, block, lambda _: 1))

    def _in_expressions(self, roots: Sequence[int]) -> None:
        for block in self._unsolved(roots):
            local = restricted(self.system, block, self.exact.__getitem__, expression)
            if local not in self.known:
                self.known[local] = self._block(block, local)
            self.exact.update(zip(block.variables, self.known[local], strict=True))

    def _in_number_field(self, roots: Sequence[int]) -> None:
        """Above the last nonlinear block no new root appears. Long sums are far quicker so."""
        left = self._unsolved(roots)
        terms = [term for block in left for v in block.variables for term in self.system[v]]
        given = {v: self.exact[v] for _, used in terms for v in used if v in self.exact}
        numbers = list(dict.fromkeys([*given.values(), *(expression(c) for c, _ in terms)]))
        radicals = roots_in(numbers)
        is_short = len(terms) < _FEW_TERMS and all(each.is_Pow for each in radicals)
        if not terms or is_short or len(radicals) > _MOST_RADICALS:
            return
        if not all(map(is_algebraic, numbers)):
            return
        field, element = in_one_field(numbers, radicals)
        values = {variable: element[number] for variable, number in given.items()}
        for block in left:
            local = restricted(self.system, block, values.get, lambda c: element[expression(c)])
            matrix, constants = linear_parts(local)
            solved = substitute(list(eliminate(matrix)), constants) if block.cyclic else constants
            values.update(zip(block.variables, solved, strict=True))
        self.exact.update((v, field.to_sympy(values[v])) for v in roots if v not in self.exact)

    def _block(self, block: Block, local: System) -> list[Expr]:
        if not block.cyclic:
            values = [_tidy(local[0][0][0])]
        elif is_linear(local) and all(c.is_Rational for terms in local for c, _ in terms):
            fractions = [[(Fraction(c.p, c.q), used) for c, used in terms] for terms in local]
            return list(map(expression, solve_directly(fractions, thorough=True) or ()))
        else:
            reduction = reduce_block(local)
            variable_of = dict(zip(reduction.unknowns, block.variables, strict=True))
            polynomials = reduction.polynomials()
            bounds = {unknown: self._bounds(v) for unknown, v in variable_of.items()}
            core = {
                unknown: self._core_value(polynomials, unknown, bounds, variable_of[unknown])
                for unknown in reduction.core
            }
            values = reduction.completed(core, _tidy)
        # A rational can hide in radicals; its digits give it away.
        return [
            rational_if_so(value) if likely_fraction(self._bounds(variable)) else value
            for variable, value in zip(block.variables, values, strict=True)
        ]

    def _bounds(self, variable: int) -> Bounds:
        value = self.solution.values[variable]
        assert isinstance(value, Bounds)
        return value

    def _core_value(
        self, polynomials: list[Expr], unknown: Symbol, bounds: dict[Symbol, Bounds], variable: int
    ) -> Expr:
        if all(Poly(p, *bounds).domain.is_QQ or Poly(p, *bounds).domain.is_ZZ for p in polynomials):
            return _root_within(polynomials, bounds, unknown)
        if len(polynomials) == 1 and sympy.degree(polynomials[0], unknown) <= 2:
            low, high = (expression(Fraction(end)) for end in bounds[unknown])
            candidates = dict.fromkeys(map(_tidy, radical_roots(polynomials[0], unknown)))
            numbers = {root: root.evalf(3 * self.digits) for root in candidates}
            inside = [root for root, n in numbers.items() if n.is_Float and low <= n <= high]
            if len(inside) == 1:
                return inside[0]
        return self.from_all_equations(variable)

    def from_all_equations(self, variable: int) -> Expr:
        """Eliminate the irrational inputs too, so that the coefficients are rational."""

        def irrational_inputs(head: int) -> list[int]:
            used = (v for _, variables in self.system[head] for v in variables)
            return [v for v in used if v not in self.exact or not self.exact[v].is_Rational]

        group = Block(reachable([variable], irrational_inputs), True)
        local = restricted(self.system, group, self.exact.__getitem__, expression)
        if not all(coefficient.is_Rational for terms in local for coefficient, _ in terms):
            raise NoClosedForm("the exact value was not found: a weight is irrational")
        bounds = {sympy.Dummy(): self._bounds(each) for each in group.variables}
        unknowns = list(bounds)
        sides = right_sides(local, unknowns)
        polynomials = [side - unknown for side, unknown in zip(sides, unknowns, strict=True)]
        return _root_within(polynomials, bounds, unknowns[0])


def _root_within(polynomials: list[Expr], bounds: dict[Symbol, Bounds], unknown: Symbol) -> Expr:
    unknowns = list(bounds)
    corners = [[Fraction(each[end]) for each in bounds.values()] for end in (0, 1)]

    def may_vanish(factor: Expr) -> bool:
        """Each term is monotone between the bounds, which are positive."""
        least = most = Fraction(0)
        for powers, coefficient in Poly(factor, *unknowns).terms():
            start = Fraction(coefficient.p, coefficient.q)
            ends = [prod(map(pow, corner, powers), start=start) for corner in corners]
            least, most = least + min(ends), most + max(ends)
        return least <= 0 <= most

    low, high = (expression(Fraction(end)) for end in bounds[unknown])
    found = []
    for factor in factors(eliminant(polynomials, unknowns, unknown, may_vanish), unknown):
        polynomial = Poly(factor.xreplace({unknown: _X}), _X)
        for index, ((start, end), _) in enumerate(polynomial.intervals()):
            start, end = max(start, low), min(end, high)
            if start <= end and polynomial.eval(start) * polynomial.eval(end) <= 0:
                found.append((polynomial, index))
    if not found:
        raise NoClosedForm("the exact value was not found: a cycle is too close to critical")
    if len(found) > 1:
        raise _TooClose
    return sympy.rootof(*found[0], radicals=True)


def _tidy(value: Expr) -> Expr:
    if value.is_Rational or sympy.count_ops(value) > _TIDIED_SIZE:
        return value
    if value.has(sympy.CRootOf):  # sympy's simplifiers would evaluate it, slowly and often
        return value
    return min(sympy.expand(sympy.radsimp(value)), value, key=sympy.count_ops)
