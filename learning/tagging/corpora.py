"""Read tagged sentences, in the layout that a file's content shows.

the/DT dog/NN        the   DT        1  the  the  DET   DT  ...        (NP (DT the) (NN dog))
                     dog   NN        2  dog  dog  NOUN  NN  ...
"""

import os
import re
from collections.abc import Iterable, Iterator
from typing import Any

from gramlog.base.errors import GramlogError, Source
from gramlog.base.files import StrPath, name_of, nfc
from gramlog.grammars.tree import Tree
from gramlog.learning.tagging.columns import has_columns, read_columns
from gramlog.learning.tagging.sentences import (
    Column,
    SentenceOrError,
    TaggedSentence,
    checked_column,
)
from gramlog.learning.tagging.slashes import read_slashes, separator_of
from gramlog.learning.treebanks.cleaning import cleaned, one_token
from gramlog.learning.treebanks.files import TreebankReader, report_empty
from gramlog.learning.treebanks.formats import Foreign, foreign_format, has_trees
from gramlog.learning.treebanks.nodes import TreebankTree, treebank_tree

_MARKUP = re.compile(r'\s*(<[?!a-zA-Z][^<>]*>\s*<|(\[\s*)*[\[{]\s*"[^"]*"\s*[:,])')
_ROW = re.compile(r'^[^<"\s]+\t\S', re.MULTILINE)


def tagged_sentences(
    parts: Iterable[object], reader: TreebankReader, column: int | str | None = None
) -> Iterator[TaggedSentence]:
    """A part is a path, a tree, or a sentence as pairs of a word and a tag."""
    chosen = checked_column(column)
    for part in parts:
        if isinstance(part, str | os.PathLike):
            yield from _sentences_at(part, reader, chosen)
        elif (sentence := given_sentence(part)).words:
            yield sentence
    reader.warn_of_skipped("sentence")


def _sentences_at(
    path: StrPath, reader: TreebankReader, column: Column
) -> Iterator[TaggedSentence]:
    for source in reader.sources(path):
        is_empty = True
        for entry in entries(source, reader, column):
            is_empty = False
            if isinstance(entry, TaggedSentence):
                yield entry
            else:
                reader.skip_or_raise(entry, "its sentence")
        if is_empty:
            report_empty(source, name_of(path), f"{source.name} has no tagged sentences")


def entries(source: Source, reader: TreebankReader, column: Column) -> Iterator[SentenceOrError]:
    """Yield each sentence of a file, or what is wrong with it."""
    if has_trees(source):
        found = (
            e if isinstance(e, GramlogError) else _leaves(e, source) for e in reader.entries(source)
        )
        return (each for each in found if isinstance(each, GramlogError) or each.words)
    if foreign := _unreadable_format(source):
        cure = "convert it to word/TAG lines, columns, CoNLL-U or a treebank"
        raise GramlogError(f"{source.name} is {foreign.description}; {cure}")
    separator = separator_of(source)
    if has_columns(source, separator) or (column is not None and not separator):
        return read_columns(source, column)
    return read_slashes(source, separator or "/")


def is_tagged_text(source: Source) -> bool:
    if has_trees(source) or _unreadable_format(source):
        return False
    separator = separator_of(source)
    return bool(separator) or has_columns(source, separator)


def _unreadable_format(source: Source) -> Foreign | None:
    foreign = foreign_format(source)
    if foreign in (Foreign.XML, Foreign.JSON):  # it may be columns inside tags, or begin with "["
        return foreign if _MARKUP.match(source.text) and not _ROW.search(source.text) else None
    return None if foreign in (Foreign.COLUMNS, Foreign.TAGGED) else foreign


def _leaves(tree: TreebankTree, source: Source | None) -> SentenceOrError:
    nodes = list(cleaned(tree).words())
    words = tuple(node.word or "" for node in nodes)
    if bare := next((node.word for node in nodes if not node.label), None):
        # A word with no tag follows a phrase or a word, or comes before one.
        word = re.escape(bare)
        sign = rf"(?<=\)\s){word}(?=[\s)])|(?<=\s){word}(?=\s+[^\s)])"
        found = re.search(sign, source.text) if source else None
        place = source.at_offset(found.start()) if source and found else None
        return GramlogError(f'the word "{bare}" has no tag', place)
    return TaggedSentence(words, tuple(str(node.label) for node in nodes))


def given_sentence(value: object) -> TaggedSentence:
    if isinstance(value, Tree):
        try:
            entry = _leaves(treebank_tree(value), None)
        except ValueError as error:
            raise GramlogError(str(error)) from None
        if isinstance(entry, GramlogError):
            raise entry
        return entry
    pairs: list[Any] = list(value) if isinstance(value, Iterable) else [value]
    for pair in pairs:
        is_pair = isinstance(pair, tuple | list) and len(pair) == 2
        if not (is_pair and all(isinstance(each, str) and each.strip() for each in pair)):
            raise GramlogError(
                f"a tagged sentence is a list of (word, tag) pairs; this has {pair!r}"
            )
    words, tags = ([one_token(nfc(pair[side])) for pair in pairs] for side in (0, 1))
    return TaggedSentence(tuple(words), tuple(tags))
