"""The longest viable prefix of an input, which is the longest that begins some sentence."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol


class ViablePrefix(NamedTuple):
    position: int
    words: list[str]  # sorted
    can_stop: bool
    exact: bool = True  # else the position is an upper bound, and there may be too many words


class Expectations(Protocol):
    def after(self, words: Sequence[str]) -> ViablePrefix: ...
