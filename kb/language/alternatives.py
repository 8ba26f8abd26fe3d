"""Multiply out a body with `;` and `not (...)` into conjunctions, each of which makes a clause.

p :- (a ; b), not (c ; d, e).           p :- a, not c, not (d, e).
                                        p :- b, not c, not (d, e).
"""

import itertools
import math
from collections.abc import Sequence
from typing import Any, TypeAlias

from lark import Token

from gramlog.base.errors import LimitError
from gramlog.base.syntax import Misread
from gramlog.kb.language.terms import Aggregate, Atom, Literal, Not, none_of

Alternatives: TypeAlias = list[tuple[Literal, ...]]

MOST_ALTERNATIVES = 4096

_ADVICE = "give the inner part a rule of its own, and use its head here"


def conjoined(parts: Sequence[Literal | Alternatives]) -> Alternatives:
    choices = [part if isinstance(part, list) else [(part,)] for part in parts]
    if len(choices) > 1 and math.prod(map(len, choices)) > MOST_ALTERNATIVES:
        raise LimitError(
            f"reached the limit of {MOST_ALTERNATIVES:,} ways to choose among the ; of one body; "
            "give some of the alternatives a rule of their own"
        )
    return [tuple(itertools.chain(*chosen)) for chosen in itertools.product(*choices)]


def negated(alternatives: Alternatives, token: Token) -> tuple[Literal, ...]:
    return tuple(
        Not(body[0])
        if len(body) == 1 and isinstance(body[0], Atom)
        else none_of(only_conditions([body], token))
        for body in alternatives
    )


def only_conditions(alternatives: Alternatives, token: Token) -> tuple[Any, ...]:
    """Check what stands within an aggregate or a `not (...)`, which begins at the token."""
    body, *others = alternatives
    if others:
        raise Misread(f"an aggregate cannot hold a ;, so {_ADVICE}", token)
    if Aggregate in map(type, body):
        raise Misread(f"aggregates and not (a, b) cannot stand in one another; {_ADVICE}", token)
    return body
