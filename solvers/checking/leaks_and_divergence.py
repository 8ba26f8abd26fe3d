"""Explain a total weight: where probability leaks away, and where weight grows without end.

If A's weights sum to 1, then 1 - Z(A) is the sum, over its rules, of w (1 - Z(children)). That is
each rule's part in the leak.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from math import inf, prod

from gramlog.base.wording import listed
from gramlog.grammars.formalism import Problem
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.solvers.checking.properness import RowSums, positive_rows
from gramlog.solvers.formatting import located_rule, number_text
from gramlog.solvers.partition.bounds import (
    INFINITE,
    ROUGH,
    Bounds,
    Value,
    as_decimal,
    is_tight,
    precision,
)
from gramlog.solvers.partition.equations import Equations
from gramlog.solvers.partition.numeric import Solution
from gramlog.solvers.partition.system import inputs


def is_apart_from_one(value: Value) -> bool:
    """Tell whether the distance from 1 is known to several digits."""
    if isinstance(value, Fraction) or value is INFINITE:
        return True
    if value.high < 1:
        return is_tight(Bounds(ROUGH.subtract(1, value.high), ROUGH.subtract(1, value.low)), 7)
    above = Bounds(ROUGH.subtract(value.low, 1), ROUGH.subtract(value.high, 1))
    return value.low > 1 and is_tight(above, 7)


def divergences(
    grammar: Pmcfg, equations: Equations, solution: Solution, preface: str = ""
) -> Iterator[Problem]:
    """Name each cycle that diverges though all that it uses from outside is finite."""
    values, names = solution.values, equations.names
    rows = positive_rows(grammar.rules) if INFINITE in values.values() else {}
    for block in solution.blocks:
        if values[block.variables[0]] is not INFINITE:
            continue
        if any(values[variable] is INFINITE for variable in inputs(solution.system, block)):
            continue
        members = {names[variable] for variable in block.variables}
        rules = [r for v in block.variables for r in rows[names[v]] if members & {*r.body}]
        rules.sort(key=lambda rule: rule.line)
        through = listed(rules, lambda rule: located_rule(rule, grammar))
        name = grammar.label(rules[0].head)
        message = f"{preface}the total weight of {name} is infinite, through {through}"
        yield Problem("divergent", name, rules[0].line or None, message)


def leaks(
    grammar: Pmcfg, rows: RowSums, equations: Equations, solution: Solution, digits: int
) -> list[Problem]:
    """List them from the bottom up, so that a cause comes before its effects.

    But first they are ranked by powers of ten, so that slight ones do not hide a large one.
    """
    names, problems = equations.names, {}
    with precision(digits + 20):
        missing = {names[v]: _missing(value) for v, value in solution.values.items()}
        for variable in (v for block in solution.blocks for v in block.variables):
            name, value = names[variable], solution.values[variable]
            if name in rows.sums or name not in rows.rules or value in (0, 1, INFINITE):
                continue
            if is_apart_from_one(value) and missing[name] > 0:
                amount = number_text(1 - value if isinstance(value, Fraction) else missing[name])
            elif not rows.sums:
                amount = f"less than 1e-{digits - 7}"
            else:
                continue
            problems[name] = _leak(grammar, rows.rules[name], amount, missing)
        largest = max(map(missing.__getitem__, problems), default=Decimal(0))
        rank = {n: (largest / missing[n]).adjusted() if missing[n] > 0 else inf for n in problems}
    return [problems[name] for name in sorted(problems, key=rank.__getitem__)]


def _missing(value: Value) -> Decimal:
    if isinstance(value, Fraction):
        return as_decimal(1 - value) if value <= 1 else -as_decimal(value - 1)
    return 1 - value.low


def _leak(grammar: Pmcfg, row: Sequence[Rule], amount: str, missing: dict[str, Decimal]) -> Problem:
    losses = []
    for rule in row:
        # A child with no value here stands beside one that derives nothing.
        parts = [missing.get(child, Decimal(1)) for child in rule.body]
        lost = Decimal(1) if 1 in parts else 1 - prod(1 - part for part in parts)
        if lost > 0 or (lost == 0 and any(part > 0 for part in parts)):
            losses.append((as_decimal(rule.weight) * lost, rule))
    losses.sort(key=lambda loss: -loss[0])
    rules = [rule for _, rule in losses] or row
    through = listed(rules, lambda rule: located_rule(rule, grammar))
    name = grammar.label(row[0].head)
    message = f"{name} loses {amount} of its probability, through {through}"
    return Problem("leak", name, rules[0].line or None, message)
