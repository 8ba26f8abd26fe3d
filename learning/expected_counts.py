"""How often a tree of a sentence, drawn by weight, is expected to use each rule and each node."""

import math
from collections import defaultdict

from gramlog.kb.language.terms import Row
from gramlog.solvers.parsing.chart import Chart


def rule_uses(chart: Chart) -> dict[int, float]:
    """Rules are given by their index in the grammar."""
    if not chart.outside.trusted:
        return _from_logs(chart)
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


def _from_logs(chart: Chart) -> dict[int, float]:
    """Count from inside and outside logs, where a cycle makes floating point unreliable."""
    uses: dict[int, float] = defaultdict(float)
    logs = [pair for _, pair in chart.inside_outside]
    for (_, outside), edges in zip(logs, chart.explicit().edges, strict=True):
        for rule, children in edges:
            if rule >= 0 and (weight := chart.parser.fractions[rule]):
                own = math.log(weight.numerator) - math.log(weight.denominator)
                below = sum(logs[child][0] for child in children)
                uses[rule] += math.exp(outside + own + below - chart.log_weight)
    return uses
