"""Results as pandas frames. A column has the name and the values of its key in JSON.

A call that gives a list, a dict or an iterator gives one of these, which adds only `to_pandas`.
An item is a dict or a tuple of its cells, or gives them from its method `_cells`.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Self, TypeVar

from gramlog.base.optional import require
from gramlog.base.stored import stored

T = TypeVar("T")
K = TypeVar("K")


def data_frame(items: Iterable[Any], columns: Sequence[str]) -> Any:
    pandas = require("pandas", "making a DataFrame")
    rows = [_cells(item) for item in items]
    try:
        return pandas.DataFrame(rows, index=range(len(rows)), columns=list(columns))
    except OverflowError:  # a count of trees may be beyond any float
        return pandas.DataFrame(rows, columns=list(columns), dtype=object)


def _cells(item: Any) -> tuple[Any, ...]:
    if hasattr(item, "_cells"):
        return tuple(item._cells())
    if isinstance(item, Mapping):
        return tuple(item.values())
    first, *rest = item  # an answer may be paired with its value
    return (*first.values(), *rest) if isinstance(first, Mapping) else (first, *rest)


@stored("Rows")
class Rows(list[T]):
    """A list that `to_pandas` turns into a table."""

    def __init__(self, items: Iterable[T] = (), columns: Sequence[str] = ()) -> None:
        super().__init__(items)
        self._columns = columns

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return Rows(found, self._columns) if isinstance(index, slice) else found

    def to_pandas(self) -> Any:
        """Give a DataFrame with a row for each item."""
        return data_frame(self, self._columns)

    def _stored(self) -> dict[str, Any]:
        return {"items": list(self), "columns": tuple(self._columns)}


@stored("KeyedRows")
class KeyedRows(dict[K, T]):
    """A dict that `to_pandas` turns into a table."""

    def __init__(self, items: Any = (), columns: Sequence[str] = ()) -> None:
        super().__init__(items)
        self._columns = columns

    def to_pandas(self) -> Any:
        """Give a DataFrame with a row for each key. A tuple takes a column for each part."""
        keys = (key if isinstance(key, tuple) else (key,) for key in self)
        width = len(self._columns) - 1
        rows = (
            (*key, *[None] * (width - len(key)), value)
            for key, value in zip(keys, self.values(), strict=True)
        )
        return data_frame(rows, self._columns)

    def _stored(self) -> dict[str, Any]:
        return {"items": dict(self), "columns": tuple(self._columns)}


class LazyRows(Iterator[T]):
    """An iterator that `to_pandas` turns into a table."""

    def __init__(self, items: Iterator[T], columns: Sequence[str]) -> None:
        self._items, self._columns = items, columns

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> T:
        return next(self._items)

    def close(self) -> None:
        """Stop early, as a generator does."""
        self._items = iter(())

    def to_pandas(self) -> Any:
        """Give a DataFrame with a row for each item that has not yet been taken. They stay."""
        self._items = iter(items := list(self))
        return data_frame(items, self._columns)

    def __repr__(self) -> str:
        return f"<iterator of rows: {', '.join(self._columns)}>"
