"""Read and write xlsx workbooks, with openpyxl."""

import datetime
import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from gramlog.base.errors import GramlogError, Place
from gramlog.base.files import nfc
from gramlog.base.limits import MEGABYTE, Limits
from gramlog.base.optional import require

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL = 1_048_576, 16_384, 32_767  # Excel's limits
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def read_sheets(
    data: bytes, name: str, limits: Limits
) -> Iterator[tuple[str, dict[int, list[str]]]]:
    """Yield the name of each visible sheet, and its filled rows by their numbers."""
    _check_archive(data, name, limits)
    book = _opened(data, name, data_only=False)
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    computes = any(cell.data_type == "f" for sheet in sheets for cell in _cells(sheet))
    results = _opened(data, name, data_only=True) if computes else book
    for sheet in sheets:
        title = name if len(sheets) == 1 else f"{name}[{sheet.title}]"
        yield title, _rows(sheet, results[sheet.title], title)


def _check_archive(data: bytes, name: str, limits: Limits) -> None:
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        members = []
    if not any(member.filename == "xl/workbook.xml" for member in members):
        raise GramlogError(
            f"{name} is neither text nor a whole xlsx workbook; "
            "if it is .xls or .ods, or has a password, save it as .xlsx or .csv"
        )
    if sum(member.file_size for member in members) > limits.file_size * MEGABYTE:
        raise limits.reached("file_size", f"{name} is larger when unpacked")


def _opened(data: bytes, name: str, data_only: bool) -> Any:
    openpyxl = require("openpyxl", "an xlsx table")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions, which are not read
        try:
            return openpyxl.load_workbook(io.BytesIO(data), data_only=data_only, keep_links=False)
        except Exception as error:  # a damaged file raises whatever its parser met
            raise GramlogError(f"cannot read the workbook {name}: {error}") from None


def _cells(sheet: Any) -> list[Any]:
    """`iter_rows` would make up every empty cell above one that was once formatted."""
    return [cell for _, cell in sorted(sheet._cells.items()) if cell.value is not None]


def _rows(sheet: Any, results: Any, title: str) -> dict[int, list[str]]:
    texts = {}
    for cell in _cells(sheet):
        if cell.row < 1:
            raise GramlogError(f"the workbook {title} is damaged: it has a cell {cell.coordinate}")
        result = results.cell(cell.row, cell.column)
        if result.value is None and result.data_type == "n":
            raise GramlogError(
                f"the formula in {cell.coordinate} has no stored value; "
                "open the workbook in a spreadsheet, and save it",
                Place(title, cell.row, cell.column, str(cell.value)),
            )
        if text := _text(result.value):
            texts[cell.row, cell.column] = text
    filled = sorted({row for row, _ in texts})
    for merged in sheet.merged_cells.ranges:  # as an item's number is, beside its conditions
        if text := texts.get((merged.min_row, merged.min_col), ""):
            below = (row for row in filled if merged.min_row < row <= merged.max_row)
            texts |= {(row, merged.min_col): text for row in below}
    columns = range(1, max((column for _, column in texts), default=0) + 1)
    return {row: [texts.get((row, column), "") for column in columns] for row in filled}


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"  # the digits that a spreadsheet shows
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else nfc(str(value).replace("_x000D_", "")).strip()


def workbook_of(rows: Iterable[Sequence[str | float | None]]) -> bytes:
    """A string stays text, even if it looks like a formula, a date or a number."""
    book = require("openpyxl", "an xlsx table").Workbook()
    sheet = book.active
    sheet.freeze_panes = "A2"
    for number, row in enumerate(rows, 1):
        if number > _MOST_ROWS or len(row) > _MOST_COLUMNS:
            raise GramlogError("this table is larger than a sheet of xlsx can be; write CSV")
        for column, value in enumerate(row, 1):
            _fill(sheet.cell(number, column), value)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _fill(cell: Any, value: str | float | None) -> None:
    if isinstance(value, float) and not math.isfinite(value):
        value = str(value).replace("inf", "Inf")
    elif isinstance(value, int) and abs(value) >= 10**15:  # a cell keeps 15 digits
        value = str(value)
    if not isinstance(value, str):
        cell.value = value
        return
    text = _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], value)
    if len(text) > _LONGEST_CELL:
        raise GramlogError(f"a cell of xlsx holds at most {_LONGEST_CELL:,} characters; write CSV")
    cell.value, cell.data_type, cell.number_format = text, "s", "@"
