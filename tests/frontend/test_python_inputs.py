"""Values from numpy, pandas and NLTK, and our own results, are read rightly or refused."""

import pickle

import numpy as np
import pytest
from every_result import bundled

import gramlog
from gramlog import GramlogError, Tree

AMBIGUOUS = "the girl saw the dog with a telescope"
TEA = "(S (NP (N tea)) (VP (V steams)))"


@pytest.mark.parametrize("sentence", ["a b c", "a a b b c c", "a a a b b b c c c"])
def test_a_tree_with_spans_has_the_sentence_of_its_parse(sentence):
    parse = bundled("anbncn").parse(sentence).best()
    assert list(gramlog.write_trees(parse.tree, "words")) == [sentence]
    assert gramlog.evaluate([parse], [parse.tree]).f1 == 100


def test_a_grammar_learnt_from_a_tree_with_gaps_derives_its_sentence():
    tree = Tree.from_brackets("(S[0:3] (V[0:1,2:3] ring up) (N[1:2] her))")
    assert list(gramlog.induce(tree, plain=True).generate()) == [("ring", "her", "up")]
    assert tree.leaves() == ["ring", "up", "her"]


def test_spans_in_the_order_of_the_leaves_change_nothing():
    parse = bundled("english").parse("Kim barks").best()
    assert list(gramlog.read_treebank(parse.with_spans())) == [parse.tree]


def test_spans_that_do_not_fit_the_leaves_are_refused():
    tree = Tree.from_brackets("(S[0:999999999999] (N[1:2] tea) steams)")
    with pytest.raises(GramlogError, match="not the words that its spans cover"):
        list(gramlog.write_trees(tree, "words"))


def test_the_spans_of_copied_words_are_those_of_the_first_copy():
    tree = bundled("doubling").parse("a a a a").best().tree_as("derivation")
    assert [node.spans for node in tree.subtrees()] == [((0, 4),), ((0, 2),), ((0, 1),)]


@pytest.mark.parametrize(
    ("name", "sentence"), [("copy", "a b a b"), ("bilexical", "they eat soup")]
)
def test_every_kind_of_tree_comes_back_from_nltk(name, sentence):
    pytest.importorskip("nltk")
    parse = bundled(name).parse(sentence).best()
    for tree in map(parse.tree_as, bundled(name).tree_kinds):
        assert gramlog.from_nltk(tree.to_nltk()) == tree


def test_stored_quantifiers_come_back_from_nltk():
    pytest.importorskip("nltk")
    theirs, sentence = bundled("scope").to_nltk(), "every cook tasted some pie"
    before = str(theirs)
    readings = gramlog.from_nltk(theirs).interpret(sentence)
    assert list(map(str, readings)) == list(map(str, bundled("scope").interpret(sentence)))
    assert (len(readings), str(theirs)) == (2, before)
    with pytest.raises(GramlogError, match="from_nltk"):
        gramlog.score_corpus(theirs, [sentence])


@pytest.mark.parametrize(
    "call", [gramlog.parse_corpus, gramlog.score_corpus, gramlog.train, gramlog.Grammar.parse_many]
)
def test_a_frame_is_not_read_as_its_headings(call):
    frame = pytest.importorskip("pandas").DataFrame({"sentence": ["Kim barks"]})
    with pytest.raises(GramlogError, match="one column of a frame"):
        list(call(bundled("english"), frame))


@pytest.mark.parametrize("sentence", [{"Kim", "barks"}, b"Kim barks"])
def test_a_set_or_bytes_is_no_sentence(sentence):
    with pytest.raises(GramlogError, match="Kim"):
        bundled("english").parse(sentence)


def test_a_list_of_bracket_texts_is_not_taken_for_paths():
    with pytest.raises(GramlogError, match="from_brackets"):
        gramlog.induce([TEA])


def test_a_score_counts_each_sentence_as_often_as_a_map_says():
    counted = gramlog.score_corpus(bundled("english"), {"Kim barks": 2, "barks": 3, "Kim": 0})
    assert counted == gramlog.score_corpus(bundled("english"), ["Kim barks"] * 2 + ["barks"] * 3)


