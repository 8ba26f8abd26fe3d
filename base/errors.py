"""Errors and warnings that say where they happened.

english.pcfg:12:20: this rule has no weight, but the rule on line 3 has one
  NP -> Det N [0.6] | 'tea'
                      ^
"""

import sys
import warnings
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import astuple, dataclass
from functools import cached_property
from itertools import accumulate
from types import FrameType
from typing import TYPE_CHECKING, Any, Self

from gramlog.base.stored import stored

if TYPE_CHECKING:
    from lark import Token

_EXCERPT_RADIUS = 70
_LEAST_LIKENESS = 59  # per cent; just under what difflib asks
_SHORTLIST = 100


@stored("Source")
@dataclass(frozen=True)
class Source:
    """A text, and the name by which messages call it."""

    name: str
    text: str

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @property
    def sample(self) -> str:
        """The start of the text: enough to guess its format from."""
        return self.text[:20_000]

    def at(self, line: int, column: int | None = None) -> "Place":
        """Lines and columns count from 1. With no column, point at the line's first token."""
        text = self.lines[line - 1] if 1 <= line <= len(self.lines) else ""
        return Place(self.name, line, column or len(text) - len(text.lstrip()) + 1, text)

    def at_token(self, token: "Token", offset: int = 0) -> "Place":
        return self.at(token.line or 1, (token.column or 1) + offset)

    def at_offset(self, offset: int) -> "Place":
        """Point at a character, counting from 0 through the whole text."""
        line = bisect_right(self._line_starts, offset)
        return self.at(line, offset - self._line_starts[line - 1] + 1)

    @cached_property
    def _line_starts(self) -> list[int]:
        return [*accumulate((len(line) + 1 for line in self.lines[:-1]), initial=0)]


@dataclass(frozen=True)
class Place:
    file: str
    line: int
    column: int
    text: str

    def describe(self, message: str) -> str:
        heading = f"{self.file}:{self.line}:{self.column}: {message}"
        if not self.text.strip():
            return heading
        text = "".join(char if char.isprintable() else " " for char in self.text)
        before, after = text[: self.column - 1], text[self.column - 1 :].rstrip()
        if len(before) > _EXCERPT_RADIUS:
            before = "..." + before[-_EXCERPT_RADIUS:]
        if len(after) > _EXCERPT_RADIUS:
            after = after[:_EXCERPT_RADIUS] + "..."
        return f"{heading}\n  {before}{after}\n  {' ' * display_width(before)}^"


class _Located(Exception):
    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message, place)
        self.message = message
        self.place = place
        self.file = place.file if place else None
        self.line = place.line if place else None
        self.column = place.column if place else None

    def __str__(self) -> str:
        return self.place.describe(self.message) if self.place else self.message

    def _stored(self) -> dict[str, Any]:
        """`attributes` has any notes that were added."""
        attributes = {name: value for name, value in vars(self).items() if name != "place"}
        return {"place": self.place and astuple(self.place), "attributes": attributes}

    @classmethod
    def _restored(cls, place: tuple[Any, ...] | None, attributes: dict[str, Any]) -> Self:
        fault = cls(attributes["message"], Place(*place) if place else None)
        vars(fault).update(attributes)
        return fault


@stored("GramlogError")
class GramlogError(_Located):
    """Any error of gramlog's. It has a `message`.

    One in a file also has `file`, `line` and `column`, which count from 1 and are otherwise None,
    and `str()` then shows the line itself.
    """


@stored("LimitError")
class LimitError(GramlogError):
    """A `GramlogError` for a limit that was reached. Its message says how to raise the limit."""


@stored("GramlogWarning")
class GramlogWarning(_Located, UserWarning):
    """Input that can be read, but is probably not what its author meant.

    It goes through Python's `warnings`, and has the attributes of a `GramlogError`.
    """


@stored("GramlogNotice")
class GramlogNotice(GramlogWarning):
    """A guess of gramlog's that is probably right, reported so that the user can check it."""


def warn(message: str, place: Place | None = None) -> None:
    emit(GramlogWarning(message, place))


def notify(message: str, place: Place | None = None) -> None:
    emit(GramlogNotice(message, place))


def emit(warning: GramlogWarning) -> None:
    """Warn at the line of the user's own program that called gramlog."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "gramlog":
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def display_width(text: str) -> int:
    """Count the terminal cells that the text takes."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def padded(text: str, width: int) -> str:
    """Do as `str.ljust` does, in terminal cells."""
    return text + " " * (width - display_width(text))


def near_spellings(name: str, known: Iterable[str], count: int = 3) -> list[str]:
    """Find the known names most like this one, ignoring case.

    rapidfuzz searches them all, by letters in common. difflib, which is slow but asks for runs of
    letters, ranks the best of those.
    """
    from difflib import get_close_matches

    from rapidfuzz import fuzz, process

    wanted, names = name.casefold()[:100], list(known)
    folded = [each.casefold() for each in names]
    alike = process.extract(
        wanted, folded, scorer=fuzz.ratio, score_cutoff=_LEAST_LIKENESS, limit=None
    )
    shortlist = sorted({(likeness, text) for text, likeness, _ in alike})[-_SHORTLIST:]
    matches = get_close_matches(wanted, [text for _, text in shortlist], count)
    found = sorted((matches.index(text), names[at]) for text, _, at in alike if text in matches)
    return [each for _, each in found[:count]]


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """Give the end of a message that suggests near spellings, or nothing."""
    matches = near_spellings(name, known)
    return f"; did you mean {' or '.join(matches)}?" if matches else ""
