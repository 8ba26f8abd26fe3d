"""Magic sets: rewrite a program so that bottom-up evaluation derives only what a goal asks for.

A magic fact says that a predicate is called with these bound arguments. On a grammar's clauses
the result is Earley's algorithm, and magic facts are its predictions (Kanazawa 2007).

    S(I,K) :- NP(I,J), VP(J,K).         S(I,K) :- magic_S(I), NP(I,J), VP(J,K).
    ?- S(0,K).                          magic_NP(I) :- magic_S(I).
                                        magic_VP(J) :- magic_S(I), NP(I,J).
                                        magic_S(0).
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

from gramlog.base.graphs import reachable
from gramlog.base.names import Names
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


class _Call(NamedTuple):
    predicate: str
    adornment: Adornment
    name: str  # of the predicate's copy for this adornment
    magic: str | None  # None if the whole relation is wanted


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
        self.definitions: dict[str, list[Clause]] = defaultdict(list)
        for clause in clauses:
            self.definitions[clause.head.predicate].append(clause)
        self.whole = [
            clause
            for name in self._under_negation(clauses)
            for clause in self.definitions.pop(name)
        ]
        self.calls: dict[tuple[str, Adornment], _Call] = {}
        self.named: set[str] = set()
        self.agenda: list[_Call] = []
        self.guards: dict[tuple[str, tuple[Term, ...]], Atom] = {}  # shared, to save memory
        self.guarded: list[Clause] = []
        self.demands: dict[tuple[Atom, tuple[Literal, ...]], None] = {}

    def _under_negation(self, clauses: Sequence[Clause]) -> list[str]:
        def used_by(name: str) -> list[str]:
            bodies = (clause.body for clause in self.definitions.get(name, ()))
            return [atom.predicate for body in bodies for atom in atoms(body)]

        others = (part for clause in clauses for part in clause.body if type(part) is not Atom)
        roots = (atom.predicate for atom in atoms(others))
        return [name for name in reachable(roots, used_by) if name in self.definitions]

    def run(self, goal: Atom) -> list[Clause]:
        if goal.predicate in self.definitions:
            adornment = _adornment(goal.args, set())
            if adornment:
                call = self._call(goal.predicate, adornment)
                self.demands[Atom(call.magic or "", _bound(goal.args, adornment)), ()] = None
            else:
                self._register(goal.predicate, adornment, None)
        for call in self.agenda:
            for clause in self.definitions[call.predicate]:
                self._rewrite(clause, call)
        return [*self.guarded, *(Clause(*demand) for demand in self.demands), *self.whole]

    def _call(self, predicate: str, adornment: Adornment, caller: _Call | None = None) -> _Call:
        if call := self.calls.get((predicate, adornment)):
            return call
        if caller and predicate in self.supplementary:
            return self._register(predicate, adornment, caller.magic)
        return self._register(predicate, adornment, self.names.fresh(f"magic_{predicate}"))

    def _register(self, predicate: str, adornment: Adornment, magic: str | None) -> _Call:
        name = predicate
        if predicate in self.named:
            name = self.names.fresh("_".join([predicate, "bound", *map(str, adornment)]))
        self.named.add(predicate)
        call = self.calls[predicate, adornment] = _Call(predicate, adornment, name, magic)
        self.agenda.append(call)
        return call

    def _rewrite(self, clause: Clause, call: _Call) -> None:
        head, literals, tag, line, column = clause
        guard = self.guards.get((call.name, head.args))
        if guard is None:
            given = _without_arithmetic(_bound(head.args, call.adornment), 0)
            guard = self.guards[call.name, head.args] = Atom(call.magic or "", given)
        first = literals[0] if literals else None
        is_guarded = type(first) is Atom and first.predicate in self.supplementary
        body: list[Literal] = [guard] if call.magic and not is_guarded else []
        if any(type(each) is Atom and each.predicate in self.definitions for each in literals):
            self._pass_bindings(literals, body, set(guard.args), call)
        else:
            body += literals
        if call.name != head.predicate:
            head = Atom(call.name, head.args)
        self.guarded.append(Clause(head, tuple(body), tag, line, column))

    def _pass_bindings(
        self, literals: Sequence[Literal], body: list[Literal], bound: set[Term], call: _Call
    ) -> None:
        context = body.copy()  # the literals so far that can be evaluated by themselves
        for literal in literals:
            if type(literal) is Atom:
                if literal.predicate in self.definitions:
                    literal = self._demand(literal, bound, context, call)
                args = _without_arithmetic(literal.args, len(body) + 1)
                context.append(literal if args is literal.args else Atom(literal.predicate, args))
                bound.update(args)
            elif type(literal) is Comparison and bound.issuperset(variables([literal])):
                context.append(literal)
            body.append(literal)

    def _demand(self, atom: Atom, bound: set[Term], context: list[Literal], caller: _Call) -> Atom:
        """Add the magic clause for a call, and give the atom that stands for it."""
        predicate, args = atom
        adornment = _adornment(args, bound)
        call = self._call(predicate, adornment, caller)
        if call.magic and predicate not in self.supplementary:
            demand = Atom(call.magic, _bound(args, adornment))
            body = tuple(context)
            if demand not in body:
                if body and predicate in self.filters:
                    test = Atom(self.filters[predicate], demand.args)
                    body = body if test in body else (*body, test)
                self.demands[demand, body] = None
        return atom if call.name == predicate else Atom(call.name, args)


def _adornment(args: tuple[Term, ...], bound: set[Term]) -> Adornment:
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
