"""Assert a program in the caller's pyDatalog database, for the caller to go on with.

Clauses are built as objects, so no text is executed. Two things are primitives, which ask pyDatalog
for whole relations and so see whatever the caller adds later:

- comparisons, negation and aggregates, since its own differ from ours in arithmetic and order;
- recursive calls, on which its scheduler can wait for ever. Their clauses are asked again until
  nothing new follows.
"""

import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any

from pyDatalog import Logic, pyEngine, pyParser

from gramlog.base.graphs import components
from gramlog.kb.backends.pydatalog import Pattern, literal_of, primitive
from gramlog.kb.language.binding import flattened, given_values, outer_variables, schedule
from gramlog.kb.language.terms import Atom, Clause, Row, Term, Var, atoms, variables
from gramlog.kb.relations import GIVEN, Relations
from gramlog.kb.search import Search, instance

_NUMBERS = itertools.count(1)
_PLAIN_NAME = re.compile(r"(?!(ask|concat|True|False)$)[^\W\d_](\w*[^\W_])?")


def hand_over(clauses: Sequence[Clause]) -> dict[str, Any]:
    """Give the pyDatalog term for each predicate."""
    Logic(True)  # makes this thread's database, if it has none
    database = _Database(clauses)
    for clause in clauses:
        database.add(flattened(clause))
    return {predicate: pyParser.Term(name) for predicate, name in database.names.items()}


class _Database:
    def __init__(self, clauses: Sequence[Clause]) -> None:
        self._arities: dict[str, int] = {}
        uses: dict[str, list[str]] = defaultdict(list)
        for clause in clauses:
            for atom in atoms((clause.head, *clause.body)):
                self._arities[atom.predicate] = len(atom.args)
            uses[clause.head.predicate] += (atom.predicate for atom in atoms(clause.body))
        self.names = {
            name: name if _PLAIN_NAME.fullmatch(name) else f"predicate_{next(_NUMBERS)}"
            for name in self._arities
        }
        for predicate in self.names:  # one with no clause yet is empty, and not an error
            pyEngine.insert(self._general(predicate).pred)
        groups = components(self.names, uses.__getitem__)
        cycles = (group for group in groups if len(group) > 1 or group[0] in uses[group[0]])
        self._cycles = {name: cycle for cycle in cycles for name in cycle}

        self._query: object = None  # the caller's, for which `_complete` holds
        self._nesting = 0
        self._complete = Relations(self._solve)
        self._so_far: dict[str, Relations] = {}

    def add(self, clause: Clause) -> None:
        outer, cycle = outer_variables(clause), self._cycles.get(clause.head.predicate)
        bound: set[Var] = set()
        body = []
        for literal in schedule(clause.body, (), outer)[0]:
            if not isinstance(literal, Atom):
                body.append(self._test(literal, bound, outer))
            elif cycle and self._cycles.get(literal.predicate) is cycle:
                body.append(self._recursion(literal))
            else:
                body.append(literal_of(self.names[literal.predicate], literal.args))
            bound.update(given_values(literal))
        head = literal_of(self.names[clause.head.predicate], clause.head.args)
        pyEngine.assert_(pyEngine.Clause(head, body))

    def _test(self, literal: Any, bound: Container[Var], outer: Container[Var]) -> Any:
        defined = given_values(literal)
        shared = list(dict.fromkeys(v for v in variables([literal]) if v in bound or v in defined))

        def solve(pattern: Pattern) -> list[Row]:
            known = {v: c for v, c in zip(shared, pattern, strict=True) if c is not None}
            binding = Search(self._complete, outer).decide(literal, known)
            return [] if binding is None else [instance(shared, binding)]

        return self._primitive(shared, solve)

    def _recursion(self, atom: Atom) -> Any:
        def solve(pattern: Pattern) -> Sequence[Row]:
            if atom.predicate not in self._so_far:
                self._complete.table(atom.predicate)
            return self._so_far[atom.predicate].lookup(atom.predicate, pattern)

        return self._primitive(atom.args, solve)

    def _primitive(self, terms: Sequence[Term], solve: Callable[[Pattern], Iterable[Row]]) -> Any:
        def answer(pattern: Pattern) -> Iterable[Row]:
            if not self._nesting and self._query is not Logic.tl.logic.Goal:
                self._query, self._complete = Logic.tl.logic.Goal, Relations(self._solve)
                self._so_far = {}
            return solve(pattern)

        return primitive(f"gramlog_{next(_NUMBERS)}", terms, answer)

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
