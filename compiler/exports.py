"""Write a grammar's clauses for another system, as a program that tells if a sentence is in it."""

from collections.abc import Sequence

from gramlog.compiler.deduction import BUILT_IN, GRAMMATICAL
from gramlog.kb.backends.export import export as export_program
from gramlog.kb.backends.naming import Interface
from gramlog.kb.language.terms import Clause
from gramlog.kb.model import Facts

INTERFACE = Interface(
    {name: BUILT_IN[name] for name in (GRAMMATICAL.predicate, "word", "length")},
    question=GRAMMATICAL.predicate,
    functions_comment=(
        "% The functions marked @ unify features. The parser has them; gramlog run does not.\n"
    ),
    functions_purpose=", by which feature grammars unify",
)


def export(clauses: Sequence[Clause], to: str, facts: Facts | None = None) -> str:
    return export_program(clauses, to, INTERFACE, facts)
