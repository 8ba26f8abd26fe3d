"""Write a grammar's clauses for another system, as a program that tells if a sentence is in it."""

from collections.abc import Sequence
from typing import Any

from gramlog.base.errors import GramlogError, LimitError
from gramlog.base.limits import Limits
from gramlog.compiler.deduction import BUILT_IN, GRAMMATICAL, DeductionSystem
from gramlog.compiler.strategies import translate
from gramlog.grammars.notation.weights import write_weight
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.backends.export import TARGETS
from gramlog.kb.backends.export import export as export_program
from gramlog.kb.backends.naming import Interface
from gramlog.kb.language.terms import TEST, Atom, Clause, WrittenWeight, with_weight
from gramlog.kb.model import Facts

INTERFACE = Interface(
    {name: BUILT_IN[name] for name in (GRAMMATICAL.predicate, "word", "length")},
    question=GRAMMATICAL.predicate,
    functions_comment=(
        "% The functions marked @ unify features. This grammar has too many categories to list,\n"
        "% so gramlog run takes its clauses only if they are compiled with --sentence.\n"
    ),
    functions_purpose=", by which a grammar with so many categories unifies, without --sentence",
)


def export(clauses: Sequence[Clause], to: str, facts: Facts | None = None) -> str:
    return export_program(clauses, to, INTERFACE, facts)


def export_grammar(
    grammar: Pmcfg, to: str, strategy: str, facts: Facts | None, weights: bool, limits: Limits
) -> str:
    if weights and to != "datalog" and to in TARGETS:
        raise GramlogError(f"{to} has no weights; --to datalog writes them")
    clauses = clauses_of(grammar, strategy, weights, limits)
    if grammar.deduction == "features":
        from gramlog.compiler.features.tables import tabled

        backbone: Any = grammar
        try:
            clauses = tabled(clauses, backbone, facts, limits)
        except LimitError:
            if facts:
                raise
    return export(clauses, to, facts)


def clauses_of(grammar: Pmcfg, strategy: str, weights: bool, limits: Limits) -> Sequence[Clause]:
    system = translate(grammar, strategy, limits)
    if not weights:
        return system.clauses
    clauses = [with_weight(each, _weight(each, system, grammar)) for each in system.clauses]
    if all(clause.head != GRAMMATICAL for clause in clauses):  # the language is empty
        clauses.append(Clause(GRAMMATICAL, (Atom("length", (-1,)),)))
    return clauses


def _weight(clause: Clause, system: DeductionSystem, grammar: Pmcfg) -> WrittenWeight | None:
    """Predictions and lookahead are no part of a derivation, so they are tests."""
    if clause.tag < 0:
        return WrittenWeight(TEST)
    if (number := system.steps[clause.tag].rule) >= 0 and grammar.weighted:
        rule = grammar.rules[number]
        text = write_weight(rule.weight, rule.decimal)
        return WrittenWeight(f"({text})" if text == TEST else text)
    return None if clause.body else WrittenWeight("1")  # like facts with no weight count as one
