"""NLTK, pyDatalog, Jupyter and the extras."""

import pickle
import sys
from xml.etree import ElementTree

import nltk
import pytest
from pyDatalog import pyDatalog

import gramlog
from gramlog import GramlogError, Tree
from gramlog.base.optional import require
from gramlog.kb import Program
from reference.datalog import naive_model
from reference.pictures import bundled_forests
from reference.programs import chain_program, random_program

SENTENCE = "Kim saw the dog with a telescope"


def test_nltk_parses_with_our_grammar_as_we_do():
    grammar = gramlog.load("english")
    best = grammar.parse(SENTENCE).best()
    (theirs,) = nltk.ViterbiParser(grammar.to_nltk()).parse(SENTENCE.split())
    assert gramlog.from_nltk(theirs) == best.tree
    assert theirs.prob() == pytest.approx(best.weight)
    assert best.tree.to_nltk() == nltk.Tree.fromstring(str(best))
    assert gramlog.from_nltk(grammar.to_nltk()) == grammar


def test_a_feature_grammar_goes_there_and_back():
    grammar, forests = bundled_forests("agreement")
    theirs = grammar.to_nltk()
    back = gramlog.from_nltk(theirs)
    assert [back.parse(f.words).count() for f in forests] == [f.count() for f in forests]
    tree = next(nltk.FeatureChartParser(theirs).parse(forests[0].words))
    assert tuple(gramlog.from_nltk(tree).leaves()) == forests[0].words
    assert "\n" not in str(gramlog.from_nltk(tree))


def test_symbols_that_no_text_of_nltk_can_hold():
    start, odd = nltk.Nonterminal("a b|c"), nltk.Nonterminal("[#'")
    rules = [(start, [odd, "'\"", "("]), (odd, []), (odd, ["->"])]
    theirs = nltk.CFG(start, [nltk.Production(*rule) for rule in rules])
    ours = gramlog.from_nltk(theirs)
    assert ours.accepts(["'\"", "("])
    assert ours.to_nltk().productions() == theirs.productions()


def test_tagged_words_spans_and_depth():
    chunks = nltk.Tree("S", [nltk.Tree("NP", [("tea", "NN")]), 3])
    assert str(gramlog.from_nltk(chunks)) == "(S (NP tea/NN) 3)"
    assert Tree("S", ["a"], spans=[(0, 1), None]).to_nltk() == nltk.Tree("S[0:1,_]", ["a"])
    deep = gramlog.loads("S -> S 'a' | 'a'").parse(["a"] * 10_000).best().tree
    assert gramlog.from_nltk(deep.to_nltk()) == deep


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S -> 'a' [3]", "normalize"),
        ("S -> 'a' [q] | 'b' [1-q]", "give a value to q"),
        ("S(x x) <- S(x)\nS('a')", "not this mcfg grammar"),
    ],
)
def test_what_nltk_cannot_hold_is_refused(text, message):
    with pytest.raises(GramlogError, match=message):
        gramlog.loads(text).to_nltk()


def test_the_wrong_kind_of_thing_is_refused():
    with pytest.raises(GramlogError, match="not str"):
        gramlog.from_nltk("(S a)")
    with pytest.raises(GramlogError, match="no words"):
        gramlog.from_nltk(nltk.CFG.fromstring("S -> N V"))
    with pytest.raises(GramlogError, match=r"grammar\.compile"):
        gramlog.to_pydatalog(gramlog.load("english"))


@pytest.mark.parametrize(
    ("module", "extra"),
    [("nltk", "nltk"), ("matplotlib.pyplot", "plot"), ("dask.distributed", "cluster")],
)
def test_a_missing_package_names_its_extra(monkeypatch, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(GramlogError, match=rf"this needs .* 'gramlog\[{extra}\]'"):
        require(module, "this")


def test_converting_without_nltk(monkeypatch):
    monkeypatch.setitem(sys.modules, "nltk", None)
    for convert in (Tree("S").to_nltk, gramlog.load("english").to_nltk):
        with pytest.raises(GramlogError, match=r"gramlog\[nltk\]"):
            convert()


@pytest.fixture
def _database():
    pyDatalog.clear()
    yield
    pyDatalog.clear()


@pytest.mark.usefixtures("_database")
def test_pydatalog_finds_the_model():
    programs = [*map(random_program, range(15)), *(chain_program(seed, 4) for seed in range(5))]
    for clauses, facts in programs:
        pyDatalog.clear()
        program, expected = Program(clauses), naive_model(clauses, facts)
        terms = gramlog.to_pydatalog(program, facts)
        for name, arity in program.predicates.items():
            free = [pyDatalog.Variable() for _ in range(arity)]
            assert set(terms[name](*free).data) == expected[name], str(program)


@pytest.mark.usefixtures("_database")
def test_the_user_goes_on_in_pydatalog():
    grammar = gramlog.loads("S -> S S | A$\nA$ -> 'a' | 'True'")
    terms = gramlog.to_pydatalog(grammar.compile(), sentence="a True b")
    s, a, word = terms["S"], terms["A$"], terms["word"]
    i, j, w = (pyDatalog.Variable() for _ in range(3))
    assert sorted(s(i, j).data) == [(0, 1), (0, 2), (1, 2)]
    assert sorted((s(i, j) & ~a(i, j)).data) == [(0, 2)]
    assert pyDatalog.ask("grammatical()") is None
    a(i, j) <= word(w, i, j) & (w == "b")  # noqa: B015
    assert pyDatalog.ask("S(0, J)").answers.count((3,)) == 1


def test_a_tree_and_a_parse_display_as_svg():
    parse = gramlog.load("english").parse(SENTENCE).best()
    assert parse._repr_svg_() == parse.tree._repr_svg_() == parse.draw("svg")


def shown(thing):
    return ElementTree.fromstring(thing._repr_html_())


def test_a_grammar_displays_its_first_rules():
    grammar = gramlog.loads("<b> -> 'a&b' | " + " | ".join(f"'w{n}'" for n in range(99)), "cfg")
    assert shown(grammar).findtext("pre").split("\n")[1] == "<b> -> 'a&b'"
    assert "41 more lines" in "".join(shown(grammar).itertext())


@pytest.mark.parametrize(
    ("sentence", "pictures", "note"),
    [("<i>", 1, "1 parse"), ("<i> " * 5, 4, "14 parses, of which"), ("&", 0, 'rejected: "&"')],
)
def test_a_forest_displays_its_first_parses(sentence, pictures, note):
    root = shown(gramlog.loads("S -> S S | '<i>'").parse(sentence))
    assert len(root.findall(".//{*}svg")) == pictures
    assert note in "".join(root.itertext())


@pytest.mark.parametrize("name", sorted(gramlog.bundled()))
def test_every_formalism_displays_and_pickles(name):
    grammar, (forest, *_) = bundled_forests(name)
    assert grammar.format in "".join(shown(grammar).itertext())
    assert pickle.loads(pickle.dumps(grammar)).parse(forest.words).count() == forest.count()
    for kind in grammar.tree_kinds:
        # The nodes of a dependency tree are words, which no one rule made.
        assert ('"instance":' in forest.html(kind=kind)) == (kind != "dependencies"), kind
        tree = forest.best().tree_as(kind)
        assert pickle.loads(pickle.dumps(tree)).draw() == tree.draw()
