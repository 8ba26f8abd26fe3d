"""Split a rule into rules of two children, so that parsing has the least exponent.

    S(x1 y1 z y2 x2) <- A(x1, x2), B(y1, y2), C(z)      exponent 6
    S(x1 h x2) <- A(x1, x2), H(h)                       exponent 4
    H(y1 z y2) <- B(y1, y2), C(z)                       exponent 4

A rule takes time n^e, where e counts the places at which its parts begin and end: its components,
plus those of its children. The best order in which to join children is found over their subsets
(Gildea 2010). That is NP-hard, so a long rule is first shortened greedily.
"""

import heapq
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from gramlog.base.graphs import reachable
from gramlog.grammars.pmcfg import Component, Ref

EXACT_RANK = 8

_BREAK = -1  # in a layout, the end of a component

_Pair = tuple[int, int]


class Join(NamedTuple):
    """A rule of at most two children. Child `rank + n` is what the n-th join derives."""

    children: tuple[int, ...]
    components: tuple[Component, ...]

    @property
    def exponent(self) -> int:
        items = (item for component in self.components for item in component)
        return len(self.components) + sum(isinstance(item, Ref) for item in items)


class _Stretch(NamedTuple):
    """Slots of the layout that one component of a child, or of a join, fills."""

    start: int
    end: int
    component: int


def binarise(rank: int, components: tuple[Component, ...]) -> list[Join]:
    """List the joins, each after those that it uses. The last derives the rule's own head."""
    if rank <= 2:
        return [Join(tuple(range(rank)), components)]
    layout: list[int] = []
    words_before: list[list[str]] = [[]]
    stretches: list[list[_Stretch]] = [[] for _ in range(rank)]
    for component in components:
        for item in (*component, None):
            if isinstance(item, str):
                words_before[-1].append(item)
                continue
            if item:
                stretches[item.child].append(_Stretch(len(layout), len(layout) + 1, item.component))
            layout.append(item.child if item else _BREAK)
            words_before.append([])

    def placed(pair: _Pair) -> list[tuple[_Stretch, int]]:
        return sorted((each, side) for side in (0, 1) for each in stretches[pair[side]])

    *inner, top = _plan(rank, tuple(layout))
    joins = []
    for pair in inner:
        built: list[list[str | Ref]] = []
        runs: list[_Stretch] = []
        for stretch, side in placed(pair):
            if runs and runs[-1].end == stretch.start:
                built[-1] += [*words_before[stretch.start], Ref(side, stretch.component)]
                runs[-1] = runs[-1]._replace(end=stretch.end)
            else:
                built.append([Ref(side, stretch.component)])
                runs.append(stretch._replace(component=len(runs)))
        stretches.append(runs)
        joins.append(Join(pair, tuple(map(tuple, built))))

    starting = {stretch.start: (stretch, side) for stretch, side in placed(top)}
    built, slot = [[]], 0
    while slot < len(layout):
        built[-1] += words_before[slot]
        if layout[slot] == _BREAK:
            built.append([])
            slot += 1
        else:
            stretch, side = starting[slot]
            built[-1].append(Ref(side, stretch.component))
            slot = stretch.end
    return [*joins, Join(top, tuple(map(tuple, built[:-1])))]


def leaf_order(rank: int, joins: Sequence[Join]) -> list[int]:
    """List the rule's children as the joins string them together."""
    leaves, stack = [], [rank + len(joins) - 1]
    while stack:
        node = stack.pop()
        if node < rank:
            leaves.append(node)
        else:
            stack += reversed(joins[node - rank].children)
    return leaves


@lru_cache(maxsize=4096)
def _plan(rank: int, layout: tuple[int, ...]) -> tuple[_Pair, ...]:
    """Choose the pairs to join. The layout names the child in each slot; words do not matter."""
    groups = _Groups(rank, layout)
    deleted = [child for child in range(rank) if not groups.slots[child]]
    while len(deleted) > 1 and len(groups.unjoined) > EXACT_RANK:
        deleted.append(groups.join(deleted.pop(), deleted.pop()))
    _join_greedily(groups, layout)
    _join_optimally(groups, layout.count(_BREAK))
    return tuple(groups.pairs)


