"""Neither the length of a body nor its order decides the answers, or whether there are any."""

import random

import pytest

from gramlog import LimitError, Limits
from gramlog.base.names import Names
from gramlog.kb import Program
from gramlog.kb.engine import ENGINES
from gramlog.kb.language.terms import LARGEST_INTEGER, Atom, Clause
from gramlog.kb.rewrite.projection import projected
from reference.datalog import naive_model
from reference.programs import long_program, random_program

SQUARE = "e(1,1). e(1,2). e(2,1). e(2,2)."


def path(length):
    return ", ".join(f"e(X{n},X{n + 1})" for n in range(length))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("goal", "count"),
    [
        ("p(X)", 2),
        ("ends(X,Y)", 4),
        ("ring(X)", 2),
        ("rising(X)", 2),
        ("n(4)", 1),
        (path(40).replace("X", "_X"), 1),
    ],
)
def test_long_bodies_are_answered_at_once(engine, goal, count):
    tests = ", ".join(f"X{n} <= X{n + 2}+0" for n in range(38))
    program = Program(f"""{SQUARE}
        p(X0) :- {path(40)}.
        ends(X0,X40) :- {path(40)}.
        ring(X0) :- {path(40)}, e(X40,X0).
        rising(X0) :- {path(40)}, {tests}.
        n(N) :- N = count {{ X0,X40 : {path(40)} }}.
    """)
    assert len(program.query(goal, engine=engine)) == count


def test_a_proof_does_not_try_every_dead_end():
    edges = [(2 * n + a, 2 * n + 2 + b) for n in range(40) for a in (0, 1) for b in (0, 1)]
    edges += [(0, -1), *((-n, -n - 1) for n in range(1, 41))]
    [(answer, proof)] = Program(f"p(X0) :- {path(41)}.").why("p(X)", {"e": edges})
    assert (answer, len(proof.premises)) == ({"X": 0}, 41)


def test_a_body_that_drops_nothing_is_cut_up_and_meets_the_limits():
    head = ",".join(f"X{n}" for n in range(201))
    text, facts = f"p({head}) :- {path(200)}.", {"e": [(1, 2), (2, 1)]}
    assert len(Program(text).run(facts).rows("p")) == 2
    for limits, flag in [(Limits(rules=10), "--max-rules"), (Limits(memory=1), "--max-memory")]:
        with pytest.raises(LimitError, match=flag):
            Program(text, limits=limits).run(facts)


def test_a_tagged_clause_stays_whole():
    tagged = Program(f"p(X0) :- {path(8)}.").clauses[0]._replace(tag=0)
    assert projected([tagged], Names(), Limits()) == [tagged]


def outcome(clauses, facts, engine):
    """Give all the facts, or None at a limit."""
    try:
        database = Program(clauses).run(facts, engine)
    except LimitError:
        return None
    return {clause.head.predicate: set(database.rows(clause.head.predicate)) for clause in clauses}


def shuffled(clauses, rng):
    return [each._replace(body=tuple(rng.sample(each.body, len(each.body)))) for each in clauses]


@pytest.mark.parametrize("generate", [random_program, long_program])
def test_split_bodies_agree_with_the_reference(generate, effort):
    for seed in range(60 * effort):
        clauses, facts = generate(seed)
        found = outcome(clauses, facts, "native" if seed % 6 else "pydatalog")
        expected = naive_model(clauses, facts)
        assert found == {name: expected[name] for name in found}, seed


def test_overflow_is_the_same_in_any_order_and_never_a_wrong_answer(effort):
    large = {2: LARGEST_INTEGER, 3: LARGEST_INTEGER // 2 + 1, -1: -LARGEST_INTEGER}
    refused = 0
    for seed in range(80 * effort):
        clauses, facts = random_program(seed)
        facts = {p: [tuple(large.get(v, v) for v in row) for row in facts[p]] for p in facts}
        rng, first = random.Random(seed), outcome(clauses, facts, "native")
        for engine in ["native", "native", *["pydatalog"] * (seed % 4 == 0)]:
            assert outcome(shuffled(clauses, rng), facts, engine) == first, seed
        refused += first is None
        if first:
            expected = naive_model(clauses, facts)
            assert first == {name: expected[name] for name in first}, seed
    assert refused


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("body", "answers"),
    [
        ("Y = X*4, q(X), X < 5", {(4,)}),
        ("Y = X*4, q(X), Y < 5", {(4,)}),
        ("q(Y), q(Y*4-3)", {(1,)}),
        ("Y = X*4, q(X)", None),
        ("Y = count { X : q(X), X*4 > 0 }", None),
        ("Y = 1, 1 = count { X : q(X), X*4 > 0 }", None),
        ("Y = sum { X : s(X) }", {(1,)}),
        ("Y = sum { X : s(X), X != 1 }", {(0,)}),
        ("Y = sum { X : s(X), X < 0 }", {(-LARGEST_INTEGER,)}),
        ("Y = sum { -X : q(X) }", None),
    ],
)
def test_overflow_counts_only_where_it_changes_an_answer(engine, body, answers):
    facts = {"q": [LARGEST_INTEGER, 1], "s": [LARGEST_INTEGER, 1, -LARGEST_INTEGER]}
    [clause] = Program(f"p(Y) :- {body}.").clauses
    for order in (clause.body, clause.body[::-1]):
        found = outcome([Clause(Atom("p", clause.head.args), order)], facts, engine)
        assert (found and found["p"]) == answers
