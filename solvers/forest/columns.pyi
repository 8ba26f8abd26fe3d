from collections.abc import Iterable
from decimal import Decimal

from gramlog.base.limits import Limits

class ClauseTable:
    def __init__(
        self, lefts: int, heads: int, clauses: list[tuple[int, int, int, Decimal]], limits: Limits
    ) -> None: ...

class Column:
    def read(self, copies: ClauseTable) -> tuple[float, dict[int, float]]: ...

class ColumnProgram:
    def __init__(
        self, copies: ClauseTable, joins: ClauseTable, guards: list[int], kept: Iterable[int]
    ) -> None: ...
    def advance(self, last: Column, inputs: Iterable[int]) -> Column: ...
