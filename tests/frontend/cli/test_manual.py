"""docs/commands.md is what the commands declare, and docs/json.md is what they print."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

from gramlog.cli.catalogue import MODULES
from gramlog.cli.description import parameters_of

DOCS = Path(__file__).resolve().parents[3] / "docs"
FLAGS = {
    name: {flag for each in parameters_of(name) for flag, _ in each.flags()} for name in MODULES
}
FILES = {
    "trees": "(S (NP (N tea)) (VP (V steams)))",
    "right.txt": "tea/N steams/V",
    "wrong.txt": "tea/N steams/N",
    "items.csv": "Item,sentence\n1,Kim barks\n",
    "bad.suite": "* Kim barks",
    "tiny.brill": "%unknown N",
    "p.dl": "p(1) [1/2]. q(X) :- p(X).",
    "goals.dl": "p(1). ?- p(1). ?- p(2).",
}
# Between them, the calls for a section of json.md print each of its keys.
CALLS = {
    "parse": [
        "parse bilexical 'they eat soup' --tree dependencies --draw text --trace",
        "parse english -i items.csv --forest",
        "parse english -i items.csv --max-facts 1",
    ],
    "accepts": ["accepts english 'The dog'", "accepts lambek 'Kim Kim'"],
    "score": ["score english 'Kim barks' --semiring counting"],
    "repair": ["repair english Kim"],
    "grammars": ["grammars copy"],
    "test": ["test english bad.suite"],
    "check": ["check leaky", "check inflection"],
    "generate, complete": ["generate english -k 1", "complete english 'Kim _' -k 1"],
    "compare": ["compare copy anbncn --max-length 2"],
    "surprisal": ["surprisal english 'Kim barks' --entropy --memory top-down"],
    "next": ["next english Kim"],
    "entropy": ["entropy english"],
    "steps": [
        "steps english 'Kim barks' --search --beam 0.001",
        "steps questions 'who will eat the pie' --draw text",
    ],
    "apply": ["apply plurals bʌs+z --trace"],
    "tag": ["tag tiny.brill tea -k 1 --posteriors"],
    "interpret": [
        "interpret planets 'which planets have no moon' --model planets --steps --datalog"
    ],
    "entails": ["entails monotonicity 'no dog runs' 'no pug runs'"],
    "prove": ["prove 'a/b, b => a'"],
    "translate": ["translate english_japanese 'Kim read a book'"],
    "align": ["align english_japanese 'Kim read a book ||| Kimu ga hon o yonda'"],
    "search": ["search 'root(X)' trees", "search 'root(X)' trees --total"],
    "train": ["train english items.csv --rounds 1 -o out"],
    "eval": ["eval trees trees --by-label --by-sentence", "eval right.txt wrong.txt"],
    "query, run": [
        "query english grammatical -i items.csv --why",
        "run p.dl --semiring inside",
        "run p.dl 'q(X)' --semiring tropical -k 1",
        "run p.dl 'q(X)' --why",
        "run p.dl 'q(X)' --uses",
        "run goals.dl",
    ],
}


def read(page):
    return (DOCS / page).read_text(encoding="utf-8")


def quoted(text):
    return re.findall(r"`([^`\n]+)`", re.sub(r"(?s)```.*?```", "", text))


def test_the_command_reference_is_up_to_date():
    page = runpy.run_path(str(DOCS / "write_commands.py"))["page"](read("commands.md"))
    assert read("commands.md") == page, "regenerate it: python docs/write_commands.py"


def test_the_reference_has_every_command_and_flag_and_no_other():
    page = read("commands.md")
    assert re.findall(r"(?m)^### ([a-z]+)$", page) == list(MODULES)
    named = {flag for span in quoted(page) for flag in re.findall(r"(?<!\S)--?[a-z][\w-]*", span)}
    assert named - {"--help", "--install-completion", "-m"} == set().union(*FLAGS.values())


def keys_of(value):
    """Variables, words and labels are keys too, but are not the command's own."""
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item)}
    if not isinstance(value, dict):
        return set()
    inner = [item for key, item in value.items() if key != "suggestions"]
    return {key for key in value if key.islower()} | keys_of(inner)


def described_keys():
    """Give the keys of each section, and under "" those of the opening."""
    parts = ["", *re.split(r"(?m)^### (.*)", read("json.md"))]
    return {
        title: {span for span in quoted(text) if span.isidentifier()}
        for title, text in zip(parts[::2], parts[1::2], strict=True)
    }


def test_each_command_that_prints_json_has_its_keys_described():
    assert described_keys().keys() - {""} == CALLS.keys()
    called = {line.split()[0] for lines in CALLS.values() for line in lines}
    assert called == {name for name in MODULES if "--json" in FLAGS[name]}


@pytest.mark.parametrize("title", CALLS)
def test_the_json_keys_are_those_described(cli, title):
    for name, text in FILES.items():
        Path(name).write_text(text)
    described = described_keys()
    printed = keys_of([cli(*shlex.split(line), "--json").records for line in CALLS[title]])
    assert printed - described[""] == described[title] - described[""]
    assert described[title] <= printed
