"""The public tree: a plain one that also checks its parts, draws, converts and pickles.

The rooms that build trees cannot import those that draw them, so `public` promotes what they build.
"""

import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, cast, overload

from gramlog.base.errors import GramlogError
from gramlog.base.versions import require_known_version
from gramlog.grammars import tree as plain
from gramlog.grammars.word_order import has_written_spans
from gramlog.spans import Measure, Ruler, UnorderedSpans, count_leaves, hides_its_order

_VERSION = 2  # it adds the spans that the text does not show, and which labels are meanings


class Tree(plain.Tree):
    """A `label` and its `children`, a tuple of trees and words. `str()` gives its bracket text.

    >>> tree = Tree.from_brackets("(S (NP tea) (VP steams))")
    >>> tree[1], tree[1, 0], tree[1].spans
    (<Tree (VP steams)>, 'steams', ((1, 2),))

    It has a length, and yields its children; it is true even with none. Trees are equal if their
    labels, their words and the spans that their text shows are. The text shows `spans` that you
    give, and those of some kinds of tree: VP[0:1,3:4]. A node of a categorial tree also has `rule`,
    the combinator that made it, or "" for the category of a word.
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
        super().__init__(label, map(_child, children), _step=_step)
        self.spans = spans if isinstance(spans, tuple) else tuple(spans)

    @staticmethod
    def from_brackets(text: str) -> "Tree":
        """Read one tree, as `str()` writes it: (S (NP tea) (VP steams)). -LRB- stays as it is."""
        from gramlog.grammars.tree_reader import read_tree

        return public(read_tree(text))

    @overload
    def __getitem__(self, index: int | Sequence[int]) -> "Tree | str": ...
    @overload
    def __getitem__(self, index: slice) -> "tuple[Tree | str, ...]": ...
    def __getitem__(self, index: int | Sequence[int] | slice) -> Any:
        """`tree[1]` is the second child, and `tree[1, 0]` the first child of that."""
        if not isinstance(index, tuple | list):
            return self.children[cast(int, index)]
        node: Tree | str = self
        for place in index:
            if isinstance(node, str):
                raise IndexError(f"the word {node!r} has no children")
            node = node.children[place]
        return node

    def __len__(self) -> int:
        return len(self.children)

    def __iter__(self) -> "Iterator[Tree | str]":
        return iter(self.children)

    def __bool__(self) -> bool:
        """So `if tree:` tells a tree from the None of a sentence with no parse."""
        return True

    ndim = 0  # pandas then takes a tree for one value, and not for a list of its children

    def __array__(self, dtype: object = None, copy: object = None) -> Any:
        """numpy would else take a list of trees for a matrix of their children."""
        import numpy as np

        cell = np.empty((), object)
        cell[()] = self
        return cell

    def draw(self, format: str = "text", *, width: int | None = None) -> Any:
        """Draw it, in the `format` "text", within `width` columns.

        The others are "svg", "latex", "dot" and "brackets". For "pdf" and "png" the picture is
        bytes.
        """
        from gramlog.drawing.formats import draw_tree

        return draw_tree(self, format, width)

    def to_nltk(self) -> Any:
        """Give an `nltk.Tree`. Spans that the bracket text shows become part of the labels."""
        from gramlog.interop.nltk import tree_to_nltk

        return tree_to_nltk(self)

    def _repr_svg_(self) -> str:
        return str(self.draw("svg"))

    def __reduce__(self) -> tuple[object, ...]:
        """It is flat, since pickle and copy would recurse through the children."""
        from gramlog.grammars.semantics.composition import MeaningTree

        def fields(node: plain.Tree) -> tuple[object, ...]:
            rule, unwritten = getattr(node, "rule", None), () if node._spans else tuple(node.spans)
            return node.label, node._spans, rule, unwritten, isinstance(node, MeaningTree)

        flat = tuple(fields(n) if isinstance(n, plain.Tree) else n for n in self._walk())
        return restore_tree, (_VERSION, flat, *["unordered"] * hides_its_order(self))


def public(
    tree: plain.Tree, measure: Measure | None = count_leaves, unordered: bool = False
) -> Tree:
    """Change the class of each node in place. A copy would double the cost of a k-best list.

    `measure` will find the spans, if they are asked for.
    """
    ruler = Ruler(measure or count_leaves)
    ruler.is_unordered = unordered
    kept = None if measure is None or has_written_spans(tree) else ruler
    shape, steps = ruler.shape, ruler.steps
    parts: list[plain.Tree | str] = [tree]
    for part in parts:
        if isinstance(part, str):
            shape.append(part)
            continue
        kind: type = type(part)
        part.__class__ = Tree if kind is plain.Tree else _public_class(kind)
        if kept:
            part._ruler, part._number = kept, len(steps)
        steps.append(part._step)
        shape.append(len(part.children))
        parts += part.children
    return cast(Tree, tree)


def ours(value: object) -> object:
    """Convert a tree of NLTK's, in which a pair of a word and a tag stands for a node.

    There can be none until someone has imported NLTK.
    """
    if not isinstance(value, getattr(sys.modules.get("nltk"), "Tree", ())):
        return value
    from gramlog.interop.nltk import tree_from_nltk

    return public(tree_from_nltk(value, sys.modules["nltk"], tags_as_nodes=True))


def _child(given: object) -> Tree | str:
    if not isinstance(child := given if isinstance(given, str | Tree) else ours(given), str | Tree):
        raise GramlogError(f"a tree's children are trees or strings, not {child!r}")
    return child


@cache
def _public_class(kind: type) -> type[Tree]:
    """A formalism may have nodes of its own, as a CCG has for its combinators."""
    if issubclass(kind, Tree):
        return kind
    return type(kind.__name__, (kind, Tree), {"__slots__": ()})


def restore_tree(version: int, *data: Any) -> Tree:
    """Pickles name this function, so it keeps its name and its module."""
    require_known_version("pickled tree", version, _VERSION)
    tree = public(plain.unflattened(data[0], _node), None)
    for node in tree.subtrees() if "unordered" in data[1:] else ():
        node._ruler = UnorderedSpans([node.spans])
    return tree


def restore_released_tree(flat: plain.Flat) -> Tree:
    return public(plain.unflattened(flat, _node), None)


def restore_released_ccg_tree(preorder: list[tuple[str, str, int | tuple[str, ...]]]) -> Tree:
    """Each node has its label, its rule, and its words or its number of children."""
    built: list[plain.Tree] = []
    for label, rule, below in reversed(preorder):
        children = [built.pop() for _ in range(below)] if isinstance(below, int) else below
        built.append(_node(children, label, (), rule))
    return public(built[0])


def _node(
    children: Iterable[plain.Tree | str],
    label: str,
    spans: plain.Spans,
    rule: str | None = None,
    unwritten: plain.Spans = (),
    has_meaning: bool = False,
) -> plain.Tree:
    node: plain.Tree
    if has_meaning:
        from gramlog.grammars.semantics.composition import MeaningTree

        node = MeaningTree(label, children)
    elif rule is None:
        node = plain.Tree(label, children)
    else:
        from gramlog.grammars.ccg.trees import CategoryTree

        node = CategoryTree(label, rule, children)
    node._spans, node._ruler, node._number = spans, [unwritten] if unwritten else None, 0
    return node
