"""Find the cells of a file of facts that may not mean what they are read as.

name    age         a heading
Ann     1,200       text, and not the number 1200
Bo      041         text, and not the number 41
Cy      NA          text, which is greater than any number
Total   1200        a spreadsheet's sum
"""

import math
import re
from collections.abc import Callable
from itertools import islice

from gramlog.base.errors import Place, warn
from gramlog.kb.native.fact_table import FactTable

_FORMATTED_NUMBER = re.compile(r"[-+−(]?[$€£]?\d[\d.,'\s]*([eE][-+]?\d+)?[-)%$€£]?")
_MISSING = re.compile(
    r"|[-–—.?]+|#?n[./]?a\.?|<na>|nan|null|none|nil|missing|\\n|#[a-z/0]+[!?]", re.IGNORECASE
)
_DECIMAL = re.compile(r"-?[0-9]*\.?[0-9]+")
_TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)
_NUMBERS_TO_A_WORD, _FEW_WORDS = 4, 100  # with more words, a column is not one of numbers
_USUAL_HEADING = re.compile(
    r"(from|to|source|target|src|dst|start|end|parent|child|head|dependent|subject|object|name|id"
    r"|node|word|lemma|tag|label|category|key|value|weight|col|column)[ _]?(id|\d*)",
    re.IGNORECASE,
)


def has_heading(rows: FactTable) -> bool:
    """A heading looks like any other row, unless it stands over numbers or has the usual names."""
    if len(rows) < 2:
        return False
    first = rows[0]
    for column, cell in enumerate(first):
        if isinstance(cell, str) and not _is_like_a_number(cell):
            all_text = len(first) > 1 and all(isinstance(each, str) for each in first)
            if (len(rows) > 2 or all_text) and _holds_numbers(rows, column):
                return True
    names = [cell for cell in first if isinstance(cell, str) and _USUAL_HEADING.fullmatch(cell)]
    if len(first) == 1:  # a list may well begin with "head" or "to"
        names = [name for name in names if name.lower() in ("name", "id")]
    return len(names) == len(first) and all(rows.occurrences(name) == 1 for name in names)


def warn_of_numbers_as_text(
    rows: FactTable, start: int, place: Callable[[int, int], Place]
) -> None:
    """Look from the row `start` on. `place` takes the numbers of a row and a column."""
    for column in range(rows.width):
        words = (cell for cell in rows.texts(column, start) if not _is_like_a_number(cell[1]))
        most = min((len(rows) - start) // _NUMBERS_TO_A_WORD, _FEW_WORDS)
        if len(strays := list(islice(words, most + 1))) > most:
            continue
        missing = [cell for cell in rows.texts(column, start) if _MISSING.fullmatch(cell[1])]
        formatted = (c for c in rows.texts(column, start) if _FORMATTED_NUMBER.fullmatch(c[1]))
        doubts = dict.fromkeys(strays[:1], "it stands among numbers, and is greater than them all")
        if first := next(formatted, None):
            doubts[first] = "integers are plain digits, as in 1200 or -3" + (
                ", with no 0 in front" if first[1].isdigit() else ""
            )
        if 0 < len(missing) < len(rows) - start:
            more = f" (and {len(missing) - 1:,} more in this column)" * (len(missing) > 1)
            doubts[missing[0]] = (
                f"it is not a missing number, and text is greater than any number{more}; "
                "leave out the row, or test for this text in the rules"
            )
        for (number, text), advice in doubts.items():
            message = f"{text or 'this empty cell'} is read as text; {advice}"
            warn(message, place(number, column))


def warn_of_total(rows: FactTable, place: Callable[[int, int], Place]) -> None:
    """The word is common in a corpus, so the numbers above it must add up too."""
    if len(rows) < 3 or not rows.width or not _TOTAL.fullmatch(str((last := rows[-1])[0])):
        return
    for column, total in enumerate(last):
        cells = (float(row[column]) for row in rows if _DECIMAL.fullmatch(str(row[column])))
        if _DECIMAL.fullmatch(str(total)) and math.isclose(sum(cells), 2 * float(total)):
            message = "this row looks like a total, but it is read as a fact"
            warn(message, place(len(rows) - 1, 0))
            return


def _is_like_a_number(text: str) -> bool:
    return bool(_MISSING.fullmatch(text) or _FORMATTED_NUMBER.fullmatch(text))


def _holds_numbers(rows: FactTable, column: int) -> bool:
    """Below the first row."""
    missing = 0
    for _, text in rows.texts(column, 1):
        if not _is_like_a_number(text):
            return False
        missing += bool(_MISSING.fullmatch(text))
    return missing < len(rows) - 1
