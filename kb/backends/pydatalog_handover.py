"""Assert a program in the caller's pyDatalog database, for the caller to go on with.

Primitives ask pyDatalog for whole relations, and so see whatever the caller adds later. Recursive
calls are primitives too, as its scheduler can wait on them for ever: their clauses are asked again
until nothing new follows.
"""

import itertools
import re
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from pyDatalog import Logic, pyEngine, pyParser

from gramlog.base.graphs import cycles
from gramlog.kb.backends.pydatalog_bridge import Bridge, Pattern, Solver, assert_clause, literal_of
from gramlog.kb.language.binding import flattened
from gramlog.kb.language.dependencies import arities, by_head, used_by
from gramlog.kb.language.terms import Atom, Clause, Row, Term, Var
from gramlog.kb.relations import GIVEN, Relations

_NUMBERS = itertools.count(1)
_PLAIN_NAME = re.compile(r"(?!(ask|concat|True|False)$)[^\W\d_](\w*[^\W_])?")


def hand_over(clauses: Sequence[Clause]) -> dict[str, Any]:
    """Give the pyDatalog term for each predicate."""
    Logic(True)  # makes this thread's database, if it has none
    database = _Database(clauses)
    for clause in clauses:
        database.add(flattened(clause))
    return {predicate: pyParser.Term(name) for predicate, name in database.names.items()}


class _Database(Bridge):
    def __init__(self, clauses: Sequence[Clause]) -> None:
        self._arities = arities(clauses)
        self.names = {
            name: name if _PLAIN_NAME.fullmatch(name) else f"predicate_{next(_NUMBERS)}"
            for name in self._arities
        }
        for predicate in self.names:  # one with no clause yet is empty, and not an error
            pyEngine.insert(self._general(predicate).pred)
        recursions = cycles(self.names, partial(used_by, by_head(clauses)))
        self._cycles = {name: cycle for cycle in recursions for name in cycle}

        self._query: object = None  # the caller's, for which `_complete` holds
        self._nesting = 0
        self._complete = Relations(self._solve)
        self._so_far: dict[str, Relations] = {}

    def add(self, clause: Clause) -> None:
        head = literal_of(self.names[clause.head.predicate], clause.head.args)
        assert_clause(head, self.body(clause))

    def subgoal(self, atom: Atom, head: Atom) -> Any:
        cycle = self._cycles.get(head.predicate)
        if cycle and self._cycles.get(atom.predicate) is cycle:
            return self._recursion(atom)
        return literal_of(self.names[atom.predicate], atom.args)

    def finished(self) -> Relations:
        return self._complete

    def _recursion(self, atom: Atom) -> Any:
        def solve(pattern: Pattern) -> Sequence[Row]:
            if atom.predicate not in self._so_far:
                self._complete.table(atom.predicate)
            return self._so_far[atom.predicate].lookup(atom.predicate, pattern)

        return self.primitive(atom.args, solve)

    def primitive(self, terms: Sequence[Term], solve: Solver) -> Any:
        """Forget all relations at each new query, as the caller may have changed the facts."""

        def answer(pattern: Pattern) -> Iterable[Row]:
            if not self._nesting and self._query is not Logic.tl.logic.Goal:
                self._query, self._complete = Logic.tl.logic.Goal, Relations(self._solve)
                self._so_far = {}
            return solve(pattern)

        return super().primitive(terms, answer)

    def _solve(self, predicate: str) -> dict[Row, int]:
        if predicate in self._cycles and predicate not in self._so_far:
            tables: dict[str, dict[Row, int]] = {name: {} for name in self._cycles[predicate]}
            self._so_far.update(dict.fromkeys(tables, Relations(lambda name: {})))
            growing = True
            while growing:
                growing = False
                for name in tables:
                    rows = self._ask(name)
                    if len(rows) > len(tables[name]):
                        growing, tables[name] = True, rows
                        self._so_far[name] = Relations(tables.__getitem__)
        return self._ask(predicate)

    def _ask(self, predicate: str) -> dict[Row, int]:
        self._nesting += 1
        try:
            return dict.fromkeys(self._general(predicate).ask(), GIVEN)
        finally:
            self._nesting -= 1

    def _general(self, predicate: str) -> Any:
        free = (Var(f"X{column}") for column in range(self._arities[predicate]))
        return literal_of(self.names[predicate], free)
