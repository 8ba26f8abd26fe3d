"""What an engine is: it plans clauses once, and runs them on any number of sets of facts."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from importlib import import_module

from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.kb.language.terms import Clause, Constant, Row

ENGINES = ("native", "pydatalog")

Facts = Mapping[str, Iterable[Row]]


class Model(ABC):
    """All the facts that a run was given or derived."""

    @abstractmethod
    def rows(self, predicate: str) -> list[Row]:
        """List a predicate's facts once each, in any order. An unknown predicate has none."""

    def holds(self, predicate: str, row: Row) -> bool:
        return row in self.rows(predicate)

    def matching(self, predicate: str, pattern: Sequence[Constant | None]) -> list[Row]:
        """List the facts that have the pattern's constants; None matches anything."""
        rows = self.rows(predicate)
        for column, wanted in enumerate(pattern):
            if wanted is not None:
                rows = [row for row in rows if row[column] == wanted]
        return rows


class Plan(ABC):
    """Safe, stratified clauses, made ready. Threads may share a plan."""

    @abstractmethod
    def run(self, facts: Facts) -> Model:
        """Facts have the arity that the clauses give them; those of other predicates are unused."""


def check_engine(engine: str) -> None:
    if engine not in ENGINES:
        raise GramlogError(f"unknown engine {engine}; the engines are {' and '.join(ENGINES)}")
    if engine == "pydatalog":
        # It sets itself up in the thread that first imports it, which must not be a worker.
        import_module("pyDatalog")


def plan(clauses: Sequence[Clause], engine: str, limits: Limits) -> Plan:
    check_engine(engine)
    if engine == "native":
        from gramlog.kb.native.plan import NativePlan

        return NativePlan(clauses, limits)
    from gramlog.kb.backends.pydatalog import PyDatalogPlan

    return PyDatalogPlan(clauses, limits)
