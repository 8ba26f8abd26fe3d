"""A tagged sentence, as each reader of corpora gives it."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Source, notify

CONLL_COLUMNS = {"upos": 4, "xpos": 5}
NO_TAG = "_"

_STOPS = frozenset(".?!。？！।")
_CLOSERS = frozenset([*")]”’»", "''", "-RRB-"])


class TaggedSentence(NamedTuple):
    words: tuple[str, ...]
    tags: tuple[str, ...]
    source: Source | None = None
    line: int = 0


SentenceOrError = TaggedSentence | GramlogError
Column = int | str | None  # of the tags: a number from 1, or one of CONLL_COLUMNS


def checked_column(column: object) -> Column:
    if column is None:
        return None
    text = str(column).lower()
    if text in CONLL_COLUMNS:
        return text
    if text.isascii() and text.isdigit() and len(text) < 9 and int(text) > 0:
        return int(text)
    raise GramlogError(f"the column of tags is upos, xpos or a number from 1, not {column!r}")


def cut_at_stops(words: Sequence[str], source: Source) -> list[slice]:
    """Find the sentences of a file that has a word on each line, and no blank line among them."""
    starts, has_stopped = [0], False
    for at, word in enumerate(words):
        if has_stopped and word not in _STOPS and word not in _CLOSERS:
            starts.append(at)
            has_stopped = False
        has_stopped |= word in _STOPS
    if len(starts) > 1:
        notify(
            f"{source.name} has no blank line between its sentences, so each ends at a full stop, "
            "a question mark or an exclamation mark"
        )
    return [slice(*ends) for ends in pairwise([*starts, len(words)])]
