"""Read tables as people save them: CSV, TSV and their kin, and xlsx workbooks.

    Stimuli, list 1                 a title, which `Table.under` leaves out
    item;condition;sentence
    1;a;"Kim fell; Sam did not"

Every cell is text, without the spaces around it.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import PurePath
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Source, warn
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.base.wording import with_count

SEPARATORS = "\t,;|"
SAMPLED_ROWS = 50

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*', re.IGNORECASE)  # Excel's own first line
_MARKED = re.compile(r"#(?!N/A$|[A-Z/0]+[!?]$)")  # but not a spreadsheet's #N/A or #REF!


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def width(self) -> int:
        """Count the cells up to the last that is filled."""
        return next((at for at in range(len(self.cells), 0, -1) if self.cells[at - 1]), 0)


class Sheet(NamedTuple):
    """The rows that are not blank, titles and headings included. `source` has their places."""

    source: Source
    rows: list[Row]


def read_workbook(data: bytes, name: str, limits: Limits) -> list[Sheet]:
    from gramlog.base.tables.workbooks import read_sheets

    return [
        Sheet(Source(title, ""), [Row(*row) for row in rows.items()])
        for title, rows in read_sheets(data, name, limits)
        if rows
    ]


def likeliest_separator(source: Source) -> str:
    """Choose the separator that cuts the most rows into the same number of cells.

    In a tie the comma loses, as it also stands in prose and in decimals.
    """
    if declared := _DECLARED.fullmatch(source.text[:100].partition("\n")[0]):
        return declared[1]

    def agreeing_rows(separator: str) -> int:
        rows = list(islice(split_rows(source.text, separator), SAMPLED_ROWS))
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        most = max(widths.values(), default=0)
        return most if 2 * most >= len(rows) else 0

    best = max("\t;|,", key=agreeing_rows)
    usual = "\t" if PurePath(source.name).suffix.lower() in (".tsv", ".tab") else ","
    return best if agreeing_rows(best) else usual


def split_rows(text: str, separator: str) -> Iterator[Row]:
    """Quotes count only around a whole cell, so `"Stop," she said` keeps its own.

    The `csv` module would drop them, or take the rest of the file for one cell.
    """
    mark, padding = re.escape(separator), "" if separator == " " else " *"
    cell = re.compile(rf'{padding}"((?>(?:[^"]++|"")*))"{padding}(?={mark}|\n|\Z)|([^{mark}\n]*)')
    start, line = 0, 1
    while start < len(text):
        if (end := text.find("\n", start)) < 0:
            end = len(text)
        cells = text[start:end].split(separator)
        if text.find('"', start, end) >= 0:
            cells, end = [], start - 1
            while not cells or text.startswith(separator, end):
                found = cell.match(text, end + 1)
                assert found  # a cell may be empty
                cells.append(found[2] if found[1] is None else found[1].replace('""', '"'))
                end = found.end()
        cells = [each.strip() for each in cells]
        if any(cells) and not (line == 1 and _DECLARED.fullmatch(text, start, end)):
            yield Row(line, cells)
        start, line = end + 1, line + 1 + text.count("\n", start, end)


@dataclass(frozen=True)
class Table:
    """Each row has a cell for each heading, and no two headings are alike."""

    source: Source
    headings: list[str]
    rows: list[Row]

    @staticmethod
    def under(heading: Row, sheet: Sheet) -> "Table":
        """Take the rows below this one, except lines of dashes and repeats of the headings."""
        source, names = sheet.source, heading.cells
        rows = [
            row
            for row in sheet.rows
            if row.line > heading.line and not _repeats(row, heading) and not _is_rule(row)
        ]
        if _has_row_names(names, rows, source):
            names = ["", *names]
        for row in rows:
            _check_row(row, names, source)
        # A short row may be a note under the table, or have its cells under the wrong headings.
        if short := [row for row in rows if len(row.cells) < heading.width]:
            has = f"this row has only {len(short[0].cells)} of {heading.width} cells"
            warn_of_rows(short, f"{has}; the last are left empty", source)
        padded = [(row.line, row.cells + [""] * (len(names) - len(row.cells))) for row in rows]
        kept = [at for at, name in enumerate(names) if name or any(x[at] for _, x in padded)]
        return Table(
            source,
            distinct_headings([names[at] or f"column{at + 1}" for at in kept]),
            [Row(line, [cells[at] for at in kept]) for line, cells in padded],
        )


def without_notes(sheet: Sheet, heading: Row, opens_with_sentences: bool) -> Sheet:
    """Leave out `# a note`. Keep `#3`, and a sentence that is marked as odd, if the row is full."""
    source = sheet.source
    below = [row for row in sheet.rows if row.line > heading.line]
    marked = [
        row
        for row in below
        if _MARKED.match(row.cells[0]) and not source.at(row.line).text.lstrip().startswith('"')
    ]

    def is_data(row: Row) -> bool:
        is_full = row.width <= len(heading.cells) and len(row.cells) >= heading.width
        return is_full and (opens_with_sentences or not re.match(r"#+\s", row.cells[0]))

    notes = {row.line: row for row in marked if not is_data(row)}
    message = "this line is left out as a comment; if it is a row, take its # away"
    warn_of_rows(list(notes.values()), message, source)
    if len(marked) < len(below):
        message = "this line is read as a row, with its #; if it is a comment, delete it"
        warn_of_rows([row for row in marked if row.line not in notes], message, source)
    return Sheet(source, [row for row in sheet.rows if row.line not in notes])


def distinct_headings(names: Sequence[str]) -> list[str]:
    """Call the second `x` `x_2`."""
    fresh, found = Names(names), dict[str, None]()
    for name in names:
        found[fresh.numbered(name, first=2) if name in found else name] = None
    return list(found)


def _repeats(row: Row, heading: Row) -> bool:
    """Headings that are merged over two rows stand in both, perhaps beside subheadings."""
    same = [cell for cell, name in zip(row.cells, heading.cells, strict=False) if cell == name]
    if row.line == heading.line + 1 and sum(not x.isdigit() for x in same if x) > 1:
        return True
    return row.cells[: row.width] == heading.cells[: heading.width]


def _is_rule(row: Row) -> bool:
    return all(re.fullmatch(r"(:?[-=]{3,}:?)?", cell) for cell in row.cells)


def _has_row_names(names: list[str], rows: list[Row], source: Source) -> bool:
    """R's write.table puts a quoted number before each row, and gives it no heading."""
    return bool(rows) and all(
        len(row.cells) == len(names) + 1 and re.match(r'"\d+"', source.at(row.line).text)
        for row in rows
    )


def _check_row(row: Row, names: list[str], source: Source) -> None:
    named = {cell for cell in set(names).intersection(row.cells) if cell and not cell.isdigit()}
    if len(named) > max(1, len(names) / 2):
        message = "these are the headings of another table; put it in a file of its own"
        raise GramlogError(message, source.at(row.line))
    if row.width > len(names):
        raise GramlogError(
            f"this row has {row.width} cells, but there are {len(names)} headings; "
            "put double quotes around a cell that holds the separator",
            source.at(row.line),
        )
    if any(_holds_rows(cell, len(names)) for cell in row.cells if "\n" in cell):
        message = 'a quote opens here and closes some rows below; write "" for a quote in a cell'
        warn_of_rows([row], message, source)


def warn_of_rows(rows: Sequence[Row], message: str, source: Source) -> None:
    """Name the first, if there is any, and count the others."""
    if rows:
        warn(with_count(message, len(rows)), source.at(rows[0].line))


def _holds_rows(cell: str, width: int) -> bool:
    return width > 1 and any(
        cell.count(mark) >= (width - 1) * cell.count("\n") for mark in SEPARATORS
    )
