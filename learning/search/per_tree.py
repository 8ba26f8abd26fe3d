"""Rewrite a program about one tree into a program about many, so that one run answers for all.

    bare(X) :- label(X,'NP'), not parent(X,_).
    bare(T,X) :- node#1(T,X), not parent#2(T,X,_).

Each predicate that depends on the tree gets it as a first argument, so negation and aggregates
still see one tree. A relation of the tree becomes those of its facts that the clause can use.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set

from gramlog.base.errors import GramlogError, Source
from gramlog.base.graphs import reachable
from gramlog.kb.language.places import place_of
from gramlog.kb.language.terms import (
    Aggregate,
    Atom,
    Clause,
    Comparison,
    Literal,
    Not,
    Term,
    Var,
    atoms,
)
from gramlog.learning.search.relations import NODE, RELATIONS, TESTS, TREE, Selection, Tests

_TREE = Var(TREE)
_Holder = tuple[str | int, Term]  # a predicate and a column, or a clause's number and a variable


class PerTree:
    def __init__(self, clauses: Sequence[Clause], given: Set[str]) -> None:
        """`clauses` end with the goal's. `given` names the relations that the trees supply."""
        users = defaultdict(list)
        for clause in clauses:
            for atom in atoms(clause.body):
                users[atom.predicate].append(clause.head.predicate)
        self._given = given
        self._of_trees = set(reachable([*given, clauses[-1].head.predicate], users.__getitem__))
        self.selections: dict[Selection, str] = {}
        self.clauses = [self._clause(clause) for clause in clauses]

    def _clause(self, clause: Clause) -> Clause:
        if clause.head.predicate not in self._of_trees:
            return clause
        body = self._body(clause.body, {})
        if not any(isinstance(part, Atom) and part.args[:1] == (_TREE,) for part in body):
            body = (self._selected(Selection(TREE), ()), *body)
        return clause._replace(head=self._atom(clause.head, {}), body=body)

    def _body(self, body: Sequence[Literal], outer: Mapping[Term, Tests]) -> tuple[Literal, ...]:
        tests = dict(outer)
        for part in body:
            if isinstance(part, Atom) and (test := self._test(part)):
                tests[part.args[0]] = tests.get(part.args[0], frozenset()) | test

        def rewritten(part: Literal) -> Literal:
            if isinstance(part, Not):
                return Not(self._atom(part.atom, tests))
            if isinstance(part, Aggregate):
                return part._replace(body=self._body(part.body, tests))  # type: ignore[arg-type]
            return self._atom(part, tests) if isinstance(part, Atom) else part

        return tuple(map(rewritten, body))

    def _test(self, atom: Atom) -> Tests:
        is_test = atom.predicate in TESTS and atom.predicate in self._given
        if is_test and isinstance(atom.args[1], str | int):
            return frozenset([(atom.predicate, str(atom.args[1]))])
        return frozenset()

    def _atom(self, atom: Atom, tests: Mapping[Term, Tests]) -> Atom:
        name, args = atom
        if name not in self._given:
            return Atom(name, (_TREE, *args)) if name in self._of_trees else atom
        nodes = (arg for arg, sort in zip(args, RELATIONS[name], strict=True) if sort == "n")
        passed = tuple(tests.get(node, frozenset()) for node in nodes)
        if test := self._test(atom):
            return self._selected(Selection(NODE, (passed[0] | test,)), args[:1])
        return self._selected(Selection(name, passed), args)

    def _selected(self, selection: Selection, args: Sequence[Term]) -> Atom:
        name = f"{selection.relation}#{len(self.selections)}"
        return Atom(self.selections.setdefault(selection, name), (_TREE, *args))


def check_patterns(clauses: Sequence[Clause], source: Source) -> None:
    for clause in clauses:
        for atom in atoms(clause.body):
            if atom.predicate == "like" and (fault := _fault(atom.args[1])):
                raise GramlogError(fault, place_of(clause, source, "like", in_body=True))


def _fault(pattern: Term) -> str | None:
    if not isinstance(pattern, str):
        return "like takes a regular expression in quotes, as in like(N,'^VB')"
    try:
        re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        return f"this regular expression cannot be read: {error}"
    return None


def node_columns(clauses: Sequence[Clause], given: Set[str]) -> set[tuple[str, int]]:
    """Find the arguments that hold nodes, which are shown as subtrees and not as numbers."""
    flows: dict[_Holder, list[_Holder]] = defaultdict(list)
    for number, clause in enumerate(clauses):
        for column, arg in enumerate(clause.head.args):
            flows[number, arg].append((clause.head.predicate, column))
        for source, target in _flows(number, clause.body):
            flows[source].append(target)
    roots: list[_Holder] = [
        (name, at) for name in given for at, sort in enumerate(RELATIONS[name]) if sort == "n"
    ]
    found = reachable(roots, flows.__getitem__)
    return {(a, b) for a, b in found if isinstance(a, str) and isinstance(b, int)}


def _flows(number: int, body: Sequence[Literal]) -> Iterator[tuple[_Holder, _Holder]]:
    """Yield each way in which a value passes to a variable of this clause."""
    for part in body:
        if isinstance(part, Atom):
            for column, arg in enumerate(part.args):
                if isinstance(arg, Var):
                    yield (part.predicate, column), (number, arg)
        elif isinstance(part, Comparison) and part.operator == "=":
            if isinstance(part.left, Var) and isinstance(part.right, Var):
                yield (number, part.left), (number, part.right)
                yield (number, part.right), (number, part.left)
        elif isinstance(part, Aggregate) and part.function in ("min", "max"):
            yield from _flows(number, part.body)
            yield (number, part.terms[0]), (number, part.result)
