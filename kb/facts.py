"""Take facts from a folder of tab-separated files, or from Python.

A line of `edge.tsv` that holds `a`, a tab and `3` is the fact `edge(a,3)`.
"""

import operator
import os
import re
import warnings
from collections.abc import Iterable, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source
from gramlog.base.files import StrPath, composed, read_source
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.kb.language.safety import arguments
from gramlog.kb.language.terms import LARGEST_INTEGER, Constant, Row
from gramlog.kb.language.writer import write_predicate

# The csv module would take a lone quotation mark, a common word in a corpus, to open a cell.
_CELL = re.compile(r'(?:^|\t)( *"(?:[^"]|"")*+" *(?=\t|$)|[^\t]*)')
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')
_INTEGER = re.compile(r"0|-?[1-9][0-9]*")
_FORMATTED_NUMBER = re.compile(r"(?![0-9]+$)[-+−(]?\d[\d.,\s]*([eE][-+]?\d+)?[-)%]?")
_MOST_DIGITS = len(str(LARGEST_INTEGER))
_EMPTY_ROW = "()"


def read_facts(
    folder: StrPath,
    arities: Mapping[str, int],
    limits: Limits = DEFAULT_LIMITS,
    encoding: str | None = None,
) -> dict[str, list[Row]]:
    """Read each `predicate.tsv`. Where `arities` is silent, a file's first row sets its width."""
    name = os.fspath(folder)
    try:
        paths = sorted(Path(folder).iterdir())
    except (OSError, ValueError) as error:
        reason = str(getattr(error, "strerror", None) or error).lower()
        raise GramlogError(f"cannot read the folder of facts {name}: {reason}") from None
    facts: dict[str, list[Row]] = {}
    for path in paths:
        if path.suffix.lower() == ".tsv" and not path.name.startswith("."):
            predicate = composed(path.stem)
            rows = read_rows(read_source(path, limits, encoding), arities.get(predicate))
            if facts.get(predicate) and rows:
                raise GramlogError(f"two files in {name} hold the facts of {predicate}")
            facts[predicate] = rows or facts.get(predicate, [])
    if not facts:
        raise GramlogError(f"{name} has no .tsv file; the facts of edge go in edge.tsv")
    return facts


def read_rows(source: Source, arity: int | None = None) -> list[Row]:
    with collector_paused():
        lines = [line for line in source.text.split("\n") if line and not line.isspace()]
        if not lines:
            return []
        if not arity and all(line.strip() == _EMPTY_ROW for line in lines):
            return [()]
        width = len(_cells(lines[0].rstrip())) if arity is None else arity
        if '"' not in source.text and {line.count("\t") for line in lines} == {width - 1}:
            cells = "\t".join(lines).split("\t")
        else:
            cells = _checked_cells(source, width, stated=arity is not None)
        values = {cell: _constant(cell, source) for cell in dict.fromkeys(cells)}
        rows = list(zip(*[map(values.__getitem__, cells)] * width, strict=True))
    _warn_of_heading(rows, source)
    _warn_of_formatted_numbers(rows, source)
    return rows


def _cells(line: str) -> list[str]:
    if '"' not in line:
        return line.split("\t")
    return ["", *_CELL.findall(" " + line)[1:]] if line[0] == "\t" else _CELL.findall(line)


def _checked_cells(source: Source, width: int, stated: bool) -> list[str]:
    found: list[str] = []
    for number, line in enumerate(source.lines, 1):
        cells = _cells(line)
        if all(cell.strip() in ("", '""') for cell in cells) and len(cells) != 1:
            continue
        if not line.strip():
            continue
        while len(cells) > width and not cells[-1].strip():  # a spreadsheet's empty columns
            cells.pop()
        if len(cells) != width:
            wanted = f"the first has {width}"
            if stated:
                wanted = f"the predicate has {arguments(width)}"
            message = f"this row has {len(cells)} column{'s' * (len(cells) != 1)}, but {wanted}"
            if len(cells) == 1 < width:
                message += "; columns are separated by tabs"
            column = len("\t".join(cells[:width])) + 1 + (0 < width < len(cells))
            raise GramlogError(message, source.at(number, column))
        found += cells
    return found


