"""Add up each nonterminal's weights, and forgive decimals that were rounded for printing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from gramlog.grammars.formalism import Problem
from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.solvers.formatting import formula_text, number_text
from gramlog.solvers.partition.budget import spending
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
        misses = []
        for head, value in self.sums.items():
            if not isinstance(value, Fraction) or abs(value - 1) > tolerance:
                return None
            if not any(rule.decimal for rule in self.rules.get(head, ())):
                return None
            misses.append(abs(value - 1))
        return max(misses, default=None)

    def rescaled(self) -> "RowSums":
        rules = dict(self.rules)
        for head, value in self.sums.items():
            rules[head] = [Rule(*rule[:3], rule.weight / value, *rule[4:]) for rule in rules[head]]
        return RowSums(rules, {}, self.lines)

    def all_rules(self) -> list[Rule]:
        return [rule for row in self.rules.values() for rule in row]

    def problems(self, grammar: Pmcfg) -> Iterator[Problem]:
        for head, value in self.sums.items():
            text = _sum_text(value) if isinstance(value, Fraction) else formula_text(value)
            name, line = grammar.label(head), self.lines.get(head) or None
            yield Problem("improper", name, line, f"the weights of {name} sum to {text}, not 1")


def row_sums_of(grammar: Pmcfg, budget: float) -> RowSums:
    """A row of zeros goes with its rules, unless something still needs it."""
    rows = by_head(grammar.rules)
    sums = {head: total([rule.weight for rule in row]) for head, row in rows.items()}
    if not all(isinstance(value, Fraction) for value in sums.values()):
        with spending(budget + _BUDGET_PER_ROW * len(sums)):
            sums = {head: simplified(value) for head, value in sums.items()}
    lines = {rule.head: rule.line for rule in reversed(grammar.rules)}
    if zeros := (lines.keys() | {grammar.start}) - rows.keys():
        needed = [grammar.start, *(c for row in rows.values() for r in row for c in r.body)]
        sums |= {head: Fraction(0) for head in needed if head in zeros}
    return RowSums(rows, {head: value for head, value in sums.items() if value != 1}, lines)


def by_head(rules: Iterable[Rule]) -> dict[str, list[Rule]]:
    """Leave out the rules of weight zero."""
    rows = defaultdict(list)
    for rule in rules:
        if rule.weight:
            rows[rule.head].append(rule)
    return dict(rows)


def _sum_text(value: Fraction) -> str:
    if abs(value - 1) >= Fraction(1, 10**6):
        return number_text(value, 10)
    return f"1 {'+' if value > 1 else '-'} {number_text(abs(value - 1))}"
