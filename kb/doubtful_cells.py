"""Find the cells of a file of facts that may not mean what they are read as.

name    age         a heading
Ann     1,200       text, and not the number 1200
Cy      NA          text, which is greater than any number
"""

import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from gramlog.base.errors import GramlogWarning, Place
from gramlog.kb.language.terms import Row

_FORMATTED_NUMBER = re.compile(r"(?![0-9]+$)[-+−(]?[$€£]?\d[\d.,'\s]*([eE][-+]?\d+)?[-)%$€£]?")
_MISSING = re.compile(
    r"|[-–—.?]+|#?n[./]?a\.?|<na>|nan|null|none|nil|missing|\\n|#[a-z/0]+[!?]", re.IGNORECASE
)
_USUAL_HEADING = re.compile(
    r"(from|to|source|target|src|dst|start|end|parent|child|head|dependent|subject|object|name|id"
    r"|node|word|lemma|tag|label|category|key|value|weight|col|column)[ _]?(id|\d*)",
    re.IGNORECASE,
)


def has_heading(rows: Sequence[Row]) -> bool:
    """A heading looks like any other row, unless it stands over numbers or has the usual names."""
    if len(rows) < 2:
        return False
    first = rows[0]
    for column, cell in enumerate(first):
        if isinstance(cell, str) and not _is_like_a_number(cell):
            all_text = len(first) > 1 and all(isinstance(each, str) for each in first)
            if (len(rows) > 2 or all_text) and _holds_numbers(rows, column, 1):
                return True
    names = [cell for cell in first if isinstance(cell, str) and _USUAL_HEADING.fullmatch(cell)]
    return len(set(names)) == len(first) > 1 and all(
        name not in _texts(rows, column, 1) for name in names for column in range(len(first))
    )


def warn_of_numbers_as_text(
    rows: Sequence[Row], start: int, place: Callable[[int, int], Place]
) -> None:
    """Look from the row `start` on. `place` takes the numbers of a row and a column."""
    for column in range(len(rows[0]) if rows else 0):
        if not all(map(_is_like_a_number, _texts(rows, column, start))):
            continue
        texts = list(_texts(rows, column, start))
        missing = [text for text in texts if _MISSING.fullmatch(text)]
        formatted = [text for text in texts if not _MISSING.fullmatch(text)]
        messages = {}
        if formatted:
            messages[formatted[0]] = "integers are plain digits, as in 1200 or -3"
        if missing and len(missing) < len(rows) - start:
            more = f", here and {len(missing) - 1:,} more" * (len(missing) > 1)
            messages[missing[0]] = (
                f"it is not a missing number, and text is greater than any number{more}; "
                "leave out the row, or test for this text in the rules"
            )
        for text, advice in messages.items():
            number = next(n for n, row in enumerate(rows) if n >= start and row[column] == text)
            message = f"{text or 'this empty cell'} is read as text; {advice}"
            warnings.warn(GramlogWarning(message, place(number, column)), stacklevel=2)


def _is_like_a_number(text: str) -> bool:
    return bool(_MISSING.fullmatch(text) or _FORMATTED_NUMBER.fullmatch(text))


def _holds_numbers(rows: Sequence[Row], column: int, start: int) -> bool:
    texts = _texts(rows, column, start)
    if (first := next(texts, None)) is None:
        return True
    return all(map(_is_like_a_number, chain([first], texts))) and any(
        not _MISSING.fullmatch(str(rows[n][column])) for n in range(start, len(rows))
    )


def _texts(rows: Sequence[Row], column: int, start: int) -> Iterator[str]:
    return (cell for row in rows[start:] if isinstance(cell := row[column], str))
