"""Magic sets: rewrite a program so that bottom-up evaluation derives only what a goal asks for.

A magic fact says that a predicate is called with these bound arguments. On a grammar's clauses
the result is Earley's algorithm, and magic facts are its predictions (Kanazawa 2007).

    S(I,K) :- NP(I,J), VP(J,K).         S(I,K) :- magic_S(I), NP(I,J), VP(J,K).
    ?- S(0,K).                          magic_NP(I) :- magic_S(I).
                                        magic_VP(J) :- magic_S(I), NP(I,J).
                                        magic_S(0).
"""

from collections.abc import Mapping, Sequence, Set
from functools import lru_cache, partial
from typing import NamedTuple

from gramlog.base.graphs import reachable
from gramlog.base.names import Names
from gramlog.base.records import maker
from gramlog.kb.language.dependencies import by_head, used_by
from gramlog.kb.language.terms import (
    Arithmetic,
    Atom,
    Clause,
    Comparison,
    Literal,
    Term,
    Var,
    atoms,
    variables,
)

Adornment = tuple[int, ...]  # the arguments that a call binds
Terms = tuple[Term, ...]
_Bound = frozenset[Term]


class _Call(NamedTuple):
    predicate: str
    adornment: Adornment
    name: str  # of the predicate's copy for this adornment
    magic: str | None  # None if the whole relation is wanted


_atom, _clause, _call = maker(Atom), maker(Clause), maker(_Call)


def magic_sets(
    clauses: Sequence[Clause],
    goal: Atom,
    names: Names,
    supplementary: Set[str] = frozenset(),
    filters: Mapping[str, str] | None = None,
) -> list[Clause]:
    """Pass bindings from left to right. Tags stay, and each guard comes first in its body.

    A predicate keeps its name for its first adornment. Those that are negated or aggregated are
    computed whole, so the result is stratified. A `supplementary` predicate is a prefix of bodies
    of one predicate, whose guard it takes. `filters` names, for a predicate, a relation that holds
    of the bound arguments of every call that can succeed.
    """
    return _Rewrite(clauses, names, supplementary, filters or {}).run(goal)


