"""Take facts from a folder of tables, TSV or CSV, or from Python.

A line of `edge.tsv` that holds `a`, a tab and `3` is the fact `edge(a,3)`.
"""

import operator
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import Any

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source
from gramlog.base.files import StrPath, composed, read_source
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.base.tables import likeliest_separator, split_rows
from gramlog.kb.doubtful_cells import has_heading, warn_of_numbers_as_text
from gramlog.kb.language.safety import arguments
from gramlog.kb.language.terms import LARGEST_INTEGER, Constant, Row
from gramlog.kb.language.writer import write_predicate

# The csv module would take a lone quotation mark, a common word in a corpus, to open a cell.
_CELL = re.compile(r'(?:^|\t)( *"(?:[^"]|"")*+" *(?=\t|$)|[^\t]*)')
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')
_INTEGER = re.compile(r"0|-?[1-9][0-9]*")
_MOST_DIGITS = len(str(LARGEST_INTEGER))
_EMPTY_ROW = "()"
_SEPARATORS = {"\t": "tabs", ",": "commas"}


def read_facts(
    folder: StrPath,
    arities: Mapping[str, int],
    limits: Limits = DEFAULT_LIMITS,
    encoding: str | None = None,
) -> dict[str, list[Row]]:
    """Read each table. Where `arities` is silent, a file's first row sets its width."""
    name = os.fspath(folder)
    try:
        paths = sorted(path for path in Path(folder).iterdir() if not path.name.startswith("."))
    except (OSError, ValueError) as error:
        reason = str(getattr(error, "strerror", None) or error).lower()
        raise GramlogError(f"cannot read the folder of facts {name}: {reason}") from None
    facts: dict[str, list[Row]] = {}
    for path in (path for path in paths if path.suffix.lower() == ".tsv"):
        predicate = composed(path.stem)
        rows = read_rows(read_source(path, limits, encoding), arities.get(predicate))
        if facts.get(predicate) and rows:
            raise GramlogError(f"two files in {name} hold the facts of {predicate}")
        facts[predicate] = rows or facts.get(predicate, [])
    has_tsv = bool(facts)
    for path in (path for path in paths if path.suffix.lower() == ".csv"):
        predicate = composed(path.stem)
        if facts.get(predicate):
            message = f"{path} is not read, as another file holds the facts of {predicate}"
            warnings.warn(GramlogWarning(message), stacklevel=2)
            continue
        try:
            source = read_source(path, limits, encoding)
            facts[predicate] = read_rows(source, arities.get(predicate), is_csv=True)
        except GramlogError as error:
            if predicate in arities or not has_tsv:
                raise
            message = f"{path} is not read: {error.message}"  # it may be no table of facts at all
            warnings.warn(GramlogWarning(message, error.place), stacklevel=2)
    if not facts:
        raise GramlogError(
            f"{name} has no .tsv file and no .csv file; the facts of edge go in edge.tsv"
        )
    return facts


def read_rows(source: Source, arity: int | None = None, *, is_csv: bool = False) -> list[Row]:
    separator = "\t"
    if is_csv:
        separator = "," if arity == 1 else likeliest_separator(source)

    def split() -> Iterator[tuple[int, list[str]]]:
        return split_rows(source.text, separator) if is_csv else _tab_separated(source)

    def place(row: int, column: int) -> Place:
        line, _ = next(islice(split(), row, None))
        before = source.at(line).text.split(separator)[:column]
        return source.at(line, sum(map(len, before)) + len(before) + 1)

    with collector_paused():
        rows = _checked_rows(split(), source, arity, separator)
    heading = has_heading(rows)
    warn_of_numbers_as_text(rows, heading, place)
    if heading and not (is_csv and str(rows[0][0]).startswith("#")):
        message = "this row looks like a heading, but it is read as a fact"
        if is_csv:
            message = (
                "this row is taken for a heading, and left out; begin it with # to say that it is "
                "one, or move it down if it is a fact"
            )
        warnings.warn(GramlogWarning(message, place(0, 0)), stacklevel=2)
    return rows[1:] if heading and is_csv else rows


def _tab_separated(source: Source) -> Iterator[tuple[int, list[str]]]:
    """Give the number and cells of each line that is not blank. A cell cannot span lines."""
    for number, line in enumerate(source.lines, 1):
        if '"' not in line:
            cells = [cell.strip() for cell in line.split("\t")]
        else:
            found = ["", *_CELL.findall(" " + line)[1:]] if line[0] == "\t" else _CELL.findall(line)
            cells = [_unquoted(cell.strip()) for cell in found]
        if any(cells) or (len(cells) == 1 and line.strip()):
            yield number, cells


def _unquoted(cell: str) -> str:
    return quoted[1].replace('""', '"') if (quoted := _QUOTED.fullmatch(cell)) else cell


def _checked_rows(
    lines: Iterable[tuple[int, list[str]]], source: Source, arity: int | None, separator: str
) -> list[Row]:
    rows: list[Row] = []
    width, constants = arity, dict[str, Constant]()
    for number, cells in lines:
        if not width and cells == [_EMPTY_ROW]:
            cells = []
        while len(cells) > (1 if width is None else width) and not cells[-1]:
            cells.pop()  # a spreadsheet's empty columns
        width = len(cells) if width is None else width
        if len(cells) != width:
            wanted = f"the first has {width}"
            if arity is not None:
                wanted = f"the predicate has {arguments(width)}"
            message = f"this row has {len(cells)} column{'s' * (len(cells) != 1)}, but {wanted}"
            if len(cells) == 1 < width:
                message += f"; columns are separated by {_SEPARATORS.get(separator, separator)}"
            column = len(separator.join(cells[:width])) + 1 + (0 < width < len(cells))
            raise GramlogError(message, source.at(number, column))
        for cell in cells:
            if cell not in constants:
                constants[cell] = _constant(cell, source, number)
        rows.append(tuple([constants[cell] for cell in cells]))
    return rows


def _constant(cell: str, source: Source, line: int) -> Constant:
    if not _INTEGER.fullmatch(cell):
        return cell
    if len(cell.lstrip("-")) <= _MOST_DIGITS and abs(int(cell)) <= LARGEST_INTEGER:
        return int(cell)
    place = source.at(line, source.at(line).text.find(cell) + 1)
    raise GramlogError(f"integers end at {LARGEST_INTEGER}; add a letter to make this text", place)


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
