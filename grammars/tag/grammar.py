"""A tree-adjoining grammar as a formalism."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from gramlog.grammars.formalism import Fact, Formalism, ListedRule, Problem, Spans
from gramlog.grammars.notation.weights import Weight, as_read_back, substitute
from gramlog.grammars.pmcfg import Derivation, Rule
from gramlog.grammars.tag.elementary import NodeKind, TreeSet, write_name, write_tag, write_tree
from gramlog.grammars.tag.lowering import TreeUse
from gramlog.grammars.tag.relations import RELATIONS, tree_facts, use_facts
from gramlog.grammars.tag.trees import derivation_tree, derived_tree
from gramlog.grammars.tree import Tree
from gramlog.grammars.useful import useful_rules


@dataclass(frozen=True)
class Tag(Formalism):
    derives_out_of_order = True
    rules_are_trees = True
    written_symbol = r"[^\W\d]\w*"

    tree_set: TreeSet

    @property
    def format(self) -> str:
        return "tag"

    @property
    def tree_kinds(self) -> tuple[str, ...]:
        return ("derived", "derivation")

    @property
    def equality_key(self) -> tuple[object, ...]:
        trees = frozenset((t.name, t.items, as_read_back(t.weight)) for t in self.tree_set.trees)
        return *self.pmcfg.equality_key, trees

    def tree(self, derivation: Derivation, kind: str) -> Tree:
        return derived_tree(derivation) if kind == "derived" else derivation_tree(derivation)

    def own_rules(self) -> Iterator[ListedRule]:
        for tree in self.tree_set.trees:
            frontier = tuple(
                item if isinstance(item, str) else item.label
                for item in tree.items
                if item and (isinstance(item, str) or item.kind is not NodeKind.INNER)
            )
            text = f"{write_name(tree.name)}: {write_tree(tree.items)}"
            labels = tuple(node.label for node in tree.nodes)
            yield ListedRule(tree.root, frontier, tree.weight, tree.line, text, labels)

    def dumps(self, digits: int = 30) -> str:
        return write_tag(self.tree_set, digits)

    def substituted(self, values: Mapping[str, Weight]) -> "Tag":
        pmcfg = self.pmcfg.substituted(values)  # first, as its errors have a place
        trees = (t._replace(weight=substitute(t.weight, values)) for t in self.tree_set.trees)
        unadjoined = {
            label: entry._replace(weight=substitute(entry.weight, values))
            for label, entry in self.tree_set.unadjoined.items()
        }
        tree_set = replace(self.tree_set, trees=tuple(trees), unadjoined=unadjoined)
        return replace(self, pmcfg=pmcfg, tree_set=tree_set)

    def problems(self) -> list[Problem]:
        useful = useful_rules(self.pmcfg.rules, [self.pmcfg.start])
        used = {rule.origin.tree.name for rule in useful if isinstance(rule.origin, TreeUse)}
        return [
            Problem("unusable-tree", tree.name, tree.line, f"no sentence can use {tree.name}")
            for tree in self.tree_set.trees
            if tree.name not in used
        ]

    @property
    def relations(self) -> Mapping[str, int]:
        return RELATIONS

    def facts(self, rule: Rule, head_spans: Spans, child_spans: Sequence[Spans]) -> Iterable[Fact]:
        use = rule.origin
        return use_facts(use, head_spans, child_spans) if isinstance(use, TreeUse) else ()

    def static_facts(self) -> Iterable[Fact]:
        return tree_facts(self.tree_set)
