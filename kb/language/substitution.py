"""Put terms in the place of variables, visiting them from left to right."""

from collections.abc import Callable
from typing import TypeVar, cast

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
)

Replacement = Callable[[Var], Term]
Kind = TypeVar("Kind", bound=Literal)


def renamed(clause: Clause, replace: Replacement) -> Clause:
    head = in_literal(clause.head, replace)
    return clause._replace(head=head, body=tuple(in_literal(part, replace) for part in clause.body))


def in_literal(literal: Kind, replace: Replacement) -> Kind:
    result: Literal
    if isinstance(literal, Atom):
        result = Atom(literal.predicate, tuple(in_term(term, replace) for term in literal.args))
    elif isinstance(literal, Not):
        result = Not(in_literal(literal.atom, replace))
    elif isinstance(literal, Comparison):
        left, right = in_term(literal.left, replace), in_term(literal.right, replace)
        result = Comparison(literal.operator, left, right)
    elif isinstance(literal, Call):
        args = tuple(in_term(term, replace) for term in literal.args)
        results = tuple(in_term(term, replace) for term in literal.results)
        result = literal._replace(args=args, results=results)
    else:
        result = Aggregate(
            in_term(literal.result, replace),
            literal.function,
            tuple(in_term(term, replace) for term in literal.terms),
            tuple(in_literal(part, replace) for part in literal.body),
        )
    return cast(Kind, result)


def in_term(term: Term, replace: Replacement) -> Term:
    if isinstance(term, Var):
        return replace(term)
    if isinstance(term, Arithmetic):
        return Arithmetic(term.operator, in_term(term.left, replace), in_term(term.right, replace))
    return term
