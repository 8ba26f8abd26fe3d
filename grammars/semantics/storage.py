r"""Take quantifiers out of a store (Cooper 1983) in each way that leaves no variable free.

    core tasted(z1,z2)     store bo(every cook, z1), bo(some pie, z2)     two readings

In "every cook of some inn", the inn takes scope over the cook or within its restriction, and never
just below it (Hobbs and Shieber 1987).
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gramlog.base.errors import Place
from gramlog.base.limits import Limits
from gramlog.grammars.semantics.reduction import reduced
from gramlog.grammars.semantics.terms import (
    APPLY,
    EQUALS,
    LAMBDA,
    SYMBOL,
    Term,
    apply,
    bind,
    spine,
    symbols,
)


class Stored(NamedTuple):
    quantifier: Term
    variable: str

    def over(self, scope: Term) -> Term:
        return apply(self.quantifier, bind(LAMBDA, self.variable, scope, "x"))


_State = tuple[Term, tuple[Stored, ...]]


def as_stored(term: Term) -> Stored | None:
    """Read NLTK's binding operator, bo(quantifier, variable)."""
    head, arguments = spine(term)
    if (head.kind, head.name, len(arguments)) != (SYMBOL, "bo", 2) or arguments[1].kind != SYMBOL:
        return None
    return Stored(arguments[0], arguments[1].name)


def scopings(
    core: Term, store: Sequence[Stored], limits: Limits, place: Place | None = None
) -> Iterator[Term]:
    """Yield them lazily, each once. The first has the quantifiers in the order of the store."""
    seen: set[_State] = set()
    stack: list[_State] = [(core, tuple(store))]
    while stack:
        if (state := stack.pop()) in seen:
            continue
        seen.add(state)
        if not state[1]:
            yield state[0]
        stack += _retrievals(*state, limits, place)


def _retrievals(
    core: Term, store: tuple[Stored, ...], limits: Limits, place: Place | None
) -> Iterator[_State]:
    mentioned = [symbols(each.quantifier) for each in store]
    for index, stored in enumerate(store):
        rest = dict(enumerate(store))
        del rest[index]
        hosts = [other for other in rest if stored.variable in mentioned[other]]
        if not hosts:
            yield reduced(stored.over(core), limits, place), tuple(rest.values())
        elif len(hosts) == 1 and stored.variable not in symbols(core):
            host = store[hosts[0]]
            if quantifier := _within_restriction(stored, host.quantifier):
                rest[hosts[0]] = Stored(reduced(quantifier, limits, place), host.variable)
                yield core, tuple(rest.values())


def _within_restriction(stored: Stored, host: Term) -> Term | None:
    """The restriction is the largest formula that has the variable, but not the host's scope."""
    path: list[tuple[Term, int]] = []
    term, scope, is_formula = host, 0, False  # `scope` has a bit for the index of the host's scope
    while not is_formula or term.kind == LAMBDA or term.loose & scope:
        holders = [n for n, part in enumerate(term.parts) if stored.variable in symbols(part)]
        if len(holders) != 1:
            return None
        if term.name:  # a binder
            scope = scope << 1 if path else 1
        path.append((term, holders[0]))
        term, is_formula = term.parts[holders[0]], term.kind not in (APPLY, EQUALS)
    term = stored.over(term)
    for parent, at in reversed(path):
        term = Term(parent.kind, (*parent.parts[:at], term, *parent.parts[at + 1 :]), parent.name)
    return term
