"""A result arrives whole or not at all, and no word of it is taken for a command."""

import gzip
import json
import os
import subprocess
import sys
from pathlib import Path
from xml.dom import minidom

import nltk
import pytest

import gramlog
from gramlog.cli.app import commands

posix = pytest.mark.skipif(os.name != "posix", reason="limits and terminals are those of POSIX")


def test_every_command_but_the_repl_takes_an_output():
    lacking = [n for n, c in commands().items() if not any("-o" in p.opts for p in c.params)]
    assert lacking == ["repl"]


@pytest.mark.parametrize(
    "line",
    [
        ["accepts", "english", "the dog"],
        ["parse", "english", "Kim barks", "--json"],
        ["generate", "english", "-n", "3"],
        ["grammars"],
    ],
)
def test_the_file_has_what_would_have_been_printed(cli, line):
    status, out, err = cli(*line)
    assert cli(*line, "-o", "result") == (status, "", err)
    assert Path("result").read_text(encoding="utf-8") == out != ""


def test_a_failure_leaves_the_old_file(cli):
    Path("result").write_text("old")
    assert cli("accepts", "english", "-o", "result", stdin="Kim barks\n" * 900 + "\1\n").status == 2
    assert Path("result").read_text() == "old"
    assert os.listdir() == ["result"]  # noqa: PTH208


@pytest.mark.parametrize(
    ("line", "is_refused"),
    [
        ("surprisal g -i lines -o ./lines", True),
        ("parse g -i lines --html lines", True),
        ("parse g a --html new -o new", True),
        ("compile g -o g", True),
        ("train g lines -o lines", True),
        ("train g lines --checkpoint new -o new", True),
        ("induce trees -o trees", True),
        ("train g lines -o g", False),
        ("transform g cnf -o cnf", False),
        ("normalize g -o g", False),
        ("treebank trees -o trees", False),
    ],
)
def test_only_a_new_version_takes_the_place_of_an_input(cli, line, is_refused):
    files = {"g": "S -> 'a' [2]", "lines": "a", "trees": "(S-1 (A a))", "cnf": "old"}
    for name, text in files.items():
        Path(name).write_text(text)
    status, _, err = cli(*line.split())
    assert (status, "would overwrite" in err) == (2 * is_refused, is_refused)
    assert ({path.name: path.read_text() for path in Path().iterdir()} == files) == is_refused


def test_the_suffix_is_heeded_before_the_work(cli):
    assert cli("train", "english", "-o", "g.xlsx", stdin="Kim barks").err.count("\n") == 1
    cli("accepts", "english", "Kim barks", "-o", "result.json")
    assert json.loads(Path("result.json").read_text())["accepted"]


@posix
@pytest.mark.parametrize(("unbuffered", "to"), [("1", "> out"), ("", "> out"), ("1", "-o out")])
def test_a_short_write_is_an_error(tmp_path, unbuffered, to):
    script = f'ulimit -f 1; "$0" -B -m gramlog compile english {to}'
    done = subprocess.run(
        ["sh", "-c", script, sys.executable],
        cwd=tmp_path,
        env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 2
    assert "cannot write" in done.stderr
    assert len(list(tmp_path.iterdir())) == (to == "> out")


@pytest.mark.parametrize(
    "line",
    [["generate"], ["parse", "a\x1b[2J\x9b"], ["next", ""], ["accepts", "\x1b[2J"], ["compile"]],
)
def test_a_terminal_gets_control_characters_spelt_out(cli, monkeypatch, line):
    Path("g.pcfg").write_text('S -> $"a\\u001b[2J\\u009b" [1]\n')
    assert "\x1b" in cli("generate", "g.pcfg").out  # a pipe gets the word itself
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    _, out, err = cli(line[0], "g.pcfg", *line[1:])
    assert "[2J" in out
    assert not {"\x1b", "\x9b"} & set(out + err)


def test_messages_and_json_hold_no_control_character(cli):
    assert "\\x1b" in cli("parse", "english", "--\x1b").err
    assert "\\x1b" in cli("parse", "\x1b.cfg", "a").err
    out = cli("accepts", "english", "\x9b\x7f", "--json").out
    assert out.isascii()
    assert json.loads(out)["sentence"] == "\x9b\x7f"


@pytest.mark.parametrize(
    "flags", [[], ["-k", "2", "--weights"], ["--forest"], ["--trace"], ["--decode", "max-brackets"]]
)
def test_many_sentences_make_one_picture(cli, flags):
    out = cli("parse", "english", "--draw", "svg", *flags, stdin="Kim barks\nzz\nSam sleeps\n").out
    texts = minidom.parseString(out).getElementsByTagName("text")
    assert {"Kim", "Sam"} <= {text.firstChild.data for text in texts}


@pytest.mark.parametrize(
    ("name", "start"), [("t.svg", "<svg"), ("t.tex", "\\begin"), ("t.dot", "di")]
)
def test_the_suffix_names_the_picture_and_a_trace_stays_out_of_it(cli, name, start):
    assert cli("parse", "english", "Kim barks", "--trace", "-o", name).err
    assert Path(name).read_text(encoding="utf-8").startswith(start)


def test_a_tiny_weight_has_an_exponent_except_for_nltk():
    grammar = gramlog.loads("S -> 'a' [2.5e-300] | 'b' [0.00001] | 'c' [1]")
    assert "[2.5e-300]" in grammar.dumps()
    assert "[0.00001]" in grammar.dumps()
    assert gramlog.loads(grammar.dumps()) == grammar
    with pytest.warns(gramlog.GramlogWarning, match="round"):
        for_nltk = grammar.normalize(decimals=True).dumps()
    assert nltk.PCFG.fromstring(for_nltk).productions()[0].prob() < 1e-29


@pytest.mark.parametrize(
    ("line", "name"),
    [
        (["parse", "english", "Kim barks"], "out"),
        (["parse", "english", "Kim barks"], "out.json"),
        (["parse", "english", "Kim barks"], "out.svg"),
        (["surprisal", "english", "Kim barks"], "out.tsv"),
        (["normalize", "leaky"], "out.pcfg"),
    ],
)
def test_a_name_that_ends_in_gz_is_packed(cli, line, name):
    assert cli(*line, "-o", name) == cli(*line, "-o", f"{name}.gz") == (0, "", "")
    assert gzip.decompress(Path(f"{name}.gz").read_bytes()) == Path(name).read_bytes()


def test_a_packed_file_is_written_whole_or_not_at_all(cli):
    assert cli("parse", "english", "Kim barks", "--tree", "xbar", "-o", "out.gz").status == 2
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("line", "name", "text"),
    [
        (["parse", "english"], "in.txt", "Kim barks\n\nSam barks\n"),
        (["score", "english", "--json"], "in.tsv", "item\tsentence\n1\tKim barks\n"),
        (["apply", "inflection", "--up"], "in.txt", "flies\n"),
    ],
)
def test_packed_input_is_read_as_plain_input_is(cli, line, name, text):
    Path(name).write_text(text)
    Path(f"{name}.gz").write_bytes(packed := gzip.compress(text.encode()))
    plain = cli(*line, "-i", name)
    assert (plain.status, plain) == (0, cli(*line, "-i", f"{name}.gz"))
    Path("cut.gz").write_bytes(packed[:-12])
    status, _, err = cli(*line, "-i", "cut.gz")
    assert (status, "cannot unpack cut.gz" in err) == (2, True)
