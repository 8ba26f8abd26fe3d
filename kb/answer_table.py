"""The answers to a goal, kept as the engine gave them until someone asks for Python objects."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from gramlog.base.limits import Limits
from gramlog.base.optional import require
from gramlog.base.stored import stored
from gramlog.kb.language.terms import Row
from gramlog.kb.native.fact_table import FactTable

if TYPE_CHECKING:
    from numpy.typing import NDArray


@stored("AnswerTable", shared=True)
class AnswerTable:
    """Sorted rows, with a column for each of `variables`. It can be given as facts in turn."""

    def __init__(self, variables: Sequence[str], rows: FactTable) -> None:
        self.variables, self._rows = tuple(variables), rows

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)

    def __repr__(self) -> str:
        return f"<AnswerTable: variables ({', '.join(self.variables)}), rows {len(self):,}>"

    def to_numpy(self) -> "NDArray[Any]":
        """Give a matrix of int64, or of objects if there is a string."""
        import numpy as np

        columns = self._columns()
        array = np.empty((len(self), len(columns)), np.result_type(np.int64, *columns))
        for at, column in enumerate(columns):
            array[:, at] = column
        return array

    def to_pandas(self) -> Any:
        """Give a DataFrame. A column that has no string is of int64."""
        pandas = require("pandas", "making a DataFrame")
        columns = dict(zip(self.variables, self._columns(), strict=True))
        return pandas.DataFrame(columns, index=range(len(self)), copy=False)

    def _columns(self) -> list["NDArray[Any]"]:
        import numpy as np

        return [
            np.array(column, object)
            if isinstance(column, list)
            else np.frombuffer(column, np.int64)
            for column in map(self._rows.column, range(len(self.variables)))
        ]

    def _written(self, frame: Sequence[str], spell: Callable[[str], str]) -> Iterator[str]:
        from gramlog.kb.native.table_writer import written

        return written(self._rows, frame, spell)

    def _stored(self) -> dict[str, Any]:
        return {"variables": self.variables, "rows": list(self)}

    @classmethod
    def _restored(cls, variables: tuple[str, ...], rows: list[Row]) -> "AnswerTable":
        room = Limits(facts=max(len(rows), Limits.facts))
        return cls(variables, FactTable(len(variables), room, rows))
