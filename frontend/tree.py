"""The public tree: a plain one that also checks its parts, draws, converts and pickles.

The rooms that build trees cannot import those that draw them, so `public` promotes what they build.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any, cast, overload

from gramlog.base.errors import GramlogError
from gramlog.base.versions import require_known_version
from gramlog.grammars import tree as plain

_VERSION = 1


class Tree(plain.Tree):
    """A label and its children, which are trees or words.

    `spans` is empty unless the kind of tree gives word positions. Then it has a start and an end
    for each component, or None for one that is deleted, and the text shows them: VP[0:1,3:4].
    """

    __slots__ = ()

    children: "tuple[Tree | str, ...]"

    def __init__(
        self,
        label: str,
        children: Iterable["Tree | str"] = (),
        *,
        spans: Iterable[tuple[int, int] | None] = (),
        _step: Any = None,
    ) -> None:
        if not isinstance(label, str):
            raise GramlogError(f"a tree's label is a string, not {label!r}")
        if isinstance(children, str):
            raise GramlogError(f"a tree takes a list of children: [{children!r}]")
        super().__init__(label, children, spans=spans, _step=_step)
        for child in self.children:
            if not isinstance(child, (str, Tree)):
                raise GramlogError(f"a tree's children are trees or strings, not {child!r}")

    @staticmethod
    def from_brackets(text: str) -> "Tree":
        """Read one tree, as `str()` writes it: (S (NP tea) (VP steams))."""
        from gramlog.grammars.tree_reader import read_tree

        return public(read_tree(text))

    @overload
    def __getitem__(self, index: int | tuple[int, ...]) -> "Tree | str": ...
    @overload
    def __getitem__(self, index: slice) -> "tuple[Tree | str, ...]": ...
    def __getitem__(self, index: int | tuple[int, ...] | slice) -> Any:
        """`tree[1]` is the second child, and `tree[1, 0]` the first child of that."""
        if not isinstance(index, tuple):
            return self.children[index]
        node: Tree | str = self
        for place in index:
            if isinstance(node, str):
                raise IndexError(f"the word {node!r} has no children")
            node = node.children[place]
        return node

    # Indexing would make it iterable, and what takes one tree or many could not tell which it has.
    __iter__ = None

    def draw(self, format: str = "text", *, width: int | None = None) -> str:
        """Draw as "text", within `width` columns, or as "svg", "latex", "dot" or "brackets"."""
        from gramlog.drawing.formats import draw_tree

        return draw_tree(self, format, width)

    def to_nltk(self) -> Any:
        """Give an `nltk.Tree`. Spans become part of the labels, as in bracket text."""
        from gramlog.interop.nltk import tree_to_nltk

        return tree_to_nltk(self)

    def _repr_svg_(self) -> str:
        return self.draw("svg")

    def __reduce__(self) -> tuple[object, ...]:
        """It is flat, since pickle and copy would recurse through the children."""
        flat = tuple(
            (n.label, n.spans, getattr(n, "rule", None)) if isinstance(n, plain.Tree) else n
            for n in self._walk()
        )
        return restore_tree, (_VERSION, flat)


def public(tree: plain.Tree) -> Tree:
    """Change the class of each node in place. A copy would double the cost of a k-best list."""
    nodes = [tree]
    for node in nodes:
        kind: type = type(node)
        node.__class__ = Tree if kind is plain.Tree else _public_class(kind)
        nodes += [child for child in node.children if not isinstance(child, str)]
    return cast(Tree, tree)


@cache
def _public_class(kind: type) -> type[Tree]:
    """A formalism may have nodes of its own, as a CCG has for its combinators."""
    if issubclass(kind, Tree):
        return kind
    return type(kind.__name__, (kind, Tree), {"__slots__": ()})


def restore_tree(version: int, *data: Any) -> Tree:
    """Pickles name this function, so it keeps its name and its module."""
    require_known_version("pickled tree", version, _VERSION)
    return public(plain.unflattened(data[0], _node))


def restore_released_tree(flat: plain.Flat) -> Tree:
    return public(plain.unflattened(flat, _node))


def restore_released_ccg_tree(preorder: list[tuple[str, str, int | tuple[str, ...]]]) -> Tree:
    """Each node has its label, its rule, and its words or its number of children."""
    built: list[plain.Tree] = []
    for label, rule, below in reversed(preorder):
        children = [built.pop() for _ in range(below)] if isinstance(below, int) else below
        built.append(_node(children, label, (), rule))
    return public(built[0])


def _node(
    children: Iterable[plain.Tree | str], label: str, spans: plain.Spans, rule: str | None = None
) -> plain.Tree:
    if rule is None:
        return plain.Tree(label, children, spans=spans)
    from gramlog.grammars.ccg.trees import CategoryTree

    node = CategoryTree(label, rule, children)
    node.spans = spans
    return node
