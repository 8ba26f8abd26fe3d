"""The forest of any tagged program has just the derivations that brute force lists."""

import math
import random
from collections import Counter
from fractions import Fraction

import pytest

from gramlog import Limits
from gramlog.kb import Program
from gramlog.kb.native.chain_dense import diagonals_of
from gramlog.kb.native.chain_diagonals import DiagonalRun
from gramlog.kb.native.plan import NativePlan
from gramlog.solvers.forest import counting
from gramlog.solvers.forest.dense_forest import DenseForest
from gramlog.solvers.forest.inside import Inside
from gramlog.solvers.forest.kbest import Ranker
from gramlog.solvers.forest.listing import list_forest
from gramlog.solvers.forest.native_forest import native_forest
from gramlog.solvers.forest.outside import Outside
from gramlog.solvers.forest.row_forest import RowForest
from gramlog.solvers.forest.viterbi import Viterbi
from gramlog.solvers.forest.walk import Walk
from gramlog.solvers.forest.wide import Weights
from reference.derivations import counts, derivations, instances
from reference.programs import tagged_program

WORDS = "S(I,J) :- word(a,I,J). S(I,J) :- word(b,I,J)."
ABAB = {"word": [(word, at, at + 1) for at, word in enumerate("abab")]}


def tagged(text):
    return [clause._replace(tag=tag) for tag, clause in enumerate(Program(text).clauses)]


def forests(model, root):
    predicate, row = root
    if chains := model.chain_run(predicate):
        dense = diagonals_of(chains, False)
        return [RowForest(chains, predicate, *row)] + (
            [DenseForest(dense, predicate, *row)] if dense else []
        )
    return [native_forest(model, *root)]


def check(graph, trees, fractions):
    weights = Weights(fractions)
    scores = [math.prod(float(fractions[tag]) for _, (tag, _) in tree) for tree in trees]
    assert counting.count(graph, Weights([1] * len(fractions))) == len(trees)

    inside, viterbi = Inside(graph, weights), Viterbi(graph, weights)
    assert inside.total == pytest.approx(math.log(sum(scores)))
    assert viterbi.best == pytest.approx(math.log(max(scores)))

    ranker = Ranker(viterbi)
    logs = sorted(map(math.log, scores), reverse=True)
    assert ranker.log_weights(0, len(trees) + 1) == pytest.approx(logs)
    ranked = sorted(ranker.steps(rank) for rank in range(len(trees)))
    assert ranked == sorted([(tag, len(below)) for _, (tag, below) in tree] for tree in trees)

    uses, total = Counter(), sum(scores)
    for tree, score in zip(trees, scores, strict=True):
        for _, (tag, _) in tree:
            uses[tag] += score / total
    walk = Walk(graph).finish()
    assert Outside(inside, walk).expected_uses() == pytest.approx(dict(uses))

    assert Outside(inside, inside).expected_uses() == pytest.approx(dict(uses))

    facts = walk.facts()
    edges, _ = list_forest(walk, range(len(fractions)), lambda *edge: edge)
    listed = {
        (fact, (tag, tuple(facts[child] for child in children)))
        for fact, own in zip(facts, edges, strict=True)
        for tag, children in own
    }
    assert listed == {step for tree in trees for step in tree}


def test_random_programs_with_guards(effort):
    on_bit_rows = 0
    for seed in range(90 * effort):
        clauses, facts = tagged_program(seed)
        rng = random.Random(seed)
        fractions = [Fraction(rng.randint(1, 20), 10) for _ in clauses]
        edges = instances(clauses, facts)
        few = sorted((count, fact) for fact, count in counts(edges).items() if count < 150)
        model = NativePlan(clauses, Limits()).run(facts)
        on_bit_rows += model.chain_run("p") is not None
        for _, root in few[-2:]:
            for graph in forests(model, root):
                check(graph, derivations(edges, root), fractions)
    assert 45 * effort < on_bit_rows < 90 * effort


def test_clauses_with_no_guard_run_on_diagonals():
    joins = "S(I,K) :- S(I,J), S(J,K). S(I,K) :- S(I,J), T(J,K). T(I,K) :- S(I,J), S(J,K)."
    clauses = tagged(joins * 2 + WORDS)
    edges = instances(clauses, ABAB)
    model = NativePlan(clauses, Limits()).run(ABAB)
    assert isinstance(model.chains, DiagonalRun)
    graph = native_forest(model, "S", (1, 4))
    fractions = [Fraction(tag + 1, 7) for tag in range(len(clauses))]
    check(graph, derivations(edges, ("S", (1, 4))), fractions)
    spans = [(start, end) for start in range(5) for end in range(5)]
    holding = [span for span in spans if model.holds("T", span)]
    assert holding == sorted(model.rows("T")) == [(i, k) for i, k in spans if k > i + 1]


def test_a_guard_on_the_middle_position_bars_splits():
    joins = "S(I,K) :- S(I,J), word(a,J,_), S(J,K). S(I,K) :- S(I,J), word(b,J,K)."
    model = NativePlan(tagged(joins + WORDS), Limits()).run(ABAB)
    assert model.joins is None
    assert counting.count(native_forest(model, "S", (0, 4)), Weights([1] * 4)) == 2


def test_each_value_of_an_anonymous_argument_makes_an_instance():
    plan = NativePlan(tagged("S(I,J) :- word(_,I,J)."), Limits())
    model = plan.run({"word": [("a", 0, 1), ("b", 0, 1), ("b", 0, 1)]})
    assert counting.count(native_forest(model, "S", (0, 1)), Weights([1])) == 2


def test_an_untagged_relation_is_a_guard_and_no_child():
    *clauses, last = tagged("S(I,K) :- T(I,J), word(b,J,K). T(I,J) :- word(a,I,J).")
    model = NativePlan([*clauses, last._replace(tag=-1)], Limits()).run(ABAB)
    assert counting.count(native_forest(model, "S", (0, 2)), Weights([1])) == 1


def test_a_third_child_is_refused_and_not_dropped():
    with pytest.raises(ValueError, match="over two children"):
        NativePlan(tagged("S(I,L) :- S(I,J), S(J,K), S(K,L)." + WORDS), Limits())
