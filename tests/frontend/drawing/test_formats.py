"""SVG, LaTeX and DOT, and trees of any size in every format."""

import json
import pickle
import subprocess
import sys
import tracemalloc
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import missing, program

import gramlog
from gramlog import Tree
from gramlog.drawing.labels import pixels
from reference.pictures import bundled_forests, collisions, random_tree

FORMATS = ("text", "svg", "latex", "dot", "brackets")
ODD = [
    "<script>",
    "a&b",
    "&amp;",
    '"q"',
    "\\N",
    "\\",
    "}{",
    "$x^2_1$",
    "100%",
    "#",
    "[a,b=c]",
    "--",
]
SVG = "{http://www.w3.org/2000/svg}"
QUESTION = "which pie do -s the king eat"
CROSSING = "dass mer d'chind em Hans es huus lönd hälfe aastriiche"


def best(name, sentence, kind):
    return gramlog.load(name).parse(sentence).best().tree_as(kind)


def assert_clear(svg):
    root = ElementTree.fromstring(svg)
    boxes = []
    for text in root.iter(f"{SVG}text"):
        x, y, half = int(text.get("x")), int(text.get("y")), pixels("".join(text.itertext())) / 2
        boxes.append((x - half, y - 13, x + half, y + 5))
    assert collisions(boxes, [path.get("d") for path in root.iter(f"{SVG}path")]) == []
    left, top, width, height = map(int, root.get("viewBox").split())
    for box in boxes:
        assert left < box[0] < box[2] < left + width
        assert top < box[1] < box[3] < top + height


@pytest.mark.parametrize("shuffled", [False, True])
def test_nothing_overlaps_in_svg(shuffled):
    for seed in range(80):
        assert_clear(random_tree(seed, ("w", "wwwwwwww", "猫"), shuffled=shuffled).draw("svg"))


@pytest.mark.parametrize("name", ["questions", "verb_final"])
def test_no_arrow_meets_a_label(name):
    pictures = [forest.best().draw("svg", "xbar") for forest in bundled_forests(name)[1]]
    assert any("moves" in picture for picture in pictures)
    for picture in pictures:
        assert_clear(picture)


@pytest.mark.parametrize(
    ("text", "sentence"),
    [("S -> S S | 'a'", "a a a a a"), ("S -> T | 'w' | E S | S\nT -> Long\nLong -> S\nE ->", "w")],
)
def test_no_edge_of_a_forest_meets_a_label(text, sentence):
    assert_clear(gramlog.loads(text).parse(sentence).draw("svg"))


def test_nothing_overlaps_in_a_derivation_tree():
    for seed in range(40):
        tree = random_tree(seed, ("w", "wwwwwwww"))
        assert_clear(Tree("move", [Tree("::=D.V", ["saw"]), tree]).draw("svg"))


def test_labels_stay_text_in_svg():
    root = ElementTree.fromstring(Tree("<b>", [*ODD, "\0\ud800"]).draw("svg").encode())
    assert [text.text for text in root.iter(f"{SVG}text")] == ["<b>", *ODD, r"\x00\ud800"]


def test_labels_stay_text_in_latex():
    picture = Tree("PRP$", ["\\input{x}", "a&b%", "--"]).draw("latex")
    assert picture.split("\n")[2:-1] == [
        r"[{PRP\$}",
        r"  [{\textit{\textbackslash{}input\{x\}}}]",
        r"  [{\textit{a\&b\%}}]",
        r"  [{\textit{-{}-}}]]",
    ]


def test_latex_compiles(tmp_path):
    found = subprocess.run([program("kpsewhich"), "forest.sty", "environ.sty"], capture_output=True)
    if found.returncode:
        missing("LaTeX's packages forest and environ are not installed")
    trees = [
        Tree("N'", [*ODD, "~|`ε"]),
        Tree(r"V'[A=#1[B=<\x.-f(x)>,+C],D=[a,b],*E=%]/NP_i", [Tree("", ["φ", "∅"])]),
        best("questions", "who laugh -s", "xbar"),
        best("questions", "who laugh -s", "derivation"),
        best("anbncn", "a a b b c c", "spans"),
    ]
    body = "\n\n".join(tree.draw("latex") for tree in trees)
    body += gramlog.draw("[CP [DP_i ^who] [C[+wh] did] [TP Kim see t_i]]", "latex")
    preamble = r"\documentclass{article}\usepackage{forest}\begin{document}"
    (tmp_path / "a.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}", encoding="utf-8")
    command = [program("pdflatex"), "-halt-on-error", "-draftmode", "-no-shell-escape", "a.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120, check=False)
    assert run.returncode == 0, run.stdout[-2000:]


def words_by_graphviz(dot):
    """List the words from left to right, as Graphviz places and spells them."""
    run = subprocess.run([program("dot"), "-Tjson"], input=dot.encode(), capture_output=True)
    assert (run.returncode, run.stderr) == (0, b"")
    nodes = [
        node for node in json.loads(run.stdout)["objects"] if "Italic" in node.get("fontname", "")
    ]
    texts = [step for node in nodes for step in node["_ldraw_"] if step["op"] == "T"]
    return [step["text"] for step in sorted(texts, key=lambda step: step["pt"][0])]


def test_graphviz_reads_labels_as_text_and_keeps_the_order_of_words():
    assert words_by_graphviz(Tree("S", ODD).draw("dot")) == ODD
    assert (
        words_by_graphviz(best("cross_serial", CROSSING, "spans").draw("dot")) == CROSSING.split()
    )
    sentence = "Kim saw the dog with a telescope"
    assert (
        words_by_graphviz(gramlog.load("english").parse(sentence).draw("dot")) == sentence.split()
    )


def large(shape, size):
    if shape == "wide":
        return Tree("S", ["w"] * size)
    tree = Tree("S", [f"{2 * size}=w"] if shape == "crossing" else [])
    for n in range(size):
        match shape:
            case "right":
                tree = Tree("S", ["w", tree])
            case "crossing":
                tree = Tree("S", [f"{n}=w", tree, f"{size + n}=w"])
            case "moving":
                tree = Tree("S", [Tree(f"DP-{n}", ["w"]), tree, Tree(f"t-{n}")])
    return tree


@pytest.mark.parametrize(
    ("shape", "size"), [("right", 10_000), ("wide", 10_000), ("crossing", 3000), ("moving", 2000)]
)
def test_pictures_of_large_trees_grow_linearly(shape, size):
    tree = large(shape, size)
    nodes = len(tree.leaves()) + len(list(tree.subtrees()))
    for format in FORMATS:
        assert nodes < len(tree.draw(format)) < 200 * nodes, format
    assert pickle.loads(pickle.dumps(tree)) == tree


@pytest.mark.parametrize("shape", ["crossing", "moving"])
def test_memory_grows_linearly(shape):
    def peak(size):
        tree = large(shape, size)
        tracemalloc.start()
        for format in FORMATS:
            tree.draw(format)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(300) < 6 * peak(75)


def test_a_tree_draws_before_any_grammar_is_loaded():
    code = "import gramlog; print(gramlog.Tree('S', ['a']).draw('dot'))"
    assert b"n0 -> n1" in subprocess.check_output([sys.executable, "-c", code])


def test_the_picture_in_the_manual_is_what_the_code_draws():
    saved = (Path(__file__).parents[3] / "docs" / "tree.svg").read_text(encoding="utf-8")
    assert saved == best("questions", "who will eat the pie", "xbar").draw("svg") + "\n"
