"""The weights that EM starts from, its M-step, and the rules that it ends with."""

import random
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from gramlog.base.graphs import components
from gramlog.grammars.pmcfg import Rule
from gramlog.grammars.useful import productive, rules_without_words
from gramlog.learning.training.probabilities import (
    LEAST_WRITTEN,
    TINY,
    Floats,
    Probabilities,
    decimal_context,
)
from gramlog.solvers.partition.bounds import as_decimal

_DIGITS = 15
_LONGEST_EXACT_ROW = 10**30


class RulesByHead:
    """The rules of a grammar, grouped by their left sides."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        numbers: dict[str, int] = {}
        self._rules = rules
        self._heads = np.array([numbers.setdefault(rule.head, len(numbers)) for rule in rules])

    @cached_property
    def _rows(self) -> dict[str, list[int]]:
        rows = defaultdict(list)
        for index, rule in enumerate(self._rules):
            rows[rule.head].append(index)
        return rows

    def start(self, given: Sequence[Fraction], seed: int | None) -> Probabilities:
        """Scale each row to 1. A seed first multiplies each weight by a draw from 1/2 to 3/2."""
        largest: dict[str, Fraction] = {}
        for rule, weight in zip(self._rules, given, strict=True):
            largest[rule.head] = max(largest.get(rule.head, weight), weight)
        pairs = zip(self._rules, given, strict=True)
        shares = [w / largest[r.head] if largest[r.head] else Fraction(1) for r, w in pairs]
        draw = random.Random(str(seed)).random  # as a number, -1 would be the same seed as 1
        factors = [1.0 if seed is None else 0.5 + draw() for _ in given]
        weights = np.array(list(map(float, shares))) * np.array(factors)
        with decimal_context():
            small = (index for index in np.flatnonzero(weights < TINY).tolist() if shares[index])
            tiny = {index: as_decimal(shares[index]) * Decimal(factors[index]) for index in small}
        weights[list(tiny)] = 0
        return self.maximised(weights, tiny, Probabilities(weights))

    def maximised(
        self, uses: Floats, tiny_uses: Mapping[int, Decimal], before: Probabilities
    ) -> Probabilities:
        """Divide each rule's uses by those of its row. A row with no uses keeps its weights."""
        totals = np.bincount(self._heads, uses)[self._heads]
        floats = np.divide(uses, totals, out=before.floats.astype(float), where=totals > 0)
        tiny = {index: weight for index, weight in before.tiny.items() if not totals[index]}
        for head in dict.fromkeys(self._rules[index].head for index in tiny_uses):
            with decimal_context():
                counts = {i: Decimal(uses[i]) + tiny_uses.get(i, 0) for i in self._rows[head]}
                total = sum(counts.values())
                shares = {index: count / total for index, count in counts.items()}
            for index, share in shares.items():
                tiny.pop(index, None)
                floats[index] = float(share) if share >= TINY else 0
                if 0 < share < TINY:
                    tiny[index] = share
        return Probabilities(floats, tiny)

    def away_from_critical(self, weights: Probabilities) -> Probabilities:
        """In each cycle that reads no word, give more weight to the rules that leave it.

        E -> E E [1/2] | '' [1/2]      becomes      E -> E E [1/3] | '' [2/3]
        """
        alive = [index for index, weight in enumerate(weights.fractions()) if weight]
        looping = _wordless_loops(self._rules[index] for index in alive)
        heads = {rule.head for rule in looping}
        uses = weights.floats.copy()
        for index in alive:
            if (head := self._rules[index].head) in heads:
                mixed = uses[index] + 1 / len(self._rows[head])
                uses[index] = mixed / 2 if self._rules[index] in looping else mixed
        return self.maximised(uses, weights.tiny, weights)

    def weighted(self, probabilities: Probabilities) -> tuple[Rule, ...]:
        """Round to decimals. Adjust each row's heaviest rule so that the row sums to exactly 1."""
        weights: list[float | Decimal] = probabilities.floats.tolist()
        for index, weight in probabilities.tiny.items():
            weights[index] = max(weight, LEAST_WRITTEN)
        rounded = [Fraction(f"{weight:.{_DIGITS}g}") for weight in weights]
        for row in self._rows.values():
            heaviest = max(row, key=lambda index: weights[index])
            exact = rounded[heaviest] + 1 - sum(rounded[index] for index in row)
            # A heaviest weight of 1 could make a cycle diverge, so it is lowered at any length.
            if exact.denominator <= _LONGEST_EXACT_ROW or (
                rounded[heaviest] == 1 and self._rules[heaviest].body
            ):
                rounded[heaviest] = exact
        pairs = zip(self._rules, rounded, strict=True)
        return tuple(rule._replace(weight=weight, decimal=True, line=0) for rule, weight in pairs)


def _wordless_loops(rules: Iterable[Rule]) -> set[Rule]:
    """Find the rules by which a nonterminal can come back to itself with no word added."""
    wordless = rules_without_words(rules)
    nullable = productive(wordless)
    steps = [
        (rule, child)
        for rule in wordless
        for place, child in enumerate(rule.body)
        if nullable.issuperset(rule.body[:place] + rule.body[place + 1 :])
    ]
    children = defaultdict(list)
    for rule, child in steps:
        children[rule.head].append(child)
    cycles = components(list(children), children.__getitem__)
    cycle_of = {name: number for number, names in enumerate(cycles) for name in names}
    return {rule for rule, child in steps if cycle_of[rule.head] == cycle_of[child]}
