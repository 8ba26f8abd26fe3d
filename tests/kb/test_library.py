"""Each bundled program agrees with an oracle."""

import itertools
import math
import random
from fractions import Fraction

import pytest
from nltk import edit_distance

import gramlog
from gramlog.kb import Program, library
from reference import cfg


def value(name, semiring, **facts):
    program = Program.load(name)
    return sum(value for _, value in program.evaluate(program.goals[0], semiring, facts))


def chain(symbols):
    return [(symbol, n, n + 1) for n, symbol in enumerate(symbols)]


@pytest.mark.parametrize("name", library.programs())
def test_it_is_short_and_runs_by_its_name(cli, name):
    assert len(library.programs()[name].read_text(encoding="utf-8").splitlines()) < 25
    assert cli("run", name, "--semiring", "tropical")[::2] == (0, "")


def test_an_unknown_name_gets_a_hint(cli):
    assert "earley" in cli("run", "early")[2]


def test_cky():
    grammar = gramlog.loads("S -> S S [1/4] | A [1/2]\nA -> S [1/8] | A S [1/8] | 'a' [1/2]")
    facts = {
        "start": ["S"],
        "binary": [("S", "S", "S", "1/4"), ("A", "A", "S", "1/8")],
        "unary": [("S", "A", "1/2"), ("A", "S", "1/8")],
        "lexical": [("A", "a", "1/2")],
    }
    found = value("cky", "rational", word=chain("aaaa"), length=[4], **facts)
    assert found == grammar.parse("a a a a").evaluate("rational")


def test_earley(effort):
    totals = []
    for seed in range(12 * effort):
        rules, words = cfg.random_grammar(seed), ["a"] * (seed % 4)
        facts = {
            "rule": [(n, rule.head, rule.weight) for n, rule in enumerate(rules)],
            "symbol": [(n, *at) for n, rule in enumerate(rules) for at in enumerate(rule.symbols)],
        }
        totals.append(
            value("earley", "inside", start=["S"], word=chain(words), length=[len(words)], **facts)
        )
        grammar = gramlog.loads(cfg.text_of(rules, weighted=True))
        assert totals[-1] == pytest.approx(grammar.parse(words).weight()), seed
    assert any(totals)


def test_viterbi():
    rng, states, words = random.Random(0), "pqr", "abba"
    initial = {(s,): rng.random() for s in states}
    transition = {pair: rng.random() for pair in itertools.product(states, states)}
    emission = {pair: rng.random() for pair in itertools.product(states, "ab")}
    paths = [
        initial[path[:1]]
        * math.prod(map(transition.get, itertools.pairwise(path)))
        * math.prod(map(emission.get, zip(path, words, strict=True)))
        for path in itertools.product(states, repeat=4)
    ]
    facts = {"initial": initial, "transition": transition, "emission": emission}
    for semiring, right in ("viterbi", max(paths)), ("inside", sum(paths)):
        found = value("viterbi", semiring, word=chain(words), length=[4], **facts)
        assert found == pytest.approx(right)


def test_edit_distance():
    for one, other in itertools.combinations(["", "kitten", "sitting", "knit"], 2):
        found = value("edit_distance", "tropical", source=chain(one), target=chain(other))
        assert found == edit_distance(one, other)


def test_shortest_paths():
    rng, nodes = random.Random(0), range(7)
    costs = {p: rng.randint(0, 9) for p in itertools.product(nodes, nodes) if rng.random() < 0.3}
    found = Program.load("shortest_paths").evaluate("path(X,Y)", "tropical", {"edge": costs})
    for via, x, y in itertools.product(nodes, repeat=3):
        if (x, via) in costs and (via, y) in costs:
            costs[x, y] = min(costs.get((x, y), math.inf), costs[x, via] + costs[via, y])
    assert {(answer["X"], answer["Y"]): cost for answer, cost in found} == costs


def test_eisner():
    rng, words = random.Random(0), range(1, 5)
    arcs = {(h, d): Fraction(rng.randint(1, 9)) for h in range(5) for d in words if h != d}
    total = 0
    for heads in itertools.product(range(5), repeat=4):
        tree = list(zip(heads, words, strict=True))
        reached = {0}
        for _ in words:
            reached |= {d for h, d in tree if h in reached}
        spans = itertools.permutations(map(sorted, tree), 2)
        if len(reached) == 5 and not any(a < c < b < d for (a, b), (c, d) in spans):
            total += math.prod(map(arcs.get, tree))
    assert value("eisner", "rational", arc=arcs, length=[4]) == total


def test_tree_automaton():
    """Node n packs all the trees with n leaves."""
    trees = {
        "root": range(1, 6),
        "leaf": [(1, "x"), (1, "y")],
        "unary": [],
        "binary": [(n, "f", k, n - k) for n in range(2, 6) for k in range(1, n)],
    }
    with pytest.warns(gramlog.GramlogWarning, match="on_leaf"):
        found = Program.load("tree_automaton").evaluate("accepted(N)", "counting", trees)
    assert [runs for _, runs in found] == [1, 2, 8, 40, 224]


@pytest.mark.parametrize("height", [1, 3, 6])
def test_macro_transducer(height):
    tree = {"root": [height], "s": [(n + 1, n) for n in range(height)], "z": [0]}
    output = Program.load("macro_transducer").query("output(Height,Label)", tree)
    assert "".join(node["Label"] for node in output) == "e" + "b" * 2 ** (height - 1)


def test_example_facts_beside_a_users_own_are_named():
    grammar = {"start": ["np"], "binary": [], "lexical": [("n", "a")]}
    sentence = {"word": chain("a"), "length": [1]}
    with pytest.warns(gramlog.GramlogWarning, match="no table for unary, so"):
        assert value("cky", "rational", **grammar, **sentence) == Fraction(4, 5)
    assert value("cky", "rational", **grammar, **sentence, unary=[]) == 0


def test_a_misnamed_table_does_not_pass_for_the_example(cli, tmp_path):
    (tmp_path / "edges.tsv").write_text("x\ty\n", encoding="utf-8")
    assert "no table for edge," in cli("run", "shortest_paths", "--facts", str(tmp_path))[2]


@pytest.mark.parametrize("weight", ["2,5", "20%", "−2"])
def test_a_column_of_weights_in_another_spelling_is_named(tmp_path, weight):
    (tmp_path / "edge.tsv").write_text(f"x\ty\t{weight}\n", encoding="utf-8")
    with pytest.raises(gramlog.GramlogError, match=f"1:5: a weight such as .* not {weight}"):
        Program.load("shortest_paths").evaluate("path(X,Y)", "tropical", tmp_path)


def test_a_total_of_weights_draws_a_warning(tmp_path):
    (tmp_path / "edge.csv").write_text("x,y,0.1\ny,z,0.2\nTotal,,0.3\n", encoding="utf-8")
    with pytest.warns(gramlog.GramlogWarning, match="3:1: .*looks like a total"):
        Program.load("shortest_paths").evaluate("path(X,Y)", "tropical", tmp_path)
