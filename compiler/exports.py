"""Write a grammar's clauses for another system, as a program that tells if a sentence is in it."""

from collections.abc import Sequence
from itertools import islice
from typing import cast

from gramlog.base.errors import GramlogError, LimitError
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.compiler.deduction import BUILT_IN, GRAMMATICAL, DeductionSystem
from gramlog.compiler.strategies import translate
from gramlog.grammars.notation.weights import write_weight
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.backends.export import TARGETS
from gramlog.kb.backends.export import export as export_program
from gramlog.kb.backends.naming import Interface
from gramlog.kb.language.dependencies import arities
from gramlog.kb.language.terms import (
    TEST,
    Atom,
    Clause,
    Term,
    Var,
    WrittenWeight,
    with_weight,
)
from gramlog.kb.model import Facts

_WORTH_A_TABLE = 4  # words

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
    return export_program(_indexed(clauses) if to == "prolog" else clauses, to, INTERFACE, facts)


def _indexed(clauses: Sequence[Clause]) -> list[Clause]:
    """Prolog tries clauses one by one, but looks facts up. So make a table of a lexicon.

    N(I,K) :- word(tea,I,K).  ...       N(I,K) :- word(Word,I,K), words_N(Word).  words_N(tea).  ...
    """
    alike: dict[tuple[Clause, int], list[tuple[Term, Clause]]] = {}
    for clause in clauses:
        head, body, at, word = clause.head, list(clause.body), -1, Var("Word")
        places = (n for n, part in enumerate(body) if type(part) is Atom and part[0] == "word")
        found: Term = word
        for place in islice(places, 1):
            found, *span = cast(Atom, body[place]).args
            if isinstance(found, str):
                body[at := place] = Atom("word", (word, *span))
        alike.setdefault((Clause(head, tuple(body)), at), []).append((found, clause))
    names = Names(arities(clauses))
    made = []
    for ((head, shared, *_), at), group in alike.items():
        if at < 0 or len(group) < _WORTH_A_TABLE:
            made += [clause for _, clause in group]
            continue
        table = names.fresh(f"words_{head.predicate}")
        made.append(Clause(head, (*shared[: at + 1], Atom(table, (word,)), *shared[at + 1 :])))
        made += [Clause(Atom(table, (found,))) for found, _ in group]
    return made


def export_grammar(
    grammar: Pmcfg, to: str, strategy: str, facts: Facts | None, weights: bool, limits: Limits
) -> str:
    if weights and to != "datalog" and to in TARGETS:
        raise GramlogError(f"{to} has no weights; --to datalog writes them")
    system = translate(grammar, strategy, limits)
    clauses = _weighted(system, grammar) if weights else system.clauses
    if system.tabled:
        try:
            clauses = system.tabled(clauses, facts)
        except LimitError:
            if facts:
                raise
    return export(clauses, to, facts)


def clauses_of(grammar: Pmcfg, strategy: str, weights: bool, limits: Limits) -> Sequence[Clause]:
    system = translate(grammar, strategy, limits)
    return _weighted(system, grammar) if weights else system.clauses


def _weighted(system: DeductionSystem, grammar: Pmcfg) -> Sequence[Clause]:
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
