"""The rule that each phrase of a tree uses, and its Markovisation into binary rules.

    NP -> DT JJ JJ NN       NP -> DT NP<DT>    NP<DT> -> JJ NP<JJ>    NP<JJ> -> JJ NN

Children are peeled off one at a time, and a helper remembers only the last few. A phrase with gaps
has a component for each stretch of its words (Maier and Søgaard 2008).
"""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from gramlog.grammars.pmcfg import Ref, Rule
from gramlog.grammars.treebank.symbols import helper, unmarked
from gramlog.learning.treebanks.nodes import TreebankNode, TreebankTree

Child = str | tuple[str]
"""A nonterminal, or in a tuple a word that has no tag."""

ComponentOrder = tuple[tuple[int, ...], ...]
"""The children that make up each component: ((0, 1), (0,)) is A(x y, z) -> B(x, z) C(y)."""


class LocalTree(NamedTuple):
    head: str
    children: tuple[Child, ...]
    order: ComponentOrder | None = None  # None if the children just follow one another

    def rule(self) -> Rule:
        body = [child for child in self.children if isinstance(child, str)]
        places = iter(range(len(body)))
        numbers = [next(places) if isinstance(child, str) else -1 for child in self.children]
        used = [0] * len(numbers)

        def item(index: int) -> str | Ref:
            used[index] += 1
            child = self.children[index]
            return Ref(numbers[index], used[index] - 1) if isinstance(child, str) else child[0]

        order = self.order or (range(len(numbers)),)
        return Rule(self.head, tuple(body), tuple([tuple(map(item, each)) for each in order]))


def productions(tree: TreebankTree) -> list[LocalTree]:
    """List the rules that an annotated tree uses, children first. Add fan-outs to its symbols."""
    phrases = [node for node in tree.nodes if node.word is None]
    orders = _orders(tree) if tree.positioned else {}
    for node, order in orders.items():
        node.symbol = _with_fanout(node.symbol, order)
    return [
        LocalTree(
            node.symbol,
            tuple([c.symbol if c.label or c.word is None else (c.word,) for c in node.children]),
            orders.get(node),
        )
        for node in phrases
    ]


def _orders(tree: TreebankTree) -> dict[TreebankNode, ComponentOrder]:
    stretches: dict[TreebankNode, list[tuple[int, int]]] = {}
    orders = {}
    for node in tree.nodes:
        if node.word is not None:
            stretches[node] = [(node.position, node.position + 1)]
            continue
        pieces = [(*each, i) for i, child in enumerate(node.children) for each in stretches[child]]
        own: list[tuple[int, int]] = []
        order: list[list[int]] = []
        for start, end, index in sorted(pieces):
            if own and own[-1][1] == start:
                start = own.pop()[0]
            else:
                order.append([])
            own.append((start, end))
            order[-1].append(index)
        stretches[node] = own
        if len(pieces) > len(node.children) or len(order) > 1:
            orders[node] = tuple(map(tuple, order))
    return orders


def _with_fanout(symbol: str, order: ComponentOrder | None) -> str:
    return f"{symbol}^{len(order)}" if order and len(order) > 1 else symbol


def markovised(production: LocalTree, memory: int) -> Iterator[LocalTree]:
    """Yield binary productions from the top down. The second child of each heads the next."""
    parent, children, order = production
    head = parent
    names = [unmarked(child) if isinstance(child, str) else "" for child in children]
    for at in range(len(children) - 2):
        rest = helper(parent, *names[max(0, at + 1 - memory) : at + 1])
        outer, order = _peeled(order) if order else (None, None)
        rest = _with_fanout(rest, order)
        yield LocalTree(head, (children[at], rest), outer)
        head = rest
    yield LocalTree(head, children[-2:], _simplest(order))


def _peeled(order: ComponentOrder) -> tuple[ComponentOrder | None, ComponentOrder]:
    """Split off the first child. Give the orders of `A -> first rest` and of `rest -> others`."""
    outer, inner = [], []
    for component in order:
        parts: list[int] = []
        for is_rest, run in groupby(component, key=bool):
            indices = tuple([index - 1 for index in run])
            parts += [1] if is_rest else [0] * len(indices)
            inner += [indices] * is_rest
        outer.append(tuple(parts))
    return _simplest(tuple(outer)), tuple(inner)


def _simplest(order: ComponentOrder | None) -> ComponentOrder | None:
    return None if order == ((0, 1),) else order
