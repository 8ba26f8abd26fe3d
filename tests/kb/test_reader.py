import re
import subprocess
import sys
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gramlog import GramlogError, LimitError, Limits
from gramlog.base.errors import Source
from gramlog.kb import Program
from gramlog.kb.language.reader import read_goal, read_program
from gramlog.kb.language.terms import Aggregate, Arithmetic, Atom, Clause, Comparison, Not, Var
from gramlog.kb.language.writer import write_clause
from reference.programs import random_program

X, Y = Var("X"), Var("Y")
SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=200)


def read(text):
    return [(clause.head, clause.body) for clause in read_program(Source("p.dl", text))[0]]


def test_case_tells_variables_from_constants_but_not_predicates():
    assert read("NP(X, np, 'NP', 名詞, É, _y, 3, '3', -3).")[0][0] == Atom(
        "NP", (X, "np", "NP", "名詞", Var("É"), Var("_y"), 3, "3", -3)
    )


def test_arithmetic_has_the_usual_precedence():
    ((_, (equation,)),) = read("p :- X = 1 - 2 - Y*-3 mod (4+5).")
    product = Arithmetic("mod", Arithmetic("*", Y, -3), Arithmetic("+", 4, 5))
    assert equation == Comparison("=", X, Arithmetic("-", Arithmetic("-", 1, 2), product))


def test_each_underscore_is_a_variable_of_its_own():
    ((_, body),) = read("p :- q(_,_), X = count { Y : r(Y,_), not s(_) }.")
    inner = (Atom("r", (Y, Var("_#3"))), Not(Atom("s", (Var("_#4"),))))
    assert body == (Atom("q", (Var("_#1"), Var("_#2"))), Aggregate(X, "count", (Y,), inner))


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("p :- \\+ q(a), not(r), not\ts.", "p :- not q(a), not r, not s."),
        ("p :- X is 1, X =< 2, X \\= 3, X == 1.", "p :- X = 1, X <= 2, X != 3, X = 1."),
        ("p('it''s', \"it's\", \"\"\"\", '\\u00e9').", "p('it\\'s','it\\'s','\"',é)."),
        ("p( /* a. */ a ) % b.\n :- q ( ) .", "p(a) :- q."),
        (
            "note(count) :- count(not), mode, isle.",
            "'note'('count') :- count('not'), 'mode', 'isle'.",
        ),
        ("'a)b'('c,d',-1,_):-q('\\\\',_).", "'a)b'( 'c,d', - 1, _ ) :- q( '\\\\', _ )."),
    ],
)
def test_spellings_that_mean_the_same(text, same):
    assert read(text) == read(same)


