"""The flags of `parse` that draw."""

import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import gramlog

SENTENCE = "Kim saw the dog with a telescope"


@pytest.fixture(scope="module")
def forest():
    return gramlog.load("english").parse(SENTENCE)


def test_a_pipe_gets_brackets_and_a_terminal_a_picture(cli, forest, monkeypatch):
    assert cli("parse", "english", SENTENCE).out == f"{forest.best()}\n"
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    for width in (80, 30):
        monkeypatch.setenv("COLUMNS", str(width))
        assert cli("parse", "english", SENTENCE).out == forest.best().draw(width=width) + "\n"
    assert cli("parse", "english", SENTENCE, "--draw", "brackets").out == f"{forest.best()}\n"
    assert cli("parse", "english", SENTENCE, "--forest").out == forest.draw() + "\n"


@pytest.mark.parametrize("format", ["text", "latex", "dot"])
def test_each_tree_is_drawn(cli, forest, format):
    expected = "\n\n".join(parse.draw(format) for parse in forest) + "\n"
    assert cli("parse", "english", SENTENCE, "--all", "--draw", format).out == expected


def test_the_trees_of_a_sentence_make_one_svg_document(cli):
    out = cli("parse", "english", SENTENCE, "--all", "--weights", "--draw", "svg").out
    labels = [text.text for text in ElementTree.fromstring(out).iterfind(".//{*}text")]
    assert labels.count("telescope") == sum(label.startswith("weight") for label in labels) == 2


def test_json_carries_the_pictures(cli, forest):
    (record,) = cli("parse", "english", SENTENCE, "--json", "--draw", "latex").records
    assert record["parses"][0]["drawing"] == forest.best().draw("latex")
    (record,) = cli("parse", "english", SENTENCE, "--json", "--forest").records
    assert record["forest"] == forest.draw("dot")


def test_the_page_has_the_first_parses_unless_a_flag_chooses(cli, forest):
    assert cli("parse", "english", SENTENCE, "--html", "a.html").out == f"{forest.best()}\n"
    assert Path("a.html").read_text(encoding="utf-8") == forest.html()
    assert cli("parse", "english", SENTENCE, "--html", "-", "-k", 1).out == forest.html(k=1)


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ([SENTENCE, "--forest", "--draw", "latex"], 2, "text, dot or svg"),
        ([SENTENCE, "--html", "missing/a.html"], 2, "missing/a.html"),
        ([SENTENCE, "--html", "-", "--json"], 2, "standard output"),
        (["the the", "--forest"], 1, "rejected"),
        (["the the", "--draw", "svg"], 1, "rejected"),
    ],
)
def test_what_goes_wrong_is_named(cli, flags, status, message):
    outcome = cli("parse", "english", *flags)
    assert outcome.status == status
    assert message in outcome.err
