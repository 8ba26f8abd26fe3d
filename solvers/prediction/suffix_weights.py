"""Weigh the forest of a prefix, whose automaton ends in a state that reads any suffix.

A node that lies wholly in that state has the same value after every prefix: the total weight of its
symbol. Those nodes are also the forest's hardest cycles. So they are solved once, with as many
digits as they need, and are leaves from then on.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from gramlog.base.logs import log_of
from gramlog.compiler.composition.arcs import END
from gramlog.kb.language.terms import Row
from gramlog.solvers.forest.cut_forest import CutForest
from gramlog.solvers.forest.inside import Inside
from gramlog.solvers.forest.outside import Outside
from gramlog.solvers.forest.wide import Weights
from gramlog.solvers.parsing.chart import Chart
from gramlog.solvers.parsing.derived_parser import DerivedParser
from gramlog.solvers.parsing.intersection import chart_of
from gramlog.solvers.partition.equations import forest_system
from gramlog.solvers.prediction.moments import Moments


class ForestWeight(NamedTuple):
    log_weight: float
    uses: Mapping[int, float] | None  # expected, by tag; None if not asked for, or not trusted


def forest_moments(chart: Chart) -> Moments:
    """Solve a forest as equations, which is slow, but sound where a cycle weighs nearly 1."""
    system = forest_system(chart.explicit(), chart.parser.grammar)
    return Moments(system, len(system) - 1)


class SuffixWeights:
    """The grammar has an end mark, and a total weight that is positive and finite."""

    def __init__(self, parser: DerivedParser, vocabulary: Sequence[str]) -> None:
        self.parser, self._vocabulary = parser, vocabulary
        chart = chart_of(parser, self.any_suffix(0, 1), 1)
        assert chart is not None
        self._moments = forest_moments(chart)
        facts = enumerate(chart.walk.facts())
        # The root has no position if it is `grammatical`, but is not the same after every prefix.
        root = parser.root(1)[0]
        nodes = {name: node for node, (name, row) in facts if not any(row) and name != root}
        self._nodes = list(nodes.values())
        self._tags = {name: tag for tag, name in enumerate(nodes, len(parser.steps))}
        self._totals = [self._moments.total(node) for node in self._nodes]
        weights: list[Any] = [parser.fractions[n] if n >= 0 else 1 for n, _ in parser.steps]
        self._weights = Weights(weights + self._totals)

    def any_suffix(self, state: int, end: int) -> list[Row]:
        return [*((word, state, state) for word in self._vocabulary), (END, state, end)]

    def weigh(self, chart: Chart, state: int, with_uses: bool) -> ForestWeight:
        tags = [
            self._tags.get(name, -1) if row.count(state) == len(row) else -1
            for name, row in chart.walk.facts()
        ]
        inside = Inside(CutForest(chart.walk, tags), self._weights)
        if inside.total is None:
            return ForestWeight(chart.log_weight, None)
        if not with_uses or inside.total == -math.inf:
            return ForestWeight(inside.total, None)
        outside = Outside(inside, inside)
        return ForestWeight(inside.total, outside.expected_uses() if outside.trusted else None)

    @cached_property
    def costs(self) -> list[float]:
        """By tag, what a use is expected to add to minus the log of a derivation's weight."""
        fractions, entropies = self.parser.fractions, self._moments.entropies
        costs = [_minus_log(fractions[rule]) if rule >= 0 else 0 for rule, _ in self.parser.steps]
        leaves = zip(self._nodes, self._totals, strict=True)
        return costs + [float(entropies.get(node, 0)) + _minus_log(z) for node, z in leaves]


def _minus_log(number: Any) -> float:
    if 0.5 < number < 2:  # a float near 1 would lose the digits that matter
        above, below = number.as_integer_ratio()
        return -math.log1p((above - below) / below)
    return -log_of(number)
