"""Multiple context-free grammars from their text to counts, weights, trees and rejections."""

import math
import random
import re
from contextlib import suppress
from itertools import islice

import pytest

import gramlog
from gramlog.grammars import library
from gramlog.grammars.mcfg.grammar import write_mcfg
from reference import mcfg as brute

pytestmark = pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")

STRATEGIES = ["earley", "bottom-up"]


def cases(seeds, length, **shape):
    """Yield the text of a random grammar, and some strings with their values."""
    for seed in seeds:
        grammar, rng = brute.random_pmcfg(seed, **shape), random.Random(seed)
        with suppress(brute.TooManyTuples):
            language = brute.sentences(grammar, length, 2000)
            strings = rng.sample(sorted(language), min(3, len(language)))
            strings.append(tuple(rng.choices("ab", k=rng.randint(0, length))))
            yield write_mcfg(grammar), {words: language.get(words) for words in strings}


def assert_agrees(forest, value):
    assert forest.count() == (value.count if value else 0)
    if value and value.weight is not None:
        assert forest.weight() == pytest.approx(float(value.weight), rel=1e-9)
        assert forest.best().weight == pytest.approx(float(value.best), rel=1e-9)


def test_random_grammars_agree_with_brute_force_under_both_strategies():
    accepted = 0
    for text, values in cases(range(100, 190), 4):
        grammars = [gramlog.loads(text, strategy=strategy) for strategy in STRATEGIES]
        for words, value in values.items():
            forests = [grammar.parse(words) for grammar in grammars]
            for forest in forests:
                assert_agrees(forest, value)
            if value and value.count < math.inf:
                accepted += 1
                one, other = ([parse.tree for parse in islice(forest, 20)] for forest in forests)
                assert one == other
                assert {tree.spans for tree in one} == {((0, len(words)),)}
    assert accepted > 40


def test_pydatalog_agrees_on_small_grammars():
    accepted = 0
    for text, values in cases(range(12), 3, max_rank=2, max_fanout=2):
        for strategy in STRATEGIES:
            grammar = gramlog.loads(text, engine="pydatalog", strategy=strategy)
            for words, value in values.items():
                assert_agrees(grammar.parse(words), value)
                accepted += bool(value)
    assert accepted > 20


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_children_keep_their_places_through_binarisation(strategy):
    text = """
        S(z 'p' 'q' 'r' 's' y1 w 't' 'u' 'v' x y2) <- A(x), B(y1, y2), C(z), D(_), E(w)
        A('a')\nB('b', 'b')\nC('c')\nD('d')\nE('')
    """
    tree = gramlog.loads(text, strategy=strategy).parse("c p q r s b t u v a b").best().tree
    assert str(tree) == (
        "(S[0:11] (C[0:1] c) p q r s (B[5:6,10:11] b b) (E[6:6] ) t u v (A[9:10] a) (D[_] d))"
    )


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_doubling(strategy):
    grammar = gramlog.load("doubling", strategy=strategy)
    accepted = [n for n in (0, 1, 2, 3, 4, 6, 63, 64, 255, 256) if grammar.accepts(["a"] * n)]
    assert accepted == [1, 2, 4, 64, 256]
    rejection = grammar.parse("a a a b").rejection
    assert (rejection.position, list(rejection.expected)) == (3, ["a"])


def test_a_deleted_child_counts_and_weighs():
    grammar = gramlog.loads("S('a') <- B(x) [1]\nB('b') [0.25]\nB('c' 'c') [0.5]\nB('d') [0]")
    assert (grammar.parse("a").count(), grammar.parse("a").weight()) == (3, pytest.approx(0.75))
    endless = gramlog.loads("S('a') <- B(x) [1]\nB('b' x) <- B(x) [0.5]\nB('') [0.25]").parse("a")
    assert (endless.count(), endless.weight()) == (math.inf, pytest.approx(0.5))


def counts_in(suite):
    lines = (line for line in suite.read_text(encoding="utf-8").splitlines() if line)
    found = (re.fullmatch(r"(?:\*|(\d+) :) (.*)", line) for line in lines if line[0] != "#")
    return {match[2]: int(match[1] or 0) for match in found}


@pytest.mark.parametrize("name", ["anbncn", "copy", "cross_serial", "doubling"])
def test_bundled_grammars_pass_their_suites(name):
    grammar, counts = gramlog.load(name), counts_in(library.suite(name))
    assert {sentence: grammar.parse(sentence).count() for sentence in counts} == counts


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_larsonian_counts(data, strategy):
    grammar = gramlog.load(data / "mcfg/larsonian1.mcfg", strategy=strategy)
    counts = counts_in(data / "mcfg/larsonian1.suite")
    counts["he be -s" + " very" * 100 + " young"] = 1
    assert len(counts) == 31
    assert {sentence: grammar.parse(sentence).count() for sentence in counts} == counts


def test_larsonian_weights_and_a_rejection(data):
    grammar = gramlog.load(data / "mcfg/larsonian1.wmcfg")
    lines = (data / "mcfg/larsonian1.weights.tsv").read_text().splitlines()
    assert len(lines) == 30
    for weight, sentence in (line.split("\t") for line in lines):
        assert grammar.parse(sentence).weight() == pytest.approx(float(weight), rel=1e-9)
    assert grammar.parse("the boy who who tell -ed the story matter -ed").rejection.position == 3


@pytest.mark.parametrize(
    ("name", "sentence", "weight"),
    [
        ("copy.wmcfg", "a b a b", 1 / 36),
        ("strauss.wmcfg", "Jon hit Jon", 3 / 64),
        ("example.pmcfg", "a a b c c d", 1 / 32),
        ("example2.pmcfg", "What should I do ?", 1),
    ],
)
def test_the_other_public_files(data, name, sentence, weight):
    forest = gramlog.load(data / "mcfg" / name).parse(sentence)
    assert (forest.count(), forest.weight()) == (1, pytest.approx(weight))


def test_queries_see_whole_tuples_and_empty_constituents():
    grammar = gramlog.loads("S(y z x) <- T(x, y), E(z)\nT('a', 'b')\nE('')")
    assert grammar.query("T(I,J,K,L)", "a b a") == [
        {"I": 0, "J": 1, "K": 1, "L": 2},
        {"I": 2, "J": 3, "K": 1, "L": 2},
    ]
    assert grammar.query("span('E',I,I)", "b a") == [{"I": 0}, {"I": 1}, {"I": 2}]
    assert grammar.query("constituent('E',I,J)", "b a") == [{"I": 1, "J": 1}]
