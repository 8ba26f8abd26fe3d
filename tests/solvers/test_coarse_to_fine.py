"""Best parses from the charts that the context-free approximation bounds, against whole charts."""

import itertools
import math
import random
from contextlib import suppress
from fractions import Fraction

import pytest

import gramlog
from gramlog.grammars.mcfg.grammar import write_mcfg
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.solvers.parsing import coarse_to_fine
from reference import mcfg as brute

pytestmark = pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")

# The approximation pairs the first half of one rule of T with the second half of the other.
HALVES = """
S(x y) <- T(x, y) [1/2]
S('a' 'd') [1/1000]
T('a', 'b') [1/2]
T('c', 'd') [1/2]
"""


@pytest.fixture(autouse=True)
def small_grammars_too(monkeypatch):
    monkeypatch.setattr(coarse_to_fine, "_FEWEST_RULES", 0)
    monkeypatch.setattr(coarse_to_fine, "_FIRST_MARGIN", 0.2)


def tied_grammar(seed):
    """Join two random grammars, with no empty component and with few weights, so many ties."""
    rng, first = random.Random(seed), brute.random_pmcfg(seed, copying=False, max_rank=3)
    others = (brute.random_pmcfg(n, copying=False, max_rank=2) for n in itertools.count(seed + 1))
    second = next(
        each
        for each in others
        if all(first.fanouts.get(name, k) == k for name, k in each.fanouts.items())
    )
    rules = {}
    for rule in first.rules + second.rules:
        components = tuple(items or (rng.choice("ab"),) for items in rule.components)
        weight = Fraction(1, rng.choice([1, 2, 2, 4, 30]))
        rules[rule.head, rule.body, components] = rule._replace(
            components=components, weight=weight
        )
    return Pmcfg("S", tuple(rules.values()), weighted=True)


def ranked(parses):
    return [(str(parse), parse.weight) for parse in parses]


def test_random_grammars(seeds):
    spared = rejected = 0
    for seed in seeds(20):
        pmcfg, rng = tied_grammar(seed), random.Random(seed)
        text = write_mcfg(pmcfg)
        grammar, plain = gramlog.loads(text), gramlog.loads(text, strategy="bottom-up")
        sentences = [rng.choices("ab", k=length) for length in (0, 3, 5, 7)]
        with suppress(brute.TooManyTuples):
            sentences += sorted(brute.sentences(pmcfg, 8, 3000), key=len)[-4:]
        for words in sentences:
            forest, whole = grammar.parse(words), plain.parse(words)
            assert bool(forest) == bool(whole), seed
            assert forest.best_log_weight() == pytest.approx(whole.best_log_weight()), seed
            assert ranked(forest.kbest(1)) == ranked(whole.kbest(1)), seed
            spared += bool(forest) and forest._whole is None
            rejected += not forest
            assert ranked(itertools.islice(forest, 6)) == ranked(whole.kbest(6)), seed
            assert forest.count() == whole.count(), seed
            assert forest.log_weight() == pytest.approx(whole.log_weight()), seed
    assert min(spared, rejected) > 15


def test_the_best_of_the_approximation_need_not_be_a_parse():
    grammar = gramlog.loads(HALVES)
    assert ranked(grammar.parse("a d").kbest(1)) == [("(S[0:2] a d)", 0.001)]
    assert "parser" not in grammar._compiled._parts
    assert grammar.parse("c b").rejection.position == 1
    assert grammar.parse("b a").rejection.position == 0


def test_a_parse_beyond_the_widest_margin():
    forest = gramlog.loads(HALVES.replace("1/1000", "1e-40")).parse("a d")
    assert forest.best_log_weight() == pytest.approx(math.log(1e-40))


@pytest.mark.parametrize(
    ("rules", "weight"),
    [
        ("S(x x) <- A(x) [1]\nA('a') [1/100]\nS('a' 'a') [1/200]", 0.01),
        ("S(x y) <- T(x, y) [1]\nT(x, y) <- U(x, y), V(_) [1]\nU('a', 'a') [1]\nV('b') [9]", 9),
        ("S(x y) <- T(x, y) [1]\nT('a' 'a', '') [1/2]", 0.5),
        ("S(x y) <- T(x, y) [0]\nT('a', 'a') [1]", 0),
    ],
)
def test_grammars_that_the_approximation_does_not_bound(rules, weight):
    grammar = gramlog.loads(rules)
    assert grammar.parse("a a").best().weight == weight
    assert grammar._compiled.bounded_parser is None


def test_threads():
    forests = gramlog.loads(HALVES).parse_many(["a d", "a b", "c b"] * 8, jobs=2)
    assert [(f.best() and f.best().weight, f.count()) for f in forests] == [
        (0.001, 1),
        (0.25, 1),
        (None, 0),
    ] * 8


def test_a_terminal_is_told_of_other_trees_without_a_count(cli, monkeypatch, tmp_path):
    (tmp_path / "halves.mcfg").write_text(HALVES + "S('a' 'b') [1/8]")
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    assert "There are other trees" in "".join(cli("parse", "halves.mcfg", "a b")[1:])
    assert "trees" not in "".join(cli("parse", "halves.mcfg", "c d")[1:])
