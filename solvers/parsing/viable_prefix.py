"""A viable prefix is one that begins some sentence. This is what a search for the longest gives."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol


class ViablePrefix(NamedTuple):
    position: int
    words: list[str]  # sorted
    can_stop: bool
    exact: bool = True  # else the position is an upper bound, and there may be too many words


class Expectations(Protocol):
    def after(self, words: Sequence[str]) -> ViablePrefix: ...
