"""List a forest's distinct translations in the order of their best derivations.

This is k-best A* (Pauls and Klein 2009) with exact outside costs, in which a node keeps each of its
strings once (Huang, Knight and Joshi 2006). Among equal costs the node with the fewest strings goes
first, so that a plateau of ties is crossed and not filled.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.solvers.language.target_forest import Strings, TargetForest, Words

FACTS_PER_STRING = 50  # a partial translation counts as so many facts
_WORDS_PER_STRING = 40  # and a long one as several

_Ranks = tuple[int, ...]


class Found(NamedTuple):
    words: Words
    best_log_weight: float


class _Item(NamedTuple):
    cost: int
    log_weight: float
    strings: Strings


class Search:
    def __init__(self, forest: TargetForest, limits: Limits, *, must_rank: bool) -> None:
        self._writers, self._edges, self._limits = forest.writers, forest.source.edges, limits
        self._costs = {tag: writer.cost for tag, writer in forest.writers.items()}
        inside = forest.inside_costs(self._costs)
        if inside is None and must_rank:
            raise GramlogError(
                "this sentence has no best translation: a cycle of rules that weighs more than 1 "
                "makes its derivations ever better"
            )
        if inside is None:
            self._costs = dict.fromkeys(self._costs, 1)
            inside = forest.inside_costs(self._costs) or []
        self._outside = forest.outside_costs(self._costs, inside)
        self._items: list[list[_Item]] = [[] for _ in inside]
        self._numbers: list[dict[Strings, int]] = [{} for _ in inside]
        self._made: list[list[tuple[int, int, _Ranks]]] = [[] for _ in inside]  # item, edge, ranks
        self._candidates: list[list[tuple[int, int, _Ranks]]] = [[] for _ in inside]  # by cost
        self._waiting: dict[tuple[int, int], list[tuple[int, int, _Ranks]]] = defaultdict(list)
        self._agenda: list[tuple[int, int, int]] = []
        self._work = 0

    def __iter__(self) -> Iterator[Found]:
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
                    yield Found(item.strings[0], item.log_weight)

    def _turn(self, node: int) -> tuple[int, int, int]:
        return self._candidates[node][0][0] + self._outside[node], len(self._items[node]), node

    def _offer(self, node: int, edge: int, ranks: _Ranks) -> None:
        """Make a candidate of an edge with these strings of its children, once they are known."""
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

    def _advance(self, node: int) -> _Item | None:
        """Take a node's best candidate, and give it unless the node already has its strings."""
        cost, edge, ranks = heapq.heappop(self._candidates[node])
        tag, children = self._edges[node][edge]
        writer, items = self._writers[tag], self._items[node]
        strings: Strings = ()
        log_weight = writer.log_weight
        for child, rank in zip(children, ranks, strict=True):
            strings += self._items[child][rank].strings
            log_weight += self._items[child][rank].log_weight
        strings = writer.write(strings)
        self._spend(1 + sum(map(len, strings)) // _WORDS_PER_STRING)
        number = self._numbers[node].setdefault(strings, len(items))
        self._made[node].append((number, edge, ranks))
        if is_new := number == len(items):
            items.append(_Item(cost, log_weight, strings))
            for waiting in self._waiting.pop((node, number), ()):
                self._offer(*waiting)
        if self._candidates[node]:
            heapq.heappush(self._agenda, self._turn(node))
        if ranks:
            self._offer(node, edge, (*ranks[:-1], ranks[-1] + 1))
        if len(ranks) == 2 and not ranks[1]:
            self._offer(node, edge, (ranks[0] + 1, 0))
        return items[-1] if is_new else None

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work * FACTS_PER_STRING > self._limits.facts:
            cause = (
                f"there are too many translations of parts, which count as {FACTS_PER_STRING} "
                "facts each; ask for the best few with -k"
            )
            raise self._limits.reached("facts", cause)

    def totals(self) -> list[tuple[int, float]]:
        """Give each translation's count and log weight. The search is over, and has no cycle."""
        counts = [[0] * len(items) for items in self._items]
        logs = [[-math.inf] * len(items) for items in self._items]
        for node, made in enumerate(self._made):
            for number, edge, ranks in made:
                tag, children = self._edges[node][edge]
                count, log = 1, self._writers[tag].log_weight
                for child, rank in zip(children, ranks, strict=True):
                    count *= counts[child][rank]
                    log += logs[child][rank]
                counts[node][number] += count
                logs[node][number] = _log_sum(logs[node][number], log)
        return list(zip(counts[-1], logs[-1], strict=True))


def _log_sum(first: float, second: float) -> float:
    low, high = sorted((first, second))
    return high if low == -math.inf else high + math.log1p(math.exp(low - high))
