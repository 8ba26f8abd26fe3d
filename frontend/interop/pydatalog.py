"""Hand a program over to pyDatalog, to be queried there."""

from typing import TYPE_CHECKING, Any

from gramlog.base.errors import GramlogError
from gramlog.compiled import Sentence
from gramlog.compiler.deduction import sentence_facts
from gramlog.grammars.text.lexer import tokens

if TYPE_CHECKING:
    from gramlog.kb.program import GivenFacts, Program


def to_pydatalog(
    program: "Program", facts: "GivenFacts" = None, *, sentence: Sentence | None = None
) -> dict[str, Any]:
    """Add a program to this thread's pyDatalog database, and give the term for each predicate.

    `facts` are as for `Program.run`. A sentence becomes facts of `word` and `length`.
    """
    from gramlog.kb import Program
    from gramlog.kb.backends.pydatalog_handover import hand_over
    from gramlog.kb.language.terms import Atom, Clause

    if not isinstance(program, Program):
        kind = type(program).__name__
        raise GramlogError(f"to_pydatalog takes a Program, such as grammar.compile(), not {kind}")
    given = [*program._given(facts).items()]
    if sentence is not None:
        given += program._given(sentence_facts(tokens(sentence))).items()
    stated = (Clause(Atom(predicate, row)) for predicate, rows in given for row in rows)
    return hand_over([*program.clauses, *stated])
