import math
import pickle
from pathlib import Path

import pytest

import gramlog

RULES = "%mode at-once\n%rules\nN -> V if tag[-1] = T\n%lexicon\nto T\nwatch N\nthe D\n"
GOLD = "to/T watch/V\nthe/D cat/N\nthe/D watch/V\n"


@pytest.fixture
def files(cli):
    Path("m.brill").write_text(RULES)
    Path("gold").write_text(GOLD)
    Path("g.cfg").write_text("S -> 'T' 'V'")


pytestmark = pytest.mark.usefixtures("files")


def test_a_word_with_no_tag_is_named_and_the_rest_go_on(cli):
    lines = "to watch\nthe cat\n\nthe watch\n"
    status, out, err = cli("tag", "m.brill", stdin=lines)
    assert (status, out) == (1, "to/T watch/V\n\n\nthe/D watch/N\n")
    assert 'the lexicon lacks "cat"; a line such as %unknown' in err
    assert cli("tag", "m.brill", "-j", 3, stdin=lines) == (status, out, err)
    records = cli("tag", "m.brill", "--json", stdin=lines).records
    found = [(each["tags"], each["log_weight"], each["unknown"]) for each in records]
    assert found == [(["T", "V"], 0, []), (None, None, ["cat"]), (["D", "N"], 0, [])]


@pytest.mark.parametrize("form", [[], ["--conllu"]])
def test_output_scores_as_its_tagger_does(cli, form):
    tagged = cli("tag", "m.brill", *form, stdin="to watch\nthe cat\nthe watch\n").out
    (record,) = cli("eval", "gold", "-", "--known", "m.brill", "--json", stdin=tagged).records
    assert [record] == cli("eval", "gold", "m.brill", "--json").records
    assert record == {
        "sentences": 3,
        "untagged": 1,
        "words": 6,
        "tagging_accuracy": 50,
        "exact_match": pytest.approx(100 / 3),
        "unknown_words": 1,
        "unknown_accuracy": 0,
        "confusions": [{"gold": "V", "test": "N", "count": 1}],
    }


def test_tags_are_scored_against_trees(cli):
    Path("trees").write_text("(S (T to) (V watch))\n(S (D the) (N cat))\n(S (D the) (N watch))")
    (record,) = cli("eval", "trees", "gold", "--known", "-", "--json", stdin="to/T the/D").records
    assert (record["unknown_words"], round(record["unknown_accuracy"])) == (3, 67)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("eval gold -", "<stdin>:2:1: sentence 2 of the test should have the words of gold"),
        ("eval gold gold --by-label", "for trees"),
        ("tag english a", "cannot read english"),
        ("tag g.cfg a", "g.cfg is no tagger"),
        ("parse m.brill a", "goes with gramlog tag"),
        ("induce gold --model brill --order 2", "--order does not go with --model brill"),
        ("induce gold --rounds 2", "--rounds goes with --model"),
        ("generate g.cfg --through m.brill", "needs sentences"),
    ],
)
def test_what_cannot_be_done_is_refused(cli, line, message):
    status, _, err = cli(*line.split(), stdin="to/T watch/V\nthe/D dog/N\n")
    assert status == 2
    assert message in err


def test_a_grammar_over_tags_parses_words(cli):
    through = "--through", "m.brill"
    assert cli("parse", "g.cfg", "To watch!", *through, "--lower", "--tokenize").out == (
        "(S (T to) (V watch))\n"
    )
    for sentence, reason in ("the watch", "the/D watch/N"), ("to swim", '"swim"'):
        status, out, err = cli("accepts", "g.cfg", sentence, *through)
        assert (status, reason in out + err) == (1, True)
    grammar = gramlog.load("g.cfg", through="m.brill")
    assert pickle.loads(pickle.dumps(grammar)).parse("to watch").count() == 1


@pytest.mark.parametrize(
    ("grammar", "tree"),
    [
        ("S -> T E V\nT -> 'T'\nE ->\nV -> 'V' E", "(S (T to) (E ) (V (V watch) (E )))"),
        ("S -> 'T' X[F=a]\nX[F=a] -> 'V'", "(S (T to) (X[F=a] (V watch)))"),
    ],
)
def test_each_word_stands_under_its_tag(grammar, tree):
    assert str(gramlog.loads(grammar, through="m.brill").parse("to watch").best()) == tree


def test_the_words_of_conllu_are_tagged(cli):
    rows = "1-2\ttowatch", "1\tto", "2\twatch", "2.1\tit"
    Path("in").write_text("# text = towatch\n" + "".join(r + "\t_" * 8 + "\n" for r in rows))
    assert cli("tag", "m.brill", "-i", "in") == (0, "to/T watch/V\n", "")


def test_the_rules_are_a_transducer(cli):
    assert cli("apply", "m.brill", "to watch", "--up", "--words") == (0, "T V\n", "")
    assert cli("apply", "m.brill", "D N", "--words") == (0, "the watch\n", "")


BOATS = """%transitions
<s> -> N .5 V .1 A .4
N -> N .2 V .7 A .1
V -> N .5 V .1 A .4
A -> N .8 V .1 A .1
%emissions
N -> light .2 boats .5 sail .3
V -> light .3 boats .1 sail .6
A -> light 1
"""


def test_the_best_tags_and_the_posteriors_of_an_hmm(cli):
    Path("boats").write_text(BOATS)
    (record,) = cli("tag", "boats", "sail light boats", "-k", 99, "--posteriors", "--json").records
    assert record["tags"] == ["V", "A", "N"]
    weights = [math.exp(each["log_weight"]) for each in record["taggings"]]
    assert (len(weights), weights[0], sum(weights)) == pytest.approx((12, 0.0096, 0.026688))
    likeliest = [next(iter(each.items())) for each in record["posteriors"]]
    assert [f"{tag} {p:.4f}" for tag, p in likeliest] == ["N 0.5755", "A 0.5991", "N 0.9414"]
    assert gramlog.tag(gramlog.load("boats"), "sail").tags == ("N",)


def test_a_grammar_gets_the_whole_lattice_of_an_hmm():
    tagger = gramlog.Tagger.loads(BOATS)
    forest = gramlog.loads("S -> T S | T\nT -> 'N' | 'V' | 'A'", through=tagger).parse(
        "sail light boats"
    )
    assert (forest.count(), math.exp(forest.log_weight())) == (12, pytest.approx(0.026688))
    overruled = gramlog.loads("S -> 'N' 'V' 'N'", through=tagger).parse("sail light boats")
    assert math.exp(overruled.log_weight()) == pytest.approx(0.007875)


def test_letters_are_tagged_as_words(cli):
    Path("sounds.brill").write_text("%lexicon\nt C\ne V\na V\n")
    assert cli("tag", "sounds.brill", "Te a", "--letters", "--lower").out == "t/C e/V a/V\n"
