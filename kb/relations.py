"""Relations in Python, indexed on demand, for proofs, single goals and the pyDatalog engine."""

from collections.abc import Callable, Mapping, Sequence
from operator import itemgetter
from typing import Any

from gramlog.kb.language.terms import Constant, Row
from gramlog.kb.model import Model

GIVEN = -1  # the time of a fact that was there before any was derived


class Relations(Model):
    """`load` gives the rows of a predicate, each with its time, when they are first needed."""

    def __init__(self, load: Callable[[str], Mapping[Row, int]]) -> None:
        self._load = load
        self._tables: dict[str, Mapping[Row, int]] = {}
        self._indexes: dict[tuple[str, tuple[int, ...]], dict[Any, list[Row]]] = {}

    def table(self, predicate: str) -> Mapping[Row, int]:
        if predicate not in self._tables:
            self._tables[predicate] = self._load(predicate)
        return self._tables[predicate]

    def rows(self, predicate: str) -> list[Row]:
        return list(self.table(predicate))

    def times(self, predicate: str) -> list[int]:
        return list(self.table(predicate).values())

    def lookup(self, predicate: str, pattern: Sequence[Constant | None]) -> Sequence[Row]:
        """Give the facts that have the pattern's constants, in constant time. None matches all."""
        table = self.table(predicate)
        known = tuple(value for value in pattern if value is not None)
        if len(known) == len(pattern):
            return [known] if known in table else []
        columns = tuple(column for column, value in enumerate(pattern) if value is not None)
        key = itemgetter(*columns) if columns else lambda row: ()
        if (predicate, columns) not in self._indexes:
            index: dict[Any, list[Row]] = {}
            for row in table:
                index.setdefault(key(row), []).append(row)
            self._indexes[predicate, columns] = index
        return self._indexes[predicate, columns].get(key(pattern), ())
