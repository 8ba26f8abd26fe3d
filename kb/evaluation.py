"""Run a slice of a program on an engine, and read given and derived facts as one model."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Protocol, cast

from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.kb.engine import check_engine, plan
from gramlog.kb.language.rules import Slice
from gramlog.kb.language.terms import Clause, Row
from gramlog.kb.model import Facts, Model, Plan
from gramlog.kb.native.fact_table import FactTable, with_stated
from gramlog.kb.overflow import check_overflow
from gramlog.kb.relations import GIVEN, Relations
from gramlog.kb.rewrite.projection import projected


class _Timed(Protocol):
    def times(self, predicate: str) -> list[int]: ...


class SliceModel(Model):
    """An engine knows only the predicates that rules mention, so the inputs are kept beside it."""

    def __init__(
        self, inputs: Mapping[str, Sequence[Row]], derived: set[str], model: Model
    ) -> None:
        self._inputs, self._derived, self._model = inputs, derived, model

    def rows(self, predicate: str) -> list[Row]:
        if predicate in self._derived:
            return self._model.rows(predicate)
        return list(dict.fromkeys(self._inputs.get(predicate, ())))

    def table(self, predicate: str, arity: int, limits: Limits) -> FactTable:
        """Give a new table, in which a given row may come twice."""
        if predicate not in self._derived:
            return FactTable(arity, limits, self._inputs.get(predicate, ()))
        rows = self._model.packed(predicate)
        return rows if isinstance(rows, FactTable) else FactTable(arity, limits, rows)

    def relations(self) -> Relations:
        return Relations(lambda predicate: dict.fromkeys(self.rows(predicate), GIVEN))

    def timed(self) -> Relations:
        """Give each fact its time. The run must have been ordered."""

        def load(predicate: str) -> dict[Row, int]:
            table: dict[Row, int] = {}
            if predicate in self._derived:
                times = cast(_Timed, self._model).times(predicate)
                table.update(zip(self._model.rows(predicate), times, strict=True))
            return table | dict.fromkeys(self._inputs.get(predicate, ()), GIVEN)

        return Relations(load)


class Evaluation:
    """Plans on first use, and once for any number of runs."""

    def __init__(self, part: Slice, engine: str, limits: Limits) -> None:
        check_engine(engine)
        self._part, self._engine, self._limits = part, engine, limits
        self._wanted = set(part.predicates)
        self._derived = {clause.head.predicate for clause in part.rules}

    def run(self, facts: Facts, ordered: bool = False) -> SliceModel:
        wanted = {name: rows for name, rows in facts.items() if name in self._wanted}
        inputs = with_stated(self._part.stated, wanted)
        if not self._derived:
            return SliceModel(inputs, self._derived, Relations(lambda predicate: {}))
        chosen = self._ordered_plan if ordered else self._plan
        outcome = chosen.run(inputs, past_overflow=True)
        model = SliceModel(inputs, self._derived, outcome)
        if outcome.overflowed:
            check_overflow(self._part.rules, model.relations())
        return model

    @cached_property
    def _clauses(self) -> list[Clause]:
        return projected(self._part.rules, Names(self._wanted | self._derived), self._limits)

    @cached_property
    def _plan(self) -> Plan:
        return plan(self._clauses, self._engine, self._limits)

    @cached_property
    def _ordered_plan(self) -> Plan:
        return plan(self._clauses, self._engine, self._limits, ordered=True)
