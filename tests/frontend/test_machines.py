"""A transducer beneath a grammar, an acceptor as a grammar, and what is asked of a machine."""

import itertools
import math
import pickle
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import program

import gramlog
from gramlog import Automaton, GramlogError, Transducer

NOUNS = Transducer.regex(
    '[{fly} "+N":0 "+Pl":s]::1 | [{fly} "+V":0 "+3":s]::2 | {fly} "+N":0 | {it}'
)


@pytest.fixture(scope="module")
def inflected():
    return gramlog.load("inflected", through="inflection")


@pytest.mark.parametrize("plural", ["'fly' '+N' '+Pl'", "'fly+N' '+Pl'", "'fly+N+Pl'", "/.*N.Pl/"])
def test_an_analysis_is_cut_into_the_grammars_terminals_and_weights_multiply(plural):
    text = f"S -> 'it' {plural} [0.25] | 'it' 'fly+V+3' [0.5] | 'i' 't' 'fly+V+3' [0.25]"
    forest = gramlog.loads(text, through=NOUNS).parse("it flys")
    assert forest.count() == 2
    assert forest.weight() == pytest.approx(0.25 / math.e + 0.5 / math.e**2)
    assert forest.words == forest.best().words == ("it", "flys")
    assert "".join(forest.best().tree.leaves()) == "itfly+N+Pl"


def test_the_count_is_that_of_all_analyses(inflected):
    plain, machine = gramlog.load("inflected"), Transducer.load("inflection")
    for words in itertools.product(["the", "axes", "flies", "duck"], repeat=3):
        analyses = itertools.product(*(machine.apply(word, up=True) for word in words))
        counts = (plain.parse(" ".join(each).replace("+", " +")).count() for each in analyses)
        assert inflected.parse(words).count() == sum(counts)


def test_a_tagger_reads_the_whole_sentence():
    moves = [[0.5, 0.1, 0.4], [0.2, 0.7, 0.1], [0.5, 0.1, 0.4], [0.8, 0.1, 0.1]]
    emits = {"light": [0.2, 0.3, 1], "boats": [0.5, 0.1, 0], "sail": [0.3, 0.6, 0]}
    arcs = [
        (state, tag + 1, "NVA"[tag], word, -math.log(move * emits[word][tag]))
        for state, row in enumerate(moves)
        for tag, move in enumerate(row)
        for word in emits
        if emits[word][tag]
    ]
    grammar = gramlog.loads(
        "S -> S T | T\nT -> 'N'|'V'|'A'", through=Transducer(arcs, 0, [1, 2, 3])
    )
    forest = grammar.parse("light boats sail")
    assert (forest.count(), forest.weight()) == (12, pytest.approx(0.087573))
    assert list(forest.best().tree.leaves()) == ["A", "N", "V"]
    assert grammar.parse(Automaton.pattern("_ _")).weight() == pytest.approx(
        sum(grammar.parse(pair).weight() for pair in itertools.product(emits, repeat=2))
    )
    assert "unknown word" in str(grammar.parse("light ships").rejection)
    assert list(map(str, grammar.repair("light ships", 2))) == ["light", "light boats"]


def test_a_feature_grammar_chooses_among_analyses():
    text = """S -> W[N=?n] W[N=?n]
    W[N=pl] -> 'fly' '+N' '+Pl'\nW[N=sg] -> 'fly' '+N' '+Sg' | 'fly' '+V' '+3Sg'"""
    grammar = gramlog.loads(text, "fcfg", through="inflection")
    assert [grammar.parse(s).count() for s in ("flies flies", "fly flies", "fly", "")] == [
        2,
        1,
        0,
        0,
    ]
    assert " ".join(grammar.parse("fly flies").best().tree.leaves()) == "fly +N +Sg fly +V +3Sg"
    assert grammar.parse("fly fly flies").rejection.position == 2


def test_words_with_infinitely_many_analyses():
    grammar = gramlog.loads("S -> 'hah' | 'a' | 'ha' 'b'", through=Transducer.regex("h -> 0"))
    assert grammar.parse("a").count() == 2
    assert "rejected" in str(grammar.parse("b").rejection)


def test_patterns_repairs_and_lists_are_in_typed_words(inflected):
    words = {"".join(pair[1]) for pair in Transducer.load("inflection").best(1000)}
    wanted = sorted(("the", "fly", word) for word in words if inflected.accepts(f"the fly {word}"))
    assert list(inflected.complete("the fly _")) == wanted
    assert sorted(each.words for each in inflected.best_completions("the fly _")) == wanted
    assert all(map(inflected.accepts, itertools.islice(inflected.generate(), 5)))
    assert all(inflected.accepts(each.words) for each in inflected.sample(3, length=4))
    [repair] = inflected.repair("a child fly the ducks")[:1]
    assert len(repair.edits) == 1
    assert inflected.accepts(repair.words)


