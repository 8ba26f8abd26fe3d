"""A source sentence's forest, read on the target side: what each edge writes, and its weight.

A node derives one string of target words. A helper of binarisation derives one string for each
child that it has gathered, since the rule above may put them in any order.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from gramlog.base.logs import log_of
from gramlog.compiler.deduction import DerivationStep
from gramlog.grammars.pmcfg import Rule
from gramlog.grammars.synchronous.grammar import target_of
from gramlog.solvers.forest.explicit import ExplicitForest

Words = tuple[str, ...]
Strings = tuple[Words, ...]


class TargetSide(NamedTuple):
    """What an edge writes. Its template has words, and the places of its children's strings."""

    template: tuple[str | int, ...] | None  # None for a helper
    log_weight: float = 0.0

    @property
    def is_helper(self) -> bool:
        return self.template is None

    def apply(self, strings: Strings) -> Strings:
        if self.template is None:
            return strings
        words: list[str] = []
        for item in self.template:
            words += (item,) if isinstance(item, str) else strings[item]
        return (tuple(words),)


def target_side(
    step: DerivationStep, rules: Sequence[Rule], weights: Sequence[Fraction]
) -> TargetSide:
    if step.rule < 0:
        return TargetSide(None)
    rule, weight = rules[step.rule], weights[step.rule]
    order = step.order or range(len(rule.body))
    template = tuple(i if isinstance(i, str) else order[i.child] for i in target_of(rule))
    return TargetSide(template, log_of(weight))


class TargetForest(NamedTuple):
    source: ExplicitForest  # its edges are labelled with the keys of `sides`
    sides: dict[int, TargetSide]

    @property
    def is_cyclic(self) -> bool:
        return any(component.cyclic for component in self.source.components)

    def is_infinite(self) -> bool:
        """Tell whether going round some cycle can add a word to the translation."""
        if not self.is_cyclic:
            return False
        writing = {
            tag
            for tag, w in self.sides.items()
            if any(isinstance(i, str) for i in w.template or ())
        }
        wordy: set[int] = set()
        for nodes, _ in self.source.components:
            edges = [edge for node in nodes for edge in self.source.edges[node]]
            if any(tag in writing or not wordy.isdisjoint(children) for tag, children in edges):
                wordy.update(nodes)
            for tag, children in edges:
                # The child on the cycle is one source of words. A second adds some each time round.
                sources = (tag in writing) + sum(child in wordy for child in children)
                if sources > 1 and any(child in nodes for child in children):
                    return True
        return False
