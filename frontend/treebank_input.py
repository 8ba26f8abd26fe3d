"""What a caller may give as a treebank: paths, trees, or both."""

import os
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from gramlog.base.errors import GramlogError
from gramlog.tree import Tree, public

if TYPE_CHECKING:
    from gramlog.learning.treebanks.files import TreebankReader
    from gramlog.learning.treebanks.nodes import Analysis, NumberedAnalysis


def parts_of(treebank: object) -> Iterable[Any]:
    is_text = isinstance(treebank, str) and treebank.lstrip()[:1] == "(" and "))" in treebank
    if is_text and not os.path.exists(str(treebank)):  # noqa: PTH110 - unlike Path, it never raises
        raise GramlogError("this is the text of a tree, not a path: save it to a file")
    treebank = _ours(treebank)
    if isinstance(treebank, str | os.PathLike | Tree):
        return [treebank]
    if not isinstance(treebank, Iterable):
        raise GramlogError(f"expected paths or trees, not {type(treebank).__name__}")
    return map(_ours, treebank)


def _ours(value: object) -> object:
    """Convert a tree of NLTK's. There can be none until someone has imported NLTK."""
    if not isinstance(value, getattr(sys.modules.get("nltk"), "Tree", ())):
        return value
    from gramlog.interop.nltk import tree_from_nltk

    return public(tree_from_nltk(value, sys.modules["nltk"]))


def checked_analysis(tree: object) -> "Analysis":
    from gramlog.learning.treebanks.nodes import analysis_of

    if not isinstance(tree := _ours(tree), Tree):
        raise GramlogError(f"expected a gramlog.Tree, not {type(tree).__name__}")
    try:
        return analysis_of(tree)
    except ValueError as error:
        raise GramlogError(str(error)) from None


def numbered_analyses(
    parts: Iterable[object], reader: "TreebankReader"
) -> "Iterator[NumberedAnalysis]":
    number = 0
    for part in parts:
        if isinstance(part, str | os.PathLike):
            yield from reader.numbered(part)
        else:
            yield None, (number := number + 1), checked_analysis(part)
    reader.warn_of_skipped()
