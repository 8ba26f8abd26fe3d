"""Prefix weights, surprisal and entropy."""

import math
import pickle
import random
from collections import Counter
from itertools import islice

import pytest
from pytest import approx

import gramlog
from gramlog import GramlogError
from gramlog.solvers.prediction.several_terminals import summed_following
from reference.automata import FORMALISMS, grammars


def prefix(grammar, words):
    return math.exp(grammar.log_prefix(words))


def entropy_of(weights):
    total = sum(weights)
    return -sum(w / total * math.log2(w / total) for w in weights if w)


def test_left_recursion():
    grammar = gramlog.loads("L -> L x [.25] | y [.75]")
    assert prefix(grammar, "y x") == approx(0.25)
    assert [row.surprisal for row in grammar.surprisal("y x")] == [0, approx(2)]


def test_a_convergent_grammar_need_not_be_normalised():
    grammar = gramlog.loads("S -> a [2] | a b [6]")
    assert grammar.next_words("a") == {"b": approx(0.75), None: approx(0.25)}
    assert (prefix(grammar, ""), prefix(grammar, "a b")) == (approx(8), approx(6))
    assert grammar.surprisal("a").end == approx(2)
    assert grammar.entropy() == approx(entropy_of([2, 6]))
    assert grammar.expected_length() == approx(1.75)


def test_the_prefixes_of_ccpc(data):
    strauss, copy = (gramlog.load(data / f"mcfg/{name}.wmcfg") for name in ("strauss", "copy"))
    weights = [math.exp(row.log_prefix) for row in strauss.surprisal("Jon hit the dog with")]
    assert weights == approx([1 / 4, 1 / 4, 3 / 16, 3 / 32, 21 / 512])
    assert [prefix(copy, s) for s in ("a", "a a", "a b a")] == approx([1 / 3, 5 / 18, 5 / 108])


@pytest.mark.parametrize(
    ("name", "bits", "length"),
    [("strauss", 8.4629902737, 7.5555555556), ("larsonian1", 36.5241569250, 15.7217971675)],
)
def test_entropy_and_length(data, name, bits, length):
    grammar = gramlog.load(data / f"mcfg/{name}.wmcfg")
    assert (grammar.entropy(), grammar.expected_length()) == approx((bits, length), abs=1e-9)
    assert grammar.surprisal("", entropy=True).initial_entropy == approx(bits, abs=1e-9)


def test_a_treebank_grammar(data):
    craft = gramlog.load(data / "craft-pcfg/craft.pcfg")
    assert (craft.entropy(), craft.expected_length()) == approx(
        (234.08139222, 25.69805817), abs=1e-8
    )
    words = (data / "craft-pcfg/sentences.txt").read_text().splitlines()[4].split()
    table = craft.surprisal(words)
    assert craft.next_words(words[:5])[words[5]] == approx(2 ** -table[5].surprisal, rel=1e-10)
    assert craft.next_words(words)[None] == approx(2**-table.end, rel=1e-10)


@pytest.mark.parametrize("formalism", FORMALISMS)
def test_a_prefix_weighs_as_much_as_the_sentence_and_all_its_extensions(formalism):
    rng = random.Random(0)
    for grammar in grammars(formalism, 6, convergent=True):
        sentence = rng.choice(list(islice(grammar.generate(5), 20)))
        for words in {(), sentence[:1], sentence}:
            parts = {word: prefix(grammar, (*words, word)) for word in grammar.words}
            parts[None], whole = grammar.parse(words).weight(), prefix(grammar, words)
            assert sum(parts.values()) == approx(whole, rel=1e-10)
            wanted = {word: part / whole for word, part in parts.items() if part}
            assert grammar.next_words(words) == approx(wanted, rel=1e-9)


def test_the_one_pass_for_cfgs_agrees_with_general_intersection():
    rng = random.Random(1)
    for grammar in grammars("cfg", 40):
        predictor = grammar._compiled.predictor("")
        words = rng.choice(list(islice(grammar.generate(6), 60))) + tuple(rng.choices("ab", k=2))
        quick, slow = predictor.forward.profile(words, True), predictor.general.profile(words, True)
        assert quick.log_weight == approx(slow.log_weight)
        for ours, theirs in zip(quick.prefixes, slow.prefixes, strict=True):
            assert ours.log_weight == approx(theirs.log_weight, rel=1e-10)
            assert ours.entropy == theirs.entropy or ours.entropy == approx(
                theirs.entropy, rel=1e-9
            )
        following = predictor.general.following(words[:2])
        assert predictor.following(words[:2]) == approx(following, rel=1e-9)


