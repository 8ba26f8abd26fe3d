"""PDF and PNG."""

import struct
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import program

import gramlog
from gramlog import GramlogError, Tree

pytest.importorskip("typst")


def pages(path):
    run = subprocess.run([program("pdftotext"), path, "-"], capture_output=True, check=True)
    return run.stdout.decode().split("\f")[:-1]


def test_a_pdf_has_real_text_and_a_page_for_each_tree(cli):
    words = ["ʃəʔ", "кот", "λόγος", "#panic()", "$x$", "<b>&", '"\\']
    gramlog.draw([Tree("S", words), "[DP_i Kim]"], output="a.pdf")
    first, second = pages("a.pdf")
    assert sorted(first.split()) == sorted(["S", *words])
    assert "Kim" in second
    assert b"/Subtype/Image" not in Path("a.pdf").read_bytes().replace(b" ", b"")


def test_a_png_is_as_large_as_its_picture_at_600_dots_an_inch():
    tree = Tree("S", ["tea"])
    png, pixels = tree.draw("png"), int(tree.draw("svg").split('width="')[1].split('"')[0])
    assert struct.unpack(">I", png[16:20])[0] == pytest.approx(pixels * 11 / 16 / 72 * 600, abs=1)
    assert struct.unpack_from(">I", png, png.index(b"pHYs") + 4)[0] == round(600 / 0.0254)


@pytest.mark.parametrize(
    ("line", "text"),
    [
        (["parse", "english", "Kim barks", "--weights"], "weight"),
        (["parse", "english", "Kim barks", "--forest"], "S[0:2]"),
        (["parse", "english", "Kim barks", "--decode", "max-brackets"], "barks"),
        (["parse", "combinatory", "Kim slept"], "S\\NP"),
        (["parse", "bilexical", "we eat soup", "--tree", "dependencies"], "soup"),
        (["steps", "questions", "who laugh -s"], "merge3"),
        (["check", "plurals"], "12"),
    ],
)
def test_every_picture_prints(cli, line, text):
    assert cli(*line, "-o", "a.PDF").status == 0
    assert text in pages("a.PDF")[0]


def test_a_pipe_gets_the_bytes_and_a_terminal_none(cli, monkeypatch):
    command = [sys.executable, "-m", "gramlog", "draw", "[S a]", "--draw", "pdf"]
    assert subprocess.check_output(command) == gramlog.draw("[S a]", "pdf")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    status, out, err = cli("draw", "[S a]", "--draw", "png")
    assert (status, out, "-o picture.png" in err) == (2, "", True)


@pytest.mark.parametrize("format", ["pdf", "png"])
def test_a_letter_that_no_font_has_is_named(format):
    with pytest.raises(GramlogError, match="no font on this computer has"):
        Tree("S", ["a\U0003fff0"]).draw(format)


def test_the_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    assert "gramlog[pdf]" in cli("parse", "english", "Kim barks", "-o", "a.pdf").err
    assert not Path("a.pdf").exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (["draw", "[S a]", "--draw", "svg", "-o", "a.pdf"], "no name for a picture in svg"),
        (["draw", "[S a]", "-o", "a.jpg"], "not .jpg"),
        (["draw", "[S" + " [X a]" * 3000 + "[X a " * 60 + "]" * 61, "-o", "a.png"], "too large"),
        (["parse", "english", "Kim barks", "--json", "--draw", "png"], "not PDF or PNG"),
        (["accepts", "english", "Kim barks", "-o", "a.pdf"], "not PDF or PNG"),
    ],
)
def test_what_cannot_be_printed(cli, line, message):
    status, _, err = cli(*line)
    assert (status, message in err, list(Path().iterdir())) == (2, True, [])


@pytest.mark.parametrize("name", ["old.svg", "old.pdf", "old.png"])
def test_a_rejected_sentence_leaves_the_old_picture(cli, name):
    Path(name).write_text("kept")
    assert cli("parse", "english", "dog the", "-o", name).status == 1
    assert [(each.name, each.read_text()) for each in Path().glob("*old*")] == [(name, "kept")]
