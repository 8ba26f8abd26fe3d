"""Which arrows a tree gets."""

import pytest

import gramlog
from gramlog import Tree
from gramlog.drawing.figure import Figure
from gramlog.drawing.movement import moves

LEXICON = "saw :: =D =D V\nKim :: D\nwhich :: =N D -wh\ncat :: N\n"


def arrows(tree):
    """Name each end of each arrow by its parent's label and its own."""
    figure = Figure(tree)

    def name(node):
        parent = figure.parents[node]
        parent = figure.parents[parent] if figure.labels[node].startswith("t-") else parent
        return f"{figure.labels[parent]}/{figure.labels[node]}"

    return [(name(a.node), name(b.node), covert) for a, b, covert in moves(figure)]


def xbar(grammar, sentence):
    return grammar.parse(sentence).best().tree_as("xbar")


@pytest.mark.parametrize(
    ("mark", "sentence", "expected"),
    [
        ("", "which cat Kim saw", ("V'/t-1", "CP/DP-1", False)),
        ("~", "Kim saw which cat", ("V'/DP-1", "CP/t-1", True)),
        ("&", "which cat Kim saw which cat", ("V'/DP-1", "CP/DP-1", False)),
    ],
)
def test_overt_covert_and_copying_movement(mark, sentence, expected):
    tree = xbar(gramlog.loads(f"{LEXICON}'' :: =V +wh{mark} C", "mg"), sentence)
    assert arrows(tree) == [expected]
    assert tree.draw().count("▲") == 1
    dashes = {"text": "╌", "svg": "dasharray", "latex": "dashed", "dot": "dashed"}
    assert {dash in tree.draw(format) for format, dash in dashes.items()} == {expected[2]}


def test_a_phrase_moves_by_steps():
    found = arrows(xbar(gramlog.load("questions"), "which pie do -s the king eat"))
    assert found[:2] == [("V'/t-1", "VP/t-1", False), ("VP/t-1", "CP/DP-1", False)]
    assert len(found) == 6


def test_an_affix_hops_down():
    assert ("T'/t-2", "v/T-2", False) in arrows(
        xbar(gramlog.load("questions"), "the king laugh -s")
    )


def test_a_trace_in_a_fronted_remnant_is_not_covert():
    lexicon = "a :: A -x\nb :: =A B -y\nc :: =B +x D\n'' :: =D +y C"
    found = arrows(xbar(gramlog.loads(lexicon, "mg"), "b a c"))
    assert sorted(found) == [("B'/t-2", "DP/AP-2", False), ("D'/t-1", "CP/BP-1", False)]


def test_traces_of_the_penn_treebank():
    clause = Tree("S", ["Kim", "saw", Tree("NP", [Tree("-NONE-", ["*T*-1"])])])
    tree = Tree("SBAR", [Tree("WHNP-1", ["what"]), clause])
    assert arrows(tree) == [("-NONE-/*T*-1", "SBAR/WHNP-1", False)]


def test_an_index_on_the_empty_phrase():
    clause = Tree("S", [Tree("NP-SBJ-1", [Tree("-NONE-", ["*T*"])]), "left"])
    tree = Tree("SBAR", [Tree("WHNP-1", [Tree("-NONE-", ["0"])]), clause])
    assert arrows(tree) == [("S/NP-SBJ-1", "SBAR/WHNP-1", False)]


def test_labels_that_only_end_alike_get_no_arrow():
    assert arrows(Tree("S", [Tree("NP-1", ["a"]), Tree("VP-1", ["b-1", "t-2"])])) == []