@pytest.mark.parametrize("text", ["p(X), q", "p(X), q.", "?- p(X), q.", " ?-p(X),\nq % why"])
def test_a_goal_needs_no_mark_and_no_stop(text):
    assert read_goal(text).clause.body == (Atom("p", (X,)), Atom("q"))


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("p(X) :- q(X)\nr(a).", (2, 1), 'expected "," or "."'),
        ("p(a", (1, 4), 'expected "," or ")"'),
        ("p(f(x)).", (1, 4), "no compound terms"),
        ("p(1.5).", (1, 3), "numbers are integers"),
        ("p('a).", (1, 3), "not closed"),
        ("p('a\\q').", (1, 3), "not an escape"),
        ("p(a) /* x", (1, 6), "never ends"),
        ("?- q; r.", (1, 1), "a goal cannot choose"),
        ("# remark", (1, 1), "begins with %"),
        ("S -> NP VP", (1, 3), "grammar rule"),
        ("p :- X.", (1, 6), "X alone is a variable"),
        ("p :- 1+2.", (1, 7), "an atom or a comparison"),
        ("p(4611686018427387904).", (1, 3), "integers end at"),
        (f"p({'9' * 5000}).", (1, 3), "integers end at"),
        ("p(N) :- N = avg { X : q(X) }.", (1, 13), "count, sum, min and max"),
        ("p :- 1 < count { X : q(X) }.", (1, 8), "then compare"),
        ("p(a).\np(X).", (2, 3), "a fact cannot hold the variable X"),
        ("p(X) :- q(Y).", (1, 3), "X is unsafe"),
        ("p(_) :- q(Y).", (1, 3), "_ is unsafe"),
        ("p(X) :- q(X), % Y\n  not r(X,Y).", (2, 11), "Y is unsafe"),
        ("p :- q('Y'), Y < 3.", (1, 14), "Y is unsafe"),
        ("p :- q(X+1).", (1, 8), "X is unsafe"),
        ("p :- X = Y.", (1, 10), "Y is unsafe"),
        ("p :- not q(_+1).", (1, 12), "_ is unsafe"),
        ("p(N) :- N = count { X : q(Y) }.", (1, 21), "X is unsafe"),
        ("p(G,N) :- N = count { X : q(G,X) }.", (1, 3), "G is unsafe"),
        ("p(a).\n?- not p(X).", (2, 10), "X is unsafe"),
        ("p(a).\nq :- r, p(a,b).", (2, 9), "p has 2 arguments here, but 1 on line 1"),
        ("p :- not q.\nq :- r.\nr :- p.", (1, 10), "p -> not q -> r -> p"),
        ("p(N) :- N = count { X : p(X) }.", (1, 25), "p -> an aggregate of p"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors_name_their_cause_and_place(text, place, cause):
    with pytest.raises(GramlogError, match=re.escape(cause)) as caught:
        Program(text)
    assert (caught.value.line, caught.value.column) == place


def test_nesting_has_a_limit_that_can_be_raised():
    text = f"p({'+'.join('1' * 200)})."
    with pytest.raises(LimitError, match="--max-nesting"):
        Program(text)
    ((answer, proof),) = Program(text, limits=Limits(nesting=200)).why("p(X)")
    assert (answer, proof.conclusion) == ({"X": 200}, "p(200)")
    with pytest.raises(GramlogError, match="levels deep"):
        Program(f"p({'-' * 5000}X).", limits=Limits(nesting=10**6))
    assert read(f"p({'(' * 5000}1{')' * 5000}).") == read("p(1).")


def test_random_programs_read_back_equal():
    for seed in range(40):
        program = Program(random_program(seed)[0])
        assert Program(str(program)) == program


NAMES = st.text(st.characters()) | st.sampled_from(
    ["not", "mod", "is", "count", "_", "3", "X", "ǅ"]
)
VARIABLES = NAMES.filter(lambda name: not name.startswith("_#")).map(Var)
TERMS = st.recursive(
    NAMES | st.integers(-(2**62) + 1, 2**62 - 1) | VARIABLES,
    lambda terms: st.builds(Arithmetic, st.sampled_from(["+", "-", "*", "/", "mod"]), terms, terms),
    max_leaves=4,
)
ATOMS = st.builds(Atom, NAMES, st.lists(TERMS, max_size=3).map(tuple))
TESTS = st.builds(Not, ATOMS) | st.builds(Comparison, st.sampled_from(["=", "<"]), TERMS, TERMS)


@SEEDED
@given(ATOMS, st.lists(ATOMS | TESTS, max_size=2).map(tuple))
def test_any_name_reads_back_equal(head, body):
    assert read(write_clause(Clause(head, body))) == [(head, body)]


def test_a_repeated_anonymous_variable_is_written_with_a_name():
    shared = Var("_#1")
    clause = Clause(Atom("p"), (Atom("q", (shared, Var("_#2"), shared, Var("__1"))),))
    assert write_clause(clause) == "p :- q(___1,_,___1,__1)."


PIECES = st.sampled_from(
    [*"pq(),.XY_1'\"\\%=<-+*/{}: \n", ":-", "?-", "not ", "count", "p(X)", "q(1).", "/*", "é", "_'"]
)


@SEEDED
@given(st.lists(PIECES, max_size=12).map("".join))
def test_any_text_gives_a_result_or_our_error(text):
    with warnings.catch_warnings(action="ignore"):
        for attempt in (
            lambda: Program(text).run(),
            lambda: Program(f"q(1). p(X) :- q(X), {text}.").why("p(X)"),
            lambda: Program("p(1). q(2).").why(text),
        ):
            try:
                assert attempt() is not None
            except GramlogError as error:
                assert error.place or not text.strip()


def test_importing_terms_loads_no_parser_and_no_second_engine():
    slow = {"gramlog.kb.language.reader", "pyDatalog"}
    code = f"import sys, gramlog.kb.language.terms; print({slow} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
