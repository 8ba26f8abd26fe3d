"""The public tree: a view of a plain one, which draws, converts and pickles.

A parser builds plain trees. A node gets its view only when a user walks down to it.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from gramlog.base.errors import GramlogError
from gramlog.base.versions import require_known_version
from gramlog.grammars import tree as plain

_VERSION = 1


class Tree:
    """A label and its children, which are trees or words.

    `spans` is empty unless the kind of tree gives word positions. Then it has a start and an end
    for each component, or None for one that is deleted, and the text shows them: VP[0:1,3:4].
    """

    __slots__ = ("_children", "_plain")

    _children: "tuple[Tree | str, ...] | None"

    def __init__(
        self,
        label: str,
        children: Iterable["Tree | str"] = (),
        *,
        spans: Iterable[tuple[int, int] | None] = (),
        _step: Any = None,  # the release has it in its signature
    ) -> None:
        if not isinstance(label, str):
            raise GramlogError(f"a tree's label is a string, not {label!r}")
        self._plain = plain.Tree(label, spans=spans, _step=_step)
        self.children = children

    @property
    def label(self) -> str:
        return self._plain.label

    @label.setter
    def label(self, label: str) -> None:
        self._plain.label = label

    @property
    def spans(self) -> plain.Spans:
        return self._plain.spans

    @spans.setter
    def spans(self, spans: plain.Spans) -> None:
        self._plain.spans = spans

    @property
    def children(self) -> "tuple[Tree | str, ...]":
        if self._children is None:
            below = self._plain.children
            self._children = tuple([c if isinstance(c, str) else view(c) for c in below])
        return self._children

    @children.setter
    def children(self, children: Iterable["Tree | str"]) -> None:
        if isinstance(children, str):
            raise GramlogError(f"a tree takes a list of children: [{children!r}]")
        given = tuple(children)
        for child in given:
            if not isinstance(child, (str, Tree)):
                raise GramlogError(f"a tree's children are trees or strings, not {child!r}")
        self._children = given
        self._plain.children = tuple([c if isinstance(c, str) else c._plain for c in given])

    @property
    def rule(self) -> str:
        """The combinator that made this node. Only the trees of a CCG have it."""
        return self._plain.rule  # type: ignore[attr-defined, no-any-return]

    def leaves(self) -> list[str]:
        return self._plain.leaves()

    def subtrees(self) -> Iterator["Tree"]:
        """Yield this tree and all within it, parents first."""
        stack: list[Tree | str] = [self]
        while stack:
            if isinstance(node := stack.pop(), Tree):
                yield node
                stack += node.children[::-1]

    def draw(self, format: str = "text", *, width: int | None = None) -> str:
        """Draw as "text", within `width` columns, or as "svg", "latex", "dot" or "brackets"."""
        from gramlog.drawing.formats import draw_tree

        return draw_tree(self._plain, format, width)

    def to_nltk(self) -> Any:
        """Give an `nltk.Tree`. Spans become part of the labels, as in bracket text."""
        from gramlog.interop.nltk import tree_to_nltk

        return tree_to_nltk(self._plain)

    def _repr_svg_(self) -> str:
        return self.draw("svg")

    def __reduce__(self) -> tuple[object, ...]:
        """It is flat, since pickle and copy would recurse through the children."""
        flat = tuple(
            (n.label, n.spans, getattr(n, "rule", None)) if isinstance(n, plain.Tree) else n
            for n in self._plain.walk()
        )
        return restore_tree, (_VERSION, flat)

    def __eq__(self, other: object) -> bool:
        return self._plain == (other._plain if isinstance(other, Tree) else other)

    def __hash__(self) -> int:
        return hash(self._plain)

    def __str__(self) -> str:
        return str(self._plain)

    def __repr__(self) -> str:
        return repr(self._plain)


def view(tree: plain.Tree) -> Tree:
    public = Tree.__new__(Tree)
    public._plain, public._children = tree, None
    return public


def restore_tree(version: int, *data: Any) -> Tree:
    """Pickles name this function, so it keeps its name and its module."""
    require_known_version("pickled tree", version, _VERSION)
    return view(plain.unflattened(data[0], _node))


def restore_released_tree(flat: plain.Flat) -> Tree:
    return view(plain.unflattened(flat, _node))


def restore_released_ccg_tree(preorder: list[tuple[str, str, int | tuple[str, ...]]]) -> Tree:
    """Each node has its label, its rule, and its words or its number of children."""
    built: list[plain.Tree] = []
    for label, rule, below in reversed(preorder):
        children = [built.pop() for _ in range(below)] if isinstance(below, int) else below
        built.append(_node(children, label, (), rule))
    return view(built[0])


def _node(
    children: Iterable[plain.Tree | str], label: str, spans: plain.Spans, rule: str | None = None
) -> plain.Tree:
    if rule is None:
        return plain.Tree(label, children, spans=spans)
    from gramlog.grammars.ccg.trees import CategoryTree

    return CategoryTree(label, rule, children)
