"""Which literals give values to which variables, and so in what order a body can be evaluated.

p(Z) :- Z < 9, Z = X+1, q(X).      q(X), then Z = X+1, then Z < 9
"""

import itertools
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Any

from gramlog.kb.language.terms import (
    Aggregate,
    Arithmetic,
    Atom,
    Call,
    Clause,
    Comparison,
    Literal,
    Not,
    Term,
    Var,
    variables,
)


def outer_variables(clause: Clause) -> dict[Var, None]:
    """List, in order, the variables that occur outside the braces of every aggregate."""
    outside = [part.result if isinstance(part, Aggregate) else part for part in clause.body]
    return dict.fromkeys(variables((clause.head, *outside)))


def unbound_variables(
    literal: Not | Comparison | Aggregate | Call, bound: Container[Term], outer: Container[Var]
) -> list[Var]:
    """List the variables that a literal must wait for."""
    if isinstance(literal, Not):
        args = [arg for arg in literal.atom.args if not (isinstance(arg, Var) and arg.is_anonymous)]
        return [variable for variable in variables(args) if variable not in bound]
    if isinstance(literal, Call):
        return [variable for variable in variables(literal.args) if variable not in bound]
    if isinstance(literal, Aggregate):
        needed = [each for each in variables((*literal.terms, *literal.body)) if each in outer]
        if not isinstance(literal.result, Var):
            needed += variables([literal.result])
        return [variable for variable in needed if variable not in bound]
    unbound = [variable for variable in variables([literal]) if variable not in bound]
    if literal.operator == "=":
        for side in (literal.left, literal.right):
            if isinstance(side, Var) and side in unbound:
                unbound.remove(side)
                break
    return unbound


def given_values(literal: Literal) -> list[Var]:
    """List the variables that are sure to have values after a literal."""
    terms: tuple[Term, ...] = ()
    if isinstance(literal, Atom):
        terms = literal.args
    elif isinstance(literal, Comparison):
        terms = (literal.left, literal.right)
    elif isinstance(literal, Aggregate):
        terms = (literal.result,)
    elif isinstance(literal, Call):
        terms = literal.results
    return [term for term in terms if isinstance(term, Var)]


def schedule(
    body: Sequence[Literal], bound: Iterable[Var], outer: Container[Var]
) -> tuple[list[Literal], list[Not | Comparison | Aggregate | Call]]:
    """Keep atoms in their order, and put each other literal as early as it can go.

    Also give the literals that can go nowhere; a safe body has none.
    """
    known = set(bound)
    positive = [literal for literal in reversed(body) if isinstance(literal, Atom)]
    waiting = [literal for literal in body if not isinstance(literal, Atom)]
    order: list[Literal] = []
    while True:
        ready = next(
            (n for n, each in enumerate(waiting) if not unbound_variables(each, known, outer)), None
        )
        if ready is None and not positive:
            return order, waiting
        order.append(positive.pop() if ready is None else waiting.pop(ready))
        known.update(given_values(order[-1]))


def fresh_variables(taken: Container[Var]) -> Iterator[Var]:
    """Yield V1, V2 and so on: names that every system takes for variables."""
    return (var for number in itertools.count(1) if (var := Var(f"V{number}")) not in taken)


def flattened(clause: Clause) -> Clause:
    """Move arithmetic out of the head, the atoms and the aggregates' terms, into equations.

    n(X+1) :- n(X).     becomes     n(V) :- n(X), V = X+1.
    """
    fresh = fresh_variables(set(variables((clause.head, *clause.body))))

    def plain(terms: Iterable[Term], equations: list[Any]) -> tuple[Term, ...]:
        result = list(terms)
        for index, term in enumerate(result):
            if isinstance(term, Arithmetic):
                result[index] = next(fresh)
                equations.append(Comparison("=", result[index], term))
        return tuple(result)

    def flat(body: Iterable[Literal], equations: list[Any]) -> tuple[Any, ...]:
        result: list[Literal] = []
        for literal in body:
            if isinstance(literal, Atom):
                literal = Atom(literal.predicate, plain(literal.args, equations))
            elif isinstance(literal, Not):
                literal = Not(Atom(literal.atom.predicate, plain(literal.atom.args, equations)))
            elif isinstance(literal, Aggregate):
                inner: list[Any] = []
                terms = plain(literal.terms, inner)
                (value,) = plain([literal.result], equations)
                literal = Aggregate(value, literal.function, terms, flat(literal.body, inner))
            result.append(literal)
        return (*result, *equations)

    equations: list[Any] = []
    head = Atom(clause.head.predicate, plain(clause.head.args, equations))
    return clause._replace(head=head, body=flat(clause.body, equations))