class _Rewrite:
    def __init__(
        self,
        clauses: Sequence[Clause],
        names: Names,
        supplementary: Set[str],
        filters: Mapping[str, str],
    ) -> None:
        self.names, self.supplementary, self.filters = names, supplementary, filters
        self.definitions = by_head(clauses)
        self.whole = [
            clause
            for name in self._under_negation(clauses)
            for clause in self.definitions.pop(name)
        ]
        self.calls: dict[tuple[str, Adornment], _Call] = {}
        self.named: set[str] = set()
        self.agenda: list[_Call] = []
        self.guarded: list[Clause] = []
        self.demands: dict[tuple[Atom, tuple[Literal, ...]], None] = {}

    def _under_negation(self, clauses: Sequence[Clause]) -> list[str]:
        others = (part for clause in clauses for part in clause.body if type(part) is not Atom)
        roots = (atom.predicate for atom in atoms(others))
        reached = reachable(roots, partial(used_by, self.definitions))
        return [name for name in reached if name in self.definitions]

    def run(self, goal: Atom) -> list[Clause]:
        if goal.predicate in self.definitions:
            adornment = _adornment(goal.args, frozenset())
            if adornment:
                call = self._new_call(goal.predicate, adornment)
                self.demands[Atom(call.magic or "", _bound(goal.args, adornment)), ()] = None
            else:
                self._register(goal.predicate, adornment, None)
        for call in self.agenda:
            self._rewrite(call)
        demands = [_clause((head, body, -1, 0, 0)) for head, body in self.demands]
        return [*self.guarded, *demands, *self.whole]

    def _new_call(self, predicate: str, adornment: Adornment, caller: _Call | None = None) -> _Call:
        if caller and predicate in self.supplementary:
            return self._register(predicate, adornment, caller.magic)
        return self._register(predicate, adornment, self.names.fresh(f"magic_{predicate}"))

    def _register(self, predicate: str, adornment: Adornment, magic: str | None) -> _Call:
        name = predicate
        if predicate in self.named:
            name = self.names.fresh("_".join([predicate, "bound", *map(str, adornment)]))
        self.named.add(predicate)
        call = self.calls[predicate, adornment] = _call((predicate, adornment, name, magic))
        self.agenda.append(call)
        return call

    def _rewrite(self, call: _Call) -> None:
        args = None
        for head, literals, tag, line, column in self.definitions[call.predicate]:
            if head.args != args:  # most clauses begin as the one before, and share its guard
                args = head.args
                given, bound = _receiving(args, call.adornment)
                guard = (_atom((call.magic, given)),) if call.magic else ()
            first = literals[0] if literals else None
            is_guarded = type(first) is Atom and first.predicate in self.supplementary
            body = self._pass_bindings(literals, () if is_guarded else guard, bound, call)
            if call.name != call.predicate:
                head = Atom(call.name, args)
            self.guarded.append(_clause((head, body, tag, line, column)))

    def _pass_bindings(
        self, literals: Sequence[Literal], guard: tuple[Atom, ...], bound: _Bound, call: _Call
    ) -> tuple[Literal, ...]:
        body: list[Literal] = [*guard]
        context: tuple[Literal, ...] = guard  # the literals that can be evaluated by themselves
        left = len(literals)
        for literal in literals:
            left -= 1
            if type(literal) is Atom:
                predicate, args = literal
                is_defined = predicate in self.definitions
                if is_defined or left:
                    adornment, given, plain, bound = _passing(args, bound, len(body) + 1)
                    if is_defined:
                        name = self._demand(predicate, adornment, given, context, call)
                        literal = literal if name == predicate else Atom(name, args)
                    context += (literal if plain is None else Atom(literal.predicate, plain),)
            elif type(literal) is Comparison and bound.issuperset(variables([literal])):
                context += (literal,)
            body.append(literal)
        return tuple(body)

    def _demand(
        self,
        predicate: str,
        adornment: Adornment,
        given: Terms,
        context: tuple[Literal, ...],
        caller: _Call,
    ) -> str:
        """Add the magic clause for a call, and give the name of the predicate that is called."""
        call = self.calls.get((predicate, adornment)) or self._new_call(
            predicate, adornment, caller
        )
        if call.magic and predicate not in self.supplementary:
            demand = _atom((call.magic, given))
            if demand not in context:
                if context and predicate in self.filters:
                    test = _atom((self.filters[predicate], given))
                    context = context if test in context else (*context, test)
                self.demands[demand, context] = None
        return call.name


@lru_cache(maxsize=1024)
def _receiving(args: Terms, adornment: Adornment) -> tuple[Terms, _Bound]:
    """Give the arguments of a head's guard, and what they bind."""
    given = _without_arithmetic(_bound(args, adornment), 0)
    return given, frozenset(given)


@lru_cache(maxsize=1024)
def _passing(
    args: Terms, bound: _Bound, place: int
) -> tuple[Adornment, Terms, Terms | None, _Bound]:
    """Say what an atom is given, how it reads without arithmetic if it has any, and what is then
    bound. That depends on its arguments alone, which in a large program are of a few kinds."""
    adornment, plain = _adornment(args, bound), _without_arithmetic(args, place)
    after = bound.union([arg for arg in plain if type(arg) is Var])
    return adornment, _bound(args, adornment), None if plain is args else plain, after


def _adornment(args: tuple[Term, ...], bound: _Bound) -> Adornment:
    """A computed argument counts as free: passed down, it could make demands without end."""
    return tuple([i for i, arg in enumerate(args) if arg in bound or not isinstance(arg, tuple)])


def _bound(args: tuple[Term, ...], adornment: Adornment) -> tuple[Term, ...]:
    return tuple([args[index] for index in adornment])


def _without_arithmetic(args: tuple[Term, ...], place: int) -> tuple[Term, ...]:
    if Arithmetic not in map(type, args):
        return args
    return tuple(
        Var(f"_#{place}.{index}") if type(arg) is Arithmetic else arg
        for index, arg in enumerate(args)
    )
