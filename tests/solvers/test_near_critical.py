"""Cycles at or near weight 1, and weights at the edge of a float's range, against fractions."""

import math
import random
from fractions import Fraction

import pytest

import gramlog
from gramlog import Automaton, GramlogError


def log(number):
    return math.log(number.numerator) - math.log(number.denominator)


def assert_cycle(forest, weight, way_out=Fraction(1)):
    """The forest is one cycle of that weight, and one way out of it."""
    total = math.inf if weight >= 1 else log(way_out / (1 - weight))
    assert forest.log_weight() == pytest.approx(total, abs=1e-9)
    if weight > 1:
        assert forest.best_log_weight() == math.inf
        with pytest.raises(GramlogError, match="no best"):
            forest.best()
    else:
        assert forest.kbest(3)[0].log_weight == pytest.approx(log(way_out), abs=1e-6)


def test_a_cycle_just_over_one_has_no_best_tree():
    grammar = gramlog.loads("S -> S [1+10^-14] | 'a' [1]")
    assert_cycle(grammar.parse("a"), 1 + Fraction(1, 10**14))
    with pytest.raises(GramlogError, match="no best"):
        grammar.kbest(1)


@pytest.mark.parametrize(
    "cycle", ["S [1+10^-400]", "S E [1]\nE -> [1+10^-14]", "E S [1/2]\nE -> [2+10^-30]"]
)
def test_a_cycle_may_gain_unseen_or_by_its_empty_children(cycle):
    assert gramlog.loads(f"S -> 'a' [3] | {cycle}").parse("a").best_log_weight() == math.inf


def test_heavy_rules_outside_the_cycles_need_no_fractions(monkeypatch):
    monkeypatch.delattr("gramlog.solvers.forest.precise_viterbi._is_unbounded")
    grammar = gramlog.loads("S -> S S [2] | A [1] | 'a' [3]\nA -> S [1]")
    for n in (3, 40):
        assert grammar.parse("a " * n).best_log_weight() == pytest.approx(math.log(6**n / 2))


def test_random_cycles_near_one_agree_with_fractions(effort):
    for seed in range(60 * effort):
        draw = random.Random(seed)
        sizes = [draw.choice([0, 0, 0, 9, -9, 300, -300]) for _ in range(draw.randint(1, 5))]
        weights = [Fraction(draw.randint(1, 99), 37) * Fraction(10) ** size for size in sizes]
        whole = 1 + Fraction(seed % 3 - 1, 10 ** draw.choice([3, 9, 13, 16, 40, 350]))
        weights.append(whole / math.prod(weights))
        lines = ["N0 -> 'a' [1/3]"]
        for at, weight in enumerate(weights):
            step = f"N{at} -> N{(at + 1) % len(weights)}"
            through_empty = f"{step} E{at} [1]\nE{at} -> '' [{weight}]"
            lines.append(draw.choice([f"{step} [{weight}]", through_empty]))
        forest = gramlog.loads("\n".join(lines)).parse("a")
        assert_cycle(forest, whole, Fraction(1, 3))
        if 0 < 1 - whole > 1e-100:
            assert forest.posteriors()["N0", 0, 1] == pytest.approx(float(1 / (1 - whole)))


@pytest.mark.parametrize(
    ("text", "best"),
    [
        ("S -> E 'a' [1]\nE -> E E [3] | '' [1/3]", 1 / 3),
        ("S -> E 'a' [1]\nE -> E E [3+10^-25] | '' [1/3]", math.inf),
        ("S -> T [0] | 'a' [1/2]\nT -> T [1+10^-25] | 'a' [1]", 1 / 2),
        ("S -> T [sqrt(3)] | 'a' [1/2]\nT -> S [1/sqrt(3)]", 1 / 2),
        ("S -> T [7e3000] | 'a' [1]\nT -> U [3e-1700]\nU -> S [1e-1300/21]", 1),
    ],
)
def test_the_best_tree_through_other_cycles(text, best):
    assert gramlog.loads(text).parse("a").evaluate("viterbi") == pytest.approx(best)


def test_a_lattice_whose_costs_cancel_is_infinite():
    lattice = Automaton.loads("0 2 <eps> 0.5\n2 0 <eps> -0.5\n0 1 a\n1")
    assert_cycle(gramlog.loads("S -> 'a' [1]").parse(lattice), 1)


def test_random_lattice_cycles_agree_with_their_costs(effort):
    grammar = gramlog.loads("S -> 'b' S [1] | 'a' [1]")
    for seed in range(45 * effort):
        draw = random.Random(seed)
        costs = [Fraction(draw.randint(-9999, 9999), 1000) for _ in range(draw.randint(1, 4))]
        whole = Fraction(seed % 3 - 1, 10 ** draw.choice([4, 8, 12]))
        costs.append(whole - sum(costs))
        arcs = [
            (at, (at + 1) % len(costs), draw.choice([None, "b"]), float(cost))
            for at, cost in enumerate(costs)
        ]
        matches = grammar.parse(Automaton([*arcs, (0, 9, "a")], 0, 9))
        assert_cycle(matches, 1 + Fraction(math.expm1(-whole)))


def test_costs_cancel_across_loops_that_the_grammar_ties_together():
    grammar = gramlog.loads("S -> 'a' S 'b' 'b' 'b' [1] | 'c' [1]")
    loops = Automaton([(0, 0, "a", -0.3), (0, 1, "c"), (1, 1, "b", 0.1)], 0, 1)
    assert_cycle(grammar.parse(loops), 1)


def test_a_loop_of_tiny_cost_is_finite():
    loop = Automaton([(0, 0, None, 1e-30), (0, 1, "a")], 0, 1)
    assert gramlog.loads("S -> 'a' [1]").parse(loop).weight() == pytest.approx(1e30)


@pytest.mark.parametrize("cost", [12_000, -12_000, 9_300])
def test_a_weight_too_long_for_a_file_is_refused(cost):
    both = gramlog.loads("S -> 'a' [1]").intersect(Automaton([(0, 1, "a", cost)], 0, 1))
    with pytest.raises(GramlogError, match="a file cannot hold"):
        both.dumps()


@pytest.mark.parametrize("cost", [9_000, -9_000])
def test_a_long_weight_reads_back(cost):
    both = gramlog.loads("S -> 'a' [1]").intersect(Automaton([(0, 1, "a", cost)], 0, 1))
    assert gramlog.loads(both.dumps()).parse("a").log_weight() == pytest.approx(-cost)
