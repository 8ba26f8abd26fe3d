"""Phrases that many messages share."""

from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")

_LISTED = 3


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """Give "1 rule" or "1,200 rules"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def with_count(message: str, count: int) -> str:
    """Let the message for the first of several faults of a kind stand for them all."""
    return f"{message} (and {count - 1:,} more like it)" if count > 1 else message


def shortened(text: str, length: int = 200) -> str:
    return text if len(text) <= length else text[:length] + "..."


def listed(items: Sequence[Item], write: Callable[[Item], str]) -> str:
    """Name the first few, and count the rest."""
    rest = f" and {len(items) - _LISTED:,} more" if len(items) > _LISTED else ""
    return ", ".join(map(write, items[:_LISTED])) + rest
