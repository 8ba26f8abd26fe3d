"""What only the hash joins do: calls, choices of order, and large tables."""

import _thread
import random
import threading
import time

import pytest

from gramlog import LimitError, Limits
from gramlog.kb import Program
from gramlog.kb.engine import ENGINES, plan
from gramlog.kb.language.terms import Atom, Call, Clause, Var
from gramlog.kb.native.plan import NativePlan
from gramlog.solvers.forest import counting
from gramlog.solvers.forest.stored_forest import StoredForest
from gramlog.solvers.forest.wide import Weights
from reference.datalog import naive_model

X, Y, Z = map(Var, "XYZ")


def joined(clauses, facts):
    return NativePlan(clauses, Limits(), ordered=True).run(facts)


def splits(word):
    return [(word[:at], word[at:]) for at in range(1, len(word))]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_call_binds_and_tests_its_results(engine):
    def rule(head, *results):
        return Clause(head, (Call("splits", splits, (X,), results), Atom("part", (X,))))

    clauses = [
        rule(Atom("part", (Y,)), Y, Z),
        rule(Atom("square", (X,)), Y, Y),
        rule(Atom("after_ab", (Z,)), "ab", Z),
    ]
    model = plan(clauses, engine, Limits()).run({"part": [("ababc",), ("cc",)]})
    assert {word for (word,) in model.rows("part")} == {
        "ababc",
        "abab",
        "aba",
        "ab",
        "a",
        "cc",
        "c",
    }
    assert sorted(model.rows("square")) == [("abab",), ("cc",)]
    assert sorted(model.rows("after_ab")) == [("a",), ("ab",), ("abc",)]


def test_a_run_asks_each_question_once():
    asked = []

    def double(number):
        asked.append(number)
        return [(2 * number,)]

    clause = Clause(Atom("p", (X, Z)), (Atom("q", (X, Y)), Call("double", double, (Y,), (Z,))))
    model = joined([clause], {"q": [(n, n % 3) for n in range(100)]})
    assert model.rows("p") == [(n, 2 * (n % 3)) for n in range(100)]
    assert asked == [0, 1, 2]


def test_a_function_that_keeps_making_values_reaches_a_limit():
    call = Call("longer", lambda word: [(word + "a" * 1000,)], (X,), (Y,))
    clauses = [Clause(Atom("p", (Y,)), (Atom("p", (X,)), call))]
    for limits, flag in [(Limits(rules=50), "--max-rules"), (Limits(memory=2), "--max-memory")]:
        with pytest.raises(LimitError, match=flag):
            NativePlan(clauses, limits).run({"p": [("",)]})


@pytest.mark.parametrize("seed", range(20))
def test_whichever_order_is_chosen_each_instance_is_found_once(seed):
    rng = random.Random(seed)
    text = """
        e(X,Y) :- given(X,Y).
        e(X,W) :- e(X,Y), e(X,Z), t(Y,Z,W), e(W,V).
        star(X) :- e(X,A), e(X,B), e(X,C), t(A,B,D).
    """
    clauses = Program(text).clauses
    facts = {
        "given": [(rng.randrange(5), rng.randrange(5)) for _ in range(5)],
        "t": [tuple(rng.choices(range(5), k=3)) for _ in range(12)],
    }
    expected = naive_model(clauses, facts)
    tagged = Clause(Atom("any"), clauses[2].body, 0)
    model = joined([*clauses, tagged], facts)
    assert {name: set(model.rows(name)) for name in expected} == expected
    e = expected["e"]
    instances = sum((x, a) in e and (x, b) in e for x, _ in e for a, b, _ in set(facts["t"]))
    assert model.holds("any", ()) == bool(instances)
    if instances:
        assert counting.count(StoredForest(model.joins, "any", ()), Weights([1])) == instances


def test_large_tables_give_every_fact_once():
    size = 60_000
    program = Program("""
        near(X,Y,0) :- edge(X,Y).
        near(X,Z,1) :- near(X,Y,0), edge(Y,Z).
        near(X,Z,1) :- edge(X,Y), near(Y,Z,0).
        last(X) :- edge(X,_), not near(X,_,1).
    """)
    database = program.run({"edge": [(n, n + 1) for n in range(size)] * 2})
    expected = [(n, n + 1 + far, far) for n in range(size) for far in (0, 1)]
    assert database.rows("near") == expected[:-1]
    assert database.rows("last") == [(size - 1,)]


def test_the_limit_on_facts_is_exact_for_large_tables():
    text, facts = "p(X,X,X) :- q(X).", {"q": range(50_000)}
    assert len(Program(text, limits=Limits(facts=50_000)).run(facts).rows("p")) == 50_000
    with pytest.raises(LimitError, match="--max-facts"):
        Program(text, limits=Limits(facts=49_999)).run(facts)


def test_another_thread_runs_during_a_long_join_and_can_interrupt_it():
    clauses = Program("p :- n(A), n(B), n(C), n(D), A + B + C + D < 0.").clauses
    planned = NativePlan(clauses, Limits())

    def interrupt():
        time.sleep(0.2)
        _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt):
        threading.Thread(target=interrupt).start()
        planned.run({"n": [(n,) for n in range(2000)]})
