"""How often a tree of a sentence, drawn by weight, is expected to use each rule and each node."""

import math
from collections import defaultdict
from collections.abc import Iterator

from gramlog.base.logs import exp_or_infinity, log_of, log_sum
from gramlog.kb.language.terms import Row
from gramlog.solvers.parsing.chart import Chart


def rule_uses(chart: Chart) -> dict[int, float]:
    """Map each rule's index in the grammar to its expected count."""
    if not chart.outside.trusted:
        return {rule: exp_or_infinity(log) for rule, log in log_rule_uses(chart).items()}
    uses: dict[int, float] = defaultdict(float)
    steps = chart.parser.steps
    for tag, count in chart.outside.expected_uses().items():
        uses[steps[tag].rule] += count
    uses.pop(-1, None)
    return uses


def node_uses(chart: Chart, least: float) -> list[tuple[tuple[str, Row], float]]:
    """List the facts whose expected count is more than `least`."""
    if chart.outside.trusted:
        return chart.outside.posteriors(least)
    found = ((fact, math.exp(sum(logs) - chart.log_weight)) for fact, logs in chart.inside_outside)
    return [(fact, uses) for fact, uses in found if uses > least]


def log_rule_uses(chart: Chart) -> dict[int, float]:
    """Give `rule_uses` as logarithms, for counts that are too small or large for a float."""
    terms: dict[int, list[float]] = defaultdict(list)
    for rule, log in _native_logs(chart) if chart.outside.trusted else _precise_logs(chart):
        if rule >= 0:
            terms[rule].append(log)
    return {rule: log_sum(each) for rule, each in terms.items()}


def _native_logs(chart: Chart) -> Iterator[tuple[int, float]]:
    steps = chart.parser.steps
    return ((steps[tag].rule, log) for tag, log in chart.outside.log_uses().items())


def _precise_logs(chart: Chart) -> Iterator[tuple[int, float]]:
    """Count from inside and outside logs, where a cycle makes floating point unreliable."""
    logs = [pair for _, pair in chart.inside_outside]
    for (_, outside), edges in zip(logs, chart.explicit().edges, strict=True):
        for rule, children in edges:
            factors = [outside, *(logs[child][0] for child in children)]
            if rule >= 0 and min(factors) > -math.inf and (weight := chart.parser.fractions[rule]):
                yield rule, log_of(weight) + sum(factors) - chart.log_weight
