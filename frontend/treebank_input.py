"""What a caller may give as a treebank: paths, parses, and trees of ours or NLTK's."""

import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from gramlog.base.errors import GramlogError
from gramlog.base.wording import shortened
from gramlog.grammars.word_order import has_written_spans, in_true_order
from gramlog.parse import Parse
from gramlog.spans import hides_its_order
from gramlog.tree import Tree, ours, public

if TYPE_CHECKING:
    from gramlog.learning.treebanks.files import TreebankReader
    from gramlog.learning.treebanks.nodes import NumberedTree, TreebankTree


def parts_of(treebank: object, allow_text: bool = False) -> Iterable[Any]:
    """Unless `allow_text`, a string must be a path, and not a tree in brackets."""

    def part(value: object) -> object:
        return value if allow_text and isinstance(value, str) else _ours(value)

    treebank = part(treebank)
    if isinstance(treebank, str | os.PathLike | Tree):
        return [treebank]
    if not isinstance(treebank, Iterable):
        raise GramlogError(f"expected paths or trees, not {type(treebank).__name__}")
    return map(part, treebank)


def ordered_parts(treebank: object, hidden: bool = True) -> Iterator[Any]:
    """For work on a tree's sentence. Without `hidden`, go only by spans that its text shows."""
    return (ordered(part, hidden) for part in parts_of(treebank))


def ordered(part: object, hidden: bool = True) -> object:
    if isinstance(part, Tree) and (has_written_spans(part) or (hidden and hides_its_order(part))):
        try:
            return public(in_true_order(part))
        except ValueError as error:
            raise GramlogError(f"{error}\n  {shortened(str(part))}") from None
    return part


def _ours(value: object) -> object:
    is_text = isinstance(value, str) and value.lstrip()[:1] == "(" and "))" in value
    if is_text and not os.path.exists(str(value)):
        raise GramlogError(
            "this is the text of a tree, not a path: save it to a file, or use Tree.from_brackets"
        )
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
