"""The weights that EM starts from, its M-step, and the rules that it ends with."""

import random
from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from gramlog.base.graphs import components
from gramlog.grammars.pmcfg import Rule
from gramlog.grammars.useful import productive
from gramlog.learning.training.probabilities import FAINT, FAINTEST, Floats, Probabilities, wide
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
        with wide():
            small = (index for index in np.flatnonzero(weights < FAINT).tolist() if shares[index])
            faint = {index: as_decimal(shares[index]) * Decimal(factors[index]) for index in small}
        weights[list(faint)] = 0
        return self.maximised(weights, faint, Probabilities(weights))

    def maximised(
        self, uses: Floats, faint_uses: Mapping[int, Decimal], before: Probabilities
    ) -> Probabilities:
        """A row that was not used keeps its weights."""
        totals = np.bincount(self._heads, uses)[self._heads]
        floats = np.divide(uses, totals, out=before.floats.astype(float), where=totals > 0)
        faint = {index: weight for index, weight in before.faint.items() if not totals[index]}
        for head in dict.fromkeys(self._rules[index].head for index in faint_uses):
            with wide():
                counts = {i: Decimal(uses[i]) + faint_uses.get(i, 0) for i in self._rows[head]}
                total = sum(counts.values())
                shares = {index: count / total for index, count in counts.items()}
            for index, share in shares.items():
                faint.pop(index, None)
                floats[index] = float(share) if share >= FAINT else 0
                if 0 < share < FAINT:
                    faint[index] = share
        return Probabilities(floats, faint)

    def tempered(self, weights: Probabilities) -> Probabilities:
        """Move away from critical: in each cycle that reads no word, favour the ways out.

        E -> E E [1/2] | '' [1/2]      becomes      E -> E E [1/3] | '' [2/3]
        """
        alive = [index for index, weight in enumerate(weights.fractions()) if weight]
        looping = _wordless_loops({index: self._rules[index] for index in alive})
        heads = {self._rules[index].head for index in looping}
        uses = weights.floats.copy()
        for index in alive:
            if (head := self._rules[index].head) in heads:
                mixed = uses[index] + 1 / len(self._rows[head])
                uses[index] = mixed / 2 if index in looping else mixed
        return self.maximised(uses, weights.faint, weights)

    def weighted(self, probabilities: Probabilities) -> tuple[Rule, ...]:
        """Round to decimals. A row's heaviest rule makes its sum 1, if that takes few digits."""
        weights: list[float | Decimal] = probabilities.floats.tolist()
        for index, weight in probabilities.faint.items():
            weights[index] = max(weight, FAINTEST)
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


def _wordless_loops(rules: Mapping[int, Rule]) -> set[int]:
    """Find the rules by which a nonterminal can come back to itself with no word added."""
    wordless = {
        index: rule
        for index, rule in rules.items()
        if not any(isinstance(item, str) for items in rule.components for item in items)
    }
    nullable = productive(list(wordless.values()))
    steps = [
        (index, rule.head, child)
        for index, rule in wordless.items()
        for place, child in enumerate(rule.body)
        if nullable.issuperset(rule.body[:place] + rule.body[place + 1 :])
    ]
    children = defaultdict(list)
    for _, head, child in steps:
        children[head].append(child)
    cycles = components(list(children), children.__getitem__)
    cycle_of = {name: number for number, names in enumerate(cycles) for name in names}
    return {index for index, head, child in steps if cycle_of[head] == cycle_of[child]}
