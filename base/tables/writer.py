"""Write rows as CSV that R, pandas and spreadsheets all read as it stands.

Text is quoted, and the special values are NA, Inf, -Inf, TRUE and FALSE. pandas also takes the
words "NA" and "null" for missing, unless it is given converters={"word": str}.
"""

import re
from collections.abc import Iterable

Cell = str | float | None

_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]{1,15})?")
_PLAIN_HEADING = re.compile(r"\w[\w.]*")
_FORMULA = re.compile(r"[\t\r]|\s*[-+=@－＋＝＠]")
# A sign before a number or before letters can call no function and name no cell.
_HARMLESS = re.compile(r"[-+=@]+|[-+]([0-9.,]+([eE][-+]?[0-9]+)?%?|[^\x00-&(-,.-@\[-`{-\x7f]+)")


class UserCell(str):
    """A cell of the user's own table. It is written as a number if it is spelt as one."""

    __slots__ = ()

    @property
    def value(self) -> Cell:
        if not _NUMBER.fullmatch(self) or len(self) > 16:
            return str(self) or None
        return float(self) if "." in self else int(self)


def is_formula(text: str) -> bool:
    """Tell whether a spreadsheet would run this cell. `-1.5`, `-ed` and `-LRB-` are harmless."""
    return bool(_FORMULA.match(text)) and not _HARMLESS.fullmatch(text)


class CsvLines:
    """A formula gets a leading apostrophe, which makes it text. `first_escaped` is the first."""

    def __init__(self, separator: str, keep_formulas: bool) -> None:
        self._separator, self._keep_formulas = separator, keep_formulas
        self.first_escaped: str | None = None

    def heading(self, names: Iterable[str]) -> str:
        cells = (name if _PLAIN_HEADING.fullmatch(name) else self._text(name) for name in names)
        return self._separator.join(cells)

    def row(self, cells: Iterable[Cell]) -> str:
        return self._separator.join(map(self._cell, cells))

    def _cell(self, value: Cell) -> str:
        if isinstance(value, UserCell) and not isinstance(value.value, str):
            return value
        if isinstance(value, str):
            return self._text(value)
        if isinstance(value, float):
            return f"{value:.12g}".replace("inf", "Inf")
        return "NA" if value is None else str(value).upper()

    def _text(self, text: str) -> str:
        if not self._keep_formulas and is_formula(text):
            self.first_escaped = self.first_escaped or text
            text = f"'{text}"
        return '"' + text.replace('"', '""') + '"'
