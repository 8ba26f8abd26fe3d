"""A goal with constants has the same answers as ever, and derives only what they call for."""

import random

import pytest

from gramlog import LimitError, Limits
from gramlog.kb import Program
from gramlog.kb.engine import ENGINES
from gramlog.kb.language.terms import Atom, Var
from gramlog.kb.language.writer import write_literal
from reference.datalog import naive_model, order
from reference.programs import chain_program, random_program

RECURSIONS = [
    "path(X,Z) :- path(X,Y), edge(Y,Z).",
    "path(X,Z) :- edge(X,Y), path(Y,Z).",
    "path(X,Z) :- path(X,Y), path(Y,Z).",
    "path(X,Z) :- edge(X,Y), path(Y,Z), Y != Z.",
    "path(X,Z) :- edge(X,Y), path(Z,Y).",
    "path(X,Z) :- edge(A,X), path(A,B), edge(B,Z).",
    "path(X,X) :- edge(X,Y), path(Y,Y).",
    "path(X,Z) :- edge(X,Y), not edge(Y,X), path(Y,Z).",
    "path(X,Z) :- path(X,Y), edge(Y,Z), X != Z.",
    "path(X,Z) :- path(X,Y), edge(W,Y), path(W,Z).",
    "path(X,Z) :- path(X,Y), path(X,W), edge(Y,Z), edge(Z,W).",
    "path(X,Z) :- path(X,X), edge(_,Z).",
    "path(1,Z) :- path(2,Z).",
    "path(X,Z) :- edge(X,_), path(X+1,Z).",
    "path(X,3) :- edge(X,Y), path(Y,3).",
]


def closure(*recursions, **options):
    return Program(" ".join(["path(X,Y) :- edge(X,Y).", *recursions]), **options)


def assert_agrees(program, facts, rng, engine):
    expected = naive_model(program.clauses, facts)
    for name in rng.sample(sorted(program.predicates), min(2, len(program.predicates))):
        row = rng.choice(sorted(expected[name], key=repr) or [(0,) * program.predicates[name]])
        args = tuple(rng.choice([value, Var(f"X{n}")]) for n, value in enumerate(row))
        answers = [
            tuple(value for arg, value in zip(args, each, strict=True) if type(arg) is Var)
            for each in expected[name]
            if all(type(arg) is Var or arg == value for arg, value in zip(args, each, strict=True))
        ]
        goal = write_literal(Atom(name, args))
        found = list(program.table(goal, facts, engine))
        assert found == sorted(answers, key=lambda each: [*map(order, each)]), (goal, str(program))


def test_random_programs(effort):
    for seed in range(70 * effort):
        clauses, facts = random_program(seed) if seed % 3 else chain_program(seed, 6)
        engine = "native" if seed % 7 else "pydatalog"
        assert_agrees(Program(clauses), facts, random.Random(seed), engine)


def test_mixtures_of_recursions(effort):
    for seed in range(90 * effort):
        rng = random.Random(seed)
        pairs = [(rng.randrange(7), rng.randrange(7)) for _ in range(9)]
        facts = {"edge": pairs[1:], **({"path": pairs[:1]} if seed % 4 == 0 else {})}
        program = closure(*rng.sample(RECURSIONS, rng.randint(1, 2)))
        assert_agrees(program, facts, rng, "native" if seed % 7 else "pydatalog")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("recursion", RECURSIONS[:3])
@pytest.mark.parametrize("goal", ["path(0,X)", "path(X,100)"])
def test_one_end_of_a_closure_takes_linear_room(recursion, goal, engine):
    program = closure(recursion, limits=Limits(facts=1000))
    facts = {"edge": [(n, n + 1) for n in range(100)]}
    assert len(program.query(goal, facts, engine)) == 100
    with pytest.raises(LimitError):
        program.query("path(X,Y)", facts, engine)
