"""Write binary rules as clauses, and rewrite them for a strategy.

bottom-up    S(I,K) :- NP(I,J), VP(J,K).
earley       S(I,K) :- magic_S(I), NP(I,J), begins_VP(J), VP(J,K), ends_S(K).
"""

from functools import cache

from gramlog.base.collector import collector_paused
from gramlog.base.limits import Limits
from gramlog.compiler.context_free.binary import BinaryCfg, Symbol
from gramlog.compiler.context_free.guards import SpanGuards
from gramlog.compiler.deduction import (
    GRAMMATICAL,
    DeductionSystem,
    DerivationStep,
    PredicateCategory,
)
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.language.terms import Atom, Clause, Var
from gramlog.kb.rewrite.magic import magic_sets

_I, _J, _K, _N = map(Var, "IJKN")
_WHOLE, _LEFT, _RIGHT = (_I, _K), (_I, _J), (_J, _K)


@collector_paused()
def translate(grammar: Pmcfg, strategy: str, limits: Limits) -> DeductionSystem:
    binarised = BinaryCfg(grammar, trimmed=strategy == "earley")
    return translation(binarised, strategy, SpanGuards(binarised) if strategy == "earley" else None)


def translation(grammar: BinaryCfg, strategy: str, lookahead: SpanGuards | None) -> DeductionSystem:
    root = Clause(GRAMMATICAL, (Atom(grammar.start, (0, _N)), Atom("length", (_N,))), 0)
    begins, ends = (lookahead.begins, lookahead.ends) if lookahead else ({}, {})
    position = grammar.names.fresh("position")
    clauses = [root]
    spans, guards = cache(_atom), cache(Atom)  # atoms are shared, to save time and memory
    for tag, (head, children, _) in enumerate(grammar.binaries, 1):
        if not children:
            clauses.append(
                Clause(Atom(head, (_I, _I)), (Atom(ends.get(head, position), (_I,)),), tag)
            )
            continue
        body = [spans(children[0], _LEFT if len(children) == 2 else _WHOLE)]
        for right in children[1:]:
            if isinstance(right, str) and right in begins:
                body.append(guards(begins[right], (_J,)))
            body.append(spans(right, _RIGHT))
        if head in ends:
            body.append(guards(ends[head], (_K,)))
        clauses.append(Clause(spans(head, _WHOLE), tuple(body), tag))
    if strategy == "earley":
        helpers = set(grammar.helpers.values())
        clauses = magic_sets(clauses, GRAMMATICAL, grammar.names, helpers, begins)
    if lookahead:
        clauses += lookahead.clauses()
    elif any(not binary.children for binary in grammar.binaries):
        clauses.append(Clause(Atom(position, (_I,)), (Atom("word", (Var("_#1"), _I, Var("_#2"))),)))
        clauses.append(Clause(Atom(position, (_I,)), (Atom("length", (_I,)),)))
    steps = (DerivationStep(), *(binary.step for binary in grammar.binaries))
    categories = {
        predicate: PredicateCategory(name) for name, predicate in grammar.predicates.items()
    }
    return DeductionSystem(tuple(clauses), steps, categories, grammar.start)


def _atom(symbol: Symbol, span: tuple[Var, Var]) -> Atom:
    return Atom(symbol, span) if isinstance(symbol, str) else Atom("word", (symbol.text, *span))