@pytest.mark.parametrize("formalism", ["cfg", "finite mcfg", "mg"])
def test_entropy_is_that_of_the_derivations_listed_one_by_one(formalism):
    tried = 0
    for grammar in grammars(formalism, 15, convergent=True):
        if len(every := grammar.kbest(60)) == 60:
            continue
        tried, total = tried + 1, sum(parse.weight for parse in every)
        assert grammar.entropy() == approx(entropy_of([parse.weight for parse in every]))
        assert grammar.expected_length() == approx(
            sum(len(p.words) * p.weight for p in every) / total
        )
        words = every[-1].words
        table = grammar.surprisal(words, entropy=True)
        before = table.initial_entropy
        for end, row in enumerate(table, 1):
            left = [parse.weight for parse in every if parse.words[:end] == words[:end]]
            assert (row.log_prefix, row.entropy) == approx((math.log(sum(left)), entropy_of(left)))
            assert row.entropy_reduction == approx(max(0, before - row.entropy), abs=1e-10)
            before = row.entropy
    assert tried > 1


@pytest.mark.parametrize("engine", ["native", "pydatalog"])
def test_left_recursion_behind_an_empty_symbol_and_a_unary_cycle(engine):
    text = "S -> E S 'x' [1/4] | T [3/4]\nT -> S [1/3] | 'y' [2/3]\nE -> '' [1]"
    grammar = gramlog.loads(text, engine=engine)
    assert [prefix(grammar, s) for s in ("y", "y x", "y x x")] == approx([1, 1 / 3, 1 / 9])


CRITICAL = "S -> S S [1/2] | 'a' [1/2]"
CRITICAL_MCFG = "S(x y) <- T(x, y) [1]\nT(x u, y v) <- T(x, y), T(u, v) [1/2]\nT('a', '') [1/2]"


@pytest.mark.parametrize("text", [CRITICAL, CRITICAL_MCFG])
def test_a_critical_grammar_has_prefix_weights_but_infinite_entropy(text):
    grammar = gramlog.loads(text)
    table = grammar.surprisal("a a a", entropy=True)
    assert [math.exp(row.log_prefix) for row in table] == approx([1, 1 / 2, 3 / 8], rel=1e-12)
    assert [(row.entropy, row.entropy_reduction) for row in table] == [(math.inf, None)] * 3
    assert grammar.next_words("a a") == approx({"a": 3 / 4, None: 1 / 4}, rel=1e-12)
    assert grammar.entropy() == grammar.expected_length() == math.inf


def test_an_mcfg_whose_left_recursion_is_nearly_endless():
    grammar = gramlog.loads(
        "S(x y) <- T(x, y) [1]\nT(x 'a', y) <- T(x, y) [0.999999]\nT('b', 'c') [1e-6]"
    )
    assert grammar.next_words("b a") == approx({"a": 0.999999, "c": 1e-6}, rel=1e-9)
    assert grammar.surprisal("b a", entropy=True)[1].entropy == approx(grammar.entropy(), rel=1e-9)


def test_entropy_is_finite_again_once_the_critical_part_is_ruled_out():
    grammar = gramlog.loads("R -> S [1/2] | 'b' [1/4] | 'b' 'b' [1/4]\n" + CRITICAL)
    [row] = grammar.surprisal("b", entropy=True)
    assert (row.entropy, row.entropy_reduction) == (approx(1), math.inf)


def test_grammars_that_are_nearly_critical_or_leak():
    branching = gramlog.loads("S -> S S [q] | 'a' [1-q]")
    close = branching.subs(q="1/2 - 10^-20")
    assert (close.expected_length(), close.entropy()) == approx((2.5e19, 5e19), rel=1e-12)
    assert branching.subs(q="3/4").expected_length() == approx(1.5)
    assert prefix(branching.subs(q="3/4"), "a a") == approx(1 / 3 - 1 / 4)
    endless = gramlog.loads("L -> L x [1 - 10^-30] | y [10^-30]")
    assert endless.surprisal("y x").end == approx(30 * math.log2(10))
    assert gramlog.loads("S -> S S [1] | 'a' [1/4]").entropy() == math.inf


def test_rounding_is_not_reported_as_a_reduction():
    table = gramlog.loads("S -> a S [.3] | a [.7]").surprisal("a " * 300, entropy=True)
    assert {row.entropy_reduction for row in table} == {0}


def test_nothing_underflows():
    grammar = gramlog.loads("S -> a S [.001] | a [.999]")
    assert grammar.log_prefix("a " * 400) == approx(399 * math.log(0.001))
    tiny = gramlog.loads("S -> A A [1e-400] | b [1]\nA -> a [1e-400] | c [3e-400]")
    table = tiny.surprisal("a c", entropy=True)
    assert table[0].log_prefix == approx(math.log(4) - 1200 * math.log(10))
    assert (table[0].entropy, 2 ** -table[1].surprisal) == approx((entropy_of([1, 3]), 0.75))


