"""List the distinct outputs of a forest in the order of their best derivations.

Each edge has an operation, which makes its node's output from those of its children. An output is
anything that can be hashed, such as the words of a translation.

This is k-best A* (Pauls and Klein 2009) with exact outside costs, in which a node keeps each of its
outputs once (Huang, Knight and Joshi 2006). Among equal costs the node with the fewest outputs goes
first, so that the search reaches the root without first listing every tie below it.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Generic, NamedTuple, Protocol, TypeVar

from gramlog.base.logs import log_sum
from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.language.least_costs import inside_costs, outside_costs

Output = TypeVar("Output", bound=Hashable)
Outputs = tuple[Output, ...]
"""A node has one output, but a helper of binarisation has one for each child that it gathers."""

_Ranks = tuple[int, ...]

# Costs are whole numbers, so that ties are exact in whatever order they are added up.
_SCALE = 1 << 40
_WEIGHTLESS = 1 << 100


class Operation(Protocol[Output]):
    @property
    def log_weight(self) -> float: ...

    @property
    def is_helper(self) -> bool: ...

    def apply(self, outputs: Outputs[Output]) -> Outputs[Output]:
        """Take the outputs of an edge's children, end to end."""


class _Item(NamedTuple, Generic[Output]):
    cost: int
    log_weight: float
    outputs: Outputs[Output]


def _cost(operation: Operation[Output]) -> int:
    """A rule costs a little more than its weight says, so no cycle of weight 1 is free."""
    if operation.is_helper:
        return 0
    log_weight = operation.log_weight
    return _WEIGHTLESS if log_weight == -math.inf else round(-log_weight * _SCALE) + 1


class DistinctOutputs(Generic[Output]):
    """It yields each output of the root once, with the log weight of its best derivation.

    If a cycle makes derivations ever better then `has_best` is false, and the smallest come first.
    """

    def __init__(
        self,
        forest: ExplicitForest,
        operations: Mapping[int, Operation[Output]],
        spend: Callable[[Outputs[Output]], None],
    ) -> None:
        """`operations` is by the label of an edge. `spend` sees all that is made, and may raise."""
        self._operations, self._edges, self._spend = operations, forest.edges, spend
        self._costs = {tag: _cost(operation) for tag, operation in operations.items()}
        inside = inside_costs(forest, self._costs)
        self.has_best = inside is not None
        if inside is None:
            self._costs = dict.fromkeys(self._costs, 1)
            inside = inside_costs(forest, self._costs) or []
        self._outside = outside_costs(forest, self._costs, inside)
        self._items: list[list[_Item[Output]]] = [[] for _ in inside]
        self._numbers: list[dict[Outputs[Output], int]] = [{} for _ in inside]
        self._made: list[list[tuple[int, int, _Ranks]]] = [[] for _ in inside]  # item, edge, ranks
        self._candidates: list[list[tuple[int, int, _Ranks]]] = [[] for _ in inside]  # by cost
        self._waiting: dict[tuple[int, int], list[tuple[int, int, _Ranks]]] = defaultdict(list)
        self._agenda: list[tuple[int, int, int]] = []

    def __iter__(self) -> Iterator[tuple[Output, float]]:
        root = len(self._edges) - 1
        for node, edges in enumerate(self._edges):
            for number, edge in enumerate(edges):
                self._offer(node, number, (0,) * len(edge.children))
        while self._agenda:
            turn = heapq.heappop(self._agenda)
            node = turn[-1]
            if self._candidates[node] and turn == self._turn(node):
                item = self._advance(node)
                if item and node == root:
                    yield item.outputs[0], item.log_weight

    def _turn(self, node: int) -> tuple[int, int, int]:
        return self._candidates[node][0][0] + self._outside[node], len(self._items[node]), node

    def _offer(self, node: int, edge: int, ranks: _Ranks) -> None:
        """Make a candidate of an edge with these outputs of its children, once they are known."""
        tag, children = self._edges[node][edge]
        cost = self._costs[tag]
        for child, rank in zip(children, ranks, strict=True):
            if rank == len(self._items[child]):
                self._waiting[child, rank].append((node, edge, ranks))
                return
            cost += self._items[child][rank].cost
        heapq.heappush(self._candidates[node], candidate := (cost, edge, ranks))
        if self._candidates[node][0] is candidate:
            heapq.heappush(self._agenda, self._turn(node))

    def _advance(self, node: int) -> _Item[Output] | None:
        """Take a node's best candidate, and give it unless the node already has its outputs."""
        cost, edge, ranks = heapq.heappop(self._candidates[node])
        tag, children = self._edges[node][edge]
        operation, items = self._operations[tag], self._items[node]
        outputs: Outputs[Output] = ()
        log_weight = operation.log_weight
        for child, rank in zip(children, ranks, strict=True):
            outputs += self._items[child][rank].outputs
            log_weight += self._items[child][rank].log_weight
        outputs = operation.apply(outputs)
        self._spend(outputs)
        number = self._numbers[node].setdefault(outputs, len(items))
        self._made[node].append((number, edge, ranks))
        if is_new := number == len(items):
            items.append(_Item(cost, log_weight, outputs))
            for waiting in self._waiting.pop((node, number), ()):
                self._offer(*waiting)
        if self._candidates[node]:
            heapq.heappush(self._agenda, self._turn(node))
        if ranks:
            self._offer(node, edge, (*ranks[:-1], ranks[-1] + 1))
        if len(ranks) == 2 and not ranks[1]:
            self._offer(node, edge, (ranks[0] + 1, 0))
        return items[-1] if is_new else None

    def totals(self) -> list[tuple[int, float]]:
        """Give each output's count and log weight. The search is over, and has no cycle."""
        counts = [[0] * len(items) for items in self._items]
        logs: list[list[float]] = []
        for node, made in enumerate(self._made):
            terms: list[list[float]] = [[] for _ in counts[node]]
            for number, edge, ranks in made:
                tag, children = self._edges[node][edge]
                count, log = 1, self._operations[tag].log_weight
                for child, rank in zip(children, ranks, strict=True):
                    count *= counts[child][rank]
                    log += logs[child][rank]
                counts[node][number] += count
                terms[number].append(log)
            logs.append([own[0] if len(own) == 1 else log_sum(own) for own in terms])
        return list(zip(counts[-1], logs[-1], strict=True))
