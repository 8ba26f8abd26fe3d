import pytest

from gramlog import GramlogError
from gramlog.kb import Program
from gramlog.kb.language.strata import strata
from gramlog.kb.language.terms import Atom, Clause, Not


@pytest.mark.parametrize(
    ("text", "heads"),
    [
        ("a :- b. b :- c. c.", ["abc"]),
        ("a :- not input.", ["a"]),
        ("a :- not b. b :- not c. c. d :- c. e :- not d.", ["cd", "be", "a"]),
        ("a :- b. b :- a. b :- 0 = count { 1 : c }. c :- c.", ["c", "abb"]),
        ("", []),
    ],
)
def test_each_clause_comes_as_early_as_it_can(text, heads):
    layers = strata(Program(text).clauses)
    assert ["".join(clause.head.predicate for clause in layer) for layer in layers] == heads


def test_a_long_cycle_needs_no_recursion_and_is_shortened():
    clauses = [Clause(Atom(f"p{n}"), (Atom(f"p{n + 1}"),)) for n in range(10_000)]
    with pytest.raises(GramlogError, match=r"p10000 -> not p0 -> p1 .* -> \.\.\. -> p10000$"):
        strata([*clauses, Clause(Atom("p10000"), (Not(Atom("p0")),))])
