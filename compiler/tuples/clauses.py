"""Translate a PMCFG for parsing. Both strategies have the same tagged clauses, but for guards."""

from collections.abc import Iterable, Mapping

from gramlog.base.collector import collector_paused
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.compiler.deduction import (
    BUILT_IN,
    GRAMMATICAL,
    DeductionSystem,
    DerivationStep,
    whole_input,
)
from gramlog.compiler.productions import HELPER, Symbol
from gramlog.compiler.tuples.blank_spans import BlankSpans
from gramlog.compiler.tuples.bottom_up import BottomUp
from gramlog.compiler.tuples.copies import Copies
from gramlog.compiler.tuples.earley import Earley
from gramlog.compiler.tuples.guards import ComponentGuards
from gramlog.compiler.tuples.normal_form import normal_form
from gramlog.compiler.tuples.predicates import categories, name_predicates
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.language.terms import Atom, Clause


@collector_paused()
def translate(pmcfg: Pmcfg, strategy: str, limits: Limits) -> DeductionSystem:
    """Under "earley", a grammar too costly to order has lookahead but no predictions."""
    productions, starts, ordered, has_empty = normal_form(pmcfg, limits)
    names = Names(BUILT_IN)
    predicates = name_predicates(productions, pmcfg.fanouts, names)
    if has_empty:
        blanks = BlankSpans(productions, starts[0], predicates, names)
        return DeductionSystem(tuple(blanks.clauses), tuple(blanks.steps), categories(predicates))
    copies = Copies(names)
    clauses = root_clauses(starts, predicates)
    steps: list[DerivationStep] = [HELPER] * len(clauses)

    lookahead = ComponentGuards(productions, starts, names) if strategy == "earley" else None
    writer: BottomUp | Earley = BottomUp(predicates, copies, lookahead)
    if lookahead and ordered:
        writer = earley = Earley(productions, predicates, names, copies, lookahead)
        clauses += (seed for start in starts for seed in earley.seeds(start))
    for head, own in productions.items():
        for production in own:
            clauses += writer.clauses(head, production, len(steps))
            steps.append(production.step)
    clauses += copies.clauses()
    if lookahead:
        clauses += lookahead.clauses()
    return DeductionSystem(tuple(dict.fromkeys(clauses)), tuple(steps), categories(predicates))


def root_clauses(starts: Iterable[Symbol], predicates: Mapping[Symbol, str]) -> list[Clause]:
    """Define `grammatical`, with the first tags."""
    bodies = (
        whole_input(predicates[start])
        if start.fanout
        else (Atom(predicates[start]), Atom("length", (0,)))
        for start in starts
    )
    return [Clause(GRAMMATICAL, body, tag) for tag, body in enumerate(bodies)]