def test_a_rejection_is_placed_among_the_typed_words(inflected):
    rejection = inflected.parse("the flies flies").rejection
    assert (rejection.position, rejection.unknown) == (2, [])
    assert "fly+N+Pl or fly+V+3Sg" in str(rejection)
    assert inflected.parse("the flied").rejection.unknown == ["flied"]


def test_the_machine_is_never_skipped(inflected):
    assert pickle.loads(pickle.dumps(inflected)).accepts("ducks flew")
    with pytest.raises(GramlogError, match="--through"):
        inflected.trace("ducks flew")
    with pytest.raises(GramlogError, match="--through"):
        inflected.compare(inflected, 2)
    with pytest.raises(GramlogError, match="--through"):
        gramlog.train(inflected, ["ducks flew"])


def test_the_commands(cli):
    flags = "--through", "inflection"
    assert cli("accepts", "inflected", "Ducks flew.", "--lower", "--tokenize", *flags).status == 0
    assert cli("query", "inflected", "word('+Past',I,J)", "ducks flew", *flags).status == 0
    assert (
        cli("score", "inflected", "--semiring", "counting", *flags, stdin="axes fly").out[0] == "2"
    )
    assert cli("test", "inflected", *flags).out == "8 passed, 0 failed\n"


@pytest.mark.parametrize("name", ["inflection", "plurals", "syllables"])
def test_each_bundled_machine_passes_its_suite(cli, name):
    status, out, err = cli("test", name)
    assert (status, err, out.split(", ")[1]) == (0, "", "0 failed\n")


def test_each_kind_of_pair_can_fail(cli):
    lines = ["fly+N+Pl -> flys", "axes <- ax+N+Pl", "ax+N+Pl\tax", "* ax+N+Sg : ax", "* ax", "axs"]
    Path("pairs").write_text("\n".join([*lines, "toy+V+Past ->", "ax+N+Pl\taxes"]))
    out = cli("test", "inflection", "pairs").out
    assert out.startswith('pairs:1: expected flys, found flies: "fly+N+Pl"')
    assert out.endswith("2 passed, 6 failed\n")


def test_an_acceptor_is_a_grammar(cli):
    Path("a.foma").write_text("regex {ta} [p::1 | {ps}::2] | x \\x ;")
    assert cli("accepts", "a.foma", stdin="tap\nt a p s\nxy\nxt\n").status == 0
    assert [cli("accepts", "a.foma", each).status for each in ("ta", "xx")] == [1, 1]
    assert cli("score", "a.foma", "taps", "--json").records[0]["log_weight"] == pytest.approx(-2)
    Path("w.att").write_text("0 1 the the\n1 1 old old\n1 2 cat cat\n2\n")
    assert cli("generate", "w.att", "-n", 2).out == "the cat\nthe old cat\n"
    assert "is a transducer" in cli("accepts", "inflection", "fly").err


def test_check(cli):
    Path("m.att").write_text(f"0 0 a b {math.log(4)}\n0 0 a c {math.log(4)}\n0\n")
    (record,) = cli("check", "m.att", "--json").records
    facts = {"states": 1, "arcs": 2, "acceptor": False, "function": False}
    assert record == facts | {"log_weight": pytest.approx(math.log(2))}
    reports = [gramlog.check_machine(Transducer.regex(x)) for x in ("a -> b", "a - a", "a|b")]
    assert [each.log_weight for each in reports] == [math.inf, -math.inf, math.log(2)]
    assert all(each.function for each in reports)


def test_labels_stay_text_in_pictures():
    machine = Transducer([(0, 1, '<"&', None, 0.5), (1, 1, "\\", "\\"), (1, 0, "a", "b")], 0, 1)
    dot = gramlog.draw_machine(machine, "dot")
    drawn = subprocess.check_output([program("dot"), "-Tsvg"], input=dot, encoding="utf-8")
    for picture in gramlog.draw_machine(machine), drawn:
        assert {'<"&:ε/0.5', "\\", "a:b"} <= set(ElementTree.fromstring(picture).itertext())


def test_a_large_acceptor_answers_as_a_small_one(monkeypatch):
    script = "regex [{cat}::1 | {cab} | d ? g] (s::0.5)+ ;"
    small = gramlog.loads(script, "foma")
    monkeypatch.setattr("gramlog.solvers.parsing.acceptors._FEW_RULES", 0)
    large = gramlog.loads(script, "foma")
    assert large._formalism.narrowing
    for word in ("cat", "cabss", "dog", "dags", "ca", "tac", "s", ""):
        assert large.parse(word).log_weight() == pytest.approx(small.parse(word).log_weight())
        assert bool(large.parse(word).rejection) == bool(small.parse(word).rejection)


def test_apply_looks_up_the_words_of_a_sentence(cli):
    out = cli("apply", "inflection", "Children, flew.", "--up", "--lower", "--tokenize").out
    assert out == "children\tchild+N+Pl\n\nflew\tfly+V+Past\n\n"
