"""Labelled trees of any depth, and their bracket text: (S (NP tea) (VP steams)).

These are plain data, cheap to build. What a user holds is of the subclass `gramlog.Tree`.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Self, cast

from gramlog.base.released_names import released_names

if TYPE_CHECKING:
    from gramlog.grammars.pmcfg import Derivation

__getattr__ = released_names(__name__, _rebuild="gramlog.tree.restore_released_tree")

_BRACKETS = str.maketrans({"(": "-LRB-", ")": "-RRB-"})

Spans = tuple[tuple[int, int] | None, ...]
Flat = tuple[tuple[Any, ...] | str | None, ...]
"""A tree in reading order: each node's fields open a bracket, and None closes the last one."""


class Tree:
    """A label and its children, which are trees or words."""

    __slots__ = ("_step", "children", "label", "spans")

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
        self.spans = tuple(spans)
        self._step = _step  # the use of a rule that made this node, for pictures to explain it

    def leaves(self) -> list[str]:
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
        return tuple((n.label, n.spans) if isinstance(n, Tree) else n for n in self._walk())

    def _heading(self) -> str:
        return bracket_safe(self.label) + span_text(self.spans)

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
    text = ",".join(f"{span[0]}:{span[1]}" if span else "_" for span in spans) if spans else ""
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
