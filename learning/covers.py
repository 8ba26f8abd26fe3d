"""Choose brackets that do not cross, and nest them into a tree.

A cover is the words under a bracket, as the ends of its runs: (0, 2, 5, 6) has words 0, 1 and 5.
A word mask has a bit for each word instead: the same cover is 0b100011.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from heapq import heappop, heappush

from gramlog.base.graphs import reachable
from gramlog.learning.treebanks.nodes import TreebankNode

Cover = tuple[int, ...]
WordMask = int


def is_continuous(words: WordMask) -> bool:
    return not (words + (words & -words)) & words


def crosses_any(words: WordMask, others: Iterable[WordMask]) -> bool:
    """Two brackets cross if they share a word, and neither contains the other."""
    return any(words & other not in (0, words, other) for other in others)


def renumbered(ends: Sequence[int], numbers: Sequence[int]) -> Cover:
    """Give each position its number, drop the empty runs, and join those that touch."""
    if len(ends) == 2:
        start, end = numbers[ends[0]], numbers[ends[1]]
        return (start, end) if start < end else ()
    cover: list[int] = []
    for start, end in sorted(_runs([numbers[position] for position in ends])):
        if cover and cover[-1] == start:
            cover[-1] = end
        elif start < end:
            cover += start, end
    return tuple(cover)


def _runs(cover: Sequence[int]) -> Iterable[tuple[int, int]]:
    return zip(cover[::2], cover[1::2], strict=True)


def _size(cover: Cover) -> int:
    return sum(cover[1::2]) - sum(cover[::2])


def best_nesting(spans: Collection[Cover], gain: Callable[[Cover], float]) -> Collection[Cover]:
    """Choose the spans that gain most and do not cross: weighted interval scheduling, nested.

    No gain is negative, so a span that nothing crosses is taken, and those around it step over it.
    """
    mirrored = _crossed_at_start([(-end, -start) for start, end in spans])
    crossed = _crossed_at_start(spans) | {(-end, -start) for start, end in mirrored}
    if not crossed:
        return spans
    taken = [span for span in spans if span not in crossed]
    taken_from: dict[int, int] = {}  # the end of the longest so far
    ending_at: dict[int, list[tuple[int, float]]] = defaultdict(list)
    inside: dict[Cover, list[Cover]] = {}
    whole = -1, max(end for _, end in spans)
    for span in [*sorted(spans, key=lambda span: (_size(span), span)), whole]:
        start, end = span
        # Up to each position: the gain, where the last piece began, and whether that is crossed.
        best, stop = {start: (0.0, start, False)}, start
        while stop < end:
            before, stop = stop, taken_from.get(stop, stop + 1)
            options = [(best[at][0] + more, at, True) for at, more in ending_at[stop] if at in best]
            best[stop] = max([*options, (best[before][0], before, False)], key=lambda each: each[0])
        inside[span] = []
        while stop > start:
            _, at, is_crossed = best[stop]
            inside[span] += [(at, stop)] * is_crossed
            stop = at
        if span in crossed:
            ending_at[end].append((start, best[end][0] + gain(span)))
        else:
            taken_from[start], ending_at[end] = end, []
    return list(reachable([*taken, *inside[whole]], inside.__getitem__))


def _crossed_at_start(spans: Iterable[Cover]) -> set[Cover]:
    """Find the spans that begin inside another and end after it."""
    crossed = set()
    open_ends: list[int] = []
    for span in sorted(spans, key=lambda span: (span[0], -span[1])):
        while open_ends and open_ends[0] <= span[0]:
            heappop(open_ends)
        if open_ends and open_ends[0] < span[1]:
            crossed.add(span)
        heappush(open_ends, span[1])
    return crossed


def first_fit(covers: Iterable[Cover]) -> list[Cover]:
    """Keep each cover that crosses none kept before it."""
    kept: dict[WordMask, Cover] = {}
    for cover in covers:
        words = sum((1 << end) - (1 << start) for start, end in _runs(cover))
        if not crosses_any(words, kept):
            kept[words] = cover
    return list(kept.values())


def nested(
    leaves: Sequence[TreebankNode], brackets: Mapping[Cover, Sequence[str]]
) -> list[TreebankNode] | None:
    """Give the highest nodes, or None if two covers cross. Labels go from the lowest up."""
    # For the start of each run of a highest node: the run's end, the node and its number of words.
    tops = {position: (position + 1, leaf, 1) for position, leaf in enumerate(leaves)}
    for cover in sorted(brackets, key=_size):
        sizes: dict[TreebankNode, int] = {}
        for position, end in _runs(cover):
            while position < end and position in tops:
                position, child, sizes[child] = tops.pop(position)
            if position != end:
                return None
        if (size := _size(cover)) != sum(sizes.values()):
            return None
        children = list(sizes)
        for label in brackets[cover]:
            children = [TreebankNode(label, children)]
        tops |= {start: (end, children[0], size) for start, end in _runs(cover)}
    return list(dict.fromkeys(tops[position][1] for position in sorted(tops)))
