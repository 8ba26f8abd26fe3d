"""Prediction a word at a time."""

import copy
import math
import pickle
import random
import threading

import pytest
from pytest import approx

import gramlog
from gramlog import GramlogError, LimitError, Limits
from reference.automata import FORMALISMS, grammars
from reference.cfg import random_grammar, text_of

NESTED = "V -> '[' L ']' [0.3] | 'x' [0.7]\nL -> V ',' L [0.5] | V [0.5]"


def assert_agrees_with_intersection(grammar, rng, steps):
    general, prefix = grammar._compiled.predictor("").general, grammar.prefix()
    for _ in range(steps):
        found, words = prefix.next_words(), prefix.words
        assert found == approx(general.following(words), rel=1e-9)
        assert list(found.items()) == list(grammar.next_words(words).items())
        assert prefix.log_weight == approx(general.prefix(words, False).log_weight, abs=1e-9)
        prefix.advance("a").advance("b")  # a branch leaves no trace
        prefix = prefix.advance(rng.choice(sorted(filter(None, found)) or ["a"]))


def test_random_grammars_with_empty_rules_and_cycles(effort):
    for seed in range(40 * effort):
        grammar = gramlog.loads(text_of(random_grammar(seed, most_children=3), weighted=True))
        if grammar.log_prefix("") > -math.inf:
            assert grammar._compiled.predictor("").incremental
            assert_agrees_with_intersection(grammar, random.Random(seed), 5)


@pytest.mark.parametrize("formalism", FORMALISMS)
def test_every_formalism(formalism):
    for grammar in grammars(formalism, 2, convergent=True):
        assert_agrees_with_intersection(grammar, random.Random(0), 3)


@pytest.mark.parametrize(
    "text",
    [
        "S -> S S [1/2] | 'a' [1/2]",
        "S -> 'a' S S [1/2] | 'b' [1/2]",
        "S -> S S [1/2] | 'a' [1/4] | [1/4]",
        "S -> 'a' S E [1/2] | 'b' [1/2]\nE -> E E [1/2] | [1/2]",
        "S -> 'a' S [0.999999999] | 'b' [0.000000001]",
        "S -> S [0.999999999] | 'a' [0.000000001]",
        "S -> 'a' S [1/4] | 'b' [3] | 'a' D [1]\nD -> 'a' D [2]",
        "S -> [1]",
    ],
)
def test_grammars_at_the_edge(text):
    assert_agrees_with_intersection(gramlog.loads(text), random.Random(0), 4)


def test_a_grammar_with_no_sentence():
    prefix = gramlog.loads("S -> 'a' S [1/2]").prefix("a")
    assert (prefix.next_words(), prefix.log_weight) == ({}, -math.inf)


def test_a_word_that_matches_several_terminals():
    grammar = gramlog.loads("S -> /[a-z]+/ 'x' [1/4] | 'a' 'y' [1/2] | 'b' [1/4]")
    prefix = grammar.prefix().advance("a")
    assert prefix.next_words() == grammar.next_words("a") == approx({"y": 2 / 3, "x": 1 / 3})
    assert prefix.log_weight == approx(grammar.log_prefix("a"))


@pytest.mark.parametrize("period", ["[ x , x ] ,", "[ x ,"])
def test_the_work_of_a_step_does_not_grow_and_nothing_underflows(period):
    words = ["[", *period.split() * 1000]
    grammar = gramlog.loads(NESTED, limits=Limits(facts=30 * len(words)))
    prefix = grammar.prefix(words)
    assert prefix.next_words() == approx({"x": 0.7, "[": 0.3}, rel=1e-12)
    assert prefix.log_weight == approx(gramlog.loads(NESTED).log_prefix(words), rel=1e-12)
    assert prefix.log_weight < -1000
    with pytest.raises(LimitError, match="facts"):
        prefix.advance(period.split() * 30_000)


def test_next_words_goes_on_from_the_last_prefix():
    grammar = gramlog.loads(NESTED)
    incremental = grammar._compiled.predictor("").incremental
    taken, advance = [], incremental.advance
    incremental.advance = lambda column, word: taken.extend(word) or advance(column, word)
    for words in ("[ x", "[ x ,", "[ x ]", "[", "x"):
        found = grammar.next_words(words)
    assert (taken, found) == (["[", "x", ",", "]", "x"], {None: 1})


def test_a_deep_prefix_is_pickled_and_freed_on_a_small_stack():
    found = []

    def work():
        prefix = gramlog.loads(NESTED).prefix()
        for _ in range(20_000):
            prefix = prefix.advance("[")
        again = pickle.loads(pickle.dumps(prefix))
        found.extend((p.words, p.log_weight, p.next_words()) for p in (prefix, again))
        assert copy.deepcopy(prefix) is prefix

    before = threading.stack_size(1 << 19)
    try:
        (thread := threading.Thread(target=work)).start()
        thread.join()
    finally:
        threading.stack_size(before)
    assert found[0] == found[1]
    assert found[0][:2] == (("[",) * 20_000, approx(20_000 * math.log(0.3)))


def test_what_is_no_word_or_no_distribution():
    prefix = gramlog.loads(NESTED).prefix("[")
    lost = prefix.advance("y").advance("x")
    assert (lost.words, lost.next_words(), lost.log_weight) == (("[", "y", "x"), {}, -math.inf)
    with pytest.raises(GramlogError, match="here is None"):
        prefix.advance(None)
    with pytest.raises(AttributeError):
        prefix.words = ()
    with pytest.raises(GramlogError, match="diverges"):
        gramlog.loads("S -> 'a' S | 'a'").prefix()
