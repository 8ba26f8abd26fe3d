"""The second engine: pyDatalog's tabled resolution (SLG), one recursive component at a time.

pyDatalog does the joins and the recursion. Finished relations, negation, comparisons and aggregates
are primitives that call back into Python, since its own differ from ours in their arithmetic and
order. Clauses are built as objects with generated names, so no user's text is ever executed.
"""

import itertools
import sys
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, cast

from pyDatalog import Logic, pyEngine

from gramlog.base.graphs import components
from gramlog.base.limits import MEGABYTE, Limits
from gramlog.kb.engine import Facts, Plan
from gramlog.kb.language.binding import flattened, given_values, outer_variables, schedule
from gramlog.kb.language.strata import computing
from gramlog.kb.language.terms import (
    Aggregate,
    Atom,
    Call,
    Clause,
    Comparison,
    Constant,
    Not,
    Row,
    Term,
    Var,
    atoms,
    variables,
)
from gramlog.kb.relations import GIVEN, Relations
from gramlog.kb.search import Search, instance, matched

Pattern = list[Constant | None]

_BYTES_PER_OBJECT = 90  # on average, in pyDatalog's tables
_TASKS_PER_CHECK = 1 << 15


class PyDatalogPlan(Plan):
    """Its models also have `times`, as those of an ordered native plan do."""

    def __init__(self, clauses: Sequence[Clause], limits: Limits) -> None:
        self._limits = limits
        by_head: dict[str, list[Clause]] = {}
        for clause in clauses:
            by_head.setdefault(clause.head.predicate, []).append(flattened(clause))

        def used(name: str) -> Iterator[str]:
            found = (atom.predicate for clause in by_head[name] for atom in atoms(clause.body))
            return (predicate for predicate in found if predicate in by_head)

        self._components = [
            [clause for name in component for clause in by_head[name]]
            for component in components(by_head, used)
        ]
        self._computing = computing([each for clauses in self._components for each in clauses])

    def run(self, facts: Facts) -> Relations:
        run = _Run(facts, self._computing, self._limits)
        for clauses in self._components:
            with _private_logic():
                run.complete(clauses)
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


class _Run:
    def __init__(self, facts: Facts, computing: Container[Clause], limits: Limits) -> None:
        self._tables = {name: dict.fromkeys(rows, GIVEN) for name, rows in facts.items()}
        self.relations = Relations(lambda name: self._tables.get(name, {}))
        self._limits, self._derived = limits, 0
        self._computing, self._computed = computing, 0
        self._numbers = itertools.count()
        self._objects_before = sys.getallocatedblocks()

    def complete(self, clauses: Sequence[Clause]) -> None:
        """Derive all the facts of predicates that depend on one another."""
        arities = {clause.head.predicate: len(clause.head.args) for clause in clauses}
        names = {predicate: f"p{number}" for number, predicate in enumerate(arities)}
        never = self._primitive((), lambda pattern: ())
        before = {predicate: dict(self._tables.get(predicate, {})) for predicate in arities}
        given = Relations(before.__getitem__)
        for predicate, arity in arities.items():
            free = [Var(str(column)) for column in range(arity)]
            head = literal_of(names[predicate], free)
            if self._tables.setdefault(predicate, {}):
                _assert(head, [self._lookup(Atom(predicate, tuple(free)), given)])
            _assert(literal_of("all", ()), [head, never])  # failing at the end forces every answer
        for clause in clauses:
            _assert(
                literal_of(names[clause.head.predicate], clause.head.args),
                self._body(clause, names),
            )
        for _ in _resolution(literal_of("all", ())):
            used = (sys.getallocatedblocks() - self._objects_before) * _BYTES_PER_OBJECT
            if used > self._limits.memory * MEGABYTE:
                raise self._limits.reached("memory")

    def _body(self, clause: Clause, names: dict[str, str]) -> list[Any]:
        outer = outer_variables(clause)
        bound: set[Var] = set()
        body = []
        for literal in schedule(clause.body, (), outer)[0]:
            if not isinstance(literal, Atom):
                body.append(self._test(literal, bound, outer))
            elif literal.predicate in names:
                body.append(literal_of(names[literal.predicate], literal.args))
            else:
                body.append(self._lookup(literal, self.relations))
            bound.update(given_values(literal))
        return [*body, self._recorder(clause.head, clause in self._computing)]

    def _lookup(self, atom: Atom, relations: Relations) -> Any:
        return self._primitive(atom.args, lambda pattern: relations.lookup(atom.predicate, pattern))

    def _test(
        self,
        literal: Not | Comparison | Aggregate | Call,
        bound: Container[Var],
        outer: Container[Var],
    ) -> Any:
        defined = given_values(literal)
        shared = list(dict.fromkeys(v for v in variables([literal]) if v in bound or v in defined))
        search = Search(self.relations, outer)

        def solve(pattern: Pattern) -> list[Row]:
            known = {v: c for v, c in zip(shared, pattern, strict=True) if c is not None}
            return [instance(shared, binding) for binding in search.extensions(literal, known)]

        return self._primitive(shared, solve)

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

        return self._primitive(head.args, record)

    def _primitive(self, terms: Sequence[Term], solve: Callable[[Pattern], Iterable[Row]]) -> Any:
        return primitive(f"primitive{next(self._numbers)}", terms, solve)


def primitive(name: str, terms: Sequence[Term], solve: Callable[[Pattern], Iterable[Row]]) -> Any:
    """Make a literal whose rows come from Python."""

    def answer(call: Any, subgoal: Any) -> None:
        pattern = [term.id if term.is_const() else None for term in call.terms]
        free = [Var(term.id) if not term.is_const() else term.id for term in call.terms]
        for row in solve(pattern):
            if matched(free, row, {}) is not None:  # the call may repeat a variable
                subgoal.fact(pyEngine.Literal(call.pred, [pyEngine.Const(c) for c in row]))

    literal = literal_of(name, terms)
    pyEngine.insert(literal.pred).prim = answer
    return literal


def literal_of(name: str, terms: Iterable[Term]) -> Any:
    made = [pyEngine.Var(t.name) if isinstance(t, Var) else pyEngine.Const(t) for t in terms]
    return pyEngine.Literal(name, made)


def _assert(head: Any, body: list[Any]) -> None:
    pyEngine.assert_(pyEngine.Clause(head, body))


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