def test_a_map_with_no_counts_is_scored_by_its_keys():
    assert gramlog.score_corpus(bundled("english"), dict.fromkeys(["Kim barks"] * 2)).sentences == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda n: bundled("english").parse(AMBIGUOUS).kbest(n),
        lambda n: bundled("english").parse(AMBIGUOUS).sample(n, seed=n),
        lambda n: bundled("english").sample(n, seed=n),
        lambda n: bundled("english").repair("dog dog", n, max_edits=n),
        lambda n: bundled("leaky").check(digits=n).z_digits,
        lambda n: bundled("english").transform("cnf", digits=n).dumps(digits=n),
        lambda n: gramlog.train(bundled("english"), {"Kim barks": n}, rounds=n, seed=n).rounds,
        lambda n: gramlog.induce(Tree.from_brackets(TEA), horizontal=n, vertical=n).dumps(),
        lambda n: gramlog.Limits(facts=n),
    ],
)
def test_an_integer_of_numpy_is_a_whole_number(call):
    assert repr(call(np.int64(2))) == repr(call(2))


def test_making_a_frame_does_not_use_up_an_iterator():
    pytest.importorskip("pandas")
    matches = gramlog.search("label(X,L)", Tree.from_brackets(TEA))
    next(matches)
    assert [len(matches.to_pandas()), len(matches.to_pandas()), len(list(matches))] == [4, 4, 4]


def test_parses_are_equal_by_value():
    forest = bundled("english").parse(AMBIGUOUS)
    first, second = forest
    assert first == forest.best() == pickle.loads(pickle.dumps(first)) != second
    assert {*forest.sample(30)} == {first, second}
    light, heavy = (gramlog.loads(f"S -> 'a' [{w}]").parse("a").best() for w in (1, 2))
    assert light != heavy


@pytest.mark.parametrize("name", ["english", "questions", "combinatory", "clauses", "lambek"])
def test_a_grammar_shows_the_number_of_rules_that_it_lists(name):
    assert repr(bundled(name)).endswith(f" {len(bundled(name).rules)} rules>")


def test_matches_are_equal_by_value():
    first, second = gramlog.search("leaf(X,_)", Tree.from_brackets(TEA))
    again = next(gramlog.search("leaf(X,_)", Tree.from_brackets(TEA)))
    assert first == again == pickle.loads(pickle.dumps(first)) != second
    assert len({first, again, second}) == 2


def test_a_table_of_matches_has_a_column_for_each_variable(cli):
    heading, row = cli("search", "label(X,'N')", "-", "--csv", stdin=TEA).out.splitlines()
    assert (heading, row.rpartition(",")[2]) == ("file,number,answer,nodes,X", '"(N tea)"')


def test_numpy_may_give_words_and_widths():
    parse = bundled("english").parse(np.array(["Kim", "barks"])).best()
    assert repr(parse.words) == "('Kim', 'barks')"
    assert parse.draw(width=np.int64(9)) == parse.draw(width=9)


def test_a_series_of_counts_is_a_map():
    column = pytest.importorskip("pandas").Series(["Kim barks", "Kim barks", "the dog barks"])
    grammar, counts = bundled("english"), column.value_counts()
    assert gramlog.score_corpus(grammar, counts) == gramlog.score_corpus(grammar, column)
    trained = [gramlog.train(grammar, each, rounds=1).rounds for each in (counts, column)]
    assert trained[0] == trained[1]


def test_a_slice_of_a_table_is_a_table():
    pytest.importorskip("pandas")
    for table in (bundled("english").rules, bundled("english").parse(AMBIGUOUS).kbest(2)):
        assert table[:1].to_pandas().equals(table.to_pandas()[:1])


@pytest.mark.parametrize("name", ["combinatory", "lambek", "questions", "clauses"])
def test_the_start_is_a_nonterminal(name):
    assert bundled(name).start in bundled(name).nonterminals
