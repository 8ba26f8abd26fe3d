"""A source sentence's forest, read on the target side: what each edge writes, and its cost.

A node derives one string of target words. A helper of binarisation derives one string for each
child that it has gathered, since the rule above may put them in any order.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from gramlog.compiler.deduction import DerivationStep
from gramlog.grammars.pmcfg import Rule
from gramlog.grammars.synchronous.grammar import target_of
from gramlog.solvers.forest.explicit import ExplicitForest

Words = tuple[str, ...]
Strings = tuple[Words, ...]

# Costs are whole numbers, so that ties are exact in whatever order they are added up.
_SCALE = 1 << 40
_WEIGHTLESS = 1 << 100


class Writer(NamedTuple):
    """What an edge does. Its template has words, and the places of its children's strings."""

    template: tuple[str | int, ...] | None  # None for a helper
    log_weight: float = 0.0

    @property
    def cost(self) -> int:
        """A rule costs a little more than its weight says, so no cycle of weight 1 is free."""
        if self.template is None:
            return 0
        return _WEIGHTLESS if self.log_weight == -math.inf else round(-self.log_weight * _SCALE) + 1

    def write(self, strings: Strings) -> Strings:
        if self.template is None:
            return strings
        words: list[str] = []
        for item in self.template:
            words += (item,) if isinstance(item, str) else strings[item]
        return (tuple(words),)


def writer(step: DerivationStep, rules: Sequence[Rule], weights: Sequence[Fraction]) -> Writer:
    if step.rule < 0:
        return Writer(None)
    rule, weight = rules[step.rule], weights[step.rule]
    order = step.order or range(len(rule.body))
    template = tuple(i if isinstance(i, str) else order[i.child] for i in target_of(rule))
    log = math.log(weight.numerator) - math.log(weight.denominator) if weight else -math.inf
    return Writer(template, log)


class TargetForest(NamedTuple):
    source: ExplicitForest  # its edges are labelled with the keys of `writers`
    writers: dict[int, Writer]

    @property
    def is_cyclic(self) -> bool:
        return any(component.cyclic for component in self.source.components)

    def is_infinite(self) -> bool:
        """Tell whether going round some cycle can add a word to the translation."""
        if not self.is_cyclic:
            return False
        writing = {
            tag
            for tag, w in self.writers.items()
            if any(isinstance(i, str) for i in w.template or ())
        }
        wordy: set[int] = set()
        for nodes, _ in self.source.components:
            edges = [edge for node in nodes for edge in self.source.edges[node]]
            if any(tag in writing or not wordy.isdisjoint(children) for tag, children in edges):
                wordy.update(nodes)
            for tag, children in edges:
                # The child on a cycle is wordy if anything is; one more source of words pumps.
                sources = (tag in writing) + sum(child in wordy for child in children)
                if sources > 1 and any(child in nodes for child in children):
                    return True
        return False

    def inside_costs(self, costs: dict[int, int]) -> list[int] | None:
        """Give each node's least cost, or None if a cycle lowers it without end."""
        least: list[float] = [math.inf] * len(self.source.edges)
        for nodes, cyclic in self.source.components:
            for _ in range(len(nodes) + 1):
                before = least[nodes.start : nodes.stop]
                for node in nodes:
                    least[node] = min(self._totals(node, costs, least))
                if not cyclic or before == least[nodes.start : nodes.stop]:
                    break
            else:
                return None
        return list(map(int, least))

    def outside_costs(self, costs: dict[int, int], inside: list[int]) -> list[int]:
        """Give the least cost of all that surrounds each node."""
        least: list[float] = [*[math.inf] * (len(inside) - 1), 0]
        for nodes, cyclic in reversed(self.source.components):
            while True:
                before = least[nodes.start : nodes.stop]
                for node in reversed(nodes):
                    totals = self._totals(node, costs, inside)
                    for (_, children), total in zip(self.source.edges[node], totals, strict=True):
                        for child in children:
                            least[child] = min(least[child], least[node] + total - inside[child])
                if not cyclic or before == least[nodes.start : nodes.stop]:
                    break
        return list(map(int, least))

    def _totals(self, node: int, costs: dict[int, int], inside: Sequence[float]) -> Iterator[float]:
        for tag, children in self.source.edges[node]:
            total: float = costs[tag]
            for child in children:
                total += inside[child]
            yield total
