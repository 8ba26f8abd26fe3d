"""Cut the range of one parameter into points and open intervals.

weights q and 1 - q      cells: 0, (0, 1), 1

An irrational end of a cell is exact, but the case to which it belongs is settled to between 45 and
100 digits.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

import sympy
from sympy import Expr, Poly, Symbol

from gramlog.base.errors import GramlogError
from gramlog.grammars.notation.exact_weights import with_zeros_simplified
from gramlog.grammars.notation.weights import as_weight
from gramlog.solvers.partition.algebra_budget import NoClosedForm
from gramlog.solvers.partition.symbolic.resultants import factors, numerator, resultant
from gramlog.solvers.partition.system import System

_CANCELLED_DIGITS = 100


@dataclass(frozen=True)
class Cell:
    """An open interval, or a point if both ends are the same."""

    parameter: Symbol
    low: Expr
    high: Expr

    @property
    def is_point(self) -> bool:
        return bool(self.low == self.high)

    @cached_property
    def sample(self) -> Expr:
        """A point of the cell: in an interval, a short rational near the middle."""
        if self.is_point:
            return self.low
        if self.low.is_infinite:
            return sympy.S.Zero if self.high.is_infinite else sympy.floor(self.high) - 1
        if self.high.is_infinite:
            return sympy.ceiling(self.low) + 1
        width = (self.high - self.low).evalf(10, maxn=10_000)
        scale = 4 * sympy.Integer(int(1 / width) + 1)
        digits = int(scale * (abs(self.low.evalf(10)) + 1)).bit_length() // 3 + 10
        return sympy.floor(((self.low + self.high) / 2 * scale).evalf(digits)) / scale

    def split(self, points: Iterable[Expr]) -> list["Cell"]:
        inside = [
            point
            for point in dict.fromkeys(points)
            if point not in (self.low, self.high) and self.low < point < self.high
        ]
        ends = [self.low, *(end for point in sorted(inside) for end in (point, point)), self.high]
        return [Cell(self.parameter, low, high) for low, high in pairwise(ends)]

    def resolved(self, weight: Any) -> Any:
        """Take the branch of a piecewise weight that holds here."""
        if isinstance(weight, Fraction) or not weight.has(sympy.Piecewise):
            return weight
        at_sample = {self.parameter: self.sample}
        chosen = weight.replace(
            sympy.Piecewise, lambda *pairs: next(v for v, c in pairs if c.subs(at_sample))
        )
        return as_weight(chosen)

    def up_to_end(self) -> Any:
        return self.parameter <= self.high if self.is_point else self.parameter < self.high


def admissible_cells(weights: Iterable[Any], parameter: Symbol) -> list[Cell]:
    """List the cells where no weight is negative or undefined. In each, none changes its sign."""
    varying = [w for w in dict.fromkeys(weights) if not isinstance(w, Fraction) and w.free_symbols]
    switches = [
        point
        for weight in varying
        for relation in weight.atoms(sympy.core.relational.Relational)
        for point in zeros(relation.lhs - relation.rhs, parameter)
    ]
    cells = []
    for part in Cell(parameter, -sympy.oo, sympy.oo).split(switches):
        cuts = [] if part.is_point else [part.resolved(weight) for weight in varying]
        cuts = [cut for cut in cuts if not isinstance(cut, Fraction)]
        for cut in list(cuts):
            cuts += [p.base for p in cut.atoms(sympy.Pow) if not (p.exp.is_Integer and p.exp > 0)]
        cells += part.split(point for cut in cuts for point in zeros(cut, parameter))
    cells = [
        cell
        for cell in cells
        if all(_value_at(w, parameter, cell.sample).is_nonnegative for w in varying)
    ]
    if not cells:
        raise GramlogError(f"every value of {parameter} makes some weight negative")
    return cells


def zeros(value: Expr, parameter: Symbol, implicit: Mapping[Symbol, Expr] = {}) -> list[Expr]:
    """List real points that include all where a function that is not always zero is zero."""
    named = {r: sympy.Dummy() for v in (value, *implicit.values()) for r in v.atoms(sympy.CRootOf)}
    value = value.xreplace(named)
    definitions = {symbol: each.xreplace(named) for symbol, each in implicit.items()}
    definitions |= {symbol: root.poly.as_expr(symbol) for root, symbol in named.items()}
    while roots := _innermost_roots([value, *definitions.values()]):
        base, symbol = roots[0].base, sympy.Dummy()
        powers = {
            power: symbol**power.exp.p
            for each in (value, *definitions.values())
            for power in each.atoms(sympy.Pow)
            if power.base == base and power.exp.q == roots[0].exp.q
        }
        value = value.xreplace(powers)
        definitions = {s: definition.xreplace(powers) for s, definition in definitions.items()}
        definitions[symbol] = symbol ** roots[0].exp.q - base
    polynomials = [numerator(value)]
    for symbol in _users_first(definitions):
        parts = factors(numerator(definitions[symbol]), symbol)
        polynomials = [
            resultant(factor, part, symbol) if factor.has(symbol) else factor
            for polynomial in polynomials
            for factor in factors(polynomial, parameter, *definitions)
            for part in parts
        ]
    return [point for each in polynomials for point in _real_roots(each, parameter)]


def _innermost_roots(values: Sequence[Expr]) -> list[Expr]:
    roots = {p for value in values for p in value.atoms(sympy.Pow) if not p.exp.is_Integer}
    return sorted((p for p in roots if not p.base.has(*roots)), key=sympy.default_sort_key)


def _users_first(definitions: Mapping[Symbol, Expr]) -> list[Symbol]:
    left, order = dict(definitions), []
    while left:
        order.append(next(s for s in left if not any(left[o].has(s) for o in left if o != s)))
        del left[order[-1]]
    return order


@sympy.cacheit  # type: ignore[untyped-decorator]  # each budget starts by emptying this cache
def _real_roots(polynomial: Expr, parameter: Symbol) -> tuple[Expr, ...]:
    """Write each root in one way only, so that equal points are equal expressions."""
    found = []
    for factor in factors(polynomial, parameter):
        minimal = Poly(factor.xreplace({parameter: Symbol("x")}), Symbol("x"))
        if not (minimal.domain.is_ZZ or minimal.domain.is_QQ):
            raise NoClosedForm("the exact value was not found: a weight is irrational")
        found += minimal.real_roots()
    return tuple(found)


def _value_at(weight: Expr, parameter: Symbol, point: Expr) -> Expr:
    value = Cell(parameter, point, point).resolved(weight)
    if isinstance(value, Fraction):
        return sympy.S(value)
    if point.is_Rational:
        return with_zeros_simplified(value.xreplace({parameter: point}))
    if not value.is_rational_function(parameter):
        return _with_roots_at(value, parameter, point)
    # Modulo the point's minimal polynomial, a value that is zero or rational shows it.
    minimal = sympy.minimal_polynomial(point, parameter)
    top, bottom = (sympy.rem(part, minimal, parameter) for part in value.as_numer_denom())
    if bottom == 0:
        return sympy.nan
    reduced = sympy.rem(sympy.expand(top * sympy.invert(bottom, minimal, parameter)), minimal)
    return sympy.expand(reduced.xreplace({parameter: point}))


def _with_roots_at(value: Expr, parameter: Symbol, point: Expr) -> Expr:
    """The point was found as the zero of some such sum, so one that cancels is taken for zero."""
    digits = 2 * _CANCELLED_DIGITS
    near = {parameter: point.evalf(digits)}

    def unless_cancelled(part: Expr) -> Expr:
        terms = [term.xreplace(near).evalf(digits) for term in part.args if part.is_Add]
        if not terms or not all(term.is_finite for term in terms):
            return part
        return sympy.S.Zero if abs(sum(terms)) * 10**_CANCELLED_DIGITS < abs(terms[0]) else part

    value = sympy.bottom_up(value, unless_cancelled)
    is_real = value.xreplace(near).evalf(digits).is_real
    return value.xreplace({parameter: point}) if is_real else sympy.nan


def specialized(system: System, parameter: Symbol, point: Expr) -> System:
    """Give the parameter a value."""
    weights = {c for terms in system for c, _ in terms if not isinstance(c, Fraction)}
    values = {weight: as_weight(_value_at(weight, parameter, point)) for weight in weights}
    return [
        [(c if isinstance(c, Fraction) else values[c], used) for c, used in terms]
        for terms in system
    ]


def union(cells: Sequence[Cell]) -> Any:
    """Write the condition that the parameter is in one of the cells, which are in order."""
    intervals: list[Any] = []
    runs: list[list[Cell]] = []
    for cell in cells:
        last = runs[-1][-1] if runs else None
        if last and last.high == cell.low and last.is_point != cell.is_point:
            runs[-1].append(cell)
        else:
            runs.append([cell])
    for run in runs:
        first, last = run[0], run[-1]
        parameter = first.parameter
        if first is last and first.is_point:
            intervals.append(sympy.Eq(parameter, first.low))
            continue
        lower = parameter >= first.low if first.is_point else parameter > first.low
        sides = [(lower, first.low), (last.up_to_end(), last.high)]
        intervals.append(sympy.And(*(side for side, end in sides if not end.is_infinite)))
    return sympy.Or(*intervals)
