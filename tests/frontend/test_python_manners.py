"""Grammars list their parts, trees index, NLTK's trees are taken, and results pickle."""

import pickle
from fractions import Fraction

import pytest

import gramlog
from gramlog import GramlogError, Tree

SENTENCES = {
    "english": "the dog barks",
    "agreement": "she sleeps",
    "anbncn": "a a b b c c",
    "bilexical": "we see noodles",
    "clauses": "Kim sleeps",
    "combinatory": "Kim slept",
    "english_japanese": "Kim slept",
    "lambek": "Kim slept",
    "questions": "the king laugh -s",
}
TEA = "(S (NP (N tea)) (VP (V steams)))"


def revived(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize(
    ("text", "format", "rules", "nonterminals"),
    [
        ("S -> A 'b' | 'c'\nA -> 'a'", "cfg", ["S -> A 'b'", "S -> 'c'", "A -> 'a'"], "A S"),
        ("S -> 'd' A* 'n'\nA -> 'a'", "cfg", ["S -> 'd' A* 'n'", "A -> 'a'"], "A S"),
        ("a :: =D C\nb :: D", "mg", ["a :: =D C", "b :: D"], "C D"),
        (":- S, N\na => N\nb => S\\N", "ccg", ["a => N", "b => S\\N"], "N S\\N"),
        ("initial t: (S (A a) b)", "tag", ["t: (S (A a) b)"], "A S"),
        ("S -> 'a' / 'b'", "scfg", ["S -> 'a' / 'b'"], "S"),
    ],
)
def test_rules_are_the_authors(text, format, rules, nonterminals):
    grammar = gramlog.loads(text, format)
    assert list(map(str, grammar.rules)) == rules
    assert grammar.nonterminals == set(nonterminals.split())


def test_a_rule_has_its_parts():
    rule = gramlog.loads("S -> 'a' [0.75]\nS -> S 'b' [0.25]").rules[1]
    assert (rule.lhs, rule.rhs, rule.weight, rule.line) == ("S", ("S", "b"), Fraction(1, 4), 2)


@pytest.mark.parametrize(
    "right",
    ["'a'+", "'a'* 'b'*", "('a' 'b')* 'c'", "('a' | 'b' 'c')+ 'a'", "('a' 'b'* 'c')* | 'b'+"],
)
def test_rules_with_repetitions_read_back_as_the_same_language(right):
    grammar = gramlog.loads(f"S -> {right}")
    text = "\n".join(map(str, grammar.rules))
    assert "<<" not in text
    assert set(gramlog.loads(text).generate(6)) == set(grammar.generate(6))


def test_a_lark_grammar_has_no_list_of_rules():
    with pytest.raises(GramlogError, match="cannot be listed"):
        _ = gramlog.loads('start: "a"+', "lark").rules


def test_a_tree_is_indexed_but_is_no_sequence():
    tree = Tree.from_brackets(TEA)
    assert (tree[0].label, tree[-1, 0, 0], tree[:1]) == ("NP", "steams", tree.children[:1])
    assert Tree("S")
    with pytest.raises(IndexError):
        tree[0, 0, 0, 0]
    with pytest.raises(TypeError):
        iter(tree)


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "no tree"), ("(S (A a)", "not closed"), ("(S a))", "has ended"), ("S", "begins with")],
)
def test_bad_brackets(text, message):
    with pytest.raises(GramlogError, match=message):
        Tree.from_brackets(text)


@pytest.mark.parametrize("name", SENTENCES)
def test_a_parse_has_spans_and_pickles(name):
    grammar = gramlog.load(name)
    parse = grammar.parse(SENTENCES[name]).best()
    tree = parse.with_spans()
    assert all(node.spans for node in tree.subtrees())
    assert sum(end - start for start, end in tree.spans) == len(parse.words)
    read = Tree.from_brackets(str(tree))
    assert (str(read), read.spans) == (str(tree), tree.spans)
    again = revived(revived(parse))
    assert (again.words, again.weight, again.with_spans()) == (parse.words, parse.weight, tree)
    assert all(again.tree_as(kind) == parse.tree_as(kind) for kind in grammar.tree_kinds)


def test_spans_are_places_in_the_sentence():
    parse = gramlog.loads("S -> A A 'c'\nA -> 'a' | ''").parse("a a c").best()
    assert str(parse.with_spans()) == "(S[0:3] (A[0:1] a) (A[1:2] a) c)"
    assert not parse.tree.spans
    moved = gramlog.load("questions").parse("the king laugh -s").best()
    king = next(node for node in moved.with_spans().subtrees() if node.children == ("king",))
    assert (1, 2) in king.spans
    with pytest.raises(GramlogError, match="not the sentence"):
        gramlog.load("english_japanese").parse("Kim slept").best().with_spans("target")


def test_readings_and_repairs_pickle():
    readings = gramlog.load("lambek").interpret("Kim slept")
    assert [(r.formula, r.tree) for r in revived(readings)] == [("sleep(kim)", readings[0].tree)]
    repairs = gramlog.load("english").repair("the barks")
    assert list(map(str, revived(repairs))) == list(map(str, repairs))


def test_the_trees_of_nltk_are_taken():
    theirs, ours = pytest.importorskip("nltk").Tree.fromstring(TEA), Tree.from_brackets(TEA)
    assert list(gramlog.read_treebank(theirs)) == [ours]
    assert list(gramlog.write_trees([theirs])) == list(gramlog.write_trees([ours]))
    assert gramlog.induce([theirs]) == gramlog.induce([ours])
    assert gramlog.evaluate([theirs], [theirs]).f1 == 100


def test_surprisal_as_a_frame():
    pytest.importorskip("pandas")
    grammar = gramlog.loads("S -> 'a' 'b' [0.5] | 'c' [0.5]")
    frame = grammar.surprisal("a b").to_pandas()
    assert list(frame.columns) == ["word", "surprisal", "log_prefix"]
    assert list(frame.surprisal) == pytest.approx([1, 0])
    assert "entropy" in grammar.surprisal("a b", entropy=True).to_pandas()
    assert grammar.surprisal("").to_pandas().empty
