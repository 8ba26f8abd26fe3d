"""Total weights, and what to expect of a derivation that is drawn in proportion to its weight.

The entropies of the nonterminals solve a linear system (Grenander 1967):

    H(A) = sum over its rules of  p(rule) (-log p(rule) + the sum of H over its children)

It is solved with Z rounded down and with Z rounded up. The two agree unless the grammar is nearly
critical, and then the digits are raised. At the critical point the expectation is infinite.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from gramlog.base.collector import collector_paused
from gramlog.base.logs import log_of
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.solvers.partition.bounds import (
    DOWN,
    INFINITE,
    UP,
    Value,
    as_decimal,
    middle,
    precision,
)
from gramlog.solvers.partition.expected_length import expected_length
from gramlog.solvers.partition.numeric import CRITICAL_DIGITS, least_solution, quick_solution
from gramlog.solvers.partition.system import System

DIGITS = 20
WORKING_DIGITS = 40

_FLOAT_DIGITS = 17
_AGREEMENT = Decimal("1e-14")


class Choice(NamedTuple):
    """A term of the system, with the probability that a derivation of its variable takes it."""

    place: int  # among the terms of the variable
    children: tuple[int, ...]
    probability: Decimal
    cost: Decimal  # minus the natural log of that


class Moments:
    def __init__(
        self, system: System, root: int, known: Mapping[int, Decimal] | None = None
    ) -> None:
        """Terms are not merged: each is a way of its own to derive its variable.

        Totals that are `known` are not solved for.
        """
        self._system, self.root = system, root
        if known:
            system = [
                [(Fraction(known[n]), ())] if n in known else own for n, own in enumerate(system)
            ]
        self._solution = quick_solution(system, DIGITS, None if known else [root])
        self._totals = self._solution.values

    @cached_property
    def log_total(self) -> float:
        total = self._totals[self.root]
        if total == INFINITE or total == 0:
            return math.inf if total else -math.inf
        with precision(DIGITS):
            return float(middle(total, DIGITS).ln())

    @property
    def is_finite(self) -> bool:
        return INFINITE not in self._totals.values()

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
        with collector_paused(), precision(digits):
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
        totals, choices, digits = self._totals, self.choices, DIGITS
        while True:
            low, high = (self._entropy_bound(totals, choices, digits, way) for way in (DOWN, UP))
            if digits == CRITICAL_DIGITS or all(_agree(low[key], high[key]) for key in high):
                return high
            digits = _more(digits)
            totals = quick_solution(self._system, digits, [self.root]).values
            choices = self._choices(totals, digits + DIGITS)

    def _entropy_bound(
        self,
        values: dict[int, Value],
        choices: dict[int, list[Choice]],
        digits: int,
        direction: str,
    ) -> dict[int, Decimal]:
        """The unknowns are Z times the entropy, so that no coefficient has a divisor."""
        numbers = {variable: number for number, variable in enumerate(choices)}
        system = []
        with collector_paused(), precision(digits + DIGITS, direction):
            totals = {variable: as_decimal(values[variable]) for variable in choices}
            for variable, own in choices.items():
                row: dict[tuple[int, ...], Decimal] = defaultdict(Decimal)
                for choice in own:
                    weight = as_decimal(self._system[variable][choice.place][0])
                    whole, others = _products(weight, [totals[c] for c in choice.children])
                    row[()] += whole * choice.cost
                    for child, coefficient in zip(choice.children, others, strict=True):
                        row[(numbers[child],)] += coefficient
                system.append([(Fraction(c), used) for used, c in row.items()])
        solved = quick_solution(system, _FLOAT_DIGITS).values
        with precision(DIGITS):
            return {v: middle(solved[n], DIGITS) / totals[v] for v, n in numbers.items()}


def _more(digits: int) -> int:
    return min(CRITICAL_DIGITS, 5 * digits)


def _cost(masses: Sequence[Decimal], number: int, whole: Any) -> Decimal:
    """Give minus the log of one mass's share. Near 1, floats would lose it, so use the rest."""
    share = masses[number] / whole
    if share > 0.5:
        rest = sum(masses[:number], sum(masses[number + 1 :], Decimal(0))) / whole
        return rest if rest < 1e-17 else Decimal(-math.log1p(-float(rest)))
    return Decimal(-log_of(share))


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

    def __init__(self, grammar: Pmcfg, known: Mapping[str, Decimal] | None = None) -> None:
        self.grammar = grammar
        self.numbers = {name: n for n, name in enumerate({grammar.start: 1} | grammar.fanouts)}
        self.rules: list[list[int]] = [[] for _ in self.numbers]
        system: list[list[Any]] = [[] for _ in self.numbers]
        for number, rule in enumerate(grammar.rules):
            head = self.numbers[rule.head]
            self.rules[head].append(number)
            system[head].append((rule.weight, tuple(map(self.numbers.__getitem__, rule.body))))
        totals = {n: known[name] for name, n in self.numbers.items() if known and name in known}
        super().__init__(system, 0, totals)

    @cached_property
    def positive_grammar(self) -> Pmcfg:
        """The rules that some derivation of positive weight uses, in the order of `choices`."""
        rules = tuple(
            self.grammar.rules[self.rules[variable][choice.place]]
            for variable, own in self.choices.items()
            for choice in own
        )
        return replace(self.grammar, rules=rules)

    @cached_property
    def expected_length(self) -> float:
        grammar, solution, digits = self.grammar, self._solution, DIGITS
        while True:
            with collector_paused():
                length = expected_length(
                    grammar, grammar.rules, self.numbers, solution, _FLOAT_DIGITS, digits
                )
            if length is not None:
                return float(middle(length, DIGITS))
            if digits == CRITICAL_DIGITS:
                return math.inf
            digits = _more(digits)
            solution = least_solution(self._system, digits, [self.root])
