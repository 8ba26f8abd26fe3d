"""`gramlog draw` reads the trees that people have."""

import re
from pathlib import Path

import pytest

import gramlog
from gramlog import GramlogError, Tree
from gramlog.drawing.figure import Figure
from gramlog.drawing.movement import moves
from gramlog.learning.treebanks.files import TreebankReader
from gramlog.pictures import chosen_subjects

KIM = "(S (NP Kim) (VP left))"
CONLLU = "# c\n1\tKim\t_\tPROPN\t_\t_\t2\tnsubj\t_\t_\n2\tleft\t_\tVERB\t_\t_\t0\troot\t_\t_\n"


def figure(text):
    ((tree, _),) = chosen_subjects(text, None, TreebankReader())
    return Figure(tree)


def roofs(text):
    found = figure(text)
    return [found.labels[node] for node in sorted(found.roofed)]


@pytest.mark.parametrize(
    "text",
    [
        KIM,
        f"( {KIM} )",
        f"(12) {KIM}",
        f"0.25\t{KIM}",
        "[S [NP Kim] [VP left]]",
        "\ufeff[S[NP Kim]\r\n[VP left]]",
        "Examples\n\n(1) a. [S [NP Kim] [VP left]].",
        "[_S [_{NP} Kim] [ VP left ] ]",
        "[S [NP [Kim]] [VP [left]]]",
        "[S [NP Kim] [VP [left]]]",
        "[.S [.NP Kim ] [.VP left ] ]",
        r"In the forest [sic]: \Tree [.S [.NP \textit{Kim} ] [ left ].VP ] % [c",
        r"\begin{forest} tree={[b]} [S [NP, name=x [Kim]] [VP\\left] [,phantom]] \end{forest}",
        Tree.from_brackets(KIM).draw("latex"),
    ],
)
def test_each_notation_gives_the_same_tree(text):
    assert str(figure(text).trees[0]) == KIM


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("[S [NP[NUM=sg, PER=3] it] [C[+wh]]]", ["S", "NP[NUM=sg, PER=3]", "it", "C[+wh]"]),
        (r"[S [PRP$ my] [S\NP 100%] [. .]]", ["S", "PRP$", "my", r"S\NP", "100%", ".", "."]),
        ("[CP [DP who]_i]", ["CP", "DP_i", "who"]),
        (r"\Tree [.V\1 $\emptyset$ t$_{i}$ caf\'e ]", ["V'", "∅", "t_{i}", "café"]),
        ("(S[SEM=<all x.f(x)>] (-LRB- -LRB-))", ["S[SEM=<all x.f(x)>]", "-LRB-", "-LRB-"]),
        (r"(-LRB-S\NP-RRB-/NP saw)", [r"(S\NP)/NP", "saw"]),
        ("( (S (NP-SBJ=2 (-NONE- *))) )", ["S", "NP-SBJ=2", "-NONE-", "*"]),
    ],
)
def test_labels_are_read_whole(text, labels):
    assert figure(text).labels == labels


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[S [NP the dog] [VP left]]", ["the dog"]),
        ("(S (NP the dog) (VP ^left))", ["the dog", "left"]),
        ("[S [^NP Kim] [VP^ left] [PP ^ here]]", ["Kim", "left", "here"]),
        (r"\Tree [.S \qroof{the dog}.NP [.VP \edge[roof]; left ] [.X a b ] ]", ["the dog", "left"]),
        ("[S [NP [the dog, roof]] [VP [left]]]", ["the dog"]),
        ("(S (SYM ^) (SYM ^_^) (NP^S Kim))", []),
        ("(S (V 0=wake 2=up) 1=him)", []),
    ],
)
def test_triangles(text, expected):
    assert roofs(text) == expected
    assert gramlog.draw(text, "latex").count("cycle") == len(expected)


def test_chosen_phrases_collapse():
    full = "(S (NP-SBJ (D the) (N dog)) (VP (V saw) (NPR Kim)))"
    assert gramlog.draw(full, triangles="NP") == gramlog.draw(
        full.replace("(D the) (N dog)", "the dog")
    )


def test_a_phrase_with_a_gap_does_not_collapse():
    picture = gramlog.draw(
        "(S (VP (V 0=wake) (P 3=up)) (NP (D 1=the) (N 2=dog)))", triangles="VP,NP"
    )
    assert picture.split("\n")[-1].split() == ["wake", "the", "dog", "up"]
    assert picture.count("╱") == 1


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("[CP [DP_i who] [TP [DP_i t] [VP left]]]", 1),
        ("[CP [DP who_i] [C did_j] [TP Kim t_j see t_i]]", 2),
        ("[S [NP_i he] [VP [V saw] [NP_i he]]]", 0),
        ("[S [NP_i Kim] [VP [V seems] [PP to herself_i] [S t_i to win]]]", 1),
        ("(S (NP-1 (N it)) (S (NP-2 (-NONE- *-1)) (VP (NP (-NONE- *-2)))))", 2),
        ("(S (NP-SBJ-1=3 it) (VP (NP *-1)))", 1),
    ],
)
def test_arrows(text, count):
    assert len(moves(figure(text))) == gramlog.draw(text).count("▲") == count


