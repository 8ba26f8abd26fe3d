"""The native engine: bit rows for what chains define, then hash joins for the rest."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from gramlog.base.collector import collector_paused
from gramlog.base.errors import LimitError
from gramlog.base.limits import Limits
from gramlog.kb.language.terms import Arithmetic, Clause, Row, atoms
from gramlog.kb.language.values import overflow
from gramlog.kb.model import Facts, Model, Plan
from gramlog.kb.native.budget import Budget
from gramlog.kb.native.chain_finder import find_chains
from gramlog.kb.native.chain_input import NEAR, SMALL_TABLE_DOMAIN, run_chains
from gramlog.kb.native.chain_layout import ChainTables
from gramlog.kb.native.chain_numbering import plan_chains
from gramlog.kb.native.chain_run import ChainRun
from gramlog.kb.native.chain_tables import ChainProgram
from gramlog.kb.native.fact_table import FactTable, with_stated
from gramlog.kb.native.join_run import JoinRun
from gramlog.kb.native.join_steps import JoinProgram
from gramlog.kb.native.joins import run_joins

# In a large domain, bit rows pay once the facts are a fair share of all the possible pairs.
_PAIRS_TO_A_FACT = 256
_SAMPLE = 1 << 15  # rows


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
        self._chains = ChainProgram(tables.chains) if tables.chains else None
        has_tagged_chains = tables.chains and tables.chains.is_tagged
        self._is_tagged = has_tagged_chains or any(each.tag >= 0 for each in rest)
        used = dict.fromkeys(atom.predicate for clause in rest for atom in atoms(clause.body))
        self._handed_on = [name for name in used if name in self._chained]
        self._rest = _plan_joins(rest) if rest or ordered else None

    def set_goal(self, goal: str | None) -> None:
        """Promise that no guard bars a derivation of `goal` over the whole input."""
        if self._chains:
            self._chains.goal = goal

    def with_most_facts(self, facts: int) -> "NativePlan":
        """Give the same plan with a lower limit."""
        plan = copy(self)
        plan._limits = replace(self._limits, facts=min(facts, self._limits.facts))
        return plan

    @cached_property
    def _joins_alone(self) -> JoinProgram:
        with collector_paused():
            return _plan_joins(_split_off_facts(self._clauses())[0])

    def run(self, facts: Facts, *, past_overflow: bool = False) -> "NativeModel":
        given = with_stated(self._stated, facts)
        model = self._run(given)
        if model.overflowed and not past_overflow:
            raise overflow()
        return model

    def _run(self, given: Mapping[str, Sequence[Row]]) -> "NativeModel":
        if self._chains is None:
            return self._finished(given, None, self._rest, Budget(self._limits))
        if self._chained.isdisjoint(given):
            if self._is_tagged or FactTable not in map(type, given.values()):
                budget = Budget(self._limits)
                if chains := run_chains(self._chains, given, budget):
                    return self._finished(given, chains, self._rest, budget)
            if not self._is_tagged and (model := self._run_if_dense(self._chains, given)):
                return model
        return self._finished(given, None, self._joins_alone, Budget(self._limits))

    def _run_if_dense(
        self, program: ChainProgram, given: Mapping[str, Sequence[Row]]
    ) -> "NativeModel | None":
        """In a large domain only the facts tell. So hash joins go on until bit rows would pay."""
        from gramlog.kb.native.chain_io import ArcInput

        # More rows only add values and push them apart, so a sample may settle it.
        tried, is_large = 0, any(len(rows) > 2 * _SAMPLE for rows in given.values())
        for most_rows in (_SAMPLE, None) if is_large else (None,):
            arcs = ArcInput(program, given, self._limits, most_rows)
            dense = len(arcs) ** 2 // _PAIRS_TO_A_FACT
            if len(arcs) <= SMALL_TABLE_DOMAIN or dense <= 2 * tried or arcs.is_within(NEAR):
                continue
            if dense >= self._limits.facts:
                return None
            with suppress(LimitError):
                trial = Budget(replace(self._limits, facts=(tried := dense)))
                return self._finished(given, None, self._joins_alone, trial)
        budget = Budget(self._limits)
        return self._finished(given, arcs.run(budget), self._rest, budget)

    def _finished(
        self,
        given: Mapping[str, Sequence[Row]],
        chains: ChainRun | None,
        program: JoinProgram | None,
        budget: Budget,
    ) -> "NativeModel":
        """Run the hash joins, on what the bit rows have derived too."""
        inputs = given
        if chains and self._handed_on:
            handed = {name: _packed(chains, name, self._limits) for name in self._handed_on}
            inputs = {**given, **handed}
        joins = run_joins(program, inputs, budget) if program else None
        return NativeModel(given, self._chained if chains else set(), chains, joins, self._limits)


class NativeModel(Model):
    def __init__(
        self,
        given: Mapping[str, Sequence[Row]],
        chained: set[str],
        chains: ChainRun | None,
        joins: JoinRun | None,
        limits: Limits,
    ) -> None:
        self._limits = limits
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

    def packed(self, predicate: str) -> Sequence[Row]:
        if chains := self.chain_run(predicate):
            return _packed(chains, predicate, self._limits)
        table = self.joins.table(predicate) if self.joins is not None else None
        return table or self.rows(predicate)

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


def _plan_joins(clauses: Sequence[Clause]) -> JoinProgram:
    from gramlog.kb.native.join_plan import plan_joins  # a context-free grammar needs none

    return plan_joins(clauses)


def _packed(chains: ChainRun, predicate: str, limits: Limits) -> Sequence[Row]:
    from gramlog.kb.native.chain_io import pairs_of

    return pairs_of(chains, predicate, limits) or chains.rows(predicate)


def _split_off_facts(clauses: Sequence[Clause]) -> tuple[list[Clause], dict[str, list[Row]]]:
    """Treat as input each predicate that has nothing but plain facts."""
    derived = {each.head.predicate for each in clauses if each.body or each.tag >= 0}
    bodiless = [clause.head for clause in clauses if not clause.body]
    derived.update(name for name, args in bodiless if Arithmetic in map(type, args))
    if derived.issuperset(name for name, _ in bodiless):
        return list(clauses), {}
    stated: dict[str, list[Row]] = defaultdict(list)
    for name, args in bodiless:
        if name not in derived:
            stated[name].append(args)  # type: ignore[arg-type]
    return [each for each in clauses if each.body or each.head.predicate in derived], dict(stated)
