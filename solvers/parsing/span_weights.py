"""The log inside and log outside weight of each label and span in a forest.

Where several nodes share a label and span, the outside weight is their mean, by inside weight.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from gramlog.base.logs import log_sum
from gramlog.compiler.rewrites import is_auxiliary
from gramlog.grammars.cfg.helper_symbols import is_helper
from gramlog.grammars.formalism import Spans
from gramlog.solvers.parsing.chart import Chart
from gramlog.solvers.parsing.constituents import placed

if TYPE_CHECKING:
    from gramlog.solvers.parsing.intersection import Intersection

SpanWeights = list[tuple[tuple[Any, ...], float, float]]


def span_weights(chart: Chart) -> SpanWeights:
    """The chart has the grammar's own components: see `QueryRelations.as_written`."""
    nodes: dict[tuple[str, Spans], list[tuple[float, float]]] = defaultdict(list)
    for fact, logs in chart.inside_outside:
        if place := placed(chart, fact):
            nodes[place].append(logs)
    order = sorted(nodes, key=lambda place: (place[0], [span or () for span in place[1]]))
    return [
        (
            (label, *(end for span in spans for end in span or (None, None))),
            *_pooled(nodes[label, spans]),
        )
        for label, spans in order
    ]


def state_span_weights(intersection: "Intersection") -> SpanWeights:
    """Here a span lies between two states of the automaton."""
    parser, chart, automaton = intersection
    nodes = defaultdict(list)
    for (predicate, row), logs in chart.inside_outside if chart else ():
        category = parser.categories.get(predicate)
        if category and not (is_auxiliary(category.nonterminal) or is_helper(category.nonterminal)):
            label = parser.grammar.label(category.nonterminal)
            nodes[(label, *(automaton.states[int(position)] for position in row))].append(logs)
    return [(span, *_pooled(nodes[span])) for span in sorted(nodes)]


def _pooled(logs: Sequence[tuple[float, float]]) -> tuple[float, float]:
    positive = [(inside, outside) for inside, outside in logs if inside > -math.inf]
    if len(positive) < 2:
        return max(logs)
    total = log_sum(inside for inside, _ in positive)
    return total, log_sum(inside - total + outside for inside, outside in positive)