class _Groups:
    """The children and the joins made so far, each with the bit set of the slots that it fills."""

    def __init__(self, rank: int, layout: Sequence[int]) -> None:
        self.slots = [0] * rank
        for slot, child in enumerate(layout):
            if child != _BREAK:
                self.slots[child] |= 1 << slot
        self.fanouts = [slots.bit_count() for slots in self.slots]
        self.unjoined = set(range(rank))
        self.pairs: list[_Pair] = []

    def first_slot(self, group: int) -> int:
        return (self.slots[group] & -self.slots[group]).bit_length()

    def join(self, one: int, other: int) -> int:
        left, right = sorted((one, other), key=self.first_slot)
        self.pairs.append((left, right))
        self.slots.append(self.slots[left] | self.slots[right])
        self.fanouts.append(_runs(self.slots[-1]))
        self.unjoined ^= {left, right, len(self.slots) - 1}
        return len(self.slots) - 1


def _runs(slots: int) -> int:
    return (slots & ~(slots << 1)).bit_count()


def _join_greedily(groups: _Groups, layout: Sequence[int]) -> None:
    """Join the neighbours that make the fewest components, until an exact search is quick."""
    neighbours: dict[int, set[int]] = {group: set() for group in groups.unjoined}
    heap: list[tuple[int, int, int, int, int]] = []

    def offer(one: int, other: int) -> None:
        if one != other and other not in neighbours[one]:
            neighbours[one].add(other)
            neighbours[other].add(one)
            fanout = _runs(groups.slots[one] | groups.slots[other])
            parts = groups.fanouts[one] + groups.fanouts[other]
            start = min(groups.first_slot(one), groups.first_slot(other))
            heapq.heappush(heap, (fanout, parts, start, one, other))

    for one, other in pairwise(child for child in layout if child != _BREAK):
        offer(one, other)
    while len(groups.unjoined) > EXACT_RANK:
        *_, one, other = heapq.heappop(heap)
        if groups.unjoined.issuperset((one, other)):
            joined = groups.join(one, other)
            neighbours[joined] = set()
            for neighbour in (neighbours.pop(one) | neighbours.pop(other)) & groups.unjoined:
                offer(joined, neighbour)


def _join_optimally(groups: _Groups, head_fanout: int) -> None:
    """Minimise the greatest exponent, then their sum. Ties branch to the left."""
    members = sorted(groups.unjoined, key=groups.first_slot)
    everything = (1 << len(members)) - 1
    slots, fanouts = {0: 0}, {}
    best: dict[int, tuple[int, int, int]] = {}  # greatest exponent, sum, the subset split off
    for subset in range(1, everything + 1):
        last = subset.bit_length() - 1
        rest = subset ^ (1 << last)
        slots[subset] = slots[rest] | groups.slots[members[last]]
        if not rest:
            fanouts[subset], best[subset] = groups.fanouts[members[last]], (0, 0, 0)
            continue
        fanouts[subset] = head_fanout if subset == everything else _runs(slots[subset])
        choices, left = [], rest
        while left:
            right = subset ^ left
            exponent = fanouts[left] + fanouts[right] + fanouts[subset]
            greatest = max(exponent, best[left][0], best[right][0])
            choices.append((greatest, exponent + best[left][1] + best[right][1], right))
            left = (left - 1) & rest
        best[subset] = min(choices)

    def halves(subset: int) -> tuple[int, ...]:
        right = best[subset][2]
        return (subset ^ right, right) if right else ()

    made: dict[int, int] = {}
    for subset in reversed(reachable([everything], halves)):
        if right := best[subset][2]:
            made[subset] = groups.join(made[subset ^ right], made[right])
        else:
            made[subset] = members[subset.bit_length() - 1]
