"""Run a slice of a program on an engine, and read given and derived facts as one model."""

from collections.abc import Sequence
from functools import cached_property
from typing import Protocol, cast

from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.kb.engine import ENGINES, plan
from gramlog.kb.language.rules import Slice
from gramlog.kb.language.terms import Constant, Row
from gramlog.kb.model import Facts, Model, Plan
from gramlog.kb.relations import GIVEN, Relations


class _Timed(Protocol):
    def times(self, predicate: str) -> list[int]: ...


class SliceModel(Model):
    """An engine knows only the predicates that rules mention, so the inputs are kept beside it."""

    def __init__(self, inputs: dict[str, list[Row]], derived: set[str], model: Model) -> None:
        self._inputs, self._derived, self._model = inputs, derived, model

    def rows(self, predicate: str) -> list[Row]:
        if predicate in self._derived:
            return self._model.rows(predicate)
        return list(dict.fromkeys(self._inputs.get(predicate, ())))

    def matching(self, predicate: str, pattern: Sequence[Constant | None]) -> list[Row]:
        if predicate in self._derived:
            return self._model.matching(predicate, pattern)
        return super().matching(predicate, pattern)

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
        if engine not in ENGINES:
            raise GramlogError(f"unknown engine {engine}; the engines are {' and '.join(ENGINES)}")
        self._part, self._engine, self._limits = part, engine, limits
        self._wanted = set(part.predicates)
        self._derived = {clause.head.predicate for clause in part.rules}

    def run(self, facts: Facts, ordered: bool = False) -> SliceModel:
        inputs = {name: list(rows) for name, rows in self._part.stated.items()}
        for name in facts:
            if name in self._wanted:
                inputs.setdefault(name, []).extend(facts[name])
        if not self._derived:
            return SliceModel(inputs, self._derived, Relations(lambda predicate: {}))
        chosen = self._ordered_plan if ordered else self._plan
        return SliceModel(inputs, self._derived, chosen.run(inputs))

    @cached_property
    def _plan(self) -> Plan:
        return plan(self._part.rules, self._engine, self._limits)

    @cached_property
    def _ordered_plan(self) -> Plan:
        if self._engine != "native":
            return self._plan  # pyDatalog's facts always have times
        from gramlog.kb.native.plan import NativePlan

        return NativePlan(self._part.rules, self._limits, ordered=True)
