"""Add up each nonterminal's weights, and forgive decimals that were rounded for printing."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from gramlog.grammars.formalism import Problem
from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.grammars.useful import by_head
from gramlog.solvers.formatting import formula_text, number_text
from gramlog.solvers.partition.algebra_budget import spending
from gramlog.solvers.partition.equations import simplified
from gramlog.solvers.partition.system import total

_BUDGET_PER_ROW = 0.5  # so that a long grammar is not mistaken for hard algebra


@dataclass(frozen=True)
class RowSums:
    """A row is the rules of one nonterminal. In a proper grammar, each row sums to 1."""

    rules: dict[str, list[Rule]]  # by head, without those of weight zero
    sums: dict[str, Weight]  # only those that are not 1
    lines: dict[str, int]  # of each head's first rule

    def largest_rounding(self, tolerance: Fraction) -> Fraction | None:
        """Give the largest miss, if there are some and rounding explains them all."""
        misses = self._rounding(tolerance)
        return max(misses.values(), default=None) if len(misses) == len(self.sums) else None

    def _rounding(self, tolerance: Fraction) -> dict[str, Fraction]:
        """Give the misses that rounding explains, by head."""
        return {
            head: abs(value - 1)
            for head, value in self.sums.items()
            if isinstance(value, Fraction) and abs(value - 1) <= tolerance
            if any(rule.decimal for rule in self.rules.get(head, ()))
        }

    def rescaled(self) -> "RowSums":
        rules = dict(self.rules)
        for head, value in self.sums.items():
            rules[head] = [Rule(*rule[:3], rule.weight / value, *rule[4:]) for rule in rules[head]]
        return RowSums(rules, {}, self.lines)

    def all_rules(self) -> list[Rule]:
        return [rule for row in self.rules.values() for rule in row]

    def problems(self, grammar: Pmcfg, tolerance: Fraction = Fraction(0)) -> Iterator[Problem]:
        """The largest miss comes first, and all that rounding explains are one problem, last."""
        rounding = self._rounding(tolerance)
        heads = sorted(self.sums, key=lambda head: -_miss(self.sums[head]))
        yield from (self._improper(head, grammar) for head in heads if head not in rounding)
        if rounding:
            worst = self._improper(max(rounding, key=rounding.__getitem__), grammar)
            others = len(rounding) - 1
            more = f", and {others:,} more by no more than that" if others else ""
            yield worst._replace(message=f"{worst.message}: it misses by rounding{more}")

    def _improper(self, head: str, grammar: Pmcfg) -> Problem:
        value, name, line = self.sums[head], grammar.label(head), self.lines.get(head) or None
        text = _sum_text(value) if isinstance(value, Fraction) else formula_text(value)
        return Problem("improper", name, line, f"the weights of {name} sum to {text}, not 1")


def row_sums_of(grammar: Pmcfg, budget: float) -> RowSums:
    """A nonterminal whose rules all weigh 0 has a sum only if it is the start or a rule uses it."""
    rows = positive_rows(grammar.rules)
    sums = {head: total([rule.weight for rule in row]) for head, row in rows.items()}
    if not all(isinstance(value, Fraction) for value in sums.values()):
        with spending(budget + _BUDGET_PER_ROW * len(sums)):
            sums = {head: simplified(value) for head, value in sums.items()}
    lines = {rule.head: rule.line for rule in reversed(grammar.rules)}
    if zeros := (lines.keys() | {grammar.start}) - rows.keys():
        needed = [grammar.start, *(c for row in rows.values() for r in row for c in r.body)]
        sums |= {head: Fraction(0) for head in needed if head in zeros}
    return RowSums(rows, {head: value for head, value in sums.items() if value != 1}, lines)


def positive_rows(rules: Iterable[Rule]) -> dict[str, list[Rule]]:
    return by_head(rule for rule in rules if rule.weight)


def _miss(value: Weight) -> Fraction | float:
    """A sum that depends on a parameter may miss by any amount."""
    if isinstance(value, Fraction):
        return abs(value - 1)
    return math.inf if value.free_symbols else float(abs(value - 1))


def _sum_text(value: Fraction) -> str:
    if abs(value - 1) >= Fraction(1, 10**6):
        return number_text(value, 10)
    return f"1 {'+' if value > 1 else '-'} {number_text(abs(value - 1))}"
