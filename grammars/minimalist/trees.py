"""The trees of a minimalist derivation. Only words are leaves: what is silent has no children.

derivation   (move1 (merge1 (::=V.+wh.C ) (merge3 (::=D.V left) (::D.-wh who))))
bare         (> (D who) (< (C ) (< (V left) (t ))))
xbar         (CP (DP-1 (D' (D who))) (C' (C ) (VP (V' (V left) (DP (t-1 ))))))

A trace marks each position where a phrase is not pronounced, so covert movement leaves one above.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from gramlog.grammars.minimalist.entries import Adjunction, Item, category
from gramlog.grammars.minimalist.expressions import Operation
from gramlog.grammars.minimalist.features import HOPPING, RAISING, Feature, FeatureKind, show
from gramlog.grammars.minimalist.lowering import Branch, Leaf
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.tree import Tree

Built = TypeVar("Built")


def derivation_tree(derivation: Derivation) -> Tree:
    return _fold(
        derivation,
        lambda item, use: Tree(f"::{show(item.features, '.')}", item.words, _step=use),
        lambda step, operands, use: Tree(operation_name(step), operands, _step=use),
    )


def derived_tree(derivation: Derivation, xbar: bool) -> Tree:
    """Replay the derivation, to build its X-bar tree or its bare tree."""
    builder = _XBar() if xbar else _Bare()
    return _freeze(_fold(derivation, builder.lexical, builder.apply).top, indexed=xbar)


def _fold(
    derivation: Derivation,
    lexical: Callable[[Item, Derivation], Built],
    apply: Callable[[Operation, Sequence[Built], Derivation], Built],
) -> Built:
    built: list[Built] = []
    for node in derivation.bottom_up():
        origin = node.rule.origin
        if isinstance(origin, Leaf):
            built.append(lexical(origin.item, node))
        elif isinstance(origin, Branch):
            first = len(built) - len(node.children)
            built[first:] = [apply(origin.step, built[first:], node)]
    return built[0]


def operation_name(step: Operation) -> str:
    """Number merge and move as Stabler does."""
    if isinstance(step.trigger, Adjunction):
        return "adjoin-left" if step.on_left else "adjoin-right"
    if step.moved:
        return "move2" if step.onward else "move1"
    return "merge3" if step.onward else "merge1" if step.operands[0].lexical else "merge2"


@dataclass(eq=False, slots=True)
class _Node:
    """A tree under construction. Heads change in place, deep inside phrases already built."""

    label: str
    children: Sequence["_Node | str"] = ()
    chain: object = None  # shared by what has moved and its traces
    use: Derivation | None = None  # of the rule that made it


@dataclass(slots=True)
class _Phrase:
    category: str
    head: _Node
    top: _Node
    movers: dict[Feature, _Node] = field(default_factory=dict)


class _Bare:
    """Inner nodes point to the side of their head (Stabler 1997)."""

    def lexical(self, item: Item, use: Derivation) -> _Phrase:
        head = _Node(category(item.features), item.words, use=use)
        return _Phrase(head.label, head, head)

    def apply(self, step: Operation, operands: Sequence[_Phrase], use: Derivation) -> _Phrase:
        phrase = operands[0]
        if moved := step.moved:
            attached = phrase.movers.pop(moved)
        else:
            other = operands[1]
            phrase.movers.update(other.movers)
            attached = other.top
            if step.kind in RAISING:
                self._move_head(other.head, phrase.head, step.kind is FeatureKind.RAISE_LEFT)
            elif step.kind in HOPPING:
                self._move_head(phrase.head, other.head, step.kind is FeatureKind.HOP_LEFT)
        if step.onward:
            phrase.movers[step.onward.waits_on] = attached
            attached.chain = attached.chain or object()
        phrase.top = self._project(
            phrase, attached if step.pronounced else self._trace(attached), step
        )
        phrase.top.use = use
        return phrase

    def _move_head(self, head: _Node, host: _Node, on_left: bool) -> None:
        moved, stays = replace(head, chain=object()), replace(host)
        trace = self._trace(moved)
        head.use = host.use = None
        head.label, head.children = trace.label, trace.children
        host.label = self._complex_head(host, on_left)
        host.children = (moved, stays) if on_left else (stays, moved)

    def _trace(self, moved: _Node) -> _Node:
        return _Node("t")

    def _complex_head(self, host: _Node, on_left: bool) -> str:
        return ">" if on_left else "<"

    def _project(self, phrase: _Phrase, attached: _Node, step: Operation) -> _Node:
        if step.on_left:
            return _Node(">", (attached, phrase.top))
        return _Node("<", (phrase.top, attached))


class _XBar(_Bare):
    """A complement is under X', the last specifier under XP, and an adjunct beside XP."""

    def lexical(self, item: Item, use: Derivation) -> _Phrase:
        phrase = super().lexical(item, use)
        if item.features[0].kind is FeatureKind.CATEGORY:
            bar = _Node(f"{phrase.category}'", (phrase.head,))
            phrase.top = _Node(f"{phrase.category}P", (bar,))
        return phrase

    def _trace(self, moved: _Node) -> _Node:
        return _Node(moved.label, (_Node("t", (), moved.chain),))

    def _complex_head(self, host: _Node, on_left: bool) -> str:
        return host.label

    def _project(self, phrase: _Phrase, attached: _Node, step: Operation) -> _Node:
        children = super()._project(phrase, attached, step).children
        bar, maximal = f"{phrase.category}'", f"{phrase.category}P"
        if step.result.features[0].kind is not FeatureKind.CATEGORY:
            return _Node(bar, children)
        return _Node(maximal, (_Node(bar, children),) if step.operands[0].lexical else children)


def _freeze(root: _Node, indexed: bool) -> Tree:
    """Number the chains in reading order. Copies of a phrase share one tree."""
    numbers: dict[object, int] = {}
    frozen: dict[_Node, Tree] = {}
    stack = [(root, False)]
    while stack:
        node, children_done = stack.pop()
        if children_done:
            label = f"{node.label}-{numbers[node.chain]}" if node.chain in numbers else node.label
            children = (frozen[c] if isinstance(c, _Node) else c for c in node.children)
            frozen[node] = Tree(label, children, _step=node.use)
        elif node not in frozen:
            if indexed and node.chain:
                numbers.setdefault(node.chain, len(numbers) + 1)
            stack.append((node, True))
            stack += [(c, False) for c in reversed(node.children) if isinstance(c, _Node)]
    return frozen[root]
