"""Total weights, and what to expect of a derivation that is drawn in proportion to its weight.

The entropies of the nonterminals solve a linear system (Grenander 1967), and so do the lengths:

    H(A) = sum over its rules of  p(rule) (-log p(rule) + the sum of H over its children)

Each is solved with Z rounded down and with Z rounded up. The two agree unless the grammar is nearly
critical, and then the digits are raised. At the critical point the expectation is infinite.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from gramlog.grammars.pmcfg import Pmcfg, Ref
from gramlog.solvers.partition.bounds import (
    DOWN,
    INFINITE,
    UP,
    Value,
    as_decimal,
    middle,
    precision,
)
from gramlog.solvers.partition.numeric import CRITICAL_DIGITS, quick_solution
from gramlog.solvers.partition.system import System

DIGITS = 20
WORKING_DIGITS = 40

_AGREEMENT = Decimal("1e-14")


class Choice(NamedTuple):
    """A term of the system, as one of the ways on from its variable."""

    place: int  # among the terms of the variable
    children: tuple[int, ...]
    probability: Decimal
    cost: Decimal  # minus the natural log of that


Reward = Callable[[int, Choice], Iterable[tuple[int, Decimal | int, Sequence[tuple[int, int]]]]]
"""For each part of a variable: its number, what the choice adds, and the children's parts in it."""


class Moments:
    def __init__(self, system: System, root: int) -> None:
        """Terms are not merged: each is a way of its own to derive its variable."""
        self._system, self.root = system, root
        self._totals = self._totals_to(DIGITS)

    def _totals_to(self, digits: int) -> dict[int, Value]:
        return quick_solution(self._system, digits, [self.root]).values

    @cached_property
    def log_total(self) -> float:
        total = self._totals[self.root]
        if total == INFINITE or total == 0:
            return math.inf if total else -math.inf
        with precision(DIGITS):
            return float(middle(total, DIGITS).ln())

    def total(self, variable: int) -> Decimal:
        """It counts as zero if no derivation that has weight uses the variable."""
        return middle(self._totals.get(variable, Fraction(0)), WORKING_DIGITS)

    @cached_property
    def choices(self) -> dict[int, list[Choice]]:
        """The total must be positive and finite. Terms that weigh nothing are left out."""
        return self._choices(self._totals, WORKING_DIGITS)

    def _choices(self, values: dict[int, Value], digits: int) -> dict[int, list[Choice]]:
        totals = {variable: middle(value, digits) for variable, value in values.items() if value}
        choices = {}
        with precision(digits):
            for variable in totals:
                terms = [
                    (
                        place,
                        used,
                        math.prod(map(totals.__getitem__, used), start=as_decimal(weight)),
                    )
                    for place, (weight, used) in enumerate(self._system[variable])
                    if weight and all(map(totals.__contains__, used))
                ]
                masses = [mass for *_, mass in terms]
                whole = sum(masses)
                choices[variable] = [
                    Choice(place, used, mass / whole, _cost(masses, number, whole))
                    for number, (place, used, mass) in enumerate(terms)
                ]
        return choices

    @cached_property
    def entropies(self) -> dict[int, Decimal]:
        """In nats, of each variable that has weight."""
        found = self.expected(
            lambda _, choice: [(0, choice.cost, [(k, 0) for k in range(len(choice.children))])]
        )
        return {variable: value for (variable, _), value in found.items()}

    def expected(self, reward: Reward) -> dict[tuple[int, int], Decimal]:
        totals, choices, digits = self._totals, self.choices, DIGITS
        while True:
            low, high = (self._bound(reward, totals, choices, digits, way) for way in (DOWN, UP))
            if digits == CRITICAL_DIGITS or all(_agree(low[key], high[key]) for key in high):
                return high
            digits = min(CRITICAL_DIGITS, 5 * digits)
            totals = self._totals_to(digits)
            choices = self._choices(totals, digits + DIGITS)

    def _bound(
        self,
        reward: Reward,
        values: dict[int, Value],
        choices: dict[int, list[Choice]],
        digits: int,
        direction: str,
    ) -> dict[tuple[int, int], Decimal]:
        """The unknowns are Z times the expectation, so that no coefficient has a divisor."""
        rows: dict[tuple[int, int], dict[Any, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
        with precision(digits + DIGITS, direction):
            totals = {variable: as_decimal(values[variable]) for variable in choices}
            for variable, own in choices.items():
                for choice in own:
                    weight = as_decimal(self._system[variable][choice.place][0])
                    whole, others = _products(weight, [totals[c] for c in choice.children])
                    for part, gain, below in reward(variable, choice):
                        row = rows[variable, part]
                        row[None] += whole * gain
                        for place, inner in below:
                            row[choice.children[place], inner] += others[place]
        numbers = {key: number for number, key in enumerate(rows)}
        system = [
            [(Fraction(c), () if key is None else (numbers[key],)) for key, c in row.items()]
            for row in rows.values()
        ]
        solved = quick_solution(system, DIGITS - 3).values
        with precision(DIGITS):
            return {key: middle(solved[n], DIGITS) / totals[key[0]] for key, n in numbers.items()}


def _cost(masses: Sequence[Decimal], number: int, whole: Any) -> Decimal:
    """Floats do the logarithm, on a number in which they lose nothing."""
    share = masses[number] / whole
    if share > 0.5:
        rest = sum(masses[:number], sum(masses[number + 1 :], Decimal(0))) / whole
        return rest if rest < 1e-17 else Decimal(-math.log1p(-float(rest)))
    tens = share.adjusted()
    return Decimal(-math.log(float(share.scaleb(-tens))) - tens * math.log(10))


def _products(weight: Decimal, factors: Sequence[Decimal]) -> tuple[Decimal, list[Decimal]]:
    """Multiply the weight by all the factors, and by all but each."""
    others, before, after = [], weight, Decimal(1)
    for factor in factors:
        others.append(before)
        before *= factor
    for place in reversed(range(len(factors))):
        others[place] *= after
        after *= factors[place]
    return before, others


def _agree(low: Decimal, high: Decimal) -> bool:
    with precision(DIGITS):
        return low == high or high <= low + low * _AGREEMENT


class GrammarMoments(Moments):
    """Variable 0 is the start symbol, and a variable's terms are its `rules`, by number."""

    def __init__(self, grammar: Pmcfg) -> None:
        self.grammar = grammar
        self.numbers = {name: n for n, name in enumerate({grammar.start: 1} | grammar.fanouts)}
        self.rules: list[list[int]] = [[] for _ in self.numbers]
        system: list[list[Any]] = [[] for _ in self.numbers]
        for number, rule in enumerate(grammar.rules):
            head = self.numbers[rule.head]
            self.rules[head].append(number)
            system[head].append((rule.weight, tuple(map(self.numbers.__getitem__, rule.body))))
        super().__init__(system, 0)

    @cached_property
    def expected_length(self) -> float:
        """Each component has its own length, as rules may copy some and delete others."""

        def words(variable: int, choice: Choice) -> Iterable[tuple[int, int, list[Ref]]]:
            rule = self.grammar.rules[self.rules[variable][choice.place]]
            for part, items in enumerate(rule.components):
                below = [item for item in items if not isinstance(item, str)]
                yield part, len(items) - len(below), below

        return float(self.expected(words)[0, 0])
