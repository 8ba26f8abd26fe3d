"""What holds for every command, so that each new one is held to it too."""

import ast
import dataclasses
import pkgutil
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest

import gramlog
import gramlog.cli
from gramlog.cli.app import commands
from gramlog.cli.description import choices, parameters_of

COMMANDS = commands()
TWO_SENSES = {"--model"}  # a kind of statistical model for induce, a logician's for interpret


def flags_of(name):
    options = (each for each in COMMANDS[name].params if each.param_type_name == "option")
    return {flag: option for option in options for flag in option.opts}


def examples_in(page):
    return re.search(r"\nExamples?:(.*\n(?:  .*\n)*)", page)[1].strip().split("\n  ")


def test_every_command_is_in_the_catalogue():
    defined = [
        node.args[0].value
        for path in Path(gramlog.cli.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "command"
    ]
    assert sorted(defined) == sorted(COMMANDS)


def test_the_overview_has_one_line_for_each_command(cli):
    status, page, _ = cli("--help")
    assert status == 0
    for name, command in COMMANDS.items():
        summary = command.help.partition("\n")[0]
        assert re.search(rf"(?m)^  {name} +{re.escape(summary)}$", page), name


def test_the_overview_fits_two_screens(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    lines = cli("--help").out.splitlines()
    assert len(lines) <= 2 * 24
    assert max(map(len, lines)) <= 80


def test_each_flag_is_declared_once_and_so_means_the_same_everywhere():
    declarations = defaultdict(set)
    for name in COMMANDS:
        for parameter in parameters_of(name):
            for flag, _ in parameter.flags():
                declarations[flag].add((parameter.info, parameter.kind))
    assert {flag for flag, found in declarations.items() if len(found) > 1} == TWO_SENSES


@pytest.mark.parametrize("name", COMMANDS)
def test_help_explains_every_argument_and_flag(cli, name):
    status, page, _ = cli(name, "--help")
    assert (status, page) == (0, cli(name, "-h").out) == cli("help", name)[:2]
    assert re.match(rf"Usage: gramlog {name}( [A-Z.]+| \[[A-Z.]+\])+\n", page)
    for parameter in COMMANDS[name].params:
        assert re.fullmatch(r"\S.*\.", parameter.help or ""), parameter.name
    for flag in flags_of(name):
        assert re.search(rf"(?m)^  (\S+, )?{flag}\b", page), flag


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_the_examples_in_help_run(cli, name):
    examples = examples_in(cli(*name.split(), "--help").out)
    assert any(f"gramlog {name}" in example for example in examples)
    for example in examples:
        before = files_here()
        status, out, err = run_in_shell(cli, example)
        assert status in (0, 1), example
        assert not re.search(r"(?m)^gramlog: (?!warning|note)|Traceback", err), example
        assert out or files_here() != before, example


def files_here():
    return {path: path.stat().st_mtime_ns for path in Path().iterdir()}


def run_in_shell(cli, line):
    """The shell feeds the call of gramlog that ends a line, which runs faster in this process."""
    feed, _, last = line.rpartition(" | gramlog ")
    call = last if feed else line.removeprefix("gramlog ")
    unquoted = re.sub(r"""'[^']*'|"[^"$`\\]*\"""", "", call)
    if (not feed and call == line) or re.search(r"[|&;<>$`*?\\(]", unquoted):
        return _bash(line)
    typed = ":help\n" if call.startswith("repl ") else ""  # it answers only what it is asked
    status, text, err = _bash(feed) if feed else (0, typed, "")
    assert status == 0, err
    return cli(*shlex.split(call), stdin=text)


def _bash(line):
    script = f'set -o pipefail; gramlog() {{ {shlex.quote(sys.executable)} -m gramlog "$@"; }}; '
    done = subprocess.run(["bash", "-c", script + line], input="", capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("name", COMMANDS)
def test_whatever_reads_sentences_can_lower_and_tokenize_them(name):
    reads = {each.name for each in COMMANDS[name].params} & {"sentence", "input", "suite", "corpus"}
    assert not reads or {"--lower", "--tokenize"} <= flags_of(name).keys()


@pytest.mark.parametrize(
    "line",
    [
        "accepts english {}",
        "parse english {}",
        "score english {}",
        "query english 'word(W,I,J)' {}",
        "compile english --sentence {}",
        "surprisal english {}",
        "repair english {}",
        "next english {}",
    ],
)
def test_a_sentence_as_people_type_it(cli, line):
    typed = cli(*shlex.split(line.format("'The dog chased Kim.'")), "--lower", "--tokenize")
    plain = cli(*shlex.split(line.format("'the dog chased Kim'")))
    assert typed.status == plain.status == 0
    assert typed.out.replace("The dog chased Kim.", "the dog chased Kim") == plain.out


def test_a_suite_as_people_type_it(cli):
    suite = "The dog barks.\n* Dog the barks!\n"
    assert cli("test", "english", "-", "--lower", "--tokenize", stdin=suite).status == 0
    assert cli("test", "english", "-", stdin=suite).status == 1


@pytest.mark.parametrize("limit", [field.name for field in dataclasses.fields(gramlog.Limits)])
def test_every_limit_has_the_flag_that_its_message_names(cli, monkeypatch, limit):
    flag = re.search(r"--max-[\w-]+", str(gramlog.Limits().reached(limit)))[0]
    given, load = [], gramlog.load
    monkeypatch.setattr(gramlog, "load", lambda *a, **k: given.append(k) or load(*a, **k))
    assert cli("compile", "copy", flag, 1234).status == 0
    assert given[0]["limits"] == gramlog.Limits(**{limit: 1234})


def test_a_grammar_on_standard_input(cli):
    text = cli("grammars", "questions").out
    assert cli("compile", "-", "--to", "mcfg", stdin=text) == cli(
        "compile", "questions", "--to", "mcfg"
    )
    assert cli("parse", "-", "a", stdin="S -> 'a'".encode("utf-16")) == (0, "(S a)\n", "")


@pytest.mark.parametrize(
    ("command", "flag", "home"),
    [
        ("parse", "engine", "kb.engine:ENGINES"),
        ("parse", "strategy", "compiler.strategies:STRATEGIES"),
        ("steps", "method", "solvers.steps.triggers:METHODS"),
        ("induce", "model", "induced_models:MODELS"),
        ("induce", "estimator", "learning.markov.ngrams:ESTIMATORS"),
        ("treebank", "form", "learning.treebanks.writing:FORMS"),
    ],
)
def test_a_flag_offers_the_choices_that_its_room_has(command, flag, home):
    """The flag lists them again, as importing the room would slow every start."""
    (parameter,) = (each for each in parameters_of(command) if each.name == flag)
    assert set(choices(parameter)) == set(pkgutil.resolve_name(f"gramlog.{home}"))


def test_version(cli):
    assert cli("--version") == (0, f"gramlog {gramlog.__version__}\n", "")


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("acc", ["accepts"]),
        ("parse lea", ["leaky", "lean.cfg"]),
        ("parse mi", []),
        ("parse english --tok", ["--tokenize"]),
        ("parse english --engine p", ["pydatalog"]),
        ("grammars leak", ["leaky"]),
    ],
)
def test_shell_completion(cli, monkeypatch, typed, offered):
    Path("lean.cfg").touch()
    Path("mine.cfg").touch()  # the shell offers it, when gramlog offers nothing
    monkeypatch.setenv("_GRAMLOG_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"gramlog {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert sorted(cli().out.split()) == sorted(offered)
