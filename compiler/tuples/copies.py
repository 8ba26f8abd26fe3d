"""Test on demand that a span repeats an earlier one, by reading both in step.

    copy(I,J,K,M,L)     of the copy of I..J that starts at K, the part up to M ends at L

A clause asks for a copy by deriving copy(I,J,K,I,K), and the answer is copy(I,J,K,J,L).
"""

from functools import cached_property

from gramlog.base.names import Names
from gramlog.kb.language.terms import Atom, Clause, Comparison, Term, Var

_I, _J, _K, _L, _M, _L2, _M2, _W = map(Var, ["I", "J", "K", "L", "M", "L2", "M2", "W"])


class Copies:
    def __init__(self, names: Names) -> None:
        self._names = names
        self.are_used = False

    @cached_property
    def _predicate(self) -> str:
        self.are_used = True
        return self._names.fresh("copy")

    def question(self, original: tuple[Term, Term], start: Term) -> Atom:
        return Atom(self._predicate, (*original, start, original[0], start))

    def answer(self, original: tuple[Term, Term], start: Term, end: Term) -> Atom:
        return Atom(self._predicate, (*original, start, original[1], end))

    def clauses(self, expects: str | None = None) -> list[Clause]:
        """With `expects`, also derive the word that an unfinished copy needs next."""
        if not self.are_used:
            return []
        unfinished = (
            Atom(self._predicate, (_I, _J, _K, _M, _L)),
            Comparison("!=", _M, _J),
            Atom("word", (_W, _M, _M2)),
        )
        advanced = Atom(self._predicate, (_I, _J, _K, _M2, _L2))
        advance = Clause(advanced, (*unfinished, Atom("word", (_W, _L, _L2))))
        return [advance, Clause(Atom(expects, (_W, _L)), unfinished)] if expects else [advance]
