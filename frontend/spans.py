"""Give each node of a tree the places of its words.

Few trees are ever asked for their spans. So each keeps just a `Ruler`, a note of its shape from
which they are worked out at the first request. It holds no node: a cycle would delay their freeing.
"""

import re
from collections.abc import Callable, Sequence
from itertools import accumulate

from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.tree import Spans, Tree

Measure = Callable[[Tree], None]
"""Write the spans of each node."""

Starts = Callable[[str, int], Sequence[int]]
"""Where the next terminal of a raw text may start, past what the grammar ignores."""

_STEP_BY_STEP = ("derivation", "discbracket")  # their leaves need not be in the sentence's order
_NUMBERED = re.compile(r"([0-9]{1,18})=.+", re.DOTALL)


class Ruler:
    """`shape` has, level by level, each word and each node's number of children."""

    __slots__ = ("_measure", "_spans", "is_unordered", "shape", "steps")

    def __init__(self, measure: Measure) -> None:
        self._measure = measure
        self._spans: list[Spans] = []
        self.is_unordered = False  # its leaves need not spell the sentence
        self.shape: list[int | str] = []
        self.steps: list[Derivation | None] = []  # of the nodes

    def __getitem__(self, number: int) -> Spans:
        if not self._spans:
            steps = iter(self.steps)
            parts = [n if isinstance(n, str) else Tree("", _step=next(steps)) for n in self.shape]
            nodes, first = [part for part in parts if isinstance(part, Tree)], 1
            for node, count in zip(
                nodes, (n for n in self.shape if isinstance(n, int)), strict=True
            ):
                node.children = tuple(parts[first : (first := first + count)])
            self._measure(nodes[0])
            self._spans = [node.spans for node in nodes]
        return self._spans[number]


class UnorderedSpans(list[Spans]):
    """It stands for the ruler of a pickled tree whose leaves need not spell the sentence."""

    is_unordered = True


def hides_its_order(tree: Tree) -> bool:
    """Tell whether only spans that its text leaves out can tell the order of its words."""
    return getattr(getattr(tree, "_ruler", None), "is_unordered", False)


def count_leaves(tree: Tree, start: int = 0) -> None:
    """Count from `start`, unless the leaves give their own places, as in 2=tea."""
    leaves = tree.leaves()
    if leaves and all(map(_NUMBERED.fullmatch, leaves)):
        _join_places(tree)
    else:
        _count(tree, start)


def _count(tree: Tree, place: int = 0) -> None:
    unfinished: list[tuple[Tree, int]] = []
    for item in tree._walk():
        if isinstance(item, str):
            place += 1
        elif item is None:
            node, start = unfinished.pop()
            node.spans = ((start, place),)
        else:
            unfinished.append((item, place))


def _join_places(tree: Tree) -> None:
    for node in reversed(list(tree.subtrees())):
        pieces: list[tuple[int, int]] = []
        for child in node.children:
            if isinstance(child, str):
                pieces.append((place := int(child.partition("=")[0]), place + 1))
            else:
                pieces += filter(None, child.spans)
        runs: list[tuple[int, int]] = []
        for start, end in sorted(pieces):
            runs.append((runs.pop()[0] if runs and runs[-1][1] == start else start, end))
        node.spans = tuple(runs) or (None,)


def measure_parse(
    kind: str,
    derivation: Derivation,
    words: tuple[str, ...],
    starts: Starts | None,
    tree: Tree,
) -> None:
    """A tree that shows the sentence counts its leaves; any other asks the rules that made it."""
    from gramlog.grammars.mcfg.trees import spans_of_steps

    nodes = list(tree.subtrees())
    spans = spans_of_steps(derivation) if kind in _STEP_BY_STEP else {}
    steps = {node._step for node in nodes}
    if len(steps) == len(nodes) and steps <= spans.keys():
        for node in nodes:
            assert node._step
            node.spans = tuple(spans[node._step])
    elif kind == "discbracket":
        count_leaves(tree)
    else:
        _count(tree)
    leaves = tree.leaves()
    if len(leaves) < len(words) and (places := _places(leaves, words, starts)):
        for node in nodes:
            node.spans = tuple(span and _among(places, *span) for span in node.spans)


def _places(
    leaves: Sequence[str],
    words: tuple[str, ...],
    starts: Starts | None,
) -> list[tuple[int, int]] | None:
    """Find the words of each leaf, where it may be a phrase, or several letters."""
    text, places, end = "".join(words), [], 0
    offsets = list(accumulate(map(len, words), initial=0))
    word_at = {offset: place for place, offset in enumerate(offsets)}
    for leaf in leaves:
        fitting = [at for at in starts(text, end) if text.startswith(leaf, at)] if starts else []
        start, letters = max(fitting, default=end), leaf if starts else "".join(leaf.split())
        stop = offsets[start] + len(letters)
        if stop not in word_at or not text.startswith(letters, offsets[start]):
            return None
        places.append((start, end := word_at[stop]))
    return places if starts or end == len(words) else None  # a rule may have copied the rest


def _among(places: list[tuple[int, int]], first: int, last: int) -> tuple[int, int]:
    end = places[last - 1][1] if last else 0
    return places[first][0] if first < last else end, end
