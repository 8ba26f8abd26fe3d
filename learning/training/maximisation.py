"""The weights that EM starts from, its M-step, and the rules that it ends with."""

import random
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from gramlog.grammars.pmcfg import Rule
from gramlog.learning.training.expectation import Floats

_DIGITS = 15
_LONGEST_EXACT_ROW = 10**30


class RulesByHead:
    """The rules of a grammar, grouped by their left sides."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        numbers: dict[str, int] = {}
        self._rules = rules
        self._heads = np.array([numbers.setdefault(rule.head, len(numbers)) for rule in rules])

    def start(self, given: Sequence[Fraction], seed: int | None) -> Floats:
        """Scale each row to 1. A seed first multiplies each weight by a draw from 1/2 to 3/2."""
        largest: dict[str, Fraction] = {}
        for rule, weight in zip(self._rules, given, strict=True):
            largest[rule.head] = max(largest.get(rule.head, weight), weight)
        pairs = zip(self._rules, given, strict=True)
        weights = np.array([float(w / largest[r.head]) if largest[r.head] else 1 for r, w in pairs])
        if seed is not None:
            draw = random.Random(str(seed)).random  # as a number, -1 would be the same seed as 1
            weights = weights * np.array([0.5 + draw() for _ in given])
        return self.maximised(weights, weights)

    def maximised(self, uses: Floats, before: Floats) -> Floats:
        """A row that was not used keeps its weights."""
        totals = np.bincount(self._heads, uses)[self._heads]
        return np.asarray(np.divide(uses, totals, out=before.astype(float), where=totals > 0))

    def weighted(self, weights: Floats) -> tuple[Rule, ...]:
        """Round to decimals. A row's heaviest rule makes its sum 1, if that takes few digits."""
        rounded = [Fraction(f"{weight:.{_DIGITS}g}") for weight in weights.tolist()]
        rows = defaultdict(list)
        for index, rule in enumerate(self._rules):
            rows[rule.head].append(index)
        for row in rows.values():
            heaviest = max(row, key=lambda index: weights[index])
            exact = rounded[heaviest] + 1 - sum(rounded[index] for index in row)
            # A heaviest weight of 1 could make a cycle diverge, so it is lowered at any length.
            if exact.denominator <= _LONGEST_EXACT_ROW or (
                rounded[heaviest] == 1 and self._rules[heaviest].body
            ):
                rounded[heaviest] = exact
        pairs = zip(self._rules, rounded, strict=True)
        return tuple(rule._replace(weight=weight, decimal=True, line=0) for rule, weight in pairs)
