"""What a query sees of a TAG: its trees, where they are used, and the nodes of derived trees.

initial_at(sleeps, 0, 3)    auxiliary_at(often, 1, 2, 3, 3)    constituent('VP', 1, 3)
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from gramlog.grammars.formalism import Fact, Spans
from gramlog.grammars.tag.elementary import Node, NodeKind, TreeSet, addresses
from gramlog.grammars.tag.lowering import TreeUse

RELATIONS = {
    "initial": 2,
    "auxiliary": 2,
    "anchor": 2,
    "initial_at": 3,
    "auxiliary_at": 5,
    "tree_node": 4,
    "constituent": 3,
    "child": 6,
}


def tree_facts(grammar: TreeSet) -> Iterator[Fact]:
    for tree in grammar.trees:
        yield "auxiliary" if tree.is_auxiliary else "initial", (tree.name, tree.root)
        yield from (("anchor", (tree.name, item)) for item in tree.items if isinstance(item, str))


@dataclass(slots=True)
class _Open:
    """A node whose end is not yet known. Its outer span takes in what adjoins to it."""

    node: Node
    address: str
    outer_start: int
    inner_start: int
    right_part: tuple[int, int] | None  # of what adjoins
    children: list[tuple[str, int, int]] = field(default_factory=list)


def use_facts(use: TreeUse, head_spans: Spans, child_spans: Sequence[Spans]) -> Iterator[Fact]:
    """Walk along the tree and the sentence together. A TAG deletes nothing, so no span is None."""
    name, ends = use.tree.name, [end for span in head_spans if span for end in span]
    yield "initial_at" if len(ends) == 2 else "auxiliary_at", (name, *ends)
    position, open_nodes = ends[0], list[_Open]()
    places = zip(addresses(use.tree.items), use.children, strict=True)
    for item in use.tree.items:
        if isinstance(item, str):
            position += 1
        elif isinstance(item, Node):
            address, child = next(places)
            spans = [] if child is None else [span for span in child_spans[child] if span]
            inner_start, right_part = (spans[0][1], spans[1]) if spans[1:] else (position, None)
            open_nodes.append(_Open(item, address, position, inner_start, right_part))
            if item.kind is NodeKind.FOOT:
                position = ends[2]
            elif spans:
                position = spans[0][1]
        else:
            closed = open_nodes.pop()
            inner = closed.node.label, closed.inner_start, position
            yield "constituent", inner
            yield "tree_node", (name, closed.address, *inner[1:])
            yield from (("child", inner + child) for child in closed.children)
            position = closed.right_part[1] if closed.right_part else position
            if open_nodes:
                open_nodes[-1].children.append((closed.node.label, closed.outer_start, position))
