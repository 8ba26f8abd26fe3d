"""Indices, bars, matrices and lexical items, as they are printed."""

from xml.etree import ElementTree

import pytest

import gramlog
from gramlog import Tree


def printed(label, word="w"):
    """Give the LaTeX of a label and of its word."""
    line = Tree("Top", [Tree(label, [word])]).draw("latex").split("\n")[3]
    return line.strip().removeprefix("[{").removesuffix("}]]]").split("} [{")


@pytest.mark.parametrize(
    ("label", "latex"),
    [
        ("DP-1", r"DP\textsubscript{1}"),
        ("NP-SBJ-12", r"NP-SBJ\textsubscript{12}"),
        ("NP=2", r"NP\textsubscript{=2}"),
        ("NP_i", r"NP\textsubscript{\textit{i}}"),
        ("V'", "V$'$"),
        ("N’’_{2}", r"N$''$\textsubscript{2}"),
        ("T^0", r"T\textsuperscript{0}"),
        ("vP", r"\textit{v}P"),
        ("verb_phrase", r"verb\_phrase"),
        ("NP^S", r"NP\textasciicircum{}S"),
        ("''", "'{}'"),
        *((same, same) for same in ("-LRB-", "COVID-19", "well-known", "S[dcl]", "N[a=b", "SBAR")),
    ],
)
def test_labels(label, latex):
    assert printed(label)[0] == latex


@pytest.mark.parametrize(
    ("word", "latex"),
    [
        ("*T*-1", r"*T*\textsubscript{1}"),
        ("t-1", r"\textit{t}\textsubscript{1}"),
        ("him_{i/*j}", r"\textit{him}\textsubscript{\textit{i/*j}}"),
        ("file_1", r"\textit{file\_1}"),
        ("ʃə", "ʃə"),
        *((same, rf"\textit{{{same}}}") for same in ("COVID-19", "MP-3", "dogs'", "a[b=c]")),
    ],
)
def test_words(word, latex):
    assert printed("X", word)[1] == latex


def test_a_subscript_is_lower_and_smaller_in_svg():
    (span,) = ElementTree.fromstring(Tree("DP-1").draw("svg")).iterfind(".//{*}tspan")
    assert (span.text, int(span.get("dy")) > 0, int(span.get("font-size")) < 16) == ("1", 1, 1)
    assert "<DP<sub>1</sub>>" in Tree("DP-1").draw("dot")


def test_features_stand_in_a_matrix_under_the_category():
    tree = Tree(r"VP[AGR=#1[NUM=sg,PER=3],-AUX,SEM=<\x.f(x,y)>]/NP", ["w"])
    root = ElementTree.fromstring(tree.draw("svg"))
    label, word = root.iterfind("{*}text")
    x, y = ({span.text: int(span.get(axis)) for span in label} for axis in "xy")
    assert y["VP/NP"] < y["NUM"] == y["sg"] < y["PER"] < y["−AUX"] < y["SEM"] == y["λx.f(x,y)"]
    assert y["SEM"] < int(word.get("y"))
    assert x["AGR"] == x["SEM"] < x["1"] < x["NUM"] == x["PER"] < x["sg"] == x["3"]
    assert len(root.find("{*}g[@class='brackets']")) == 2 + 2 + 1
    assert tree.draw("latex").count(r"\left[") == 2


def test_lexical_items():
    parse = gramlog.load("questions").parse("who will eat the pie").best()
    for format in ("text", "dot"):
        assert "will :: =v +k Aux" in parse.draw(format)
    assert r"\textit{will} :: =v +k Aux" in parse.draw("latex")
    texts = ElementTree.fromstring(parse.draw("svg")).iterfind("{*}text")
    assert {"will :: =v +k Aux", "ε :: =>Aux +wh C"} < {"".join(each.itertext()) for each in texts}
    assert "(::=v.+k.Aux will)" in parse.draw("brackets")


def test_a_feature_may_have_a_dot():
    assert gramlog.loads("%start D.pl\nwe :: D.pl", "mg").parse("we").best().draw() == "we :: D.pl"
