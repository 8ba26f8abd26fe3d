"""Training from weights that are critical, or too small for a float."""

import json
import math

import pytest

import gramlog


@pytest.mark.parametrize(
    "text",
    [
        "S -> E 'a'\nE -> E E | ''",
        "S -> E 'a'\nE -> F F | ''\nF -> E",
        "S -> E 'a' [1]\nE -> E E E E E [1/5] | '' [4/5]",
        "S -> S [1] | 'a' [1e-20]",
        "S -> S [1] | 'a' [1e-330]",
    ],
)
def test_a_critical_start_gives_a_grammar(text):
    training = gramlog.train(gramlog.loads(text), ["a"])
    assert all(math.isfinite(each.log_likelihood) for each in training.rounds)
    assert training.grammar.parse("a").weight() == pytest.approx(1)


def test_a_tiny_weight_is_not_zero():
    training = gramlog.train(gramlog.loads("S -> 'a' [1e-330] | 'b' [1]"), ["a", "b"])
    assert training.rounds[0].log_likelihood == pytest.approx(-330 * math.log(10))
    assert training.grammar == gramlog.loads("S -> 'a' [0.5] | 'b' [0.5]")


def test_a_count_too_small_for_a_float_still_trains_its_row():
    grammar = gramlog.loads("S -> A [1e-200] | 'a' [1]\nA -> 'a' [1e-200] | 'b' [1]")
    weights = [rule.weight for rule in gramlog.train(grammar, ["a"], rounds=1).grammar._pmcfg.rules]
    assert [float(weights[0] * 10**400), *weights[2:]] == [pytest.approx(1), 1, 0]


@pytest.mark.parametrize(("weight", "version"), [("1e-400", 2), ("0.5", 1)])
def test_a_checkpoint_keeps_tiny_weights(tmp_path, weight, version):
    grammar = gramlog.loads(f"S -> A [{weight}] | 'a' [1] | 'b' [1]\nA -> 'a' [1] | 'b' [3]")
    corpus, path = ["a", "b", "b"], tmp_path / "run.json"
    gramlog.train(grammar, corpus, rounds=1, checkpoint=path)
    assert json.loads(path.read_text())["version"] == version
    resumed = gramlog.train(grammar, corpus, rounds=3, min_gain=0, checkpoint=path)
    assert resumed == gramlog.train(grammar, corpus, rounds=3, min_gain=0)
    assert resumed.grammar._pmcfg.rules[0].weight > 0


def test_a_product_of_small_weights_does_not_underflow():
    text = "S -> A A A A A [1] | 'a' 'a' 'a' 'a' 'a' [1]\nA -> 'a' [1e-90] | 'b' [1]"
    trained = gramlog.train(gramlog.loads(text), ["a a a a a"], rounds=1).grammar
    assert "e-45" in trained.dumps() and "A -> 'a' [1.0]" in trained.dumps()


@pytest.mark.parametrize("unused", ["0.1", "1e-400"])
def test_later_rounds_take_no_sentence_out_of_the_language(unused):
    grammar = gramlog.loads(f"S -> S S [{unused}] | 'a' [0.1] | 'a' 'a' [0.7] | 'c' [0.1]")
    trained = gramlog.loads(gramlog.train(grammar, ["a a"], rounds=20, min_gain=0).grammar.dumps())
    assert -math.inf < trained.parse("a a a").log_weight() < -1000
    assert trained.parse("c").weight() == 0
