"""Split a body into three-address steps, which run from left to right with one operation each.

p(X*2+1) :- q(X).      becomes      p(V1) :- q(X), V2 = X*2, V3 = V2+1, V1 = V3.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, cast

from gramlog.kb.language.binding import (
    flattened,
    fresh_variables,
    given_values,
    outer_variables,
    schedule,
)
from gramlog.kb.language.substitution import renamed
from gramlog.kb.language.terms import (
    Aggregate,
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

_VARIABLE = re.compile(r"[A-Z][0-9]*")


def three_address(clause: Clause) -> Clause:
    """Order a body so that it runs from left to right, with variables such as `I` and `V2`.

    Arithmetic is left only as `V = a + b`, on constants and bound variables, with V new. The
    result of an aggregate is new too.
    """
    simple = all(isinstance(part, Atom) for part in clause.body) and not any(
        isinstance(arg, Arithmetic)
        for atom in atoms((clause.head, *clause.body))
        for arg in atom.args
    )
    if not simple:
        clause = flattened(clause)
    found = dict.fromkeys(variables((clause.head, *clause.body)))
    fresh = fresh_variables(found)
    if not simple:
        outer = outer_variables(clause)
        clause = clause._replace(body=tuple(_steps(clause.body, set(), outer, fresh)))
    odd = {v: next(fresh) for v in found if not (v.is_anonymous or _VARIABLE.fullmatch(v.name))}
    occurrences = list(variables((clause.head, *clause.body)))
    odd |= {v: next(fresh) for v in found if v.is_anonymous and occurrences.count(v) > 1}
    return renamed(clause, lambda variable: odd.get(variable, variable)) if odd else clause


def _steps(
    body: Sequence[Literal], bound: set[Var], outer: Mapping[Var, None], fresh: Iterator[Var]
) -> list[Literal]:
    steps: list[Literal] = []

    def computed(term: Term) -> Term:
        if not isinstance(term, Arithmetic):
            return term
        operation = Arithmetic(term.operator, computed(term.left), computed(term.right))
        steps.append(Comparison("=", result := next(fresh), operation))
        return result

    for literal in schedule(body, bound, outer)[0]:
        if isinstance(literal, Comparison):
            left, right = computed(literal.left), computed(literal.right)
            steps.append(Comparison(literal.operator, left, right))
        elif isinstance(literal, Aggregate):
            inner, total = _steps(literal.body, set(bound), outer, fresh), next(fresh)
            steps.append(literal._replace(result=total, body=cast(Any, tuple(inner))))
            steps.append(Comparison("=", literal.result, total))
        else:
            steps.append(literal)
        bound.update(given_values(literal))
    return steps
