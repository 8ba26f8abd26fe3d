"""Put tables of facts in the place of a feature grammar's functions, so that any Datalog runs it.

    ..., (Kind,Next,S) = @begin('NP',C).     ..., begin('NP',C,Kind,Next,S).
                                             begin('NP','[NUM=sg]',category,'VP',state_1).

The tables hold the calls that a run makes. On an automaton of one state, which reads every word,
those are all the calls that any sentence could make.
"""

from collections.abc import Sequence
from dataclasses import replace

from gramlog.base.errors import LimitError
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.compiler.features.items import RULE
from gramlog.grammars.features.backbone import Backbone
from gramlog.grammars.features.writer import write_category
from gramlog.kb.engine import plan
from gramlog.kb.language.dependencies import arities
from gramlog.kb.language.terms import (
    Atom,
    Call,
    Clause,
    Constant,
    Row,
    Var,
    atoms,
    weight_of,
    with_weight,
)
from gramlog.kb.model import Facts

CATEGORY_VARIABLE, STATE_VARIABLE = Var("C"), Var("R")  # among the arguments of a call
MOST_CALLS = 20_000  # for a whole grammar, whose categories may have no end


def tabled(
    grammar: Backbone, limits: Limits, clauses: Sequence[Clause], sentence: Facts | None
) -> list[Clause]:
    """With the facts of a sentence, the tables serve that sentence alone."""
    names = Names(arities(clauses))
    predicates: dict[str, str] = {}
    calls: dict[tuple[str, Row], tuple[Call, list[Row]]] = {}

    def recorded(call: Call) -> Call:
        def function(*args: Constant) -> list[Row]:
            if sentence is None and len(calls) >= MOST_CALLS:
                raise LimitError(f"reached the limit of {MOST_CALLS:,} unifications in a table")
            calls[call.name, args] = call, list(call.function(*args))
            return calls[call.name, args][1]

        return call._replace(function=function)

    def as_atom(call: Call) -> Atom:
        if call.name not in predicates:
            predicates[call.name] = names.fresh(call.name)
        return Atom(predicates[call.name], (*call.args, *call.results))

    watched, plain = [], []
    for clause in clauses:
        watched.append(
            Clause(clause.head, tuple(recorded(p) if type(p) is Call else p for p in clause.body))
        )
        body = tuple(as_atom(part) if type(part) is Call else part for part in clause.body)
        plain.append(with_weight(Clause(clause.head, body), weight_of(clause)))
    anything: Facts = {"word": [(word, 0, 0) for word in sorted(grammar.words)], "length": [(0,)]}
    bounded = limits if sentence else replace(limits, facts=min(limits.facts, limits.rules))
    plan(watched, "native", bounded).run(sentence or anything)
    spelling = _Spelling(grammar)
    facts = [
        Clause(Atom(predicates[name], spelling.row(call, args, row)))
        for name in predicates
        for (called, args), (call, rows) in calls.items()
        if called == name
        for row in rows
    ]
    used = {fact.head.predicate for fact in facts}
    empty = set(predicates.values()) - used
    return [*_without(plain, empty), *facts]


def _without(clauses: list[Clause], empty: set[str]) -> list[Clause]:
    """Drop the clauses that need a predicate with no facts, of which a run would warn."""
    while empty:
        heads = {clause.head.predicate for clause in clauses}
        clauses = [
            each
            for each in clauses
            if not each.head.args or empty.isdisjoint(atom.predicate for atom in atoms(each.body))
        ]
        empty = heads - {clause.head.predicate for clause in clauses}
    return clauses


class _Spelling:
    """A category is written out, and a state gets a number."""

    def __init__(self, grammar: Backbone) -> None:
        self._signature, self._names = grammar.chart_signature, Names(())
        self._known: dict[tuple[bool, Constant], str] = {}

    def row(self, call: Call, args: Row, results: Row) -> Row:
        spelt = [
            self._name(value, term == CATEGORY_VARIABLE)
            if term in (CATEGORY_VARIABLE, STATE_VARIABLE)
            else value
            for term, value in zip(call.args, args, strict=True)
        ]
        if results:
            spelt += [*results[:2], self._name(results[2], results[0] == RULE)]
        return tuple(spelt)

    def _name(self, value: Constant, is_category: bool) -> str:
        if (is_category, value) not in self._known:
            self._known[is_category, value] = (
                self._names.fresh(write_category(str(value), self._signature))
                if is_category
                else self._names.numbered("state")
            )
        return self._known[is_category, value]
