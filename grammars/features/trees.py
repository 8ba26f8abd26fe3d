"""Label the nodes of a derivation with categories.

features    what a node's rule and the words below it settle, as in NLTK: (Det the)
unified     what the whole tree settles:                                   (Det[NUM=sg] the)
plain       only the name
"""

from collections.abc import Iterator, Sequence
from typing import cast

from gramlog.grammars.features.backbone import Backbone, graph_of, head_root
from gramlog.grammars.features.graphs import Graph, count_roots
from gramlog.grammars.features.unification import select, unify
from gramlog.grammars.features.writer import write_category
from gramlog.grammars.phrase_trees import phrase_tree
from gramlog.grammars.pmcfg import Derivation, Rule
from gramlog.grammars.tree import Tree

KINDS = ("features", "unified", "plain")


def feature_tree(grammar: Backbone, derivation: Derivation, kind: str) -> Tree:
    if kind == "plain":
        return phrase_tree(derivation)
    nodes = derivation.bottom_up()
    categories, instances = _upward(grammar, nodes)
    if kind == "unified":
        root = select(_with(categories[derivation], 0, grammar.goal), [0])
        categories = _downward(nodes, instances, root)
    texts = {each: write_category(each, grammar.chart_signature) for each in {*categories.values()}}
    return phrase_tree(derivation, lambda node: texts[categories[node]])


def _upward(
    grammar: Backbone, nodes: Sequence[Derivation]
) -> tuple[dict[Derivation, Graph], dict[Derivation, Graph]]:
    """Give each node's category, and its rule as the children have filled it in."""
    categories: dict[Derivation, Graph] = {}
    instances = {}
    for node in nodes:
        instance = graph_of(node.rule)
        for root, child in zip(_child_roots(node.rule), node.children, strict=True):
            instance = _with(instance, root, categories[child])
        categories[node] = grammar.settled(select(instance, [head_root(node.rule)]), node.rule)
        instances[node] = instance
    return categories, instances


def _downward(
    nodes: Sequence[Derivation], instances: dict[Derivation, Graph], goal: Graph
) -> dict[Derivation, Graph]:
    categories = {nodes[-1]: goal}
    for node in reversed(nodes):
        instance, head = instances[node], head_root(node.rule)
        # A value that has been computed no longer unifies with the rule's recipe for it.
        if joined := unify(instance, head, categories[node], 0, range(count_roots(instance))):
            instance, categories[node] = joined, select(joined, [head])
        for root, child in zip(_child_roots(node.rule), node.children, strict=True):
            categories[child] = select(instance, [root])
    return categories


def _child_roots(rule: Rule) -> Iterator[int]:
    return (root for root, item in enumerate(rule.components[0]) if not isinstance(item, str))


def _with(instance: Graph, root: int, category: Graph) -> Graph:
    """This cannot fail, as the parser has found the derivation."""
    return cast(Graph, unify(instance, root, category, 0, range(count_roots(instance))))
