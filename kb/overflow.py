"""Decide whether an integer that was too large for the engine has changed any answer.

    q(4611686018427387903).  q(1).  p(Y) :- Y = X*4, q(X), X < 5.        it has not: Y = 4

Which products an engine computes depends on its order of joins. So it treats one that is too large
as having no value, and only notes that it met one. Its facts are the same in any order, and they
are right if exact arithmetic draws the same conclusions from them.
"""

from collections.abc import Iterable

from gramlog.kb.language.binding import flattened, outer_variables
from gramlog.kb.language.terms import Aggregate, Arithmetic, Clause, Comparison, Literal, Row
from gramlog.kb.language.values import Fit, overflow, within_range
from gramlog.kb.relations import Relations
from gramlog.kb.top_down import TopDownSearch, instance

_MOST_BITS = 1 << 16  # a body of repeated squares would fill any memory


def may_overflow(clause: Clause) -> bool:
    return any(map(_computes, flattened(clause).body))


def check_overflow(clauses: Iterable[Clause], relations: Relations) -> None:
    """`relations` are those of a finished run that met an overflow."""
    for clause in filter(may_overflow, clauses):
        flat, derived = flattened(clause), relations.table(clause.head.predicate)
        exact = set()
        for row in _conclusions(flat, relations, _unbounded):
            if row not in derived:
                raise overflow()
            exact.add(row)
        # An aggregate that lacks a tuple can also give a fact too many.
        aggregates = Aggregate in map(type, clause.body)
        if aggregates and not exact.issuperset(_conclusions(flat, relations, within_range)):
            raise overflow()


def _computes(literal: Literal) -> bool:
    if isinstance(literal, Aggregate):
        return literal.function == "sum" or any(map(_computes, literal.body))
    return isinstance(literal, Comparison) and Arithmetic in map(type, literal)


def _unbounded(number: int) -> int:
    if number.bit_length() > _MOST_BITS:
        raise overflow()
    return number


def _conclusions(clause: Clause, relations: Relations, fit: Fit) -> Iterable[Row]:
    search = TopDownSearch(relations, outer_variables(clause), fit=fit)
    head = clause.head.args
    return (instance(head, binding) for binding in search.solutions(clause.body, {}, head))
