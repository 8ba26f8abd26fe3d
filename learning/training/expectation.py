"""The E-step: how often the trees of some sentences are expected to use each rule (Baker 1979)."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gramlog.base.errors import GramlogError, LimitError
from gramlog.learning.expected_counts import rule_uses
from gramlog.learning.training.corpus import Example
from gramlog.solvers.parsing.chart import Chart
from gramlog.solvers.parsing.parser import Parser, Terminals

Floats = NDArray[np.float64]


class SentenceCounts(NamedTuple):
    """What one sentence gives. It has no rules unless it has a tree of positive weight."""

    log_weight: float = -math.inf
    rules: NDArray[np.intp] = np.zeros(0, np.intp)
    uses: Floats = np.zeros(0)
    failure: str = ""
    at_limit: bool = False


class EStep:
    """The weights of one round. Each process that gets them fits them to its own parser, once."""

    def __init__(self, weights: Floats) -> None:
        self._weights = weights
        self._parser: Parser | None = None

    def expectation(self, parser: Parser, terminals: Terminals) -> SentenceCounts:
        if not parser.can_read(terminals):
            return SentenceCounts()
        if self._parser is None:
            self._parser = parser.reweighted(list(map(Fraction, self._weights.tolist())))
        try:
            model = parser.run(terminals)
            if not model.holds(*parser.root(len(terminals))):
                return SentenceCounts()
            chart = Chart(self._parser, model, len(terminals))
            if chart.log_weight == -math.inf:
                return SentenceCounts()
            uses = rule_uses(chart)
        except GramlogError as error:
            return SentenceCounts(failure=error.message, at_limit=isinstance(error, LimitError))
        rules = np.fromiter(uses, np.intp, len(uses))
        return SentenceCounts(chart.log_weight, rules, np.fromiter(uses.values(), float, len(uses)))


class CorpusCounts:
    """Sentences are added in the order of the corpus, so rounding is the same on any workers."""

    def __init__(self, rules: int) -> None:
        self.uses: Floats = np.zeros(rules)
        self.log_likelihood = self.words = 0.0
        self.parsed = 0
        self.failures: list[tuple[Example, SentenceCounts]] = []

    def add(self, example: Example, found: SentenceCounts) -> None:
        if found.log_weight == -math.inf:
            self.failures.append((example, found))
            return
        self.uses[found.rules] += example.times * found.uses
        self.log_likelihood += example.times * found.log_weight
        self.words += example.times * len(example.words)
        self.parsed += 1
