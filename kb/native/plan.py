"""The native engine: bit rows for what chains define, then hash joins for the rest."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from gramlog.base.collector import collector_paused
from gramlog.base.limits import Limits
from gramlog.kb.language.terms import Arithmetic, Clause, Row, atoms
from gramlog.kb.language.values import overflow
from gramlog.kb.model import Facts, Model, Plan
from gramlog.kb.native.budget import Budget
from gramlog.kb.native.chain_layout import ChainTables
from gramlog.kb.native.chain_plan import plan_chains, run_chains
from gramlog.kb.native.chain_shapes import find_chains
from gramlog.kb.native.chain_tables import ChainProgram
from gramlog.kb.native.chains import ChainRun
from gramlog.kb.native.join_plan import plan_joins
from gramlog.kb.native.join_steps import JoinProgram
from gramlog.kb.native.joins import JoinRun


class PlanTables(NamedTuple):
    """What planning makes of the clauses, as plain data that can be stored."""

    stated: dict[str, list[Row]]
    chains: ChainTables | None
    chained: set[str]
    rest: Sequence[Clause]  # for hash joins


@collector_paused()
def plan_tables(clauses: Sequence[Clause]) -> PlanTables:
    rules, stated = _split_off_facts(clauses)
    chains = find_chains(rules)
    if not chains.end_guards:
        return PlanTables(stated, None, set(), rules)
    return PlanTables(stated, plan_chains(chains), chains.heads, chains.rest)


class NativePlan(Plan):
    def __init__(self, clauses: Sequence[Clause], limits: Limits, *, ordered: bool = False) -> None:
        """An `ordered` plan uses hash joins alone, whose models know when each fact came."""
        tables = PlanTables({}, None, set(), clauses) if ordered else plan_tables(clauses)
        self._set_up(tables, lambda: clauses, limits, ordered)

    @staticmethod
    def of_tables(
        tables: PlanTables, clauses: Callable[[], Sequence[Clause]], limits: Limits
    ) -> "NativePlan":
        """The clauses of the tables are asked for only if some input does not suit bit rows."""
        plan = object.__new__(NativePlan)
        plan._set_up(tables, clauses, limits, ordered=False)
        return plan

    @collector_paused()
    def _set_up(
        self,
        tables: PlanTables,
        clauses: Callable[[], Sequence[Clause]],
        limits: Limits,
        ordered: bool,
    ) -> None:
        self._clauses, self._limits = clauses, limits
        self._stated, self._chained, rest = tables.stated, tables.chained, tables.rest
        self._chains = ChainProgram(*tables.chains) if tables.chains else None
        used = dict.fromkeys(atom.predicate for clause in rest for atom in atoms(clause.body))
        self._handed_on = [name for name in used if name in self._chained]
        self._rest = plan_joins(rest) if rest or ordered else None

    @cached_property
    def _joins_alone(self) -> JoinProgram:
        with collector_paused():
            return plan_joins(_split_off_facts(self._clauses())[0])

    def run(self, facts: Facts, *, past_overflow: bool = False) -> "NativeModel":
        given = {name: rows if type(rows) is list else list(rows) for name, rows in facts.items()}
        for name, rows in self._stated.items():
            given[name] = rows + given[name] if name in given else rows
        budget = Budget(self._limits)
        chains, program, inputs = None, self._rest, given
        if self._chains:
            if self._chained.isdisjoint(given):
                chains = run_chains(self._chains, given, budget)
            if chains is None:
                program = self._joins_alone
            elif self._handed_on:
                inputs = given | {name: chains.rows(name) for name in self._handed_on}
        joins = JoinRun(program, inputs, budget) if program else None
        if joins is not None and joins.overflowed and not past_overflow:
            raise overflow()
        return NativeModel(given, self._chained if chains else set(), chains, joins)


class NativeModel(Model):
    def __init__(
        self,
        given: Mapping[str, list[Row]],
        chained: set[str],
        chains: ChainRun | None,
        joins: JoinRun | None,
    ) -> None:
        self._given, self._chained, self.chains, self.joins = given, chained, chains, joins
        self.overflowed = joins is not None and joins.overflowed

    def chain_run(self, predicate: str) -> ChainRun | None:
        """Give the bit rows, if they hold this predicate."""
        return self.chains if predicate in self._chained else None

    def rows(self, predicate: str) -> list[Row]:
        with collector_paused():
            if chains := self.chain_run(predicate):
                return chains.rows(predicate)
            rows = self.joins.rows(predicate) if self.joins is not None else []
            return rows or list(dict.fromkeys(self._given.get(predicate, ())))

    def holds(self, predicate: str, row: Row) -> bool:
        if len(row) == 2 and (chains := self.chain_run(predicate)):
            return chains.holds(predicate, *row)
        if self.joins is not None and self.joins.number(predicate, row) is not None:
            return True
        return (predicate in self._chained or predicate in self._given) and (
            row in self.rows(predicate)
        )

    def times(self, predicate: str) -> list[int]:
        """Of an ordered plan: say for each of `rows` when it came. Its premises came earlier."""
        times = self.joins.times(predicate) if self.joins is not None else []
        return times or [-1] * len(self.rows(predicate))


def _split_off_facts(clauses: Sequence[Clause]) -> tuple[list[Clause], dict[str, list[Row]]]:
    """Treat as input each predicate that has nothing but plain facts."""
    derived = {
        head.predicate
        for head, body, tag, _, _ in clauses
        if body or tag >= 0 or Arithmetic in map(type, head.args)
    }
    stated: dict[str, list[Row]] = defaultdict(list)
    rules = []
    for clause in clauses:
        if clause.head.predicate in derived:
            rules.append(clause)
        else:
            stated[clause.head.predicate].append(clause.head.args)  # type: ignore[arg-type]
    return rules, dict(stated)
