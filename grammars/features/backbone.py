"""The rules of a feature grammar, seen by the common code as context-free rules over names.

    NP[NUM=?n] -> 'the' N[NUM=?n]         NP -> 'the' N

A rule's `origin` is its graph. The roots are each item of the right side (a word is a mere 0), the
left side, a structure with all the rule's variables, and the rule's number. It lacks the meanings
that no rule tests (`meanings_apart.py`).
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, cast

from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.grammars.features.evaluation import Evaluator
from gramlog.grammars.features.graphs import Graph, Signature, last_number
from gramlog.grammars.features.values import Unread
from gramlog.grammars.features.writer import write_category, write_rule
from gramlog.grammars.notation.weights import as_read_back
from gramlog.grammars.pmcfg import Pmcfg, Rule


@dataclass(frozen=True, kw_only=True)
class Backbone(Pmcfg):
    is_exact: ClassVar[bool] = False
    family: ClassVar[str] = "feature grammars"

    signature: Signature = field(repr=False)
    goal: Graph = field(repr=False)  # the start category
    # The rest is empty for a grammar with no terms, tuples or sets.
    whole: tuple[Graph, ...] = field(default=(), repr=False)  # each rule, with its meanings
    apart: tuple[Graph, ...] = field(default=(), repr=False)  # those meanings alone
    valued: tuple[str, ...] = ()  # the features that hold such values
    computes: bool = False  # some that are computed are tested, and so are in the chart

    def whole_graph(self, rule: Rule) -> Graph:
        return self.whole[last_number(graph_of(rule))] if self.whole else graph_of(rule)

    @property
    def is_unread(self) -> bool:
        return any(isinstance(atom, Unread) for atom in self.signature.atoms)

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self.signature)

    @property
    def chart_signature(self) -> Signature:
        """It also has the values that parses have computed so far."""
        return self._evaluator.signature if self.computes else self.signature

    def uncomputed(self, graph: Graph) -> Graph:
        """Put a variable for each value that is yet to be computed, so that any goal fits it."""
        return self._evaluator.uncomputed(graph) if self.computes else graph

    def settled(self, category: Graph, rule: Rule, limits: Limits = DEFAULT_LIMITS) -> Graph:
        """Finish a category for the chart, once its rule has had all its children."""
        if not self.computes:
            return category
        return self._evaluator.settled(category, limits, self.place(rule))

    @cached_property
    def text(self) -> list[str]:
        """The start line, and then each rule."""
        start = f"%start {write_category(self.goal, self.signature, as_label=False)}"
        return [start, *map(self.own_text, self.rules)]

    @property
    def deduction(self) -> str:
        return "features"

    def category_text(self, arguments: Sequence[str | int]) -> str:
        return write_category(cast(Graph, arguments[2]), self.chart_signature)

    def own_text(self, rule: Rule) -> str:
        return write_rule(rule, self.whole_graph(rule), self.signature)

    @cached_property
    def equality_key(self) -> tuple[object, ...]:
        weights = (None, *(as_read_back(rule.weight) for rule in self.rules))
        return frozenset(zip(self.text, weights, strict=True)), self.weighted


def graph_of(rule: Rule) -> Graph:
    return cast(Graph, rule.origin)


def head_root(rule: Rule) -> int:
    return len(rule.components[0])
