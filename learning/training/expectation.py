"""The E-step: how often the trees of some sentences are expected to use each rule (Baker 1979)."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gramlog.base.errors import GramlogError, LimitError
from gramlog.learning.expected_counts import log_rule_uses, rule_uses
from gramlog.learning.training.corpus import Example
from gramlog.learning.training.probabilities import TINY, Floats, Probabilities, decimal_context
from gramlog.solvers.parsing.chart import Chart
from gramlog.solvers.parsing.parser import Parser, Terminals


class SentenceCounts(NamedTuple):
    """What one sentence gives. It has no rules unless it has a tree of positive weight."""

    log_weight: float = -math.inf
    rules: NDArray[np.intp] = np.zeros(0, np.intp)
    uses: Floats = np.zeros(0)
    failure: str = ""
    at_limit: bool = False
    tiny: Mapping[int, float] = {}  # the logs of the uses that floats cannot be trusted with
    critical: bool = False  # a cycle weighs 1 or more, so some rule is used without end


_CRITICAL = SentenceCounts(failure="a cycle of its rules weighs 1 or more", critical=True)


class EStep:
    """The weights of one round. Each process that gets them reweights its own parser, once."""

    def __init__(self, weights: Probabilities, *, is_first: bool = False) -> None:
        self._weights, self._is_first = weights, is_first
        self._parser: Parser | None = None

    def expectation(self, parser: Parser, terminals: Terminals) -> SentenceCounts:
        if not parser.can_read(terminals):
            return SentenceCounts()
        if self._parser is None:
            self._parser = parser.reweighted(self._weights.fractions())
        try:
            model = parser.run(terminals)
            if not model.holds(*parser.root(len(terminals))):
                return SentenceCounts()
            chart = Chart(self._parser, model, len(terminals))
            if chart.log_weight == -math.inf:
                return SentenceCounts()
            uses = rule_uses(chart) if chart.log_weight < math.inf else None
            if uses is None or math.inf in uses.values():
                return _CRITICAL
            starts_tiny = self._is_first and min(uses.values(), default=1) < TINY
            logs = log_rule_uses(chart) if starts_tiny or self._weights.tiny else {}
        except GramlogError as error:
            return SentenceCounts(failure=error.message, at_limit=isinstance(error, LimitError))
        rules = np.fromiter(uses, np.intp, len(uses))
        counts = np.fromiter(uses.values(), float, len(uses))
        tiny = {rule: log for rule, log in logs.items() if log < math.log(TINY)}
        if tiny:
            counts[np.isin(rules, list(tiny))] = 0
        return SentenceCounts(chart.log_weight, rules, counts, tiny=tiny)


class CorpusCounts:
    """Sentences are added in the order of the corpus, so rounding is the same on any workers."""

    def __init__(self, rules: int) -> None:
        self.uses: Floats = np.zeros(rules)
        self._tiny_logs: Floats = np.full(rules, -math.inf)
        self.log_likelihood = self.words = 0.0
        self.parsed = 0
        self.failures: list[tuple[Example, SentenceCounts]] = []

    def add(self, example: Example, found: SentenceCounts) -> None:
        if found.log_weight == -math.inf:
            self.failures.append((example, found))
            return
        self.uses[found.rules] += example.times * found.uses
        if found.tiny and example.times:
            rules, logs = list(found.tiny), np.array(list(found.tiny.values()))
            logs += math.log(example.times)
            self._tiny_logs[rules] = np.logaddexp(self._tiny_logs[rules], logs)
        self.log_likelihood += example.times * found.log_weight
        self.words += example.times * len(example.words)
        self.parsed += 1

    def tiny_uses(self) -> dict[int, Decimal]:
        """Give the expected uses that are too small for floats, and so are not in `uses`."""
        rules = np.flatnonzero(self._tiny_logs > -math.inf).tolist()
        with decimal_context():
            return {rule: Decimal(self._tiny_logs[rule]).exp() for rule in rules}
