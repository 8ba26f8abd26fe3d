"""The verdicts on a grammar with parameters, and the range of one in which it is consistent.

A proper grammar can change its verdict only where a weight is zero or det(I - M) is, for the
expectation matrix M of some component. An improper one needs its partition function.

Parameters range over the values that make no weight negative. A verdict that depends on them is
None.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

import sympy
from sympy import Expr, Symbol

from gramlog.base.errors import GramlogError, LimitError
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.solvers.checking.properness import RowSums
from gramlog.solvers.checking.report import Report
from gramlog.solvers.formatting import condition_text, exact_text, formula_text
from gramlog.solvers.partition.algebra_budget import NoClosedForm, spending
from gramlog.solvers.partition.bounds import INFINITE, Value
from gramlog.solvers.partition.equations import START, equations
from gramlog.solvers.partition.gaussian_elimination import Singular, eliminate
from gramlog.solvers.partition.numeric import least_solution
from gramlog.solvers.partition.symbolic.exact import exact_solution, with_range
from gramlog.solvers.partition.symbolic.number_field import roots_in
from gramlog.solvers.partition.symbolic.one_parameter import pieces
from gramlog.solvers.partition.symbolic.parameter_cells import (
    Cell,
    admissible_cells,
    specialized,
    union,
    zeros,
)
from gramlog.solvers.partition.symbolic.resultants import expression
from gramlog.solvers.partition.system import System, blocks, linearized, pruned, restricted

_DIGITS = 100


def judge_parameters(report: Report, grammar: Pmcfg, rows: RowSums, budget: float) -> Report:
    system = with_range(equations(grammar.start, rows.all_rules()).system, grammar)
    report = replace(report, convergent=report.proper or None, exact=False)
    if len(grammar.parameters) == 1:
        try:
            with spending(budget):
                report = _by_cells(report, system, grammar)
        except (LimitError, NoClosedForm) as error:
            reason = error.message.replace("the exact value", "the condition")
            report = replace(report, notes=[*report.notes, reason])
    try:
        z = sympy.S.One if report.consistent else exact_solution(system, [START], budget)[START]
        wording = {**report._wording, "z_exact": formula_text(z)}
        report = replace(report, z_exact=exact_text(z), _wording=wording)
    except (LimitError, NoClosedForm) as error:
        return replace(report, notes=[*report.notes, error.message])
    if z.is_number and z is not sympy.nan:
        report = replace(report, z=float(z))
    return report if len(grammar.parameters) == 1 else _by_formula(report, z)


def _by_formula(report: Report, z: Expr) -> Report:
    values = [value for value, _ in z.args] if isinstance(z, sympy.Piecewise) else [z]
    return replace(
        report,
        convergent=report.proper or _always(value is not sympy.oo for value in values),
        consistent=bool(z == 1) if z.is_number else None if set(values) != {sympy.oo} else False,
        exact=True,
    )


def _always(verdicts: Iterable[bool]) -> bool | None:
    """Give None unless they all agree."""
    distinct = set(verdicts)
    return distinct.pop() if len(distinct) == 1 else None


def _by_cells(report: Report, system: System, grammar: Pmcfg) -> Report:
    parameter = Symbol(grammar.parameters[0])
    try:
        cells = admissible_cells((rule.weight for rule in grammar.rules), parameter)
    except NoClosedForm:
        raise
    except GramlogError as error:
        rule = next(r for r in grammar.rules if not isinstance(r.weight, Fraction))
        raise GramlogError(error.message, grammar.place(rule)) from None
    parts = _cut_proper(system, cells) if report.proper else _cut_improper(system, cells)
    totals = [(cell, _total_in(system, cell)) for cell in parts]
    condition = union([cell for cell, z in totals if _is_one(z)])
    return replace(
        report,
        convergent=_always(z is not INFINITE for _, z in totals),
        consistent=_always(_is_one(z) for _, z in totals),
        exact=True,
        condition=exact_text(condition),
        _wording={"condition": condition_text(condition)},
    )


def _cut_proper(system: System, cells: Iterable[Cell]) -> Iterator[Cell]:
    for cell in cells:
        if cell.is_point:
            yield cell
            continue
        local = pruned([[(cell.resolved(c), used) for c, used in terms] for terms in system])
        cuts = [
            _determinant(restricted(local, block, lambda _: 1, expression))
            for block in blocks(local, [START])
            if block.cyclic
        ]
        yield from cell.split(x for cut in dict.fromkeys(cuts) for x in zeros(cut, cell.parameter))


def _determinant(system: System) -> Expr:
    """Of I - M, or 0 if a leading minor is always zero, which then marks no change."""
    matrix = linearized(system, [sympy.S.One] * len(system))[1]
    entries = [entry for row in matrix for entry in row.values()]
    named = {root: sympy.Dummy() for root in roots_in(entries)}  # a field of fractions is quick
    field, elements = sympy.construct_domain([e.xreplace(named) for e in entries], field=True)
    converted = iter(elements)
    product = field.one
    try:
        for pivot in eliminate([{v: next(converted) for v in row} for row in matrix]):
            product /= pivot.star
    except Singular:
        return sympy.S.Zero
    return field.to_sympy(product).xreplace({symbol: root for root, symbol in named.items()})


def _cut_improper(system: System, cells: list[Cell]) -> Iterator[Cell]:
    for piece in pieces(system, [START], cells):
        if piece.cell.is_point or piece.values[START] is sympy.oo:
            yield piece.cell
        else:
            yield from (part.cell for part in piece.split([piece.values[START] - 1]))


def _total_in(system: System, cell: Cell) -> Value:
    constant = specialized(system, cell.parameter, cell.sample)
    return least_solution(constant, _DIGITS, [START]).values[START]


def _is_one(z: Value) -> bool:
    """Bounds come from an irrational point, which was found by solving Z = 1 or det = 0."""
    return z == 1 if isinstance(z, Fraction) else z.low <= 1 <= z.high
