"""Grammars list their parts, trees index, NLTK's trees are taken, and results pickle."""

import gc
import pickle
from fractions import Fraction

import numpy as np
import pytest
from every_result import bundled

import gramlog
from gramlog import GramlogError, Tree
from gramlog.base.collector import collector_paused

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
        (":- S, N\na => N\nb => S\\N", "ccg", ["a => N", "b => S\\N"], "N S S\\N"),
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


def test_lark_grammars_and_markov_models_list_their_rules():
    lark = gramlog.loads('start: "a" item*\nitem: /[0-9]+/', "lark")
    assert ("item -> /[0-9]+/" in str(lark.rules), lark.nonterminals) == (True, {"start", "item"})
    hmm = gramlog.induce([[("tea", "N")]], model="hmm", order=2, unknown="none")
    assert "N -> 'tea' [1.0]" in str(hmm.rules).splitlines()


@pytest.mark.parametrize("name", gramlog.bundled())
def test_rules_print_one_to_a_line(name):
    rules = bundled(name).rules
    lines = str(rules).splitlines()
    assert all(line.startswith(str(rule)) for line, rule in zip(lines, rules, strict=True))
    assert repr(rules).splitlines()[:100] == lines[:100]
    assert rules == tuple(rules)


def test_rules_print_with_their_weights():
    rules = gramlog.loads("S -> 'a' [1/3] | 'b' [0.25] | 'c' [1-q] | 'd' [0.12345678901234]").rules
    assert [line[9:] for line in str(rules).splitlines()] == [
        "[1/3]", "[0.25]", "[1 - q]", "[0.123457]"
    ]  # fmt: skip
    many = gramlog.loads("S -> " + " | ".join(f"'w{n}'" for n in range(150))).rules
    assert repr(many).endswith("S -> 'w99'\n... and 50 more")


def test_a_tree_is_a_sequence_of_its_children():
    tree = Tree.from_brackets(TEA)
    assert (tree[0].label, tree[-1, 0, 0], tree[:1]) == ("NP", "steams", tree.children[:1])
    assert (tree[()], tree[[1, 0]]) == (tree, Tree("V", ["steams"]))
    subject, predicate = tree
    assert (len(tree), subject in tree, list(reversed(tree))) == (2, True, [predicate, subject])
    assert Tree("S")
    with pytest.raises(IndexError):
        tree[0, 0, 0, 0]
    assert list(gramlog.write_trees(tree)) == list(gramlog.write_trees([tree]))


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
    assert str(parse.tree) == "(S (A a) (A a) c)"
    moved = gramlog.load("questions").parse("the king laugh -s").best()
    king = next(node for node in moved.with_spans().subtrees() if node.children == ("king",))
    assert (1, 2) in king.spans
    target = bundled("english_japanese").parse("Kim slept").best().with_spans("target")
    assert (target.leaves(), target.spans) == (["Kimu", "ga", "neta"], ((0, 3),))


def spans_in(tree):
    return [node.spans for node in tree.subtrees()]


@pytest.mark.parametrize("name", gramlog.bundled())
def test_every_kind_of_tree_knows_its_spans(name):
    grammar = bundled(name)
    parse = grammar.parse(SENTENCES.get(name) or next(filter(None, grammar.generate(6))))
    parse = next(iter(parse))
    for kind in grammar.tree_kinds:
        tree, text = parse.tree_as(kind), str(parse.tree_as(kind))
        assert all(spans_in(tree))
        assert spans_in(tree) == spans_in(parse.with_spans(kind)) == spans_in(revived(tree))
        assert (str(tree), tree.draw()) == (text, parse.tree_as(kind).draw())
        if kind in ("target", "dependencies"):
            continue
        for node in tree.subtrees():
            covered = [w for span in filter(None, node.spans) for w in parse.words[slice(*span)]]
            assert {leaf.split("=")[-1] for leaf in node.leaves()} <= set(covered)


@pytest.mark.parametrize(
    ("text", "options", "sentence", "phrases"),
    [
        ("S -> 'to' P P\nP -> 'New York' | 'now'", {}, "to New York now", ["New York", "now"]),
        ("S -> P P\nP -> 'ab' | 'c'", {"letters": True}, "abc", ["a b", "c"]),
        ('start: p "/" p\np: /[0-9]+/\n%ignore /\\/x/', {}, "12/x/3", ["1 2", "3"]),
    ],
)
def test_spans_count_words_where_a_terminal_has_several(text, options, sentence, phrases):
    parse = gramlog.loads(text, **options).parse(sentence).best()
    _, *inner = spans_in(parse.tree)
    assert [" ".join(parse.words[start:end]) for ((start, end),) in inner] == phrases


def test_spans_that_are_not_shown_change_no_text_and_no_equality():
    parsed = gramlog.loads("S -> A A\nA -> 'a'").parse("a a").best().tree
    first, second = parsed
    assert (first.spans, second.spans) == (((0, 1),), ((1, 2),))
    assert first == second == Tree("A", ["a"]) and hash(first) == hash(second)
    rebuilt = Tree(second.label, second.children, spans=second.spans)
    assert (str(rebuilt), rebuilt.spans, str(second.to_nltk())) == ("(A a)", ((1, 2),), "(A a)")
    second.spans = ((5, 6),)
    assert str(parsed) == "(S (A a) (A[5:6] a))"


