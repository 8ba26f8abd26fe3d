"""Make named tuples by the hundred thousand."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

Record = TypeVar("Record", bound=tuple[Any, ...])


def maker(kind: type[Record]) -> Callable[[Iterable[object]], Record]:
    """Give a constructor that takes one iterable of all the fields, and runs no Python code."""
    return partial(tuple.__new__, kind)
