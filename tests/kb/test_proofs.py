import pytest

from gramlog.kb import Program
from gramlog.kb.engine import ENGINES
from gramlog.kb.language.reader import read_goal
from gramlog.kb.language.terms import Atom, Clause
from reference.datalog import consequences, naive_model
from reference.programs import chain_program, random_program


def fact_of(step):
    return read_goal(step.conclusion).clause.body[0]


def assert_sound(step, facts, model):
    """The clause must derive the conclusion with its atoms held to the premises."""
    if step.reason == "given":
        assert fact_of(step).args in facts[fact_of(step).predicate]
    elif step.reason != "test":
        (clause,) = Program(step.clause).clauses
        narrowed, body = dict(model), []
        for number, (literal, premise) in enumerate(zip(clause.body, step.premises, strict=True)):
            if isinstance(literal, Atom):
                assert fact_of(premise).predicate == literal.predicate
                narrowed[f"premise{number}"] = {fact_of(premise).args}
                literal = literal._replace(predicate=f"premise{number}")
            body.append(literal)
        assert fact_of(step).args in consequences(Clause(clause.head, tuple(body)), narrowed)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("generate", [random_program, lambda seed: chain_program(seed, 5)])
def test_every_answer_of_a_random_program_has_a_sound_proof(generate, engine):
    for seed in range(12):
        clauses, facts = generate(seed)
        program, model = Program(clauses), naive_model(clauses, facts)
        for name, arity in program.predicates.items():
            found = program.why(f"{name}({','.join('ABCD'[:arity])})", facts, engine)
            assert {fact_of(proof).args for _, proof in found} == model[name]
            for step in {step for _, proof in found[:4] for step in proof.steps()}:
                assert_sound(step, facts, model)


@pytest.mark.parametrize(
    "rule", ["n(X+1) :- n(X), X < 10000.", "n(Y) :- n(X), next(X,Y)."], ids=["sums", "edges"]
)
def test_depth_ten_thousand_is_ordinary(rule):
    facts = {"next": [(n, n + 1) for n in range(10_000)]}
    ((_, proof),) = Program(f"n(0). {rule}").why("n(10000)", facts)
    lines = str(proof).splitlines()
    assert len(lines) == len(proof.steps()) == 20_001
    assert lines[10_000].strip() == "(10000) n(0)  % fact on line 1"
    assert max(map(len, lines)) < 100 > len(repr(proof)) / 2


def test_shared_steps_are_shown_once():
    ((_, proof),) = Program("n(0). n(X+1) :- n(X), n(X), X < 100.").why("n(100)")
    assert str(proof).count("shown above") == 99
    assert proof.premises[0] is proof.premises[1]


def test_a_conjunction_is_proved_part_by_part():
    program = Program("p(1).\nq(2,a).")
    ((_, proof),) = program.why("p(X), not q(X,_), N = count { Y : q(X+1,Y) }")
    assert proof.reason == "goal"
    parts = [premise.conclusion for premise in proof.premises]
    assert parts == ["p(1)", "not q(1,_)", "1 = count { Y : q(1+1,Y) }"]
