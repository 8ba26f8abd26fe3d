"""A tree whose leaves do not spell its sentence is read in the true order, or refused."""

import pickle

import pytest
from every_result import bundled

import gramlog
from gramlog import GramlogError, Tree

ABC = "a a b b c c"
QUESTION = "who will eat the pie"
MISFIT = "not the words that its spans cover"


def words(tree):
    return " ".join(gramlog.write_trees(tree, "words"))


@pytest.mark.parametrize(
    ("name", "sentence"),
    [("anbncn", ABC), ("copy", "a b a b"), ("cross_serial", "dass mer de Hans aastriiched")],
)
def test_printed_spans_are_read_back(cli, tmp_path, name, sentence):
    spans = cli("parse", name, sentence).out
    (tmp_path / "gold.txt").write_text(cli("parse", name, sentence, "--tree", "discbracket").out)
    assert cli("treebank", "-", "--as", "words", stdin=spans) == (0, f"{sentence}\n", "")
    found = cli("search", "word(W,I,_)", "-", "--json", stdin=spans).records
    assert {each["answer"]["I"]: each["answer"]["W"] for each in found} == dict(
        enumerate(sentence.split())
    )
    (tmp_path / "test.txt").write_text(spans)
    assert gramlog.evaluate("gold.txt", "test.txt").f1 == 100
    assert gramlog.induce("test.txt", plain=True).accepts(sentence)


def test_trees_with_no_tags_are_not_taken_for_tagged_text(cli, tmp_path):
    (tmp_path / "t.txt").write_text("(S (A a (A a b c) b c))\n")
    assert "Bracketing" in cli("eval", "t.txt", "t.txt").out


def test_a_printed_copy_is_refused_but_can_be_drawn(cli):
    printed = cli("parse", "doubling", "a a").out
    refused = cli("treebank", "-", stdin=printed)
    assert (refused.status, MISFIT in refused.err) == (2, True)
    assert "S[0:2]" in cli("draw", "-", stdin=printed).out


@pytest.mark.parametrize(("name", "sentence"), [("anbncn", ABC), ("questions", QUESTION)])
def test_a_derivation_tree_has_the_sentence_of_its_parse(name, sentence):
    tree = bundled(name).parse(sentence).best().tree_as("derivation")
    for each in (tree, pickle.loads(pickle.dumps(tree))):
        assert words(each) == sentence != " ".join(each.leaves())
        found = [match.answer for match in gramlog.search("word(W,I,_)", each)]
        assert {x["I"]: x["W"] for x in found} == dict(enumerate(sentence.split()))
    assert list(gramlog.write_trees(tree)) == [str(tree)]
    assert next(gramlog.search("root(X)", tree)).answer == {"X": tree}


@pytest.mark.parametrize(
    ("name", "sentence", "kind"),
    [
        ("doubling", "a a", "spans"),
        ("doubling", "a a", "derivation"),
        ("clauses", "Kim likes Kim", "derivation"),
    ],
)
def test_a_tree_that_lacks_words_is_refused(name, sentence, kind):
    tree = bundled(name).parse(sentence).best().tree_as(kind)
    for each in (tree, pickle.loads(pickle.dumps(tree))):
        for call in (words, gramlog.induce, lambda t: list(gramlog.search("length(N)", t))):
            with pytest.raises(GramlogError, match=MISFIT):
                call(each)


def test_spans_may_count_the_words_of_a_phrase_or_letters():
    grammar = gramlog.loads("S -> 'New York' V\nV -> 'sleeps'")
    assert words(grammar.parse("New York sleeps").best().with_spans()) == "New York sleeps"
    assert words(Tree.from_brackets("(S[0:5] (V[0:2,3:5] ab de) c)")) == "ab c de"
