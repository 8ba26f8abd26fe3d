"""The verdicts on a grammar whose weights are all numbers."""

import math
import sys
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from gramlog.base.errors import LimitError
from gramlog.grammars.notation.weights import as_weight
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.solvers.checking.branching import branching
from gramlog.solvers.checking.leaks_and_divergence import divergences, is_apart_from_one, leaks
from gramlog.solvers.checking.properness import RowSums
from gramlog.solvers.checking.report import Report
from gramlog.solvers.formatting import exact_text, number_text
from gramlog.solvers.partition.algebra_budget import NoClosedForm
from gramlog.solvers.partition.bounds import INFINITE, Value, middle, precision
from gramlog.solvers.partition.equations import START, Equations, equations
from gramlog.solvers.partition.expected_length import expected_length
from gramlog.solvers.partition.hopeless import require_small
from gramlog.solvers.partition.numeric import CRITICAL_DIGITS, Solution, least_solution
from gramlog.solvers.partition.system import blocks, is_rational, row_sums

_FIRST_DIGITS = 20
_LAST_DIGITS = 300
_LENGTH_DIGITS = 12
_LONG_FORMULA = 200  # characters


def judge_numbers(
    report: Report, grammar: Pmcfg, rows: RowSums, digits: int, budget: float
) -> Report:
    rules = rows.all_rules()
    system = equations(grammar.start, rules)
    radius, sign = branching(system.system)
    # The solver proves this itself where the weights are rational.
    is_tight = sign == -1 and not is_rational(system.system) and _is_proper(system, rows)
    working = max(digits + 2, _FIRST_DIGITS)
    length = None
    while True:  # a leak or a length may turn on digits far down
        solution = least_solution(system.system, working, [START])
        if is_tight:
            solution = replace(solution, values=dict.fromkeys(solution.values, Fraction(1)))
        z = solution.values[START]
        finite = z != 0 and z is not INFINITE
        watched = [z] if rows.sums else solution.values.values()
        is_last = working >= _LAST_DIGITS
        if is_last or all(map(is_apart_from_one, watched)):
            if finite:
                length = expected_length(
                    grammar, rules, system.number, solution, _LENGTH_DIGITS, 3 * working
                )
            if is_last or length is not None or not finite:
                break
        working *= 4
    notes = list(report.notes)
    z, z_exact = _exactly(system, solution, budget, notes)
    consistent, exact = _is_one(z, solution, z_exact is not None)
    if START in solution.assumed:
        notes.append(
            f"a cycle is critical to at least {CRITICAL_DIGITS} digits, and is taken to be so"
        )
    elif not exact:
        notes.append(f"Z is 1 to {working} digits, but was not proved to be 1")
    if finite and length is None:
        notes.append("the expected length was not found: the grammar is too close to critical")
    wording = {}
    if sign and f"{float(radius):.10g}" == "1":
        wording["spectral_radius"] = "just above 1" if sign > 0 else "just below 1"
    found = [
        *divergences(grammar, system, solution),
        *leaks(grammar, rows, system, solution, working),
    ]
    return replace(
        report,
        convergent=z is not INFINITE,
        consistent=consistent,
        exact=exact,
        z=_float(z, "Z", notes),
        z_exact=z_exact,
        z_digits=number_text(middle(z, digits + 5), digits),
        spectral_radius=_float(radius, "the spectral radius", notes),
        critical=sign == 0,
        expected_length=None if length is None else _float(length, "the expected length", notes),
        problems=[*report.problems, *found],
        notes=notes,
        _wording=wording,
    )


def _is_proper(system: Equations, rows: RowSums) -> bool:
    """Look only at what the start symbol reaches."""
    names = system.names
    reached = (names[v] for block in blocks(system.system, [START]) for v in block.variables)
    return all(name in rows.rules and name not in rows.sums for name in reached)


def _exactly(
    system: Equations, solution: Solution, budget: float, notes: list[str]
) -> tuple[Value, str | None]:
    z = solution.values[START]
    if z is INFINITE:
        return z, "oo"
    try:
        if isinstance(z, Fraction):
            return z, exact_text(z)
        require_small(solution, budget)
        from gramlog.solvers.partition.symbolic.algebraic import algebraic_solution, as_one_root

        value = as_weight(algebraic_solution(system.system, [START], budget)[START])
        if isinstance(value, Fraction):
            return value, exact_text(value)
        text = exact_text(value)
        if len(text) > _LONG_FORMULA:
            with suppress(LimitError, NoClosedForm):
                text = min(text, exact_text(as_one_root(system.system, START, budget)), key=len)
        return z, text
    except (LimitError, NoClosedForm) as error:
        notes.append(error.message)
        return z, None


def _is_one(z: Value, solution: Solution, solved: bool) -> tuple[bool, bool]:
    """Give the verdict, and whether it is proved."""
    proved = START not in solution.assumed
    if isinstance(z, Fraction) or not z.low <= 1 <= z.high:
        return z == 1, proved
    reached = [solution.system[variable] for variable in solution.values]
    rational = is_rational(reached)
    if rational and max(row_sums(reached)) <= 1:
        return False, True  # the exact test of each expectation matrix would have given 1
    return (False, proved) if solved and rational else (True, False)


def _float(value: Value | Decimal, name: str, notes: list[str]) -> float | None:
    """Say so if a float cannot hold the number."""
    if value is INFINITE:
        return math.inf
    number = value if isinstance(value, Decimal) else middle(value, 30)
    with precision(30):
        result = float(number)
    if number and not sys.float_info.min <= result < math.inf:
        notes.append(f"{name} is {number_text(number, 10)}, which is beyond the range of a float")
    return result if result < math.inf else None
