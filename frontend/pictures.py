"""Draw trees that the user already has."""

import os
from collections.abc import Iterable, Iterator
from typing import Any

from gramlog.base.arguments import require_whole
from gramlog.base.errors import GramlogError, Source
from gramlog.base.files import StrPath, nfc, write_whole
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.drawing import documents
from gramlog.drawing.formats import draw_arcs, draw_tree
from gramlog.drawing.tree_files import Subject, read_subjects
from gramlog.grammars.tree import Tree
from gramlog.learning.treebanks.files import TreebankReader
from gramlog.treebank_input import parts_of


def draw(
    trees: object,
    format: str | None = None,
    *,
    output: StrPath | None = None,
    number: int | None = None,
    triangles: str | Iterable[str] = (),
    width: int | None = None,
    lemmas: bool | None = None,
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Any:
    """Draw brackets, a file of trees, a Tree, a Parse, a tree of NLTK's, or a list of these.

    The picture is text for "text", "svg", "latex" and "dot", and bytes for "pdf" and "png". With
    `output` it is saved instead, and the suffix may name the format. `number` picks one tree,
    from 1. `triangles` names the categories whose structure is hidden.

    Text is kept within `width` columns, and `lemmas` is as for `read_treebank`.
    """
    if not isinstance(output, str | os.PathLike | None):
        raise GramlogError(f"output is a path, not {output!r:.40}")
    format = documents.format_for(output, format) or "text"
    reader = TreebankReader(lemmas=lemmas, encoding=encoding, limits=limits)
    subjects = chosen_subjects(trees, number, reader)
    picture = documents.document([drawn(s, format, triangles, width) for s in subjects], format)
    if output is None:
        return picture
    write_whole(output, picture if isinstance(picture, bytes) else picture + "\n")
    return None


def chosen_subjects(trees: object, number: int | None, reader: TreebankReader) -> Iterator[Subject]:
    if number is not None:
        require_whole("the number of a tree", number, least=1)
    count = 0
    for count, subject in enumerate(_subjects(trees, reader), 1):
        if number in (None, count):
            yield subject
        if number == count:
            return
    if not count:
        raise GramlogError("there is no tree to draw")
    if number:
        raise GramlogError(f"there is no tree {number}; the last is number {count}")


def drawn(subject: Subject, format: str, triangles: str | Iterable[str], width: int | None) -> str:
    """For PDF and PNG this is SVG, which `documents.document` prints."""
    tree, caption = subject
    format = documents.source_format(format)
    names = [triangles] if isinstance(triangles, str) else map(str, triangles or ())
    categories = [category for name in names for category in name.replace(",", " ").split()]
    if isinstance(tree, Tree):
        if not (tree.label or tree.children):
            raise GramlogError("a tree with no label and no children cannot be drawn")
        picture = draw_tree(tree, format, width, triangles=categories)
    else:
        picture = draw_arcs(tree, format, width)
    return documents.captioned(caption, picture, format)


def _subjects(trees: object, reader: TreebankReader) -> Iterator[Subject]:
    for part in parts_of(trees, allow_text=True):
        if isinstance(part, Tree):
            yield Subject(part)
        elif isinstance(part, str) and _is_text(part):
            text = nfc(part.removeprefix("\ufeff")).replace("\r\n", "\n")
            yield from read_subjects(Source("<tree>", text), reader)
        elif isinstance(part, str | os.PathLike):
            for source in reader.sources(part):
                yield from read_subjects(source, reader)
        else:
            raise GramlogError(f"expected trees, their text or paths, not {type(part).__name__}")


def _is_text(text: str) -> bool:
    """A path such as `trees (2).txt` has brackets too, but does not begin or end with one."""
    is_bracketed = text.lstrip().startswith(("(", "[")) or text.rstrip().endswith((")", "]"))
    return (is_bracketed or not text or "\n" in text or "{" in text) and not os.path.exists(text)
