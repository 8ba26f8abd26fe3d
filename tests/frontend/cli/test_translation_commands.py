import math
from pathlib import Path

import pytest

PAIR = "Kim read a book ||| Kimu ga hon o yonda"


def test_translate_prints_each_translation_with_its_weights(cli):
    Path("g.scfg").write_text("S -> A / A [1/2] | a / x [1/4] | a / [1/8]\nA -> a / x [1/4]")
    assert cli("translate", "g.scfg", "a") == (
        0,
        'weight 0.375\tbest 0.25\tderivations 2\tx\nweight 0.125\tbest 0.125\tderivations 1\t""\n',
        "",
    )


def test_translate_many_in_reverse_as_json(cli):
    lines = "neko ga neta\nneko ga\n"
    outcome = cli("translate", "english_japanese", "--reverse", "-k", 1, "--json", stdin=lines)
    good, bad = outcome.records
    weight = pytest.approx(math.log(0.3 * 0.2 * 0.3 * 0.5))
    assert good["translations"] == [
        {
            "translation": "the cat slept",
            "count": 1,
            "log_weight": weight,
            "best_log_weight": weight,
        }
    ]
    assert (outcome.status, bad) == (1, {"sentence": "neko ga", "translations": []})


def test_translate_explains_a_rejection_on_the_side_that_it_reads(cli):
    status, _, message = cli("translate", "english_japanese", "neko yonda", "--reverse")
    assert status == 1
    assert 'after "neko" the grammar expects: ga, no, to' in message


def test_endless_translations_need_k(cli):
    Path("g.scfg").write_text("S -> S / very S | good / good")
    assert cli("translate", "g.scfg", "good").status == 3
    assert cli("translate", "g.scfg", "good", "-k", 2).out.endswith("\tvery good\n")


def test_align_prints_links_and_trees(cli):
    assert cli("align", "english_japanese", PAIR) == (0, "0-0 1-4 3-2\n", "")
    assert cli("align", "english_japanese", PAIR, "--trees").out.count("\n(S ") == 2
    (record,) = cli("align", "english_japanese", PAIR, "--json").records
    assert (record["count"], record["alignments"][0]["phrases"][0]) == (1, ["S", [0, 4], [0, 5]])


def test_align_keeps_one_line_for_each_pair_of_a_corpus(cli):
    lines = f"Kim ||| Kimu\nKim ran ||| Kimu\nKim ran ||| Kimu ga neta\nKim ran\n{PAIR}\n"
    status, out, err = cli("align", "english_japanese", stdin=lines)
    assert (status, out) == (2, "\n\n\n\n0-0 1-4 3-2\n")
    for cause in ["source is rejected", "target is rejected", "is no translation", "SOURCE |||"]:
        assert cause in err


def test_each_side_is_lowered_by_its_own_words(cli):
    pair = "Kim RAN ||| Kimu Ga hashitta"
    assert cli("align", "english_japanese", pair, "--lower").out == "0-0 1-2\n"


@pytest.mark.parametrize("command", ["translate", "align"])
def test_the_grammar_must_be_synchronous(cli, command):
    status, _, message = cli(command, "english", stdin="a ||| b\nc ||| d\n")
    assert (status, message.count("needs a synchronous grammar")) == (2, 1)
