"""Turn a sentence as people type it into the words of a grammar.

    "Kim's dog barks."    Kim 's dog barks .

What the grammar knows is never spoilt: "Kim" keeps its capital and "Mr." its stop if the grammar
has only those spellings, and a full stop is left out if the grammar has none.
"""

import re
import unicodedata
from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

from gramlog.grammars.tree import TREEBANK_BRACKETS

_CLITIC = re.compile(r"(.+?)(n['’]t|['’](?:s|m|d|re|ve|ll))", re.IGNORECASE)
_JOINS_LETTERS = frozenset("-‐‑'’.&")
_JOINS_DIGITS = frozenset(".,:")
_PROSE_MARKS = frozenset(".,;:!?…¿¡\"'`“”‘’„‚«»‹›—–。、，！？；：「」،؟।")
_LONGEST_KNOWN = 8  # pieces in a word such as "U.S.A." that is looked up whole


class Tokenizer(NamedTuple):
    lower: bool = False
    tokenize: bool = False

    def words(self, typed: Iterable[str], known: Container[str]) -> tuple[str, ...]:
        """Take what stands between spaces, and the words of the grammar."""
        if self.tokenize:
            return tuple(word for chunk in typed for word in self._split(chunk, known))
        return tuple(self._known_as(word, known) or self._cased(word) for word in typed)

    def letters(self, typed: tuple[str, ...], known: Container[str]) -> tuple[str, ...]:
        return tuple("".join(Tokenizer(lower=True).words(typed, known))) if self.lower else typed

    def _cased(self, word: str) -> str:
        return word.lower() if self.lower else word

    def _known_as(self, word: str, known: Container[str]) -> str | None:
        spellings = [self._cased(word), word]
        if self.tokenize:
            spellings += [spelling.replace("’", "'") for spelling in spellings]
            spellings.append(TREEBANK_BRACKETS.get(word, word))
        return next((spelling for spelling in spellings if spelling in known), None)

    def _split(self, chunk: str, known: Container[str]) -> Iterator[str]:
        """Take the longest run of pieces that the grammar knows, and else one piece."""
        if whole := self._known_as(chunk, known):
            yield whole
            return
        pieces, start = _pieces(chunk), 0
        while start < len(pieces):
            for end in range(min(len(pieces), start + _LONGEST_KNOWN), start, -1):
                if word := self._known_as("".join(pieces[start:end]), known):
                    yield word
                    break
            else:
                yield from self._unknown(pieces[start], known, opens=start == 0)
            start = end

    def _unknown(self, piece: str, known: Container[str], opens: bool) -> list[str]:
        if piece in '"“”':
            quotes = ['"', "``" if opens or piece == "“" else "''"]
            return [quote for quote in quotes if quote in known][:1]
        if piece in _PROSE_MARKS:
            return []
        parts = [self._known_as(part, known) for part in _pieces(piece, join=False)]
        if all(parts):  # "1-2" in a grammar of arithmetic
            return list(filter(None, parts))
        clitic = _CLITIC.fullmatch(piece)
        halves = clitic.groups() if clitic else (piece,)
        return [self._known_as(half, known) or self._cased(half) for half in halves]


def _pieces(chunk: str, join: bool = True) -> list[str]:
    """Cut into runs of letters and single marks. With `join`, a mark inside a word stays there."""
    pieces: list[list[str]] = []
    in_word = False
    for index, char in enumerate(chunk):
        before, after = chunk[index - 1], chunk[index + 1 : index + 2]
        belongs = _is_letter(char) or (join and in_word and _joins(before, char, after))
        if not (belongs and in_word):
            pieces.append([])
        pieces[-1].append(char)
        in_word = belongs
    return ["".join(piece) for piece in pieces]


def _is_letter(char: str) -> bool:
    """Digits, accents and the invisible joiners of some scripts count too."""
    category = unicodedata.category(char)
    return category[0] in "LNM" or category in ("Pc", "Cf")


def _joins(before: str, mark: str, after: str) -> bool:
    if mark in _JOINS_DIGITS and before.isdigit() and after.isdigit():
        return True
    return mark in _JOINS_LETTERS and bool(after) and _is_letter(after)
