"""List a language lazily: shortest first, then in the order of the words, and each sentence once.

Each node of the table of lengths has a sorted stream of strings: its components, end to end. As
components come in the order of the sentence and their lengths are fixed, a greater child gives a
greater parent. So a node merges its edges with a heap, as in lazy k-best parsing (Huang and Chiang
2005), and repeats come side by side. A cycle passes strings on unchanged: its nodes share a stream.

A word is one character here, which makes strings small, and quick to join and to compare.
"""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import accumulate, count
from typing import NamedTuple

from gramlog.base.graphs import components
from gramlog.base.limits import Limits
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.solvers.language.lengths import Edge, Lengths, Node

_BYTES_A_STRING = 90


class _Concatenation(NamedTuple):
    pieces: list[tuple[int, slice]]  # of the left child's string, the right child's, or `words`
    left: "_Stream"
    right: "_Stream"
    words: str


class _Stream:
    __slots__ = ("concatenations", "due", "heap", "repeat", "strings")

    def __init__(self, concatenations: list[_Concatenation]) -> None:
        self.concatenations = concatenations
        self.strings: list[str] = []
        self.repeat: str | None = None  # the last string that came twice
        self.heap: list[tuple[str, int, int, int]] = []
        self.due = [(number, 0, 0) for number in range(len(concatenations))]  # to go into the heap


_NOTHING = _Stream([])
_NOTHING.strings.append("")


def sentences(grammar: Pmcfg, most: int | None, limits: Limits) -> Iterator[tuple[str, ...]]:
    """It ends at `most` words, or where a finite language does."""
    streams = Streams(grammar, limits)
    for root in streams.table.roots(most):
        stream = streams.of(root)
        for rank in count():
            if rank == len(stream.strings):
                if not _extend(stream):
                    break
                streams.table.allowance.spend(4 * (_BYTES_A_STRING + root.lengths[0]))
            yield streams.sentence(stream.strings[rank])


class Streams:
    def __init__(self, grammar: Pmcfg, limits: Limits) -> None:
        self.table = Lengths(grammar, limits)
        self._codes = {word: chr(number) for number, word in enumerate(sorted(grammar.words))}
        self._words = {code: word for word, code in self._codes.items()}
        self._made: dict[Node, _Stream] = {}

    def sentence(self, string: str) -> tuple[str, ...]:
        return tuple([self._words[code] for code in string])

    def first(self, node: Node) -> str:
        stream = self.of(node)
        if not stream.strings:
            _extend(stream)
        return stream.strings[0]

    def around(self, edge: Edge, index: int, string: str) -> str:
        """Give a string of the edge in which the child with that index has this string."""
        below = [string if i == index else self.first(c) for i, c in enumerate(edge.children)]
        self.of(edge.children[index])
        pieces, _, _, words = self._concatenation(edge)
        parts = below[0], below[-1], words
        return "".join([parts[side][cut] for side, cut in pieces])

    def repeated(self, edges: Sequence[Edge], length: int) -> str | None:
        """Find a string that two of the edges give. Their strings have this length."""
        for child in (child for edge in edges for child in edge.children):
            self.of(child)
        stream = _Stream(list(map(self._concatenation, edges)))
        while stream.repeat is None and _extend(stream):
            del stream.strings[:-1]
            self.table.allowance.spend(4 * (_BYTES_A_STRING + length))
        return stream.repeat

    def of(self, root: Node) -> _Stream:
        made, edges = self._made, self.table.edges

        def unmade(node: Node) -> list[Node]:
            return [c for edge in edges(node) for c in edge.children if c not in made]

        for cycle in () if root in made else components([root], unmade):
            inside = set(cycle)
            exits = (
                edge for node in cycle for edge in edges(node) if inside.isdisjoint(edge.children)
            )
            stream = (
                _Stream(list(map(self._concatenation, exits)))
                if any(cycle[0].lengths)
                else _NOTHING
            )
            made.update(dict.fromkeys(cycle, stream))
        return made[root]

    def _concatenation(self, edge: Edge) -> _Concatenation:
        starts = [list(accumulate(child.lengths, initial=0)) for child in edge.children]
        pieces, words = [], ""
        for item in (item for row in edge.production.components for item in row):
            if isinstance(item, str):
                pieces.append((2, slice(len(words), len(words) + 1)))
                words += self._codes[item]
            else:
                start, end = starts[item.child][item.component : item.component + 2]
                pieces += [(item.child, slice(start, end))] if start < end else []
        left, right, *_ = *(self._made[child] for child in edge.children), _NOTHING, _NOTHING
        return _Concatenation(pieces, left, right, words)


def _extend(wanted: _Stream) -> bool:
    """Add the next string, if there is one. Streams that it waits for go on a stack."""
    before, stack = len(wanted.strings), [wanted]
    while stack:
        stream = stack[-1]
        due, heap = stream.due, stream.heap
        while due:
            number, i, j = due[-1]
            pieces, left, right, words = stream.concatenations[number]
            lacking = left if i == len(left.strings) else right if j == len(right.strings) else None
            if lacking is None:
                parts = left.strings[i], right.strings[j], words
                heappush(heap, ("".join([parts[side][cut] for side, cut in pieces]), number, i, j))
            elif lacking.due or lacking.heap:
                stack.append(lacking)
                break
            due.pop()
        else:
            if heap:
                string, number, i, j = heappop(heap)
                due += [(number, i, j + 1)] if j else [(number, i, 1), (number, i + 1, 0)]
                if stream.strings and stream.strings[-1] == string:
                    stream.repeat = string
                    continue
                stream.strings.append(string)
            stack.pop()
    return len(wanted.strings) > before