def test_trees_that_are_read_or_found_know_their_spans():
    tree = Tree.from_brackets(TEA)
    [match] = gramlog.search("label(X,'V')", tree)
    nodes = [tree[1, 0], next(gramlog.read_treebank(tree))[1, 0], match.answer["X"]]
    assert [node.spans for node in nodes] == [((1, 2),)] * 3
    crossing = Tree.from_brackets("(S (VP (V 0=a) (P 2=c)) (N 1=b))")
    assert (crossing.spans, crossing[0].spans) == (((0, 3),), ((0, 1), (2, 3)))


def test_a_tree_is_freed_without_the_collector():
    gc.collect()
    with collector_paused():
        tree = Tree.from_brackets(TEA)
        assert tree[0].spans
        del tree
        assert gc.collect() == 0


def test_readings_and_repairs_pickle():
    readings = gramlog.load("lambek").interpret("Kim slept")
    assert [(r.formula, r.tree) for r in revived(readings)] == [("sleep(kim)", readings[0].tree)]
    repairs = gramlog.load("english").repair("the barks")
    assert list(map(str, revived(repairs))) == list(map(str, repairs))


@pytest.mark.parametrize(
    "kind",
    ["Tree", "ParentedTree", "MultiParentedTree", "ImmutableTree", "ImmutableProbabilisticTree"],
)
def test_the_trees_of_nltk_are_taken(kind):
    nltk, ours = pytest.importorskip("nltk"), Tree.from_brackets(TEA)
    theirs = getattr(nltk.tree, kind).convert(nltk.tree.ProbabilisticTree.fromstring(TEA))
    assert list(gramlog.read_treebank(theirs)) == [ours] == [gramlog.from_nltk(theirs)]
    assert list(gramlog.write_trees([theirs])) == list(gramlog.write_trees([ours]))
    assert list(gramlog.write_trees(theirs)) == list(gramlog.write_trees([ours]))
    for model in (None, "hmm", "brill", "ngram"):
        assert gramlog.induce([theirs], model=model) == gramlog.induce([ours], model=model)
    assert gramlog.evaluate([theirs], [theirs]).f1 == gramlog.evaluate(theirs, ours).f1 == 100
    tagger = gramlog.induce(theirs, model="brill")
    assert gramlog.evaluate([theirs], tagger, known=theirs).tagging_accuracy == 100
    assert [match.answer for match in gramlog.search("label(X,'VP')", theirs)] == [{"X": ours[1]}]
    assert Tree("TOP", [theirs]) == Tree("TOP", [ours])


def test_the_tagged_words_of_a_chunk_tree_are_nodes():
    nltk = pytest.importorskip("nltk")
    chunks = nltk.Tree("S", [nltk.Tree("NP", [("tea", "N")]), ("steams", "V")])
    assert str(next(gramlog.read_treebank(chunks))) == "(S (NP (N tea)) (V steams))"


def test_parses_are_taken_for_their_trees():
    parse = bundled("english").parse("Kim barks").best()
    assert gramlog.evaluate([parse.tree], [parse]).f1 == 100
    assert list(gramlog.write_trees(parse, "words")) == list(
        gramlog.write_trees(parse.tree, "words")
    )


def test_surprisal_as_a_frame():
    pytest.importorskip("pandas")
    grammar = gramlog.loads("S -> 'a' 'b' [0.5] | 'c' [0.5]")
    frame = grammar.surprisal("a b").to_pandas()
    assert list(frame.columns) == ["word", "surprisal", "log_prefix"]
    assert list(frame.surprisal) == pytest.approx([1, 0])
    assert "entropy" in grammar.surprisal("a b", entropy=True).to_pandas()
    assert grammar.surprisal("").to_pandas().empty


def test_a_rewritten_grammar_keeps_its_machine():
    grammar = gramlog.loads("S -> 'a' [0.5]", through=gramlog.Transducer.regex("a:b"))
    assert grammar.transform("trim").accepts("b") and grammar.normalize().accepts("b")


def test_arguments_that_would_be_lost_are_refused():
    with pytest.raises(GramlogError, match="seed"):
        bundled("english").parse("Kim barks").sample(1, seed=[1])
    with pytest.raises(GramlogError, match="--tag-column"):
        gramlog.induce([["a"]], model="ngram", tag_column=9)


def test_numpy_takes_a_tree_for_one_value():
    trees = [Tree.from_brackets(TEA)] * 3
    assert list(np.array(trees)) == list(np.array(trees, dtype=object)) == trees
    assert type(np.random.default_rng(0).choice(trees)) is Tree


def test_pandas_takes_a_tree_for_one_value():
    pandas, tree = pytest.importorskip("pandas"), Tree.from_brackets(TEA)
    assert pandas.DataFrame([tree] * 3).shape == (3, 1)
    assert list(pandas.DataFrame({"item": [1, 2]}).assign(tree=tree)["tree"]) == [tree, tree]