def test_an_arrow_leaves_a_triangle_under_its_trace():
    *_, words, lane = gramlog.draw("[CP [DP_i what] [TP [DP Kim] [VP saw t_i there today]]]").split(
        "\n"
    )
    assert abs(lane.index("╯") - words.index("t_i") - 1) <= 1


@pytest.mark.parametrize(
    "line",
    [
        ["english", "Kim saw tea with cake", "--all", "--weights"],
        ["questions", "who will eat the pie"],
        ["questions", "who will eat the pie", "--tree", "xbar"],
        ["cross_serial", "dass mer em Hans es huus hälfed aastriiche"],
        ["agreement", "the foxes sleep"],
        ["planets", "every moon orbits a planet"],
    ],
)
def test_what_parse_prints_is_drawn_as_parse_draws_it(cli, line):
    brackets = cli("parse", *line).out
    assert cli("draw", "--draw", "svg", stdin=brackets) == cli("parse", *line, "--draw", "svg")


def test_treebanks_and_a_choice_of_tree(cli):
    Path("a.export").write_text(
        "#BOS 1\nis\tVB\t--\tHD\t500\nAnn\tNE\t--\tSB\t0\nrich\tJJ\t--\tPD\t500\n"
        "#500\tVP\t--\tHD\t0\n#EOS 1\n"
    )
    Path("b (2).txt").write_text(f"{KIM}\n\n(X y)\n", encoding="utf-16")
    first = cli("draw", "a.export").out
    assert "NE-SB" in first
    assert first.split()[-3:] == ["is", "Ann", "rich"]
    assert cli("draw", "a.export", "b (2).txt", "--number", 2).out == gramlog.draw(KIM) + "\n"
    assert "no tree 4; the last is number 3" in cli("draw", ".", "--number", 4).err


def test_dependencies_keep_their_relations():
    for format in ("text", "svg", "latex", "dot"):
        assert "nsubj" in gramlog.draw(CONLLU, format)


def test_trees_of_python():
    nltk = pytest.importorskip("nltk")
    parse = gramlog.load("english").parse("Kim barks").best()
    assert gramlog.draw(nltk.Tree.fromstring(KIM), "svg") == gramlog.draw(KIM, "svg")
    assert gramlog.draw([parse, KIM]) == f"{parse.draw()}\n\n{gramlog.draw(KIM)}"


def test_an_unknown_macro_is_named(cli):
    _, out, err = cli("draw", r"\Tree [.S \gloss{tea} \gap ]")
    assert out.split()[-2:] == ["tea", "gap"]
    assert r"1:11: warning: gramlog does not know LaTeX's \gloss" in err


def test_an_unknown_macro_has_one_warning_however_often_it_is_used(cli):
    assert cli("draw", r"\Tree [.S \gap \gap ] \Tree [.S \gap ]").err.count("does not know") == 1


def test_odd_arguments_of_draw():
    assert gramlog.draw(KIM, triangles=None) == gramlog.draw(KIM)
    with pytest.raises(gramlog.GramlogError, match="has no tree"):
        gramlog.draw("")
    with pytest.raises(gramlog.GramlogError, match="output is a path"):
        gramlog.draw(KIM, output=bytearray())


def test_a_deep_tree():
    assert gramlog.draw("[S a " * 5000 + "]" * 5000, "dot").count("->") == 9999


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[S a]\n[S [NP Kim] [VP left]", "2:1: this bracket is never closed"),
        ("[S [NP Kim]] [VP left]]", "1:23: this bracket closes nothing"),
        ("[S [NP Kim]] left", "1:14: this is outside the tree"),
        ("0.5\t(S (NP Kim)", "1:5: unbalanced tree"),
        ("['S', ['NP', 'Kim']]", "1:1: this is Python or JSON"),
        (CONLLU.replace("\t2\t", "\t7\t"), "2:1: this sentence has no word 7"),
        ("Kim left\n", "has no tree"),
        ("[]", "no label and no children"),
        ("missing.txt", "cannot read missing.txt"),
        ([], "no tree to draw"),
        ([3], "not int"),
    ],
)
def test_what_is_wrong_is_named(text, message):
    with pytest.raises(GramlogError, match=re.escape(message)):
        gramlog.draw(text)
