"""Find the features that can make a rule fail. The others, such as a parse tree, only ride along.

    s(s(A,B)) --> np(N,A), vp(N,B).        the first argument of np and of vp is tested

A feature of a name is tested if the start category has it, or if a right side still has it once
the left side has only its tested features, and idle variables are pruned.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set

from gramlog.compiler.features.items import CATEGORY, Want, wants
from gramlog.grammars.features.backbone import Backbone
from gramlog.grammars.features.graphs import Graph, Numbered, encode, last_number, numbered
from gramlog.grammars.features.unification import select

_ALWAYS = (0, 1)  # the slash and the name


class TestedFeatures:
    def __init__(self, grammar: Backbone, unbegun: Mapping[Want | None, list[Graph]]) -> None:
        """Take the rules as items, in which those that may give one tree keep their variables."""
        self._tested: dict[str, set[int]] = defaultdict(lambda: set(_ALWAYS))
        self._known: dict[Graph, Graph] = {}
        items: dict[str, list[Graph]] = defaultdict(list)
        for item in (item for each in unbegun.values() for item in each):
            items[grammar.rules[last_number(item)].head].append(item)
        every = [grammar.goal, *(item for each in items.values() for item in each)]
        self._keeps_all = any(map(_holds_itself, every))
        roots, nodes = numbered(grammar.goal)
        self._tested[grammar.start].update(nodes[~roots[0]] or ())
        # A name comes up again whenever its features grow, so this is no job for `deduce`.
        agenda = set() if self._keeps_all else set(items)
        while agenda:
            name = agenda.pop()
            for item in items[name]:
                body = wants(grammar.rules[last_number(item)])
                if not any(kind == CATEGORY for kind, _ in body):
                    continue
                roots, nodes = numbered(_restricted(item, len(body), self._tested[name]))
                for (kind, child), root in zip(body, roots, strict=False):
                    if kind == CATEGORY and (new := _keys(nodes, root) - self._tested[child]):
                        self._tested[child] |= new
                        agenda.add(child)

    def of(self, name: str, category: Graph) -> Graph:
        """Leave out of a category what is not tested."""
        if self._keeps_all:
            return category
        if category not in self._known:
            self._known[category] = _restricted(category, 0, self._tested[name])
        return self._known[category]


def _keys(nodes: Numbered, root: int) -> Set[int]:
    return (nodes[~root] or {}).keys()


def _restricted(graph: Graph, root: int, features: Iterable[int]) -> Graph:
    roots, nodes = numbered(graph)
    node = nodes[~roots[root]] or {}
    if node.keys() <= set(features):
        return graph
    nodes[~roots[root]] = {key: node[key] for key in features if key in node}
    return select(encode(roots, nodes), range(len(roots)))


def _holds_itself(graph: Graph) -> bool:
    """Tell whether a category is its own value, so that a path may lead to any of its features."""
    roots, nodes = numbered(graph)
    categories = {root for root in roots if root < 0}
    return any(not categories.isdisjoint(node.values()) for node in nodes if node)
