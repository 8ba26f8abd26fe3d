"""Choose an engine by its name, and import it only then."""

from collections.abc import Sequence
from importlib import import_module

from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.kb.language.terms import Clause
from gramlog.kb.model import Plan

ENGINES = ("native", "pydatalog")


def check_engine(engine: str) -> None:
    if engine not in ENGINES:
        raise GramlogError(f"unknown engine {engine}; the engines are {' and '.join(ENGINES)}")
    if engine == "pydatalog":
        # It sets itself up in the thread that first imports it, which must not be a worker.
        import_module("pyDatalog")


def plan(clauses: Sequence[Clause], engine: str, limits: Limits, ordered: bool = False) -> Plan:
    """The models of an `ordered` plan know when each fact came, as pyDatalog's always do."""
    check_engine(engine)
    if engine == "native":
        from gramlog.kb.native.plan import NativePlan

        return NativePlan(clauses, limits, ordered=ordered)
    from gramlog.kb.backends.pydatalog import PyDatalogPlan

    return PyDatalogPlan(clauses, limits)
