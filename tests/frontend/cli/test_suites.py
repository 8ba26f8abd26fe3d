"""The JSON keys, text and exit status of test and grammars."""

from pathlib import Path

import pytest

import gramlog
from gramlog.kb.library import programs

SUITE = "# judgements\nKim barks\n* Kim sleeps\n\n2 : Kim barks\n* Kim\n"


def test_failures_are_listed_with_their_lines(cli):
    Path("mine.suite").write_text(SUITE)
    assert cli("test", "english", "mine.suite") == (
        1,
        'mine.suite:3: expected rejection, found acceptance: "Kim sleeps"\n'
        'mine.suite:5: expected 2 trees, found 1 tree: "Kim barks"\n'
        "2 passed, 2 failed\n",
        "",
    )


def test_the_json_of_a_suite_on_standard_input(cli):
    failures = [
        {"line": 3, "sentence": "Kim sleeps", "expected": "rejected", "found": "accepted"},
        {"line": 5, "sentence": "Kim barks", "expected": 2, "found": 1},
    ]
    outcome = cli("test", "english", "-", "--json", stdin=SUITE)
    assert outcome.records == [{"passed": 2, "failed": 2, "failures": failures}]


def test_the_suite_lies_beside_the_grammar(cli):
    Path("loop.cfg").write_text("S -> S | 'a'")
    Path("loop.suite").write_text("infinite : a\n1 : a\n")
    (record,) = cli("test", "loop.cfg", "--json").records
    assert (record["passed"], record["failures"][0]["found"]) == (1, "infinite")


@pytest.mark.parametrize("name", gramlog.bundled())
def test_each_bundled_grammar_passes_its_suite(cli, name):
    status, out, err = cli("test", name)
    assert (status, err) == (0, "")
    assert out.endswith(" passed, 0 failed\n")


def test_grammars_lists_them_all(cli):
    records = cli("grammars", "--json").records
    described = {record["name"]: record["description"] for record in records}
    assert described.items() >= gramlog.bundled().items()
    others = {"inflection", "plurals", "syllables", *programs()}
    assert described.keys() - gramlog.bundled().keys() == others
    assert {record["format"] for record in records} >= {"cfg", "pcfg", "mcfg", "mg"}
    assert [line.split()[0] for line in cli("grammars").out.splitlines()] == [*described]


def test_grammars_prints_one(cli):
    assert gramlog.loads(cli("grammars", "english").out) == gramlog.load("english")
    (record,) = cli("grammars", "english", "--json").records
    assert record["text"] == cli("grammars", "english").out
