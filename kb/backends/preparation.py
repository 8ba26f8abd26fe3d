"""What the exports share: names that any system takes, and clauses in small steps."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, cast

from gramlog.base.errors import GramlogError
from gramlog.base.names import Names
from gramlog.kb.language.binding import flattened, given_values, outer_variables, schedule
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
from gramlog.kb.language.writer import write_constant, write_predicate

INTERFACE = {"grammatical": 0, "word": 3, "length": 1}
"""The predicates of a compiled grammar that keep their names in every export."""

_VARIABLE = re.compile(r"[A-Z][0-9]*")
_UNENCODABLE = re.compile("[\0\ud800-\udfff]")


def arities(clauses: Iterable[Clause]) -> dict[str, int]:
    found = (atom for clause in clauses for atom in (clause.head, *atoms(clause.body)))
    return {atom.predicate: len(atom.args) for atom in found}


def identifiers(predicates: Iterable[str], keeps: Callable[[str], object]) -> dict[str, str]:
    """Rename what cannot be kept to `p_` and its ASCII letters, with a number if that is taken."""
    predicates = list(predicates)
    names = {predicate: predicate for predicate in predicates if keeps(predicate)}
    free = Names(names)
    for predicate in predicates:
        if predicate not in names:
            stem = "p_" + re.sub(r"[^A-Za-z0-9]+", "_", predicate)
            names[predicate] = free.numbered(stem, first=2)
    return names


def legend(names: Mapping[str, str], comment: str) -> list[str]:
    """Explain the names that are more than a prefix away from the original."""
    return [
        f"{comment} {name} is {write_predicate(predicate)}"
        for predicate, name in names.items()
        if name not in (predicate, f"p_{predicate}")
    ]


def encodable(text: str, system: str) -> str:
    if _UNENCODABLE.search(text):
        raise GramlogError(f"{system} cannot hold the text {write_constant(text)}")
    return text


def in_steps(clause: Clause) -> Clause:
    """Order a body so that it runs from left to right, with variables such as `I` and `V2`.

    Arithmetic is left only as `V = a + b`, on constants and bound variables, with V new. The
    result of an aggregate is new too.
    """
    found = dict.fromkeys(variables((clause.head, *clause.body)))
    fresh = (var for number in itertools.count(1) if (var := Var(f"V{number}")) not in found)
    simple = all(isinstance(part, Atom) for part in clause.body) and not any(
        isinstance(arg, Arithmetic)
        for atom in atoms((clause.head, *clause.body))
        for arg in atom.args
    )
    if not simple:
        clause = flattened(clause)
        found = dict.fromkeys(variables((clause.head, *clause.body)))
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
