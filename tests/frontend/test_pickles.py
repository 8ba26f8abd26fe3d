"""Grammars and trees pickle as plain data, and what release 0.1.0 pickled still opens."""

import json
import pickle
import pickletools
import re
import warnings
from pathlib import Path

import nltk
import pytest
import sympy

import gramlog
from gramlog import GramlogError, Grammar, Limits, Tree, load, loads

# The release's own pickles, as Latin-1, each with the text that the release gave for its object.
RELEASED = json.loads(Path(__file__).with_name("released_pickles.json").read_text("utf-8"))

FLAT = [Tree("S", [Tree("NP", [Tree("N", ["a"])]), Tree("V", ["b"])])]
CROSSING = [Tree("S", [Tree("VP", [Tree("V", ["0=a"]), Tree("P", ["2=c"])]), Tree("N", ["1=b"])])]
BRANCHING = "S -> S S [q] | 'a' [1-q]"
LEAKY = "\n\nS -> S S S [1/2] | 'a' [1/3]\nS -> 'a' [1/6] | B [0.5]"
LEXICON = "\na :: D -k [p]\nb :: =D +k C [q]\nb :: =D +k C [q]\nc :: =X D [1]"
CATEGORIAL = ":- S, NP\n\na => NP [q]\nb => S\\NP\nc => S/S/S/S"
ROOT = sympy.sqrt(2) / 2
ODD_WEIGHTS = [
    sympy.pi / 7 + sympy.exp(-3),
    sympy.CRootOf(sympy.Symbol("x") ** 5 + sympy.Symbol("x") - 1, 0),
    sympy.Float("0.1", 40) * sympy.Symbol("r", positive=True),
    sympy.Piecewise((ROOT, sympy.Symbol("r") < 1), (1, True)),
]

ORIGINS = {
    "warnings": lambda: loads(LEAKY),
    "settings": lambda: loads(
        "S -> 'a' T\nT -> 'a'",
        start="T",
        engine="pydatalog",
        strategy="bottom-up",
        limits=Limits(facts=9999),
        lower=True,
    ),
    "subs": lambda: loads(BRANCHING).subs(q=ROOT),
    "normalize": lambda: loads(LEAKY).normalize(),
    "normalize-symbolic": lambda: loads(BRANCHING).normalize(),
    "normalize-lexicon": lambda: loads(LEXICON, "mg").subs(p=2, q=3).normalize(),
    "transform": lambda: load("english").transform("cnf"),
    "intersect": lambda: load("copy").intersect("a . a ."),
    "reversed": lambda: load("english_japanese").reversed(),
    "train": lambda: gramlog.train(loads("S -> S S | 'a'"), ["a a a"], rounds=2).grammar,
    "induce": lambda: gramlog.induce(FLAT),
    "induce-crossing": lambda: gramlog.induce(CROSSING, plain=True),
    "from_nltk": lambda: gramlog.from_nltk(nltk.PCFG.fromstring("S -> S S [0.3] | 'a' [0.7]")),
    "spic": lambda: load("questions", spic=True, start="D"),
    "lexicon-subs": lambda: loads(LEXICON, "mg").subs(p="q/2").subs(q=ROOT),
    "combinators": lambda: loads(CATEGORIAL, combinators="<", category_bound=2).subs(q=0.1),
    "feature-start": lambda: load("agreement", start="NP"),
    **{name: lambda name=name: load(name) for name in gramlog.bundled()},
}


def names_in(data):
    return {
        name for code, name, _ in pickletools.genops(pickle.dumps(data, 3)) if code.name == "GLOBAL"
    }


def copied(value):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return pickle.loads(pickle.dumps(value))


def state(grammar):
    """The rules, with their order, weights and lines, decide the order of parses and messages."""
    pmcfg = grammar._pmcfg
    return (
        grammar._formalism,
        (pmcfg.source, dict(pmcfg.labels), grammar._settings),
        [str(warning) for warning in grammar.warnings],
    )


@pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")
@pytest.mark.parametrize("origin", ORIGINS)
def test_a_grammar_comes_back_as_it_was(origin):
    grammar = ORIGINS[origin]()
    copy = copied(copied(grammar))
    assert copy == grammar
    assert state(copy) == state(grammar)
    assert names_in(grammar) == {"gramlog.grammar restore_grammar"}


