"""The least solution as a piecewise function of one parameter.

    x = q x^2 + (1 - q)      1 up to q = 1/2, then (1 - q) / q

The solution changes its form only where a weight is zero, two roots meet, or a root leaves for
infinity. Those points cut the parameter's range into cells, and one sample decides each cell.
A closed form needs each cycle to come down to factors of degree 1 or 2.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby
from operator import itemgetter

import sympy
from sympy import Expr, Poly, Symbol

from gramlog.solvers.partition.algebra_budget import DEFAULT_BUDGET, NoClosedForm
from gramlog.solvers.partition.bounds import INFINITE, Value, middle
from gramlog.solvers.partition.numeric import least_solution
from gramlog.solvers.partition.symbolic.algebraic import algebraic_solution
from gramlog.solvers.partition.symbolic.lowest_terms import tidy_function
from gramlog.solvers.partition.symbolic.parameter_cells import (
    Cell,
    admissible_cells,
    specialized,
    union,
    zeros,
)
from gramlog.solvers.partition.symbolic.resultants import (
    eliminant,
    expression,
    factors,
    radical_roots,
    reduce_block,
)
from gramlog.solvers.partition.system import Block, System, blocks, inputs, pruned, restricted

_DIGITS = 50


@dataclass(frozen=True)
class Piece:
    """The solution on a cell. A root with no closed form is a symbol, defined in `implicit`."""

    cell: Cell
    values: dict[int, Expr] = field(default_factory=dict)
    implicit: dict[Symbol, Expr] = field(default_factory=dict)

    def split(self, cuts: Sequence[Expr]) -> list["Piece"]:
        points = [x for cut in cuts for x in zeros(cut, self.cell.parameter, self.implicit)]
        cells = self.cell.split(points)
        if len(cells) == 1:
            return [self]
        return [Piece(cell, dict(self.values), dict(self.implicit)) for cell in cells]


def pieces(system: System, roots: Sequence[int], cells: Sequence[Cell]) -> list[Piece]:
    """Cut the cells further, and solve the open ones. A single point is left with no values."""
    found = []
    for cell in cells:
        found += [Piece(cell)] if cell.is_point else _solve_interval(system, roots, cell)
    return found


def closed_pieces(system: System, roots: Sequence[int], parameter: Symbol) -> list[Piece]:
    """Cover the parameter's range, or refuse if some root has no closed form."""
    weights = [coefficient for terms in system for coefficient, _ in terms]
    found = pieces(system, roots, admissible_cells(weights, parameter))
    for piece in found:
        if piece.implicit and any(piece.values[root].has(*piece.implicit) for root in roots):
            raise NoClosedForm(
                "the exact value was not found: it is the root of a polynomial of degree above 2 "
                f"whose coefficients depend on {parameter}; give {parameter} a value with --set"
            )
    return found


def piecewise_solution(system: System, roots: Sequence[int], parameter: Symbol) -> dict[int, Expr]:
    """Outside the parameter's range the result means nothing."""
    found = closed_pieces(system, roots, parameter)
    for index, piece in enumerate(found):
        if piece.cell.is_point:
            beside = [p for p in found[max(index - 1, 0) : index + 2] if not p.cell.is_point]
            piece.values.update(_like_neighbours(system, roots, piece.cell, beside))
    return {root: _joined([(p.cell, p.values[root]) for p in found]) for root in roots}


def at_point(system: System, roots: Sequence[int], point: Cell) -> dict[int, Expr]:
    constant = specialized(system, point.parameter, point.sample)
    return algebraic_solution(constant, roots, DEFAULT_BUDGET)


def is_finite(system: System, roots: Sequence[int], piece: Piece) -> bool:
    if not piece.cell.is_point:
        return not any(piece.values[root] is sympy.oo for root in roots)
    return INFINITE not in _numbers_at(system, roots, piece.cell).values()


def holds_at(system: System, roots: Sequence[int], point: Cell, formulas: Piece) -> bool:
    """Tell whether the formulas of another piece give the solution at this point too."""
    numbers = _numbers_at(system, roots, point)
    return all(_takes(formulas.values[root], point, numbers[root]) for root in roots)


def _numbers_at(system: System, roots: Sequence[int], point: Cell) -> dict[int, Value]:
    return least_solution(specialized(system, point.parameter, point.low), _DIGITS, roots).values


def _solve_interval(system: System, roots: Sequence[int], cell: Cell) -> list[Piece]:
    system = pruned([[(cell.resolved(c), used) for c, used in terms] for terms in system])
    current = [Piece(cell)]
    for block in blocks(system, roots):
        current = [
            part
            for piece in current
            for part in ([piece] if piece.cell.is_point else _solve_block(system, block, piece))
        ]
    return [Piece(piece.cell) if piece.cell.is_point else piece for piece in current]


