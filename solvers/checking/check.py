"""Check a grammar: its structure, and if it has weights, whether they add up.

A rule of weight 0 parses and counts, but is dropped before any verdict. An unweighted grammar gets
only the structural problems, and no verdict.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from gramlog.base.arguments import require_choice
from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, LimitError
from gramlog.base.limits import Limits
from gramlog.grammars.cfg.helper_symbols import helpers_of, in_plain_words, owner
from gramlog.grammars.complexity import measure
from gramlog.grammars.formalism import Formalism, Problem
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.grammars.useful import productive
from gramlog.solvers.checking.equation_text import STYLES, typeset
from gramlog.solvers.checking.leaks_and_divergence import divergences
from gramlog.solvers.checking.markov_chains import check_chain
from gramlog.solvers.checking.numeric_verdicts import judge_numbers
from gramlog.solvers.checking.properness import RowSums, row_sums_of
from gramlog.solvers.checking.report import Report
from gramlog.solvers.checking.structure import problems_of_categories, structural_problems
from gramlog.solvers.partition.algebra_budget import require_budget
from gramlog.solvers.partition.equations import START, equations, require_digits
from gramlog.solvers.partition.newton import is_bounded_near_one
from gramlog.solvers.partition.numeric import least_solution

_MANY_RULES = 500  # with so many, numpy saves more time than it takes to load
_COMPILED = (
    "these are the nonterminals of the compiled grammar, which `gramlog compile --to mcfg` shows; "
    "`gramlog normalize` makes it proper and consistent"
)


def check(
    formalism: Formalism,
    limits: Limits,
    *,
    tolerance: float | Fraction,
    digits: int,
    budget: float,
    style: str | None,
    exact: Callable[[str], Formalism] | None = None,
) -> Report:
    """`exact` gives the rules to judge, for the job named, if the lowering derives too much."""
    require_budget(budget)
    digits = require_digits(digits)
    if not isinstance(tolerance, int | float | Fraction) or not 0 <= tolerance < math.inf:
        raise GramlogError(f"the tolerance must be a number that is not negative, not {tolerance}")
    if style is not None:
        require_choice("equations", style, STYLES)
    chain = formalism.chain
    if chain and not style and (formalism.narrowing or not chain.has_end):
        return check_chain(formalism, chain, float(tolerance))
    grammar = formalism.pmcfg
    if formalism.narrowing:
        grammar.require_exact("check")
    with collector_paused():
        report = _structure(formalism, limits)
        if exact and not grammar.is_exact:
            job = "checking the weights" if grammar.weighted else "looking for cycles"
            try:
                grammar = exact("--equations" if style else job).pmcfg
            except LimitError as error:
                if style or grammar.weighted:
                    raise
                return replace(report, notes=[error.message])
            hidden = problems_of_categories(grammar, report.problems, limits)
            report = replace(report, problems=[*report.problems, *hidden])
        rows = row_sums_of(grammar, budget)
        if grammar.weighted:
            report = _properness(report, grammar, rows, Fraction(str(tolerance)))
            report = _verdicts(report, grammar, rows, digits, budget)
    if report.proper is False and rows.rules and not (formalism.is_own_lowering or chain):
        report = replace(report, notes=[*report.notes, _COMPILED])
    if style:
        rules = (rows.rescaled() if report.rounded else rows).all_rules()
        text = typeset(grammar, rules, style, digits, budget)
        report = replace(report, equations=text)
    problems = map(_without_helper_names, report.problems)
    return replace(report, problems=list(dict.fromkeys(problems)))


def _without_helper_names(problem: Problem) -> Problem:
    symbol = problem.symbol and owner(problem.symbol)
    return problem._replace(symbol=symbol, message=in_plain_words(problem.message))


def _structure(formalism: Formalism, limits: Limits) -> Report:
    grammar = formalism.pmcfg
    complexity = measure(grammar, limits)
    return Report(
        start=grammar.start,
        parameters=list(grammar.parameters),
        rules=len(grammar.rules),
        nonterminals=len(grammar.fanouts) - len(helpers_of(grammar)),
        words=len(grammar.words),
        problems=structural_problems(formalism, limits),
        fanout=complexity.fanout,
        rank=complexity.rank,
        well_nested=complexity.well_nested,
        exponent=complexity.exponent if grammar.is_exact else None,
    )


def _properness(report: Report, grammar: Pmcfg, rows: RowSums, tolerance: Fraction) -> Report:
    problems = [*report.problems, *_weightless(grammar, rows)]
    if miss := rows.largest_rounding(tolerance):
        report = replace(report, largest_miss=float(miss))
    elif grammar.rules:
        problems += rows.problems(grammar, tolerance)
    return replace(
        report, proper=bool(miss) or not rows.sums, rounded=bool(miss), problems=problems
    )


def _verdicts(report: Report, grammar: Pmcfg, rows: RowSums, digits: int, budget: float) -> Report:
    if report.proper and report.rules >= _MANY_RULES and grammar.is_context_free:
        from gramlog.solvers.checking.subcritical import judge_subcritical

        if proved := judge_subcritical(report, grammar, rows):
            return proved
    if report.rounded:
        problems = [*report.problems, *_divergence_as_written(grammar, rows)]
        report, rows = replace(report, problems=problems), rows.rescaled()
    if grammar.parameters:
        from gramlog.solvers.checking.parametric_verdicts import judge_parameters

        return judge_parameters(report, grammar, rows, budget)
    return judge_numbers(report, grammar, rows, digits, budget)


def _weightless(grammar: Pmcfg, rows: RowSums) -> Iterator[Problem]:
    positive = rows.all_rules()
    if len(positive) == len(grammar.rules):
        return
    lost = productive(grammar.rules) - productive(positive)
    for rule in grammar.rules:
        if rule.head in lost:
            lost.remove(rule.head)
            name = grammar.label(rule.head)
            message = f"every derivation from {name} that ends has weight 0"
            yield Problem("unproductive", name, rule.line or None, message)


def _divergence_as_written(grammar: Pmcfg, rows: RowSums) -> Iterator[Problem]:
    if grammar.parameters or all(value < 1 for value in rows.sums.values()):
        return
    written = equations(grammar.start, rows.all_rules())
    if not is_bounded_near_one(written.system):
        solution = least_solution(written.system, 1, [START])
        yield from divergences(grammar, written, solution, "with the weights as written, ")