def _constant(cell: str, source: Source) -> Constant:
    if cell.isdigit() and cell.isascii() and cell[0] != "0" and len(cell) < _MOST_DIGITS:
        return int(cell)
    text = cell.strip()
    if quoted := _QUOTED.fullmatch(text):
        text = quoted[1].replace('""', '"')
    if not _INTEGER.fullmatch(text):
        return text
    if len(text.lstrip("-")) <= _MOST_DIGITS and abs(int(text)) <= LARGEST_INTEGER:
        return int(text)
    place = _place(text, source)
    raise GramlogError(f"integers end at {LARGEST_INTEGER}; add a letter to make this text", place)


def _warn_of_heading(rows: list[Row], source: Source) -> None:
    """A heading looks like any other row, unless it stands over a column of numbers."""
    for column, cell in enumerate(rows[0] if len(rows) > 2 else ()):
        if isinstance(cell, str) and all(isinstance(row[column], int) for row in rows[1:]):
            line = next(number for number, text in enumerate(source.lines, 1) if text.strip())
            message = "this row looks like a heading, but it is read as a fact"
            warnings.warn(GramlogWarning(message, source.at(line)), stacklevel=2)
            return


def _warn_of_formatted_numbers(rows: list[Row], source: Source) -> None:
    """A spreadsheet may save 1200 as 1,200 or 1200.0, which arithmetic would pass over."""
    for column in range(len(rows[0]) if rows else 0):
        texts = (cell for row in rows if isinstance(cell := row[column], str))
        first = next(texts, None)
        if first and all(map(_FORMATTED_NUMBER.fullmatch, chain([first], texts))):
            message = f"{first} is read as text; integers are plain digits, as in 1200 or -3"
            warnings.warn(GramlogWarning(message, _place(first, source)), stacklevel=2)


def _place(cell: str, source: Source) -> Place:
    found = re.search(rf'(?<![^\s"]){re.escape(cell)}(?![^\s"])', source.text)
    start = found.start() if found else 0
    line = source.text.count("\n", 0, start) + 1
    return source.at(line, start - source.text.rfind("\n", 0, start))


def checked_facts(facts: object, arities: Mapping[str, int]) -> dict[str, list[Row]]:
    """Take a mapping from predicates to rows. A lone value is a row of one."""
    if not isinstance(facts, Mapping):
        raise GramlogError(f"facts must map predicates to rows, not be a {type(facts).__name__}")
    checked: dict[str, list[Row]] = {}
    for predicate, given in facts.items():
        if not isinstance(predicate, str):
            raise GramlogError(f"the name of a predicate must be a string, not {predicate!r}")
        predicate = composed(predicate)
        name = write_predicate(predicate)
        if isinstance(given, str | bytes) or not isinstance(given, Iterable):
            raise GramlogError(f"the facts of {name} must be a list of rows, not {given!r:.60}")
        rows = list(given)
        if not _are_plain(rows):
            rows = [_row(row, name) for row in rows]
        width = arities.get(predicate, len(rows[0]) if rows else 0)
        if set(map(len, rows)) - {width}:
            odd = next(row for row in rows if len(row) != width)
            raise GramlogError(f"{name} has {arguments(width)}, but is given the row {odd!r:.60}")
        checked.setdefault(predicate, []).extend(rows)
    return checked


def _are_plain(rows: list[Any]) -> bool:
    if set(map(type, rows)) - {tuple}:
        return False
    values = list(chain.from_iterable(rows))
    kinds = set(map(type, values))
    if kinds - {str, int}:
        return False

    def of(kind: type) -> list[Any]:
        return values if kinds == {kind} else [each for each in values if type(each) is kind]

    text = "\n".join(of(str))  # a line break composes with nothing
    return max(map(abs, of(int)), default=0) <= LARGEST_INTEGER and text == composed(text)


def _row(row: Any, name: str) -> Row:
    unordered = isinstance(row, Mapping | set | frozenset)
    lone = unordered or isinstance(row, str | bytes) or not isinstance(row, Iterable)
    return tuple(_value(value, name) for value in ([row] if lone else row))


def _value(value: Any, name: str) -> Constant:
    if isinstance(value, str):
        return composed(str.__str__(value))
    if isinstance(value, bool) or not hasattr(value, "__index__") or isinstance(value, Iterable):
        raise GramlogError(f"the facts of {name} must hold strings and integers, not {value!r:.60}")
    if abs(number := operator.index(value)) > LARGEST_INTEGER:
        raise GramlogError(f"the facts of {name} hold an integer past {LARGEST_INTEGER}")
    return number