@pytest.mark.parametrize("weight", ODD_WEIGHTS, ids=str)
def test_a_weight_that_no_file_can_hold_stays_exact(weight):
    grammar = loads("S -> 'a' [q]").subs(q=weight)
    assert copied(grammar)._pmcfg.rules == grammar._pmcfg.rules


@pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")
def test_a_copy_checks_and_parses_alike():
    grammar = loads(LEAKY)
    assert str(copied(grammar).check()) == str(grammar.check())
    parses = [[str(p) for p in each.parse("a " * 7)] for each in (grammar, copied(grammar))]
    assert parses[0] == parses[1] and len(parses[0]) == 12


def test_a_copy_goes_on_from_the_same_checkpoint(tmp_path):
    grammar, path, run = loads("S -> S S | 'a' | 'b'"), tmp_path / "state.json", []
    gramlog.train(grammar, ["a b a"], rounds=1, checkpoint=path)
    gramlog.train(copied(grammar), ["a b a"], rounds=2, checkpoint=path, on_round=run.append)
    assert [each.number for each in run] == [2]


@pytest.mark.parametrize(
    ("name", "sentence"),
    [("copy", "a b a b"), ("combinatory", None), ("questions", "who will eat the pie")],
)
def test_a_tree_of_any_kind_comes_back_as_it_was(name, sentence):
    grammar = load(name)
    parse = grammar.parse(sentence or next(grammar.generate(4))).best()
    for tree in map(parse.tree_as, grammar.tree_kinds):
        copy = copied(tree)
        assert (copy, str(copy), copy.draw()) == (tree, str(tree), tree.draw())
        assert all(isinstance(each, Tree) for each in (*tree.subtrees(), *copy.subtrees()))
        assert names_in(tree) == {"gramlog.tree restore_tree"}


def test_every_tree_that_a_user_gets_is_public():
    english = load("english")
    pair = load("english_japanese").align("Kim read a book", "Kimu ga hon o yonda")
    trees = [
        english.parse("Kim barks").max_brackets(),
        *gramlog.parse_corpus(english, ["Kim barks"]),
        *gramlog.read_treebank(FLAT),
        gramlog.from_nltk(FLAT[0].to_nltk()),
        pair.alignments[0].source_tree,
        pair.alignments[0].target_tree,
    ]
    assert {type(each) for tree in trees for each in tree.subtrees()} == {Tree}


def test_a_change_to_a_subtree_shows_in_the_whole():
    tree = loads("S -> A\nA -> 'a'").parse("a").best().tree
    assert tree.children[0] is tree.children[0]
    tree.children[0].label, tree.children[0].children = "B", [Tree("C", ["c"])]
    assert str(tree) == "(S (B (C c)))"


@pytest.mark.parametrize("value", [loads("S -> 'a'"), FLAT[0]], ids=["grammar", "tree"])
def test_a_later_version_is_refused(value):
    restore, (version, *_) = value.__reduce__()
    with pytest.raises(GramlogError, match=rf"version {version + 1} .* upgrade gramlog"):
        restore(version + 1, "laid out in another way")


@pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")
@pytest.mark.parametrize("name", RELEASED)
def test_a_pickle_of_the_release_opens_and_pickles_again(name):
    value = pickle.loads(RELEASED[name]["pickle"].encode("latin-1"))
    for each in (value, copied(value)):
        text = each.dumps() if isinstance(each, Grammar) else str(each)
        assert re.sub(r", arcs=[^)]*", "", text) == RELEASED[name]["text"]  # later limits
    assert not name[0].isupper() or type(value).__name__ == name
    if isinstance(value, Grammar):
        assert copied(value) == value
        assert names_in(value) == {"gramlog.grammar restore_grammar"}
        grammar = value.subs(**dict.fromkeys(value.parameters, 0.5))
        parses = (grammar.parse(sentence).best() for sentence in ("a", "a b", "a b c"))
        assert any(parse.tree.leaves() for parse in parses if parse)


def test_an_automaton_and_a_program_of_the_release_still_work():
    automaton, program = (
        pickle.loads(RELEASED[name]["pickle"].encode("latin-1"))
        for name in ("Automaton", "Program")
    )
    assert loads("S -> 'a' 'b' | 'b'").parse(automaton).count() == 1
    assert program.query("p(X)") == [{"X": 1}]
