"""Turn clauses into pyDatalog's objects, for the second engine and for a caller's own database.

pyDatalog does the joins. Negation, comparisons and aggregates are primitives that call back into
Python, since its own differ from ours in arithmetic and order. No user's text is ever executed.
"""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any

from pyDatalog import pyEngine

from gramlog.kb.language.binding import given_values, outer_variables, schedule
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
    variables,
)
from gramlog.kb.language.values import refusing_overflow
from gramlog.kb.relations import Relations
from gramlog.kb.top_down import TopDownSearch, instance, matched

Pattern = Sequence[Constant | None]
Solver = Callable[[Pattern], Iterable[Row]]

_NUMBERS = itertools.count(1)


class Bridge(ABC):
    """A subclass says how an atom is asked for, and where tests find whole relations."""

    @abstractmethod
    def subgoal(self, atom: Atom, head: Atom) -> Any:
        """Make the literal for an atom in a clause with this head."""

    @abstractmethod
    def finished(self) -> Relations:
        """Give the relations of lower strata, as they are at the time of a test."""

    def fit(self, number: int) -> int | None:
        return refusing_overflow(number)

    def body(self, clause: Clause) -> list[Any]:
        """Order the literals of a flat clause so that each finds its variables bound."""
        outer = outer_variables(clause)
        bound: set[Var] = set()
        body = []
        for literal in schedule(clause.body, (), outer)[0]:
            if isinstance(literal, Atom):
                body.append(self.subgoal(literal, clause.head))
            else:
                body.append(self._test(literal, bound, outer))
            bound.update(given_values(literal))
        return body

    def primitive(self, terms: Sequence[Term], solve: Solver) -> Any:
        """Make a literal whose rows come from Python."""

        def answer(call: Any, subgoal: Any) -> None:
            pattern = [term.id if term.is_const() else None for term in call.terms]
            free = [Var(term.id) if not term.is_const() else term.id for term in call.terms]
            for row in solve(pattern):
                if matched(free, row, {}) is not None:  # the call may repeat a variable
                    subgoal.fact(pyEngine.Literal(call.pred, [pyEngine.Const(c) for c in row]))

        literal = literal_of(f"gramlog_{next(_NUMBERS)}", terms)
        pyEngine.insert(literal.pred).prim = answer
        return literal

    def _test(
        self,
        literal: Not | Comparison | Aggregate | Call,
        bound: Container[Var],
        outer: Container[Var],
    ) -> Any:
        defined = given_values(literal)
        shared = list(dict.fromkeys(v for v in variables([literal]) if v in bound or v in defined))

        def solve(pattern: Pattern) -> list[Row]:
            known = {v: c for v, c in zip(shared, pattern, strict=True) if c is not None}
            found = TopDownSearch(self.finished(), outer, fit=self.fit).extensions(literal, known)
            return [instance(shared, binding) for binding in found]

        return self.primitive(shared, solve)


def literal_of(name: str, terms: Iterable[Term]) -> Any:
    made = [pyEngine.Var(t.name) if isinstance(t, Var) else pyEngine.Const(t) for t in terms]
    return pyEngine.Literal(name, made)


def assert_clause(head: Any, body: list[Any]) -> None:
    pyEngine.assert_(pyEngine.Clause(head, body))
