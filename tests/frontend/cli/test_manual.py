"""The references name all that is public and nothing else, and the REPL's sessions are real."""

import dataclasses
import inspect
import io
import re
import shlex
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

import gramlog
import gramlog.kb
from gramlog.cli.app import commands
from gramlog.cli.help import usage
from gramlog.cli.options import GrammarFile
from gramlog.cli.repl.commands import COMMANDS as REPL_COMMANDS
from gramlog.cli.repl.dispatch import enter
from gramlog.cli.repl.draft import Draft
from gramlog.cli.repl.session import Session

DOCS = Path(__file__).resolve().parents[3] / "docs"
COMMANDS = commands()
PUBLIC = {name: getattr(home, name) for home in (gramlog, gramlog.kb) for name in home.__all__}


def read(page):
    return (DOCS / page).read_text(encoding="utf-8")


def section(text, heading):
    found = re.search(rf"(?ms)^{heading}\n(.*?)(?=^#{{1,{heading.count('#')}}} [A-Za-z]|\Z)", text)
    assert found, f"there is no section {heading}"
    return found[1]


def quoted(text):
    return re.findall(r"`([^`\n]+)`", re.sub(r"(?s)```.*?```", "", text))


def flags_in(text):
    return {flag for span in quoted(text) for flag in re.findall(r"(?<!\S)--?[a-z][\w-]*", span)}


def flags_of(command):
    options = (each for each in command.params if each.param_type_name == "option")
    return {flag for option in options for flag in (*option.opts, *option.secondary_opts)}


def keys_of(value):
    """Variables, words and labels are keys too, but are not the command's own."""
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item)}
    if not isinstance(value, dict):
        return set()
    inner = [item for key, item in value.items() if key != "suggestions"]
    return {key for key in value if key.islower()} | keys_of(inner)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_and_flag_is_described(name):
    page = read("commands.md")
    own, shared = section(page, f"### {name}"), section(page, "## What all commands share")
    assert " ".join(["gramlog", name, *usage(COMMANDS[name])[:-1]]) in quoted(own)
    assert f"[{name}](#{name})" in page
    assert flags_of(COMMANDS[name]) - flags_in(shared) - flags_in(own) == set()
    assert flags_in(own) - flags_of(COMMANDS[name]) == set()


def test_no_shared_flag_is_described_that_does_not_exist():
    existing = {flag for command in COMMANDS.values() for flag in flags_of(command)}
    described = flags_in(section(read("commands.md"), "## What all commands share"))
    assert described - existing == {"--install-completion", "--show-completion"}


@pytest.mark.parametrize("name", [n for n in COMMANDS if "--json" in flags_of(COMMANDS[n])])
def test_the_json_keys_are_described(cli, name):
    own = section(read("commands.md"), f"### {name}")
    Path("trees").write_text("(S (NP (N tea)) (VP (V steams)))")
    Path("tiny.brill").write_text("%unknown N")
    Path("flap.foma").write_text("regex t -> d || a _ a ;")
    unshown = {"run": "- --why", "train": "english -o out", "eval": "trees trees"}
    unshown["search"] = "'root(_)' trees"
    line = unshown.get(name) or re.search(rf"(?m)^\$ gramlog {name} (.*)", own)[1]
    stdin = "p(1). ?- p(1)." if name == "run" else "Kim barks"
    records = cli(name, *shlex.split(line), "--json", stdin=stdin).records
    own += section(read("commands.md"), "### query") if name == "run" else ""
    assert records
    assert keys_of(records) - set(quoted(own)) == set()


def call_of(name, function):
    """Write `name(a, *, b)`: a signature without its types and defaults."""
    bare = [
        each.replace(annotation=each.empty, default=each.empty)
        for each in inspect.signature(function).parameters.values()
        if each.name != "self" and not each.name.startswith("_")
    ]
    return f"{name}{inspect.Signature(bare)}"


def members_of(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith("gramlog")]
    ours = [base for base in ours if base is cls or base not in PUBLIC.values()]
    names = {name for base in ours for name in vars(base)}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    for name in names:
        if not name.startswith("_"):
            member = getattr(cls, name, None)
            yield (
                call_of(name, member)
                if inspect.isfunction(member) or inspect.ismethod(member)
                else name
            )


def test_each_public_function_is_described_with_its_parameters():
    described = set(quoted(read("python.md")))
    functions = {name: value for name, value in PUBLIC.items() if not inspect.isclass(value)}
    assert {call_of(name, value) for name, value in functions.items()} - described == set()


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isclass(PUBLIC[name])])
def test_each_public_class_is_described_with_its_members(name):
    described = set(quoted(section(read("python.md"), f"### {name}")))
    members = set(members_of(PUBLIC[name]))
    assert members - described == set()
    calls = {span for span in described if re.fullmatch(r"\w+\([a-z_*, ]*\)", span)} - {"str()"}
    assert calls - members <= {call_of(name, PUBLIC[name].__init__)}


def test_nothing_private_is_described():
    page = read("python.md")
    tables = "".join(re.findall(r"(?m)^\| function \|.*\n((?:\|.*\n)+)", page))
    names = re.findall(r"(?m)^### (\w+)", page) + re.findall(r"(?m)^\| `(\w+)\(", tables)
    assert sorted(names) == sorted(PUBLIC)


def test_each_command_of_the_repl_is_described():
    described = quoted(section(read("repl.md"), "## Commands"))
    typed = {f":{name} {each.argument}".strip() for name, each in REPL_COMMANDS.items()}
    assert typed - set(described) == set()


class Screen(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize("page", ["tutorial.md", "repl.md"])
def test_the_sessions_that_the_manual_shows_are_real(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    for name, text in re.findall(r"(?ms)^```\w+ file=(\S+)\n(.*?)^```", read(page)):
        Path(name).write_text(text, encoding="utf-8")
    pattern = r"(?ms)^```text session\n\$ gramlog repl (\S+)\n(.*?)^```"
    ((grammar, shown),) = re.findall(pattern, read(page))
    session, prompt = (
        Session(Draft.open(GrammarFile(grammar=grammar), {})),
        Path(grammar).stem + "> ",
    )
    with redirect_stdout(Screen()) as screen, redirect_stderr(screen):
        for line in shown.splitlines():
            if line.startswith(prompt):
                print(line)
                enter(session, line.removeprefix(prompt))
    assert screen.getvalue() == shown
