"""A part of a formula, with the Datalog variables for its binders, and whether it is to hold."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from gramlog.grammars.semantics import terms
from gramlog.grammars.semantics.terms import LAMBDA, Term, spine
from gramlog.kb.language.terms import Var

Scope: TypeAlias = tuple[Var, ...]  # the variables of the binders above, the nearest last


class Signed(NamedTuple):
    term: Term
    scope: Scope
    is_true: bool = True

    def part(self, index: int, is_true: bool) -> "Signed":
        return Signed(self.term.parts[index], self.scope, is_true)

    @property
    def free(self) -> Scope:
        loose = self.term.loose
        return tuple(self.scope[~n] for n in reversed(range(loose.bit_length())) if loose >> n & 1)


def arguments(term: Term) -> Sequence[Term]:
    return term.parts if term.kind == terms.EQUALS else spine(term)[1]


def applied(predicate: Term, scope: Scope, member: Var) -> Signed:
    if predicate.kind == LAMBDA:
        return Signed(predicate.parts[0], (*scope, member))
    return Signed(terms.apply(predicate, terms.bound(len(scope))), (member, *scope))


def disjuncts(formula: Signed) -> Iterable[Signed]:
    stack = [formula]
    while stack:
        term, _, is_true = each = stack.pop()
        if term.kind in ([terms.OR, terms.IMPLIES] if is_true else [terms.AND]):
            stack += [each.part(1, is_true), each.part(0, term.kind == terms.OR)]
        else:
            yield each
