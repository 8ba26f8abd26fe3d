"""Why a text is rejected, under a grammar that reads characters and not words.

rejected: "[1, 2 3]"
  [1, 2 3]
        ^ at column 7 the grammar expects: ",", "]"
"""

import json
from dataclasses import dataclass

from gramlog.base.errors import Source
from gramlog.base.stored import stored
from gramlog.solvers.parsing.rejection import Rejection

_MOST_SHOWN = 80


@stored("TextRejection")
@dataclass(frozen=True)
class TextRejection(Rejection):
    """Its words are the characters."""

    named: frozenset[str] = frozenset()  # what `expected` has that is not literal text

    @property
    def helpful_options(self) -> list[str]:
        return []

    def __str__(self) -> str:
        text = "".join(self.words)
        opening = "".join(c if c.isprintable() else " " for c in text[:_MOST_SHOWN])
        heading = f'rejected: "{opening}{"..." * (len(text) > _MOST_SHOWN)}"'
        if self.position is None:
            return "\n".join([heading, *self._fault()])
        place = Source("", text).at_offset(self.position)
        _, *excerpt = place.describe("").split("\n")
        where = f"column {place.column}"
        where = f"at line {place.line}, {where}" if "\n" in text else f"at {where}"
        where = "at the end" if text and self.position == len(text) else where
        listed = [
            each if each in self.named else json.dumps(each, ensure_ascii=False)
            for each in self.expected
            if each is not None
        ]
        expectation = self._expectation(where, listed, "text")
        return "\n".join([heading, *(excerpt or [" "])]) + f" {expectation}"