def _solve_block(system: System, block: Block, piece: Piece) -> Iterable[Piece]:
    if any(piece.values[variable] is sympy.oo for variable in inputs(system, block)):
        values = [sympy.oo] * len(block.variables)
    else:
        local = restricted(system, block, piece.values.__getitem__, expression)
        if not block.cyclic:
            values = [tidy_function(local[0][0][0]) if local[0] else sympy.S.Zero]
        elif all(coefficient.is_Rational for terms in local for coefficient, _ in terms):
            values = list(at_point(local, range(len(local)), piece.cell).values())
        else:
            return _solve_cycle(system, block, local, piece)
    piece.values.update(zip(block.variables, values, strict=True))
    return [piece]


def _solve_cycle(system: System, block: Block, local: System, piece: Piece) -> Iterator[Piece]:
    infinite = dict.fromkeys(block.variables, sympy.oo)
    reduction = reduce_block(local)
    polynomials, core = reduction.polynomials(), list(reduction.core)
    if not core or not all(polynomial.has(*core) for polynomial in polynomials):
        piece.values.update(infinite)  # as in x = x + q
        yield piece
        return
    options = {u: factors(eliminant(polynomials, core, u), u) for u in core}
    variable_of = dict(zip(reduction.unknowns, block.variables, strict=True))
    for part in piece.split([cut for u in core for cut in _turning_points(options[u], u)]):
        if not part.cell.is_point:
            numbers = _sampled(system, block, part)
            if numbers is None:
                part.values.update(infinite)
            else:
                chosen = {u: _choose(options[u], u, numbers[variable_of[u]], part) for u in core}
                values = reduction.completed(chosen, tidy_function)
                part.values.update(zip(block.variables, values, strict=True))
        yield part


def _turning_points(options: Sequence[Expr], unknown: Symbol) -> Iterator[Expr]:
    """Yield expressions that are zero where roots meet, or pass through infinity."""
    polynomials = [Poly(option, unknown) for option in options]
    for index, polynomial in enumerate(polynomials):
        yield polynomial.LC()
        yield polynomial.discriminant().as_expr()
        yield from (polynomial.resultant(other).as_expr() for other in polynomials[:index])


def _sampled(system: System, block: Block, piece: Piece) -> dict[int, Expr] | None:
    """Solve the block at the sample point. Give None if it diverges."""
    parameter, sample = piece.cell.parameter, piece.cell.sample
    local = restricted(system, block, piece.values.__getitem__, expression)
    if any(coefficient.has(*piece.implicit) for terms in local for coefficient, _ in terms):
        values = least_solution(specialized(system, parameter, sample), _DIGITS, block.variables)
        found = [values.values[variable] for variable in block.variables]
    else:
        values = least_solution(specialized(local, parameter, sample), _DIGITS)
        found = [values.values[index] for index in range(len(local))]
    if found[0] is INFINITE:
        return None
    numbers = (expression(Fraction(middle(value, _DIGITS))) for value in found)
    return dict(zip(block.variables, numbers, strict=True))


def _choose(options: Sequence[Expr], unknown: Symbol, number: Expr, piece: Piece) -> Expr:
    """Pick the root whose value at the sample point is `number`."""
    at_sample = {piece.cell.parameter: piece.cell.sample}
    matches = []
    for root in (root for option in options for root in radical_roots(option, unknown)):
        value = root.xreplace(at_sample).evalf(2 * _DIGITS)
        if value.is_Float and abs(value - number) * 10 ** (_DIGITS - 5) <= number:
            matches.append(root)
    if len(matches) == 1:
        return tidy_function(matches[0])
    symbol = sympy.Dummy()
    piece.implicit[symbol] = sympy.Mul(*options).xreplace({unknown: symbol})
    return symbol


def _like_neighbours(
    system: System, roots: Sequence[int], point: Cell, beside: Sequence[Piece]
) -> dict[int, Expr]:
    """At a point the solution is as a rule the limit from one side, whose formula then serves."""
    numbers, values = _numbers_at(system, roots, point), {}
    for root in roots:
        formulas = (piece.values[root] for piece in beside)
        values[root] = next((f for f in formulas if _takes(f, point, numbers[root])), None)
    if rest := [root for root in roots if values[root] is None]:
        values.update(at_point(system, rest, point))
    return values


def _takes(formula: Expr, point: Cell, value: Value) -> bool:
    if formula is sympy.oo or value is INFINITE:
        return formula is sympy.oo and value is INFINITE
    there = formula.xreplace({point.parameter: point.low})
    if there.is_Rational and isinstance(value, Fraction):
        return bool(there == expression(value))
    number = expression(Fraction(middle(value, _DIGITS)))
    miss = abs(there.evalf(3 * _DIGITS) - number)
    return bool(miss.is_finite and miss * 10 ** (_DIGITS - 5) <= number)


def _joined(parts: Sequence[tuple[Cell, Expr]]) -> Expr:
    """Merge neighbours that one formula serves."""
    runs = [(value, [cell for cell, _ in run]) for value, run in groupby(parts, itemgetter(1))]
    branches = [
        (value, union(cells) if len(cells) == 1 and cells[0].is_point else cells[-1].up_to_end())
        for value, cells in runs[:-1]
    ]
    return sympy.Piecewise(*branches, (runs[-1][0], True))
