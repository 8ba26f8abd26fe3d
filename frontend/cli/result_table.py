"""Turn a command's JSON records into a table, and print it as CSV or xlsx.

{"sentence": "a", "next": [{"word": "b"}, {"word": "c"}]}       sentence,word
                                                                "a","b"
                                                                "a","c"
"""

import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gramlog.base.tables.reader import distinct_headings
from gramlog.base.tables.writer import Cell, CsvLines, UserCell

_Row = dict[str, Cell]


class ResultTable:
    """The cells of the input's row come first, and then the command's own."""

    def __init__(self, format: str, keep_formulas: bool) -> None:
        self._is_workbook = format == "xlsx"
        self._lines = CsvLines("\t" if format == "tsv" else ",", keep_formulas)
        self._waiting: list[tuple[Mapping[str, str], _Row]] = []
        self._columns: Sequence[str] | None = None
        self._is_headed = False

    def fix_columns(self, columns: Sequence[str]) -> None:
        """Take rows in place of records. As the heading is known, they need not wait."""
        self._columns = columns

    def add_row(self, given: Mapping[str, str] | None, own: _Row) -> None:
        self._waiting.append((given or {}, own))
        if self._columns is not None and not self._is_workbook:
            self._print_lines()

    def add_record(self, given: Mapping[str, str] | None, record: Mapping[str, Any]) -> None:
        for row in _rows_of(record) if self._columns is None else ():
            self.add_row(given, row)

    def finish(self) -> str | None:
        """Give the first cell that got an apostrophe, if any did."""
        if self._is_workbook:
            from gramlog.base.tables.workbooks import workbook_of

            heading, rows = self._taken()
            values = [[x.value if isinstance(x, UserCell) else x for x in row] for row in rows]
            sys.stdout.buffer.write(workbook_of([heading, *values]))
        else:
            self._print_lines()
        return self._lines.first_escaped

    def _print_lines(self) -> None:
        heading, rows = self._taken()
        if heading and not self._is_headed:
            print(self._lines.heading(heading))
            self._is_headed = True
        for row in rows:
            print(self._lines.row(row))

    def _taken(self) -> tuple[list[str], list[list[Cell]]]:
        waiting, self._waiting = self._waiting, []
        own = self._columns or list(dict.fromkeys(key for _, row in waiting for key in row))
        rows = [[*map(UserCell, given.values()), *map(row.get, own)] for given, row in waiting]
        if self._is_headed:
            return [], rows
        names = [
            f"row.{name}" if name in own else name for given, _ in waiting[:1] for name in given
        ]
        return distinct_headings([*names, *own]), rows


def _rows_of(record: Mapping[str, Any]) -> Iterator[_Row]:
    """Give a row for each object in the record's first list of objects."""
    listed = next((key for key, value in record.items() if _holds_objects(value)), None)
    shared = {key: _cell(value) for key, value in record.items() if key != listed and value != []}
    for item in record[listed] if listed else [{}]:
        yield shared | {f"{listed}.{k}" if k in record else k: _cell(v) for k, v in item.items()}


def _holds_objects(value: object) -> bool:
    return isinstance(value, list | tuple) and bool(value) and isinstance(value[0], dict)


def _cell(value: Any) -> Cell:
    if not isinstance(value, list | tuple | dict):
        return value  # type: ignore[no-any-return]
    if not isinstance(value, dict) and all(str(x).split() == [x] for x in value):
        return " ".join(value)
    return json.dumps(value, ensure_ascii=False)
