"""The sentences that lie a given number of word edits from another (Levenshtein 1966).

A state is how many words have been read, and how many edits spent. With only a few edits allowed
the chart stays sparse, as it would not if each edit merely had a cost.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gramlog.grammars.finite_state.arcs import AnyWord, Arc
from gramlog.grammars.finite_state.automaton import Automaton


class Edit(NamedTuple):
    """At `position` of the input, `old` becomes `new`. One is None to insert or to delete."""

    position: int
    old: str | None
    new: str | None

    def __str__(self) -> str:
        if self.old is None:
            return f'insert "{self.new}"'
        return f'delete "{self.old}"' if self.new is None else f'"{self.old}" -> "{self.new}"'


def at_distance(words: Sequence[str], edits: int) -> Automaton:
    """It has every sentence at exactly that distance, and none that is farther.

    It has no empty arc: a deletion goes with the next word that is kept, or with the end.
    """

    def state(read: int, spent: int) -> int:
        return read * (edits + 1) + spent

    arcs, final = [], []
    for read in range(len(words) + 1):
        for spent in range(edits + 1):
            here, left = state(read, spent), edits - spent
            if left == len(words) - read:
                final.append(here)
            for skipped, word in enumerate(words[read : read + left + 1]):
                arcs.append(Arc(here, state(read + skipped + 1, spent + skipped), word))
            if left:
                arcs.append(Arc(here, state(read, spent + 1), AnyWord()))
            if left and read < len(words):
                others = AnyWord(frozenset([words[read]]))
                arcs.append(Arc(here, state(read + 1, spent + 1), others))
    return Automaton(arcs, 0, final)


def alignment(old: Sequence[str], new: Sequence[str]) -> list[Edit]:
    """Find a shortest list of edits. Of equals, it keeps words for as long as it can."""
    rest = [[len(old) - i + len(new) - j for j in range(len(new) + 1)] for i in range(len(old) + 1)]
    for i in reversed(range(len(old))):
        for j in reversed(range(len(new))):
            both = rest[i + 1][j + 1] + (old[i] != new[j])
            rest[i][j] = min(both, rest[i + 1][j] + 1, rest[i][j + 1] + 1)
    edits, i, j = [], 0, 0
    while rest[i][j]:
        if i < len(old) and j < len(new) and rest[i][j] == rest[i + 1][j + 1] + (old[i] != new[j]):
            edits += [Edit(i, old[i], new[j])] if old[i] != new[j] else []
            i, j = i + 1, j + 1
        elif i < len(old) and rest[i][j] == rest[i + 1][j] + 1:
            edits.append(Edit(i, old[i], None))
            i += 1
        else:
            edits.append(Edit(i, None, new[j]))
            j += 1
    return edits
