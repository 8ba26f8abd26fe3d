"""What a caller may give as a treebank: paths, parses, and trees of ours or NLTK's."""

import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from gramlog.base.errors import GramlogError
from gramlog.parse import Parse
from gramlog.tree import Tree, ours

if TYPE_CHECKING:
    from gramlog.learning.treebanks.files import TreebankReader
    from gramlog.learning.treebanks.nodes import NumberedTree, TreebankTree


def parts_of(treebank: object) -> Iterable[Any]:
    is_text = isinstance(treebank, str) and treebank.lstrip()[:1] == "(" and "))" in treebank
    if is_text and not os.path.exists(str(treebank)):  # noqa: PTH110 - unlike Path, it never raises
        raise GramlogError(
            "this is the text of a tree, not a path: save it to a file, or use Tree.from_brackets"
        )
    treebank = _ours(treebank)
    if isinstance(treebank, str | os.PathLike | Tree):
        return [treebank]
    if not isinstance(treebank, Iterable):
        raise GramlogError(f"expected paths or trees, not {type(treebank).__name__}")
    return map(_ours, treebank)


def _ours(value: object) -> object:
    return searched_tree(value) if isinstance(value, Parse) else ours(value)


def searched_tree(parse: Parse, kind: str | None = None) -> Tree:
    """Where phrases may have gaps, take the kind of tree whose words tell their positions."""
    kinds = parse._kinds
    return parse.tree_as(kind or ("discbracket" if "discbracket" in kinds else kinds[0]))


def checked_tree(tree: object) -> "TreebankTree":
    from gramlog.learning.treebanks.nodes import treebank_tree

    if not isinstance(tree := _ours(tree), Tree):
        raise GramlogError(f"expected a gramlog.Tree, not {type(tree).__name__}")
    try:
        return treebank_tree(tree)
    except ValueError as error:
        raise GramlogError(str(error)) from None


def numbered_trees(parts: Iterable[object], reader: "TreebankReader") -> "Iterator[NumberedTree]":
    number = 0
    for part in parts:
        if isinstance(part, str | os.PathLike):
            yield from reader.numbered(part)
        else:
            yield None, (number := number + 1), checked_tree(part)
    reader.warn_of_skipped()
