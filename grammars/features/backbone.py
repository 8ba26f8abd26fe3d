"""The rules of a feature grammar, seen by the common code as context-free rules over names.

    NP[NUM=?n] -> 'the' N[NUM=?n]         NP -> 'the' N

A rule's `origin` is its graph. The roots are each item of the right side (a word is a mere 0), the
left side, a structure with all the rule's variables, and the rule's number.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, cast

from gramlog.grammars.features.graphs import Graph, Signature
from gramlog.grammars.features.writer import write_category, write_rule
from gramlog.grammars.pmcfg import Pmcfg, Rule


@dataclass(frozen=True, kw_only=True)
class Backbone(Pmcfg):
    is_exact: ClassVar[bool] = False
    family: ClassVar[str] = "feature grammars"

    signature: Signature = field(repr=False)
    goal: Graph = field(repr=False)  # the start category

    @cached_property
    def text(self) -> list[str]:
        """The start line, and then each rule."""
        start = f"%start {write_category(self.goal, self.signature, as_label=False)}"
        return [start, *map(self.own_text, self.rules)]

    @property
    def deduction(self) -> str:
        return "features"

    def category_text(self, arguments: Sequence[str | int]) -> str:
        return write_category(cast(Graph, arguments[2]), self.signature)

    def own_text(self, rule: Rule) -> str:
        return write_rule(rule, graph_of(rule), self.signature)

    @cached_property
    def meaning(self) -> tuple[object, ...]:
        return (frozenset(self.text),)


def graph_of(rule: Rule) -> Graph:
    return cast(Graph, rule.origin)


def head_root(rule: Rule) -> int:
    return len(rule.components[0])
