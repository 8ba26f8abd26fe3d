import math
import random
import tracemalloc
from collections import Counter
from itertools import combinations, pairwise

import pytest

import gramlog
from gramlog.learning.covers import best_nesting, first_fit, nested
from gramlog.learning.treebanks.nodes import TreebankNode

GOODMAN = """
S -> A C [0.25] | A D [0.25] | E B [0.25] | F B [0.25]
A -> X X [1]\nB -> X X [1]\nC -> X X [1]\nD -> X X [1]\nE -> X X [1]\nF -> X X [1]\nX -> 'x' [1]
"""


def brackets(tree, start=0):
    """Count the phrases, which here have labels other than X."""
    found = Counter()
    if tree.label != "X":
        found[tree.label, start, start + len(tree.leaves())] += 1
        for child in tree.children:
            found += brackets(child, start)
            start += len(child.leaves())
    return found


def random_forest(seed, sizes, length):
    rng = random.Random(seed)
    sides = {(head, "X X") for head in "SAB"}
    sides |= {(head, " ".join(rng.choices("ABXX", k=rng.choice(sizes)))) for head in "SAB" * 4}
    rules = [f"{head} -> {side} [{rng.randint(1, 9)}]" for head, side in sorted(sides)]
    forest = gramlog.loads("\n".join(["%start S", *rules, "X -> 'x' [1]"])).parse("x " * length)
    posteriors = Counter()
    for parse in forest:
        for bracket in brackets(parse.tree):
            posteriors[bracket] += parse.weight / forest.weight()
    return forest, posteriors


def all_bracketings(posteriors):
    best = {}
    for bracket, _ in posteriors.most_common():
        best.setdefault(bracket[1:], bracket)
    for size in range(1, 6):
        for chosen in combinations(best.values(), size):
            if not any(a[1] < b[1] < a[2] < b[2] for a in chosen for b in chosen):
                yield chosen


def test_goodmans_example_gives_a_tree_that_is_no_parse():
    tree = gramlog.loads(GOODMAN).parse("x x x x").max_brackets()
    assert str(tree) == "(S (A (X x) (X x)) (B (X x) (X x)))"


@pytest.mark.parametrize("sizes", [(2,), (2, 3)])
def test_no_bracketing_is_better(sizes):
    better_than_best = 0
    for seed in range(25):
        forest, posteriors = random_forest(seed, sizes, 6)
        if not forest:
            continue

        def value(chosen, posteriors=posteriors):
            correct = sum(posteriors[bracket] for bracket in chosen)
            return correct if sizes == (2,) else 2 * correct / (len(chosen) + posteriors.total())

        ours = value(brackets(forest.max_brackets()))
        assert ours == pytest.approx(max(map(value, all_bracketings(posteriors)))), seed
        better_than_best += ours > value(brackets(forest.best().tree)) + 1e-9
    assert better_than_best >= 3


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ("S -> Z\nZ -> A\nA -> M\nM -> 'a' 'b'", "a b"),
        ("S -> NP 'and' NP\nNP -> 'tea' | D N\nD -> 'the'\nN -> 'cup'", "tea and the cup"),
        ("S -> 'a'", "a"),
        ("S -> A A\nA -> 'a'", "a a"),
        ("S -> ''", ""),
        ("S -> 'a' S | 'b'", "a " * 1500 + "b"),
    ],
    ids=["chain", "untagged", "one word", "normal form", "empty", "deep"],
)
def test_an_only_parse_is_returned(text, sentence):
    forest = gramlog.loads(text).parse(sentence)
    assert forest.max_brackets() == forest.best().tree


def test_a_cycle_gives_a_label_as_often_as_it_is_expected():
    forest = gramlog.loads("S -> A [1]\nA -> A [0.5] | 'a' 'b' [0.5]").parse("a b")
    assert forest.count() == math.inf
    assert str(forest.max_brackets()) == "(S (A (A a b)))"


def test_discontinuous_brackets():
    grammar = gramlog.loads(
        "S(x y z) <- P(x, z), B(y) [0.3]\nS(x y z) <- P(x, z), C(y) [0.3]\n"
        "S(x y z) <- Q(x, z), B(y) [0.4]\n"
        "P('a', 'c') [1]\nQ('a', 'c') [1]\nB('b') [1]\nC('b') [1]"
    )
    assert str(grammar.parse("a b c").max_brackets()) == "(S (P 0=a 2=c) (B 1=b))"


def test_what_has_no_brackets():
    assert gramlog.loads(GOODMAN).parse("x").max_brackets() is None
    for name in "doubling", "questions":
        with pytest.raises(gramlog.GramlogError, match="max-brackets needs"):
            gramlog.load(name).parse("a").max_brackets()
    with pytest.raises(gramlog.GramlogError, match="infinite"):
        gramlog.loads("S -> S | 'a'").parse("a").max_brackets()


def test_the_command(cli, tmp_path):
    (tmp_path / "g.pcfg").write_text(GOODMAN)
    done = cli("parse", "g.pcfg", "--decode", "max-brackets", stdin="x\n\nx x x x\n")
    assert done.out == "\n\n(S (A (X x) (X x)) (B (X x) (X x)))\n"


def test_a_long_unary_chain_keeps_its_order_in_little_memory():
    names = [f"N{number}" for number in random.Random(0).sample(range(3000), 3000)]
    rules = [f"{upper} -> {lower}" for upper, lower in pairwise(names)]
    forest = gramlog.loads("\n".join([*rules, f"{names[-1]} -> 'a' 'b'"])).parse("a b")
    best = forest.best().tree
    tracemalloc.start()
    try:
        assert forest.max_brackets() == best
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("text", "length", "cause"),
    [
        ("S -> S S | 'a'", 120, "too many posteriors"),
        ("S -> A S [1] | A [1]\nA -> A [0.999] | 'a' 'a' [0.001]", 40, "too many brackets"),
    ],
)
def test_the_limit_on_memory_binds(text, length, cause):
    forest = gramlog.loads(text, limits=gramlog.Limits(memory=3)).parse("a " * length)
    with pytest.raises(gramlog.LimitError, match=cause):
        forest.max_brackets()


def test_the_best_nesting_is_that_of_a_full_search(effort):
    def gain_of(chosen):
        crossing = any(a[0] < b[0] < a[1] < b[1] for a in chosen for b in chosen)
        return -1 if crossing else sum(gains[span] for span in chosen)

    rng = random.Random(0)
    for _ in range(150 * effort):
        gains = {span: rng.randint(0, 9) for span in rng.sample(list(combinations(range(9), 2)), 7)}
        subsets = (chosen for size in range(8) for chosen in combinations(gains, size))
        assert gain_of(best_nesting(gains, gains.get)) == max(map(gain_of, subsets)), gains


def test_covers_that_cross_are_not_nested():
    leaves = [TreebankNode("", (), word) for word in "abcd"]
    for covers in [(0, 2), (1, 4)], [(0, 1, 3, 4), (0, 3)]:
        assert nested(leaves, dict.fromkeys(covers, "X")) is None
        assert first_fit([*covers, (0, 4)]) == [covers[0], (0, 4)]
