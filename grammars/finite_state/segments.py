"""Cut phonetic text into segments: a letter with its diacritics, or two under a tie bar.

tʰãːt͡ʃ        tʰ  ãː  t͡ʃ
"""

import re
from collections.abc import Container, Iterable

TIES = "\u035c\u0361"
# `mark_size` in native/lookup.pyx has the same ranges.
COMBINING = "\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff\ufe20-\ufe2f"
# These add the raised letters and length marks of the IPA, but not its stress marks.
_MARKS = (
    f"{COMBINING}\u02b0-\u02b8\u02bc\u02c0\u02c1\u02d0\u02d1\u02de\u02e0-\u02e4\u207f"
    "\u1d2c-\u1d61\u1d9b-\u1dbf"
)
DIACRITIC = re.compile(f"[{_MARKS}]")
SEGMENT = re.compile(rf"\S(?:[{TIES}]\w|[{_MARKS}])*")


def is_letter(symbol: str) -> bool:
    return symbol[:1].isalnum() and SEGMENT.fullmatch(symbol) is not None


def joined(symbols: Iterable[str], alphabet: Container[str]) -> list[str]:
    """Give each diacritic to the symbol before it, unless the alphabet has it by itself."""
    found: list[str] = []
    for symbol in symbols:
        is_bound = DIACRITIC.match(symbol) and symbol not in alphabet
        if found and (is_bound or found[-1][-1] in TIES):
            found[-1] += symbol
        else:
            found.append(symbol)
    return found
