"""A parse forest with its edges written out, for the semirings that run in Python."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple


class Edge(NamedTuple):
    """One way to derive a node."""

    rule: int  # an index in the grammar's rules, or -1 for a helper edge of weight one
    children: tuple[int, ...]  # at most two nodes


class Component(NamedTuple):
    """Nodes that all lead to one another."""

    nodes: range
    cyclic: bool


@dataclass(frozen=True)
class ExplicitForest:
    """Every node has a finite derivation. The root is the last; a rejected sentence has none."""

    edges: Sequence[Sequence[Edge]]  # by node
    components: Sequence[Component]  # children first

    def without_helpers(
        self, children: tuple[int, ...], kept: Container[int], *, last_first: bool = False
    ) -> Iterator[tuple[int, ...]]:
        """Replace each node that is not `kept` by its own children, in every way."""
        pending = [children]
        while pending:
            nodes = pending.pop()
            if all(map(kept.__contains__, nodes)):
                yield nodes
                continue
            choices = ([(n,)] if n in kept else [e.children for e in self.edges[n]] for n in nodes)
            ways = [sum(parts, ()) for parts in product(*choices)]
            pending += ways if last_first else reversed(ways)