def test_copying_has_entropy_and_length_but_no_prefix_weights():
    text = "S(x x) <- S(x) [q]\nS('a') [1-q]"
    grammar = gramlog.loads(text).subs(q="1/4")
    assert grammar.expected_length() == approx(1.5)
    assert grammar.entropy() == approx(entropy_of([1, 3]) * 4 / 3)
    assert gramlog.loads(text).subs(q="1/2").expected_length() == math.inf
    for ask in (grammar.log_prefix, grammar.next_words, grammar.surprisal):
        with pytest.raises(GramlogError, match="does not copy"):
            ask("a")


@pytest.mark.parametrize("name", ["english", "questions"])
def test_an_impossible_word_has_infinite_surprisal_and_those_after_it_none(name):
    grammar = gramlog.load(name)
    grammar = grammar if grammar.weighted else grammar.normalize(local=True)
    first = next(iter(grammar.next_words("")))
    table = grammar.surprisal([first, "zzz", first], entropy=True)
    assert [row.surprisal for row in table][1:] == [math.inf, None]
    assert (table.impossible, table.end, table[1].log_prefix) == (1, None, -math.inf)
    assert (grammar.next_words([first, "zzz"]), grammar.log_prefix("zzz")) == ({}, -math.inf)


def test_a_rule_that_weighs_nothing_predicts_nothing():
    grammar = gramlog.loads("S -> a [1] | b U [0]\nU -> U U [1] | u [1]")
    assert (grammar.next_words(""), grammar.entropy()) == ({"a": 1}, 0)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("S -> S S [.5] | a [.6]", "gramlog check"),
        ("S -> S S | a", "normalize --local"),
        ("S -> S S [q] | a [1-q]", "--set q"),
    ],
)
def test_grammars_that_are_no_distribution_are_refused(text, cause):
    grammar = gramlog.loads(text)
    for ask in (grammar.log_prefix, grammar.next_words, grammar.surprisal):
        with pytest.raises(GramlogError, match=cause):
            ask("a")
    for ask in (grammar.entropy, grammar.expected_length, lambda: grammar.sample(1)):
        with pytest.raises(GramlogError, match=cause):
            ask()


def test_a_grammar_with_no_sentence():
    grammar = gramlog.loads("S -> S 'a' [1]")
    assert (grammar.log_prefix("a"), grammar.next_words(""), grammar.sample(2)) == (
        -math.inf,
        {},
        [],
    )
    with pytest.raises(GramlogError, match="has none"):
        grammar.entropy()


def test_samples_follow_the_distribution_of_the_finite_derivations():
    leaky = gramlog.loads("S -> S S [3/4] | 'a' [1/4]")
    lengths = Counter(len(parse.words) for parse in leaky.sample(3000, seed=1))
    assert (lengths[1] / 3000, lengths[2] / 3000) == approx((3 / 4, 9 / 64), abs=0.025)
    assert list(map(str, leaky.sample(20, seed=2))) == list(map(str, leaky.sample(20, seed=2)))
    assert list(map(str, leaky.sample(20, seed=2))) != list(map(str, leaky.sample(20, seed=3)))


def test_the_table_escapes_its_words():
    table = gramlog.loads("S -> '<b>' [1] | '$x$' [1]").surprisal("<b>")
    assert "&lt;b&gt;" in table._repr_html_() and "<b>" not in table._repr_html_()
    assert str(table).splitlines() == [
        "word   surprisal",
        "<b>        1.000  ███",
        "(end)      0.000",
    ]


@pytest.mark.parametrize(
    "name",
    [
        "surprisal.Surprisal",
        "surprisal.WordSurprisal",
        "solvers.checking.report.Report",
        "solvers.forest.custom.WeightedRule",
    ],
)
def test_pickles_find_a_class_under_its_released_name(name):
    module, _, public = f"gramlog.{name}".rpartition(".")
    assert pickle.loads(f"c{module}\n{public}\n.".encode()) is getattr(gramlog, public)


def test_ties_keep_the_order_of_words_where_a_word_matches_several_terminals():
    grammar = gramlog.loads("S -> 'a' 'z' [1/2] | 'b' 'y' [1/2]")
    shares = summed_following(grammar._compiled.predictor("next"), [("a", "b")])
    assert list(shares.items()) == [("y", approx(0.5)), ("z", approx(0.5))]
