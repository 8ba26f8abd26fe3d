"""The native engine against the naive one, with each of its two evaluators."""

import random

import pytest

from gramlog import LimitError, Limits
from gramlog.kb.language.terms import Arithmetic, Atom, Clause, Var
from gramlog.kb.native.plan import NativePlan
from reference.datalog import naive_model
from reference.programs import chain_program, random_program

I, J, K, ANY = Var("I"), Var("J"), Var("K"), Var("_#1")  # noqa: E741


def agree(clauses, facts):
    expected = naive_model(clauses, facts)
    models = [NativePlan(clauses, Limits(), ordered=each).run(facts) for each in (False, True)]
    for model in models:
        for predicate, rows in expected.items():
            found = model.rows(predicate)
            assert len(found) == len(rows) and set(found) == rows, predicate
    return models[0]


def guarded_program(seed):
    """Use only shapes that bit rows take, with guards that come late, on input with cycles."""
    rng = random.Random(seed)
    size = rng.choice([3, 5, 8, 70, 140])
    used = rng.sample(range(size), min(size, 9))

    def some(*parts):
        return [(*parts, rng.choice(used), rng.choice(used)) for _ in range(len(used))]

    facts = {
        "arc": some("a") + some("b"),
        "mark": [(n,) for n in range(size) if rng.random() < 0.8],
    }

    def maybe(names, variable):
        return [Atom(rng.choice(names), (variable,))] if rng.random() < 0.5 else []

    def link(start, end):
        name = rng.choice(["a", "b", "p", "q", "r"])
        return Atom("arc", (name, start, end)) if name in "ab" else Atom(name, (start, end))

    static, dynamic = ["s", "t", "mark"], ["u", "v", "s"]
    ends = {name: maybe(static, K) for name in "pqr"}
    clauses = [
        Clause(Atom("s", (I,)), (Atom("arc", ("a", I, ANY)),)),
        Clause(Atom("t", (I,)), (Atom("s", (I,)),)),
        Clause(Atom("t", (rng.choice(used),))),
        Clause(Atom("u", (rng.choice(used),))),
        Clause(Atom("u", (J,)), (*maybe(dynamic, I), link(I, J), *maybe(static, J))),
        Clause(Atom("v", (J,)), (*maybe(dynamic, I), link(I, J), *maybe(static, J))),
        Clause(Atom("v", (I,)), (Atom("u", (I,)), *maybe(static, I))),
    ]
    for name in [*"pqr", *rng.choices("pqr", k=5)]:
        head, body = rng.choice(
            [
                ((I, K), (*maybe(dynamic, I), link(I, K))),
                ((I, K), (*maybe(dynamic, I), link(I, J), *maybe(static, J), link(J, K))),
                ((I, K), (*maybe(dynamic, I), link(I, J), *maybe(static, J), link(J, K))),
                ((K, K), (Atom(rng.choice("uv"), (K,)),)),
            ]
        )
        clauses.append(Clause(Atom(name, head), (*body, *ends[name])))
    return clauses, facts


@pytest.mark.parametrize("seed", range(150))
def test_general_programs(seed):
    agree(*random_program(seed))


@pytest.mark.parametrize("seed", range(40))
def test_nearly_chain_shaped_programs(seed):
    agree(*chain_program(seed))


@pytest.mark.parametrize("seed", range(150))
def test_guarded_chains_run_on_bit_rows(seed):
    model = agree(*guarded_program(seed))
    assert model.chains is not None and model.joins is None


CLOSURE = [
    Clause(Atom("path", (I, J)), (Atom("edge", (I, J)),)),
    Clause(Atom("path", (I, K)), (Atom("path", (I, J)), Atom("edge", (J, K)))),
]


def test_a_large_sparse_relation_takes_hash_joins():
    edges = [(n, n + 20_000) for n in range(40_000)]
    model = NativePlan(CLOSURE, Limits()).run({"edge": edges})
    assert model.chains is None
    assert set(model.rows("path")) == {*edges, *((n, n + 40_000) for n in range(20_000))}


@pytest.mark.parametrize("ordered", [False, True])
@pytest.mark.parametrize(
    ("limits", "flag"), [(Limits(facts=1000), "--max-facts"), (Limits(memory=1), "--max-memory")]
)
def test_limits_end_a_run(ordered, limits, flag):
    ring = [(n, (n + 1) % 2000) for n in range(2000)]
    with pytest.raises(LimitError, match=flag):
        NativePlan(CLOSURE, limits, ordered=ordered).run({"edge": ring})


def test_an_integer_cannot_wrap_around():
    squares = [
        Clause(Atom("n", (2,))),
        Clause(Atom("n", (Arithmetic("*", I, I),)), (Atom("n", (I,)),)),
    ]
    with pytest.raises(LimitError, match="integers"):
        NativePlan(squares, Limits()).run({})
