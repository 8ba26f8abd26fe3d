r"""Combine two meanings as their types allow: apply either to the other, or intersect them.

\x.sings(x)  +  \P.all y.P(y)       all y.sings(y)
\x.big(x)    +  \x.pie(x)           \x.(big(x) & pie(x))
"""

from gramlog.base.errors import GramlogError, Place
from gramlog.grammars.semantics.simple_types import ENTITY, TRUTH, Inference, Type, type_of
from gramlog.grammars.semantics.terms import AND, BOUND, LAMBDA, SYMBOL, Term, apply, bound, symbols
from gramlog.grammars.semantics.writer import write_term

_PREDICATE = (ENTITY, TRUTH)


def takes_function(term: Term) -> bool:
    """Tell whether it is a quantifier, a determiner or the like. A capital names a function."""
    if term.kind != LAMBDA:
        return False
    own = type_of(term)
    return term.name[:1].isupper() or (isinstance(own, tuple) and isinstance(own[0], tuple))


def is_modifier(term: Term) -> bool:
    """Tell whether it still waits for an argument once it has had its first."""
    return term.kind == LAMBDA and term.parts[0].kind == LAMBDA


def combined(first: Term, second: Term, place: Place | None, adjoins: bool = False) -> Term:
    """Apply one term to the other, unreduced. If either fits, `first` is the function.

    A constant can have any type, and @ begins the name of an individual.
    """
    inference = Inference({n: ENTITY for t in (first, second) for n in symbols(t) if n[0] == "@"})
    one, other = inference.infer(first, place), inference.infer(second, place)
    both = Term(LAMBDA, (Term(AND, (apply(first, bound(0)), apply(second, bound(0)))),), "x")
    ways: list[tuple[Term, Type, Type]] = [
        (apply(first, second), one, (other, inference.unknown())),
        (apply(second, first), other, (one, inference.unknown())),
        (both, (one, other), (_PREDICATE, _PREDICATE)),
    ]
    is_identity = first.kind == LAMBDA and first.parts[0].kind == BOUND
    if not is_identity and takes_function(second) and not takes_function(first):
        ways[:2] = ways[1::-1]
    elif adjoins and not is_identity and {first.kind, second.kind} <= {LAMBDA, SYMBOL}:
        ways.insert(0, ways.pop())  # or a bare `big` would take `pie` for its argument
    for term, found, wanted in ways:
        if inference.unify(found, wanted):
            return term
    raise GramlogError(
        f"the types clash where this item combines: {write_term(first)[:200]} is "
        f"{inference.text(one)}, and {write_term(second)[:200]} is {inference.text(other)}",
        place,
    )
