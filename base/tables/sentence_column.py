"""Find the column of a table that holds the sentences.

item,condition,sentence
1,a,Kim fell                    "Kim fell", with the cells {"item": "1", "condition": "a"}
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from gramlog.base.errors import GramlogError, Source, warn
from gramlog.base.files import decoded_source, is_workbook, nfc
from gramlog.base.limits import Limits
from gramlog.base.tables.reader import (
    SAMPLED_ROWS,
    SEPARATORS,
    Row,
    Sheet,
    Table,
    likeliest_separator,
    read_workbook,
    split_rows,
    warn_of_rows,
    without_notes,
)

Found = tuple[int, str, dict[str, str] | None]  # the line, the sentence and the other cells

_USUAL = ("sentence", "text", "sentences")
_MISSING = ("", "NA", "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!")  # of R, and of spreadsheets
_WHOLE_LINES = "\0"  # a separator that no text holds
_MOST_LISTED = 30
_MOST_TITLES = 10  # lines above the headings, in a file that is not named as a table


def sentence_column(
    data: bytes, name: str, column: str | None, limits: Limits, encoding: str | None
) -> Iterator[Found]:
    wanted = _USUAL if column is None else (_key(column),)
    if is_workbook(data):
        sheets = read_workbook(data, name, limits)
    else:
        source = _unwrapped(decoded_source(data, name, encoding))
        separator = _separator(source, wanted)
        is_headed = separator == _WHOLE_LINES or opens_a_table(source)
        if column is None and not is_headed and _is_prose(source, separator):
            return _lines(source)
        rows = split_rows(source.text, separator or likeliest_separator(source))
        sheets = [Sheet(source, list(rows))]
    headed = [(row, sheet) for sheet in sheets if (row := _heading(sheet.rows, wanted))]
    if not headed:
        return _without_a_heading(sheets, name, column)
    if len(headed) > 1:
        others = ", ".join(sheet.source.name for _, sheet in headed[1:])
        warn(f"only {headed[0][1].source.name} is read, and not {others}; save each by itself")
    heading, sheet = headed[0]
    table = Table.under(heading, without_notes(sheet, heading, _key(heading.cells[0]) in wanted))
    chosen = _chosen(table, heading, column)
    _warn_of_cut_sentences(table, heading, chosen)
    return _cells(table, chosen)


def _unwrapped(source: Source) -> Source:
    """Take off the quotes that a spreadsheet puts around rows that it read as single cells."""
    if not re.match(r'"[^"\n]*[\t,;][^\n]*"\n', source.text):
        return source
    if any(len(row.cells) > 1 for mark in SEPARATORS for row in _first_rows(source, mark)[:1]):
        return source
    inner = Source(source.name, "\n".join(text for _, text, _ in _lines(source)))
    return inner if opens_a_table(inner) else source


def opens_a_table(opening: Source) -> bool:
    """Tell `item,text` from the sentence `Kim sent a letter, text, and a card`."""
    separator = _separator(opening, _USUAL)
    if separator is None or separator == _WHOLE_LINES:
        return False
    rows = _first_rows(opening, separator)
    heading = _heading(rows, _USUAL)
    if heading is None or _filled(heading) < 2 or any(cell.isdigit() for cell in heading.cells):
        return False
    line, at = opening.at(heading.line).text, rows.index(heading)
    fits = [len(row.cells) >= heading.width for row in rows[at + 1 :]]
    if " ||| " in line or at > _MOST_TITLES or 2 * sum(fits) < len(fits):
        return False  # the first is a pair of sentences to align
    if separator == "\t" or not re.search(r"[,;] ", line):
        return True
    is_terse = all(len(cell.split()) < 3 for cell in heading.cells)
    return is_terse and {len(row.cells) for row in rows[at + 1 :]} == {len(heading.cells)}


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _key(heading: str) -> str:
    return " ".join(nfc(heading).casefold().split())


def _first_rows(source: Source, separator: str) -> list[Row]:
    return list(islice(split_rows(source.text, separator), SAMPLED_ROWS))


def _heading(rows: Sequence[Row], wanted: Sequence[str]) -> Row | None:
    """Find the row with a wanted heading. Prefer a row of several cells to a title `Sentences`."""
    first = rows[:SAMPLED_ROWS]
    found = [
        row
        for at, row in enumerate(first)
        for column, cell in enumerate(row.cells)
        if _key(cell) in wanted and not (wanted == _USUAL and _is_a_value(first, at, column))
    ]
    wide = [row for row in found if _filled(row) > 1]
    no_notes = [row for row in wide if not row.cells[0].startswith("# ")]
    return next(iter(no_notes + wide + found), None)


def _is_a_value(rows: Sequence[Row], at: int, column: int) -> bool:
    """Tell whether a cell like `text` is data, as in `1,text,Kim fell`, and not a heading."""
    row = rows[at]
    if any(" " in cell for below in rows[at + 1 :] for cell in below.cells[column : column + 1]):
        return False
    is_in_a_table = at > 0 and _filled(rows[at - 1]) >= _filled(row) > 2
    return is_in_a_table or row.cells[0].isdigit()


def _separator(source: Source, wanted: Sequence[str]) -> str | None:
    """Find the separator that makes a wanted heading a cell."""
    spaced = " " if re.match(r'"[^"\n]*" "', source.text) else ""  # as R writes quoted cells
    alone = None
    for separator in likeliest_separator(source) + SEPARATORS + spaced:
        if heading := _heading(_first_rows(source, separator), wanted):
            if len(heading.cells) > 1:
                return separator
            alone = _WHOLE_LINES
    return alone


def _is_prose(source: Source, separator: str | None) -> bool:
    """Tell whether a .csv file is just sentences, whose commas have a space after them."""
    separator = separator or likeliest_separator(source)
    cut = [row for row in _first_rows(source, separator) if len(row.cells) > 1]
    if not cut:
        return not _has_a_lone_heading(_first_rows(source, separator))
    bare = re.compile(rf"{re.escape(separator)}(?! |$|(?<=\d,)\d{{3}}\b)")
    if separator == "\t" or any(bare.search(source.at(row.line).text) for row in cut):
        return False
    return any(" " in cell for cell in cut[0].cells) or len({len(row.cells) for row in cut}) > 1


def _has_a_lone_heading(rows: Sequence[Row]) -> bool:
    """One word above sentences of several is their heading."""
    has_spaces = [" " in row.cells[0] for row in rows]
    return len(rows) > 1 and rows[0].cells[0].isalpha() and all(has_spaces[1:])


def _lines(source: Source) -> Iterator[Found]:
    filled = {row.line: row.cells[0] for row in split_rows(source.text, _WHOLE_LINES)}
    lines = range(1, len(source.lines) + bool(source.lines[-1]))
    return ((line, filled.get(line, ""), None) for line in lines)


def _without_a_heading(sheets: list[Sheet], name: str, column: str | None) -> Iterator[Found]:
    if not sheets or not sheets[0].rows:
        raise GramlogError(f"{name} is empty")
    source, rows = sheets[0]
    is_a_list = all(row.width == 1 for row in rows) and not _has_a_lone_heading(rows)
    if column is None and is_a_list and len(sheets) == 1:
        return ((row.line, row.cells[0], None) for row in rows)
    first = rows[:SAMPLED_ROWS]
    widths = list(map(_filled, first))
    heading = first[next(at for at, width in enumerate(widths) if 2 * width > max(widths))]
    names = [f'"{cell[:40]}"' for cell in heading.cells if cell]
    listed = ", ".join(names[:_MOST_LISTED]) + ", ..." * (len(names) > _MOST_LISTED)
    wanted = "sentence or text" if column is None else f'"{column}"'
    raise GramlogError(
        f"no column is headed {wanted}; name one of these with --column: {listed}",
        source.at(heading.line),
    )


def _chosen(table: Table, heading: Row, column: str | None) -> str:
    place = table.source.at(heading.line)
    wanted = _USUAL if column is None else (_key(column),)
    names = [cell for key in wanted for cell in heading.cells if _key(cell) == key]
    names = [name for name in names if name == column] or names
    if len(names) > 1 and _key(names[0]) == _key(names[1]):
        raise GramlogError(f'two columns are headed "{names[0]}"; rename one', place)
    worded = [name for name in names if not _is_numbers(table, name)] or names
    if len(worded) > 1:
        message = f'the sentences are taken from "{worded[0]}"; for "{worded[1]}", use --column'
        warn(message, place)
    elif column is None and _is_numbers(table, worded[0]):
        message = f'"{worded[0]}" holds only numbers; name another column with --column'
        warn(message, place)
    return worded[0]


def _is_numbers(table: Table, name: str) -> bool:
    at = table.headings.index(name)
    return bool(table.rows) and all(row.cells[at].isdigit() for row in table.rows)


def _warn_of_cut_sentences(table: Table, heading: Row, name: str) -> None:
    """Warn of an unquoted comma that spills a sentence into the next cell: `Kim fell, Sam left`."""
    at = table.headings.index(name)
    if at + 1 == len(table.headings) or re.search("[,;] ", table.source.at(heading.line).text):
        return

    def goes_on(row: Row) -> bool:
        text, pair = table.source.at(row.line).text, row.cells[at : at + 2]
        return all(pair) and (", ".join(pair) in text or "; ".join(pair) in text)

    if cut := list(filter(goes_on, table.rows)):
        message = (
            f'the sentence is read up to "{cut[0].cells[at + 1][:30]}"; if it goes on, quote it'
        )
        warn_of_rows(cut, message, table.source)


def _cells(table: Table, name: str) -> Iterator[Found]:
    at = table.headings.index(name)
    if not table.rows:
        warn(f"{table.source.name} has headings, but no row under them")
    empty = [row for row in table.rows if row.cells[at] in _MISSING]
    warn_of_rows(empty, f'this row has no sentence under "{name}", and is left out', table.source)
    for line, cells in table.rows:
        row = dict(zip(table.headings, cells, strict=True))
        if (sentence := row.pop(name)) not in _MISSING:
            yield line, sentence, row
