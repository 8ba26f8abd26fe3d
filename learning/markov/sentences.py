"""The words of a corpus: plain text with a sentence on each line, or any tagged corpus."""

import os
from collections.abc import Iterable, Iterator, Sequence

from gramlog.base.errors import GramlogError, Source, notify
from gramlog.base.files import StrPath, nfc
from gramlog.base.tables.stimuli import is_named_as_a_table, read_stimuli
from gramlog.grammars.tree import Tree
from gramlog.learning.tagging.corpora import entries, given_sentence, is_tagged_text
from gramlog.learning.tagging.slashes import separator_of
from gramlog.learning.treebanks.files import TreebankReader
from gramlog.learning.treebanks.formats import has_trees


def sentences_of(parts: Iterable[object], reader: TreebankReader) -> Iterator[Sequence[str]]:
    """A part is a path, a tree, or a sentence as its words or as pairs of a word and a tag."""
    for part in parts:
        if isinstance(part, str | os.PathLike):
            if isinstance(part, str) and " " in part and not os.path.exists(part):
                raise GramlogError(f'there is no file "{part}"; give a sentence as a list of words')
            yield from map(str.split, _lines_at(part, reader))
            continue
        given = part if isinstance(part, Tree) or not isinstance(part, Iterable) else list(part)
        is_plain = isinstance(given, list) and all(isinstance(word, str) for word in given)
        words = given if isinstance(given, list) and is_plain else given_sentence(given).words
        yield nfc(" ".join(words)).split()
    reader.warn_of_skipped("sentence")


def _is_tagged(source: Source) -> bool:
    """Lines of a few words look like columns, so ask for tabs, word/TAG or tags in capitals."""
    rows = [line.split() for line in source.sample.split("\n") if line.strip()]
    has_capitals = 2 * sum(any(map(str.isupper, row[1:])) for row in rows) > len(rows)
    is_likely = "\t" in source.text or separator_of(source) or has_capitals
    return bool(is_likely) and is_tagged_text(source)


def _lines_at(path: StrPath, reader: TreebankReader) -> Iterator[str]:
    if is_named_as_a_table(os.fspath(path)) and not os.fspath(path).endswith((".tsv", ".tab")):
        rows = read_stimuli(path, None, reader.limits, reader.encoding)
        yield from (row.text for row in rows if row.text.strip())
        return
    for source in reader.sources(path):
        if not has_trees(source):
            if not _is_tagged(source):
                yield from filter(str.strip, source.text.split("\n"))
                continue
            notify(f"{source.name} is read as a tagged corpus, and its tags are left out")
        for entry in entries(source, reader, None):
            if isinstance(entry, GramlogError):
                reader.skip_or_raise(entry, "its sentence")
            else:
                yield " ".join(entry.words)
