"""Read sentences: one on each line, or from a column of a table.

A table is known by its suffix, by the name of a column, or by its heading `sentence` or `text`.
"""

import io
import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

from gramlog.base.errors import Source, warn
from gramlog.base.files import (
    StrPath,
    is_workbook,
    name_of,
    open_unpacked,
    opening_lines,
    rest_of,
    stream_lines,
    unpacked_name,
)
from gramlog.base.limits import Limits

_TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm")
_USUAL_HEADING = re.compile(r"sentence|text", re.IGNORECASE)
_ANY_HEADINGS = re.compile(r'"?[^\W\d][\w.-]*"?(?:([\t,;])"?[^\W\d][\w.-]*"?)+')
_TABBED_HEADINGS = re.compile(r"[^\W\d][^\t]*(?:(\t)[^\W\d][^\t]*)+(?=\n[0-9]+\t)")


class Stimulus(NamedTuple):
    line: int
    text: str
    row: dict[str, str] | None = None  # a table's other cells, by heading


def is_named_as_a_table(name: str) -> bool:
    return PurePath(unpacked_name(name)).suffix.lower() in _TABLE_SUFFIXES


def read_stimuli(
    path: StrPath, column: str | None, limits: Limits, encoding: str | None
) -> Iterator[Stimulus]:
    """Plain lines are yielded as they arrive, the blank ones too. A table is read whole."""
    name = name_of(path)
    with open_unpacked(path) as stream:
        if not stream.peek(1):  # asked again, a terminal would wait for a second Ctrl-D
            if is_named_as_a_table(name):
                warn(f"{name} is empty")
            return
        if column is None and not is_named_as_a_table(name) and _is_plain(stream, name, encoding):
            lines = stream_lines(stream, name, limits, encoding)
            yield from (Stimulus(*line) for line in enumerate(lines, 1))
            return
        data = rest_of(stream, name, limits)
    from gramlog.base.tables.sentence_column import sentence_column

    yield from (Stimulus(*each) for each in sentence_column(data, name, column, limits, encoding))


def _is_plain(stream: io.BufferedReader, name: str, encoding: str | None) -> bool:
    """Look only at what has arrived, since whoever types or pipes may wait for an answer."""
    if is_workbook(stream.peek(4)):
        return False
    opening = Source(name, opening_lines(stream, encoding))
    if _USUAL_HEADING.search(opening.text):
        from gramlog.base.tables.sentence_column import opens_a_table

        if opens_a_table(opening):
            return False
    _warn_of_headings(opening)
    return True


def _warn_of_headings(opening: Source) -> None:
    """Warn if the first line looks like headings, as `item,stimulus` does above `1,Kim fell`."""
    first, *rest = opening.text.lstrip("\n").split("\n")
    found = _ANY_HEADINGS.fullmatch(first) or _TABBED_HEADINGS.match("\n".join([first, *rest[:1]]))
    if not found or not any(" " in line for line in rest):
        return
    if all(line.count(found[1]) >= first.count(found[1]) for line in rest if line.strip()):
        message = (
            "this looks like the headings of a table, but each whole line is read as a sentence; "
            "name the column of sentences with --column"
        )
        warn(message, opening.at(opening.lines.index(first) + 1))
