"""A tagged sentence, as each reader of corpora gives it."""

from typing import NamedTuple

from gramlog.base.errors import GramlogError, Source

CONLL_COLUMNS = {"upos": 4, "xpos": 5}
NO_TAG = "_"


class TaggedSentence(NamedTuple):
    words: tuple[str, ...]
    tags: tuple[str, ...]
    source: Source | None = None
    line: int = 0


Entry = TaggedSentence | GramlogError


def checked_column(column: object) -> int | None:
    """Give the number of the column of tags, from 1."""
    if column is None:
        return None
    text = str(column).lower()
    if text in CONLL_COLUMNS:
        return CONLL_COLUMNS[text]
    if text.isascii() and text.isdigit() and len(text) < 9 and int(text) > 0:
        return int(text)
    raise GramlogError(f"the column of tags is upos, xpos or a number from 1, not {column!r}")
