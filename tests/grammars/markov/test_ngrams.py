import gzip
import math
import pickle
import random
from collections import Counter

import pytest
from pytest import approx

import gramlog
from reference.markov import ngram_probability

CORPUS = [each.split() for each in ("boats sail", "we row", "we row boats", "we sail")]
SMOOTHED = "add-one", "interpolated", "kneser-ney"
ARPA = """Made by some toolkit
\\data\\
ngram 1=4
ngram  2 = 2
ngram 3=1

\\1-grams:
-99 <s>\t-0.5
-1.0\t</s>
-0.5 a -0.25
-0.75 1

\\2-grams:
-0.125 <s> a
-2 a 1 -1

\\3-grams:
-0.0625 1 a 1
\\end\\
"""


def induced(corpus=CORPUS, **settings):
    text = gramlog.induce(corpus, model="ngram", **{"unknown": "none"} | settings).dumps()
    return gramlog.loads(text)


@pytest.mark.parametrize(
    ("order", "estimator", "weights"),
    [
        (2, "relative", [1 / 4, 1 / 8, 0, 0, 0]),
        (2, "add-one", [1 / 21, 2 / 147, 4 / 441, 1 / 21, 1 / 9]),
        (2, "interpolated", [0.147937884, 0.06239944083, 0.003927585913, 0.03180473373, 1 / 13]),
        (3, "relative", [1 / 4, 1 / 4, 0, 0, 0]),
    ],
)
def test_the_textbook_values(order, estimator, weights):
    model = induced(order=order, estimator=estimator)
    sentences = "we sail", "we row boats", "boats row", "sail", ""
    assert [model.parse(each).weight() for each in sentences] == approx(weights, rel=1e-8)


def test_perplexity_counts_the_end_as_a_word():
    model = induced(order=2, estimator="add-one")
    sentences = "we sail", "we row boats", "boats row", "sail", ""
    found = [gramlog.score_corpus(model, [each]).perplexity for each in sentences]
    assert found == approx([2.758924, 2.928005, 4.795047, 4.582576, 9])
    assert str(gramlog.score_corpus(model, ["sail", "swim"])).endswith("; 21 by words alone")


def test_a_model_may_be_packed(tmp_path):
    (path := tmp_path / "model.arpa.gz").write_bytes(gzip.compress(ARPA.encode()))
    assert gramlog.load(path) == gramlog.loads(ARPA)


@pytest.mark.parametrize("estimator", ["relative", *SMOOTHED])
def test_estimators_agree_with_their_definitions(estimator, effort):
    for seed in range(8 * effort):
        chance, order = random.Random(seed), seed % 4 + 1
        corpus = [chance.choices("abcdef", [9, 5, 3, 2, 1, 1], k=n % 6) for n in range(30)]
        model = induced(corpus, order=order, estimator=estimator)
        words = corpus[5] if estimator == "relative" else chance.choices(sorted(model.words), k=5)
        for end in range(6):
            found = model.next_words(words[:end])
            assert sum(found.values()) == approx(1, abs=1e-12)
            for word in (*model.words, None):
                wanted = ngram_probability(corpus, order, estimator, words[:end], word or "</s>")
                assert found.get(word, 0) == approx(wanted)


@pytest.mark.parametrize("estimator", SMOOTHED)
def test_the_states_predict_what_the_rules_do(estimator):
    model = induced(estimator=estimator, unknown="single")
    rules = gramlog.loads(model.export("mcfg"), "mcfg")
    wide = gramlog.loads(model.dumps(), limits=gramlog.Limits(rules=30))
    assert model.next_words("we swim") == approx(rules.next_words("we <unk>"))
    assert sum(model.next_words("we swim").values()) == approx(1)
    for each in (model, wide):
        table, forest = each.surprisal("we swim boats"), each.parse("we swim boats")
        assert [row.unknown for row in table] == [False, True, False]
        assert 2 ** -sum([table.end, *(row.surprisal for row in table)]) == approx(forest.weight())
        assert forest.weight() == approx(rules.parse("we <unk> boats").weight())
        assert (forest.count(), str(forest.best())) == (1, "(S we swim boats)")
        assert each.check().proper and each.check().consistent
    assert pickle.loads(pickle.dumps(model)) == model
    with pytest.raises(gramlog.LimitError, match="whole model"):
        wide.entropy()


