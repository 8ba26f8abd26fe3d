"""Write binary rules as clauses, and rewrite them for a strategy.

bottom-up    S(I,K) :- NP(I,J), VP(J,K).
earley       S(I,K) :- magic_S(I), NP(I,J), begins_VP(J), VP(J,K), ends_S(K).
"""

from collections.abc import Mapping
from functools import cache, partial

from gramlog.base.collector import collector_paused
from gramlog.base.limits import Limits
from gramlog.base.records import maker
from gramlog.compiler.context_free.binary import BinaryCfg, SymbolOrWord, right_side
from gramlog.compiler.context_free.guards import SpanGuards
from gramlog.compiler.deduction import (
    GRAMMATICAL,
    DeductionSystem,
    PredicateCategory,
    at_any_position,
    whole_input,
)
from gramlog.compiler.productions import Symbol
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.language.terms import Atom, Clause, Term, Var
from gramlog.kb.rewrite.magic import magic_sets

_I, _J, _K = map(Var, "IJK")
_atom, _clause = maker(Atom), maker(Clause)


@collector_paused()
def translate(
    grammar: Pmcfg, strategy: str, limits: Limits, with_families: bool = False
) -> DeductionSystem:
    binary = BinaryCfg(grammar, trimmed=strategy == "earley", with_families=with_families)
    return deduction_system(binary, strategy, SpanGuards(binary) if strategy == "earley" else None)


def deduction_system(
    grammar: BinaryCfg, strategy: str, guards: SpanGuards | None
) -> DeductionSystem:
    predicates, start = grammar.predicates, grammar.predicates[grammar.start]
    begins, ends = (guards.begins, guards.ends) if guards else ({}, {})
    position = grammar.names.fresh("position")
    # Atoms are shared, to save time and memory.
    whole, left, right = (
        cache(partial(span_atom, predicates, span)) for span in ((_I, _K), (_I, _J), (_J, _K))
    )
    middle, end = (_J,), (_K,)
    may_begin: dict[SymbolOrWord, Atom] = {
        symbol: _atom((guard, middle)) for symbol, guard in begins.items()
    }
    may_end = {symbol: (_atom((guard, end)),) for symbol, guard in ends.items()}
    clauses = [Clause(GRAMMATICAL, whole_input(start), 0)]
    has_empty_rule = False
    for tag, (head, production) in zip(grammar.tags, grammar.binary, strict=True):
        parts = right_side(production)
        if not parts:
            has_empty_rule = True
            anywhere = Atom(ends.get(head, position), (_I,))
            clauses.append(Clause(Atom(predicates[head], (_I, _I)), (anywhere,), tag))
            continue
        body: tuple[Atom, ...]
        if len(parts) == 1:
            body = (whole(parts[0]),)
        elif parts[1] in may_begin:
            body = left(parts[0]), may_begin[parts[1]], right(parts[1])
        else:
            body = left(parts[0]), right(parts[1])
        clauses.append(_clause((whole(head), body + may_end.get(head, ()), tag, 0, 0)))
    if strategy == "earley":
        helpers = {predicates[helper] for helper in grammar.helpers.values()}
        filters = {predicates[symbol]: guard for symbol, guard in begins.items()}
        clauses = magic_sets(clauses, GRAMMATICAL, grammar.names, helpers, filters)
    if guards:
        clauses += guards.clauses()
    elif has_empty_rule:
        clauses += (Clause(Atom(position, (_I,)), (given,)) for given in at_any_position(_I))
    categories = {
        predicates[symbol]: PredicateCategory(name) for name, symbol in grammar.symbols.items()
    }
    return DeductionSystem(tuple(clauses), tuple(grammar.steps), categories, start)


def span_atom(
    predicates: Mapping[Symbol, str], span: tuple[Term, Term], part: SymbolOrWord
) -> Atom:
    return _atom(("word", (part, *span)) if isinstance(part, str) else (predicates[part], span))
