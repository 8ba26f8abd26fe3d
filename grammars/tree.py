"""Labelled trees of any depth, and their bracket text: (S (NP tea) (VP steams)).

These are plain data, cheap to build. What a user holds is of the subclass `gramlog.Tree`.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Self, cast

from gramlog.base.released_names import released_names

if TYPE_CHECKING:
    from gramlog.grammars.pmcfg import Derivation

__getattr__ = released_names(__name__, _rebuild="gramlog.tree.restore_released_tree")

TREEBANK_BRACKETS = {
    "(": "-LRB-",
    ")": "-RRB-",
    "[": "-LSB-",
    "]": "-RSB-",
    "{": "-LCB-",
    "}": "-RCB-",
}

_BRACKETS = str.maketrans({each: TREEBANK_BRACKETS[each] for each in "()"})

Spans = tuple[tuple[int, int] | None, ...]
Flat = tuple[tuple[Any, ...] | str | None, ...]
"""A tree in reading order: each node's fields open a bracket, and None closes the last one."""


class _Unwritten(tuple[tuple[int, int] | None, ...]):
    """Spans that a tree's text leaves out, as does that of any tree that they are given to."""

    __slots__ = ()

    def __reduce__(self) -> tuple[object, ...]:
        return tuple, (tuple(self),)


class Tree:
    """A label and its children, which are trees or words."""

    __slots__ = ("_number", "_ruler", "_spans", "_step", "children", "label")

    _spans: Spans  # those that its text shows
    _ruler: Any  # if it is set, `_ruler[_number]` gives the spans that the text does not show
    _number: int

    def __init__(
        self,
        label: str,
        children: Iterable["Tree | str"] = (),
        *,
        spans: Iterable[tuple[int, int] | None] = (),
        _step: "Derivation | None" = None,
    ) -> None:
        self.label = label
        self.children = tuple(children)
        self._spans = tuple(spans)
        self._step = _step  # the use of a rule that made this node, for pictures to explain it

    @property
    def spans(self) -> Spans:
        """Where its words are: a start and an end for each piece, or None for a deleted one.

        A phrase has one piece unless it has gaps. Places count the sentence's words from 0, or its
        characters if the grammar reads those; but an MCFG counts a terminal of several words as
        one. A tree that does not come from a parse, or that shows a translation or a machine's
        analyses, counts its own leaves. Spans are those of the tree as it was made, and one that
        you put together has only those that you give it.
        """
        if self._spans or (ruler := getattr(self, "_ruler", None)) is None:
            return self._spans
        return _Unwritten(ruler[self._number])

    @spans.setter
    def spans(self, spans: Spans) -> None:
        if isinstance(spans, _Unwritten):
            self._spans, self._ruler, self._number = (), [spans], 0
        else:
            self._spans, self._ruler = spans, None

    def leaves(self) -> list[str]:
        """List the words as the bracket text has them, with any numbers, as in 2=tea."""
        return [node for node in self._walk() if isinstance(node, str)]

    def subtrees(self) -> Iterator[Self]:
        """Yield this tree and all within it, parents first."""
        return cast("Iterator[Self]", (node for node in self._walk() if isinstance(node, Tree)))

    def _walk(self) -> Iterator["Tree | str | None"]:
        """Yield the nodes in reading order, and None where a tree ends."""
        stack: list[Tree | str | None] = [self]
        while stack:
            node = stack.pop()
            yield node
            if isinstance(node, Tree):
                stack.append(None)
                stack += node.children[::-1]

    def _flat(self) -> Flat:
        return tuple((n.label, n._spans) if isinstance(n, Tree) else n for n in self._walk())

    def _heading(self) -> str:
        return bracket_safe(self.label) + span_text(self._spans)

    def __eq__(self, other: object) -> bool:
        return self._flat() == other._flat() if isinstance(other, Tree) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._flat())

    def __str__(self) -> str:
        parts = []
        for node in self._walk():
            if node is None:
                parts.append(")")
            elif isinstance(node, str):
                parts.append(f" {bracket_safe(node)}")
            else:
                parts.append(f" ({node._heading()}{'' if node.children else ' '}")
        return "".join(parts)[1:]

    def __repr__(self) -> str:
        return f"<Tree {self}>"


def bracket_safe(text: str) -> str:
    """Spell round brackets as treebanks do, so that bracket text stays balanced."""
    return text.translate(_BRACKETS) if "(" in text or ")" in text else text


def span_text(spans: Iterable[tuple[int, int] | None]) -> str:
    """Write [0:1,3:4], or nothing if there are no spans."""
    if not spans or isinstance(spans, _Unwritten):
        return ""
    text = ",".join(f"{span[0]}:{span[1]}" if span else "_" for span in spans)
    return text and f"[{text}]"


def unflattened(flat: Flat, make: Callable[..., Any]) -> Any:
    """Build a tree of any class: `make` takes a node's children, and then its fields."""
    unfinished: list[tuple[Any, ...]] = [([],)]
    for item in flat:
        if isinstance(item, tuple):
            unfinished.append(([], *item))
        else:
            finished = make(*unfinished.pop()) if item is None else item
            unfinished[-1][0].append(finished)
    return unfinished[0][0][0]
