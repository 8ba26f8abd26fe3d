"""Take facts from a numpy array or a pandas frame, a column at a time."""

import sys
from collections.abc import Callable
from typing import Any

from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.kb.language.terms import LARGEST_INTEGER, Constant
from gramlog.kb.native.fact_table import FactTable


def is_array(given: Any) -> bool:
    """Whoever made one has imported its library."""
    kinds = [("numpy", "ndarray"), ("pandas", "DataFrame"), ("pandas", "Series")]
    if not any(isinstance(given, getattr(sys.modules.get(name), kind, ())) for name, kind in kinds):
        return False
    first = next(iter(given), None) if given.ndim == 1 and not _fields(given) else None
    return not isinstance(first, tuple | list | sys.modules["numpy"].ndarray)  # or a list of rows


def table_of_array(
    given: Any, name: str, checked: Callable[[list[Any]], list[Constant]], limits: Limits
) -> FactTable:
    """`checked` is for the columns that do not plainly hold integers."""
    import numpy as np

    if given.ndim not in (1, 2):
        raise GramlogError(f"the facts of {name} must have one or two dimensions, not {given.ndim}")
    columns: list[Any] = []
    for label, column in columns_of(given):
        missing = column.isna() if hasattr(column, "isna") else getattr(column, "mask", False)
        if np.any(missing):
            raise GramlogError(
                f"the facts of {name} lack a value in column {label}, row {np.argmax(missing)}; "
                "drop such rows, or fill them"
            )
        values = np.asarray(column)
        if values.dtype.kind in "mM":  # `tolist` would make integers of some
            raise GramlogError(f"the facts of {name} must hold strings and integers, not times")
        is_plain = values.dtype.kind in "iu" and all(
            abs(int(end)) <= LARGEST_INTEGER
            for end in (values.min(initial=0), values.max(initial=0))
        )
        columns.append(
            np.ascontiguousarray(values, np.int64) if is_plain else checked(values.tolist())
        )
    table = FactTable(len(columns), limits)
    table.add_columns(columns, len(given))
    return table


def columns_of(given: Any) -> list[tuple[Any, Any]]:
    if hasattr(given, "columns"):
        return list(given.items())
    if fields := _fields(given):
        return [(field, given[field]) for field in fields]
    return [(0, given)] if given.ndim == 1 else list(enumerate(_plain(given).T))


def _plain(array: Any) -> Any:
    """The rows of a matrix are matrices."""
    return getattr(array, "A", array)


def _fields(array: Any) -> tuple[str, ...]:
    return getattr(array.dtype, "names", None) or ()