def test_generating_and_training():
    model = induced(order=2, estimator="relative")
    assert list(model.generate(1)) == [("boats",)]
    drawn = Counter(each.words for each in model.sample(2000))
    assert drawn["we", "sail"] / 2000 == approx(1 / 4, abs=0.03)
    trained = gramlog.train(induced(order=2), CORPUS, rounds=1).grammar
    assert gramlog.loads(trained.dumps()).parse("we row boats").weight() == approx(1 / 8)


def test_rare_words_can_stand_for_unknown_ones():
    model = induced([["a", "b"], ["a", "c"]], estimator="relative", unknown="single", min_count=2)
    assert model.parse("a z").weight() == approx(1)


@pytest.mark.parametrize("limits", [gramlog.Limits(), gramlog.Limits(rules=15)])
def test_back_off_adds_no_path_and_survives_pruning(limits):
    """`a 1` is less likely than backing off, and `1 a 1` has lost its context."""
    model = gramlog.loads(ARPA, limits=limits)
    for sentence, log in ("a 1", -0.125 - 2 - 1 - 1), ("1 a 1", -1.25 - 0.5 - 0.0625 - 2):
        assert model.parse(sentence).log_weight() == approx(log * math.log(10))
    assert gramlog.loads(model.dumps()) == model
    assert model.check().proper is False


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("-2 a 1 -1", "-2 a", 15, "2 words"),
        ("-2 a 1 -1", "-2 a 1 a", 15, "2 words"),
        ("-2 a 1 -1", "-2,5 a 1", 15, "log probability"),
        ("-2 a 1 -1", "nan a 1", 15, "0 or less"),
        ("-0.75", "0.75", 11, "0 or less"),
        ("-2 a 1 -1", "-2 <s> a", 15, "twice"),
        ("-2 a 1 -1", "-2 a b", 15, "not among"),
        ("\\end\\\n", "", 18, "cut short"),
        ("\\2-grams:", "\\3-grams:", 13, "2-grams"),
        ("ngram 3=1", "ngram 3", 5, "count"),
        ("\\end\\\n", "\\end\\\n\\data\\\n", 20, "second model"),
    ],
)
def test_a_malformed_line_is_named(old, new, line, message):
    with pytest.raises(gramlog.GramlogError, match=message) as caught:
        gramlog.loads(ARPA.replace(old, new))
    assert caught.value.line == line


def test_a_stray_no_break_space_parts_words():
    assert gramlog.loads(ARPA.replace("1 a 1", "1 a\xa01")) == gramlog.loads(ARPA)


@pytest.mark.parametrize("space", ["\xa0", "\x1d", "\u3000"])
def test_a_line_of_odd_spaces_is_blank(space):
    spaced = ARPA.replace("\\2-grams:", f"{space}\n\\2-grams:")
    assert spaced != ARPA
    assert gramlog.loads(spaced, "arpa") == gramlog.loads(ARPA, "arpa")


def test_a_wrong_count_is_doubted():
    with pytest.warns(gramlog.GramlogWarning, match="4 1-grams, and not 5"):
        gramlog.loads(ARPA.replace("1=4", "1=5"))


def test_a_corpus_may_have_its_marks_or_be_a_treebank(cli):
    plain = cli("induce", "-", "--model", "ngram", stdin="we row\n\nwe sail\n")
    assert plain.out == induced([["we", "row"], ["we", "sail"]], unknown="single").dumps()
    for text in (
        "<s> we row </s>\n<s> we sail </s>\n",
        "(S (P we) (V row))\n(S (P we) (V sail))",
        "we/P row/V\nwe/P sail/V\n",
        "we P\nrow V\n\nwe P\nsail V\n",
    ):
        assert cli("induce", "-", "--model", "ngram", stdin=text).out == plain.out
    assert "inside sentence 1" in cli("induce", "-", "--model", "ngram", stdin="a </s> b").err
