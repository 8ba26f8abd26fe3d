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
    assert 'no tag can emit "cat"' in err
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
    assert cli("parse", "g.cfg", "To watch!", *through, "--lower", "--tokenize").out == "(S T V)\n"
    for sentence, reason in ("the watch", "the/D watch/N"), ("to swim", '"swim"'):
        status, out, err = cli("accepts", "g.cfg", sentence, *through)
        assert (status, reason in out + err) == (1, True)
    grammar = gramlog.load("g.cfg", through="m.brill")
    assert pickle.loads(pickle.dumps(grammar)).parse("to watch").count() == 1
