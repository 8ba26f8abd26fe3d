"""Plan a grammar's clauses, or take the plan from the cache without writing them."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from gramlog.base.collector import collector_paused
from gramlog.base.limits import Limits
from gramlog.kb.engine import plan
from gramlog.kb.language.families import written_out
from gramlog.kb.language.terms import Clause
from gramlog.kb.model import Plan
from gramlog.kb.native.plan import NativePlan, PlanTables, plan_tables

if TYPE_CHECKING:
    from gramlog.base.cache import Entry

Legend = TypeVar("Legend")


@collector_paused()
def cached_plan(
    write: Callable[[], tuple[Sequence[Clause], Legend]],
    engine: str,
    limits: Limits,
    entry: "Entry | None",
) -> tuple[Plan, Legend]:
    """`write` gives clauses, which may have families, and what is needed to read their facts."""
    if engine != "native":
        clauses, legend = write()
        return plan(written_out(clauses), engine, limits), legend

    def planned() -> tuple[PlanTables, Legend]:
        clauses, legend = write()
        tables = plan_tables(clauses)
        return tables._replace(rest=written_out(tables.rest)), legend

    tables, legend = entry.recall(planned) if entry else planned()
    return NativePlan.of_tables(tables, lambda: written_out(write()[0]), limits), legend
