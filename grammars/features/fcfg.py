"""A feature grammar: its trees, its text, its faults and what queries see of its categories."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, cast

from gramlog.base.errors import LimitError, did_you_mean
from gramlog.base.limits import Limits
from gramlog.grammars.features.backbone import Backbone, graph_of, head_root
from gramlog.grammars.features.expanded import as_written
from gramlog.grammars.features.graphs import NAME, SLASH, Atom, Graph, Node
from gramlog.grammars.features.trees import KINDS, feature_tree
from gramlog.grammars.features.unification import select, unifiable
from gramlog.grammars.features.writer import forced, is_list, write_category, write_value
from gramlog.grammars.formalism import Fact, Formalism, Problem
from gramlog.grammars.notation.weights import with_weights
from gramlog.grammars.pmcfg import Derivation, Pmcfg
from gramlog.grammars.tree import Tree

if TYPE_CHECKING:
    from gramlog.grammars.semantics.composition import Composition

_RELATIONS = {"category": 4, "feature": 5, "category_feature": 3}
_MOST_PATHS = 100_000
_FEATURE = re.compile(r"(?<=[\[ ,])(\w+)=(\w*)")


@dataclass(frozen=True)
class Fcfg(Formalism):
    pmcfg: Backbone

    @property
    def format(self) -> str:
        return "fcfg"

    @property
    def tree_kinds(self) -> tuple[str, ...]:
        return KINDS

    def tree(self, derivation: Derivation, kind: str) -> Tree:
        return feature_tree(self.pmcfg, as_written(derivation), kind)

    def dumps(self, digits: int = 30) -> str:
        start, *rules = self.pmcfg.text
        lines = with_weights(rules, self.pmcfg.rules, self.pmcfg.weighted, digits)
        return "".join(line + "\n" for line in [start, *lines])

    def reweighted(self, pmcfg: Pmcfg) -> "Fcfg | None":
        """`pmcfg` must have every rule, since a rule's graph holds its index."""
        return replace(self, pmcfg=cast(Backbone, pmcfg), warnings=())

    def semantics(self, limits: Limits) -> "Composition":
        from gramlog.grammars.features.composition import FeatureComposition

        return FeatureComposition(self.pmcfg, limits)

    def problems(self) -> list[Problem]:
        return [*self._unmatched(), *self._misspelt()]

    def _misspelt(self) -> Iterator[Problem]:
        """Find on just one line a feature much like another, or a value with other capitals."""
        lines: dict[str, set[int | None]] = defaultdict(set)
        for rule, text in zip(self.pmcfg.rules, self.pmcfg.text[1:], strict=True):
            for found in _FEATURE.finditer(text):
                lines[found[1]].add(rule.line)
                lines[found[0]].add(rule.line)
        common = {each.lower(): each for each in lines if len(lines[each]) > 1}
        features = [each for each in common.values() if "=" not in each]
        for name, (line, *others) in lines.items():
            feature, is_value, _ = name.partition("=")
            if others or (is_value and (feature not in features or name.lower() not in common)):
                continue
            if hint := did_you_mean(name, [common[name.lower()]] if is_value else features):
                yield Problem("misspelt", name, line, f"no other line has {name}{hint}")

    def _unmatched(self) -> list[Problem]:
        """Find each wanted category that no left side of its name unifies with."""
        grammar = self.pmcfg
        if grammar.computes:  # what a left side holds is then known only in a parse
            return []
        heads: dict[str, dict[Graph, None]] = defaultdict(dict)
        wanted: dict[Graph, tuple[str, int | None]] = {grammar.goal: (grammar.start, None)}
        for rule in grammar.rules:
            heads[rule.head][select(graph_of(rule), [head_root(rule)])] = None
            for root, item in enumerate(rule.components[0]):
                if not isinstance(item, str):
                    use = rule.body[item.child], rule.line
                    wanted.setdefault(select(graph_of(rule), [root]), use)
        return [
            Problem(
                "unmatched", name, line, f"no rule's left side unifies with {self._label(each)}"
            )
            for each, (name, line) in wanted.items()
            if name in heads and not any(unifiable(each, 0, head, 0) for head in heads[name])
        ]

    @property
    def relations(self) -> Mapping[str, int]:
        return _RELATIONS

    def category_facts(self, start: int, end: int, category: Graph) -> Iterator[Fact]:
        """Give the facts of `relations` that hold if a full parse has this category here.

        Where a span has several categories, a query that joins on the label stays within one.
        """
        root, label = self.pmcfg.chart_signature.decode(category, 1)[0], self._label(category)
        assert isinstance(root, Node) and root.features
        name = str(root.features[NAME])
        yield "category", (name, start, end, label)
        for path, value in _paths(root):
            yield "feature", (name, start, end, path, value)
            yield "category_feature", (label, path, value)

    def _label(self, category: Graph) -> str:
        return write_category(category, self.pmcfg.chart_signature)


def _paths(root: Node) -> Iterator[tuple[str, str | int]]:
    """Yield each path to an atom that passes no node twice. A structure's value is its name."""
    agenda: list[tuple[str, Node, frozenset[Node]]] = [("", root, frozenset([root]))]
    for path, node, above in agenda:
        if len(agenda) > _MOST_PATHS:
            raise LimitError(f"reached the limit of {_MOST_PATHS:,} paths in one category")
        for feature, value in (node.features or {}).items():
            longer = f"{path}{path and '.'}{'slash' if feature == SLASH else feature}"
            if isinstance(value := forced(value), Node):
                agenda += [] if value in above else [(longer, value, above | {value})]
            elif feature == NAME:
                yield from [(path, _constant(value))] if path else []
            elif not (feature == SLASH and is_list(node)):
                yield longer, _constant(value)


def _constant(atom: Atom) -> str | int:
    if atom is None or isinstance(atom, bool):
        return str(atom).lower()
    return atom if isinstance(atom, str | int) else write_value(atom)
