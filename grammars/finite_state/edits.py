"""The sentences that lie a given number of word edits from another (Levenshtein 1966).

A state is how many words have been read, and how many edits spent. With only a few edits allowed
the chart stays sparse, as it would not if each edit merely had a cost.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from gramlog.base.limits import MEGABYTE, Limits
from gramlog.base.stored import stored
from gramlog.grammars.finite_state.arcs import AnyWord, Arc
from gramlog.grammars.finite_state.automaton import Automaton

_BYTES_AN_ARC = 800  # with the copies that an intersection makes


@stored("Edit")
class Edit(NamedTuple):
    """At `position` of the input, `old` becomes `new`. To insert or delete, one is None."""

    position: int
    old: str | None
    new: str | None

    def __str__(self) -> str:
        if self.old is None:
            return f'insert "{self.new}"'
        return f'delete "{self.old}"' if self.new is None else f'"{self.old}" -> "{self.new}"'


def at_distance(
    words: Sequence[str], edits: int, faults: Sequence[range], limits: Limits
) -> Automaton:
    """Accept each sentence that mends the faults with exactly so many edits, and none farther.

    A fault is a stretch of words that cannot stay as it is; -1 and `len(words)` stand for the two
    ends. Faults are in order, and do not overlap. There is no empty arc: a deletion goes with the
    next word that is kept, or with the end.
    """
    starts, stops = [fault.start for fault in faults], [fault.stop for fault in faults]
    possible = [
        range(bisect_right(stops, read), edits - len(faults) + bisect_left(starts, read) + 1)
        for read in range(len(words) + 1)
    ]

    def state(read: int, spent: int) -> int:
        return read * (edits + 1) + spent

    def steps(read: int, spent: int) -> Iterator[tuple[int, int, str | AnyWord]]:
        for skipped, word in enumerate(words[read : read + edits - spent + 1]):
            if spent + skipped >= possible[read + skipped + 1].stop:
                break
            yield read + skipped + 1, spent + skipped, word
        yield read, spent + 1, AnyWord()
        if read < len(words):
            yield read + 1, spent + 1, AnyWord(frozenset([words[read]]))

    every_arc = (
        Arc(state(read, spent), state(after, total), label)
        for read, band in enumerate(possible)
        for spent in band
        for after, total, label in steps(read, spent)
        if total in possible[after]
    )
    most = limits.memory * MEGABYTE // _BYTES_AN_ARC
    if len(arcs := list(islice(every_arc, most + 1))) > most:
        raise limits.reached("memory", "the ways to edit this sentence take more")
    last = range(min(edits, len(words)) + 1)
    return Automaton(arcs, 0, [state(len(words) - cut, edits - cut) for cut in last])


def alignment(old: Sequence[str], new: Sequence[str]) -> list[Edit]:
    """Find a shortest list of edits. Of equals, it keeps words for as long as it can.

    It works back from the ends, and notes only how far along each diagonal so many edits reach
    (Ukkonen 1985). So a few edits in a long sentence take linear time.
    """

    def slid(i: int, shift: int) -> int:
        while min(i, i + shift) > 0 and old[i - 1] == new[i + shift - 1]:
            i -= 1
        return i

    # fronts[d][j - i] is the least i such that d edits make new[j:] of old[i:].
    fronts = [{len(new) - len(old): slid(len(old), len(new) - len(old))}]
    while fronts[-1].get(0) != 0:
        front: dict[int, int] = {}
        for shift, i in fronts[-1].items():
            for moved, start in ((shift, i - 1), (shift + 1, i - 1), (shift - 1, i)):
                start = max(start, 0, -moved)
                if -len(old) <= moved <= len(new):
                    front[moved] = min(front.get(moved, start), start)
        fronts.append({shift: slid(i, shift) for shift, i in front.items()})
    edits, i, j = [], 0, 0
    for front in reversed(fronts[:-1]):
        while i < len(old) and j < len(new) and old[i] == new[j]:
            i, j = i + 1, j + 1
        if i < len(old) and j < len(new) and front.get(j - i, i + 2) <= i + 1:
            edits.append(Edit(i, old[i], new[j]))
            i, j = i + 1, j + 1
        elif i < len(old) and front.get(j - i - 1, i + 2) <= i + 1:
            edits.append(Edit(i, old[i], None))
            i += 1
        else:
            edits.append(Edit(i, None, new[j]))
            j += 1
    return edits
