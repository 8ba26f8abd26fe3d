"""The second engine: pyDatalog's tabled resolution (SLG), one recursive component at a time.

pyDatalog does the recursion within a component. Finished relations are looked up in Python.
Its use of memory is only an estimate.
"""

import sys
from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, cast

from pyDatalog import Logic, pyEngine

from gramlog.base.graphs import components
from gramlog.base.limits import MEGABYTE, Limits
from gramlog.kb.backends.pydatalog_bridge import Bridge, Pattern, assert_clause, literal_of
from gramlog.kb.language.binding import flattened
from gramlog.kb.language.dependencies import by_head, used_by
from gramlog.kb.language.strata import arithmetic_recursions
from gramlog.kb.language.terms import (
    Atom,
    Clause,
    Row,
    Var,
)
from gramlog.kb.language.values import overflow, within_range
from gramlog.kb.model import Facts, Plan
from gramlog.kb.relations import GIVEN, Relations

_BYTES_PER_OBJECT = 90  # on average, in pyDatalog's tables
_TASKS_PER_CHECK = 1 << 15


class PyDatalogPlan(Plan):
    """Its models also have `times`, as those of an ordered native plan do."""

    def __init__(self, clauses: Sequence[Clause], limits: Limits) -> None:
        self._limits = limits
        definitions = by_head(map(flattened, clauses))
        self._components = [
            [clause for name in component for clause in definitions[name]]
            for component in components(definitions, partial(used_by, definitions))
            if component[0] in definitions
        ]
        self._computing = arithmetic_recursions(
            [each for clauses in self._components for each in clauses]
        )

    def run(self, facts: Facts, *, past_overflow: bool = False) -> Relations:
        run = _Run(facts, self._computing, self._limits)
        for clauses in self._components:
            with _private_logic():
                run.complete(clauses)
        if run.relations.overflowed and not past_overflow:
            raise overflow()
        return run.relations


@contextmanager
def _private_logic() -> Iterator[None]:
    """pyDatalog keeps one database for each thread. Leave that of the caller as it was."""
    state, counters = Logic.tl.__dict__, pyEngine.Fresh_var.tl.__dict__
    saved = [(state, dict(state)), (counters, dict(counters))]
    state["logic"] = object.__new__(Logic)
    pyEngine.clear()
    try:
        yield
    finally:
        for current, before in saved:
            current.clear()
            current.update(before)


class _Run(Bridge):
    def __init__(self, facts: Facts, computing: Container[Clause], limits: Limits) -> None:
        self._tables = {name: dict.fromkeys(rows, GIVEN) for name, rows in facts.items()}
        self.relations = Relations(lambda name: self._tables.get(name, {}))
        self._limits, self._derived = limits, 0
        self._computing, self._computed = computing, 0
        self._names: dict[str, str] = {}  # of the component that is being completed
        self._objects_before = sys.getallocatedblocks()

    def complete(self, clauses: Sequence[Clause]) -> None:
        """Derive all the facts of predicates that depend on one another."""
        arities = {clause.head.predicate: len(clause.head.args) for clause in clauses}
        names = self._names = {predicate: f"p{number}" for number, predicate in enumerate(arities)}
        never = self.primitive((), lambda pattern: ())
        before = {predicate: dict(self._tables.get(predicate, {})) for predicate in arities}
        given = Relations(before.__getitem__)
        for predicate, arity in arities.items():
            free = [Var(str(column)) for column in range(arity)]
            head = literal_of(names[predicate], free)
            if self._tables.setdefault(predicate, {}):
                assert_clause(head, [self._lookup(Atom(predicate, tuple(free)), given)])
            # Failing at the end forces every answer.
            assert_clause(literal_of("all", ()), [head, never])
        for clause in clauses:
            body = [*self.body(clause), self._recorder(clause.head, clause in self._computing)]
            assert_clause(literal_of(names[clause.head.predicate], clause.head.args), body)
        for _ in _resolution(literal_of("all", ())):
            used = (sys.getallocatedblocks() - self._objects_before) * _BYTES_PER_OBJECT
            if used > self._limits.memory * MEGABYTE:
                raise self._limits.reached("memory")

    def subgoal(self, atom: Atom, head: Atom) -> Any:
        if atom.predicate in self._names:
            return literal_of(self._names[atom.predicate], atom.args)
        return self._lookup(atom, self.relations)

    def finished(self) -> Relations:
        return self.relations

    def fit(self, number: int) -> int | None:
        fitted = within_range(number)
        self.relations.overflowed |= fitted is None
        return fitted

    def _lookup(self, atom: Atom, relations: Relations) -> Any:
        return self.primitive(atom.args, lambda pattern: relations.lookup(atom.predicate, pattern))

    def _recorder(self, head: Atom, computes: bool) -> Any:
        """Note each fact as a body is completed, which is after the facts that the body used."""
        table = self._tables[head.predicate]

        def record(pattern: Pattern) -> list[Row]:
            row = cast(Row, tuple(pattern))
            if row not in table:
                self._derived += 1
                if self._derived > self._limits.facts:
                    raise self._limits.reached("facts")
                self._computed += computes
                if self._computed > self._limits.computed_facts:
                    raise self._limits.reached("computed_facts")
                table[row] = self._derived
            return [row]

        return self.primitive(head.args, record)


def _resolution(goal: Any) -> Iterator[None]:
    """Run pyDatalog's tasks to the end, as `goal.ask()` would, and pause now and then.

    Its own loop cannot be interrupted, and on mutual recursion its "searching" tasks can wait for
    one another for ever. They only tell negation when a subgoal is complete, so they are skipped.
    """
    logic = Logic.tl.logic
    logic.Tasks, logic.Recursive_Tasks = pyEngine.TaskList(), pyEngine.TaskDeque()
    logic.Goal = pyEngine.Subgoal(goal)
    task, arguments = pyEngine.SEARCH, (logic.Goal,)
    while True:
        for _ in range(_TASKS_PER_CHECK):
            skipped = task is pyEngine.SEARCHING
            task, arguments = arguments[0].next_step() if skipped else task(*arguments)
            if task is None:
                return
        yield
