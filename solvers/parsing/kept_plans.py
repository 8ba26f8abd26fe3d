"""Plan a grammar's clauses, or take the plan from the cache and so never write them."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from gramlog.base.limits import Limits
from gramlog.kb.engine import plan
from gramlog.kb.language.terms import Clause
from gramlog.kb.model import Plan
from gramlog.kb.native.plan import NativePlan, PlanTables, plan_tables

if TYPE_CHECKING:
    from gramlog.base.cache import Entry

Legend = TypeVar("Legend")


def kept_plan(
    write: Callable[[], tuple[Sequence[Clause], Legend]],
    engine: str,
    limits: Limits,
    entry: "Entry | None",
) -> tuple[Plan, Legend]:
    """`write` gives the clauses, and whatever is needed to read their facts."""
    if entry is None or engine != "native":
        clauses, legend = write()
        return plan(clauses, engine, limits), legend

    def planned() -> tuple[PlanTables, Legend]:
        clauses, legend = write()
        return plan_tables(clauses), legend

    tables, legend = entry.recall(planned)
    return NativePlan.of_tables(tables, lambda: write()[0], limits), legend
