"""The pages on Python and the REPL name all that is public and nothing else, and are true."""

import dataclasses
import inspect
import io
import re
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

import gramlog
import gramlog.kb
from gramlog.cli.options import GrammarFile
from gramlog.cli.repl.commands import COMMANDS as REPL_COMMANDS
from gramlog.cli.repl.dispatch import enter
from gramlog.cli.repl.draft import Draft
from gramlog.cli.repl.session import Session

DOCS = Path(__file__).resolve().parents[2] / "docs"
PUBLIC = {name: getattr(home, name) for home in (gramlog, gramlog.kb) for name in home.__all__}


def read(page):
    return (DOCS / page).read_text(encoding="utf-8")


def section(text, heading):
    found = re.search(rf"(?ms)^{heading}\n(.*?)(?=^#{{1,{heading.count('#')}}} [A-Za-z]|\Z)", text)
    assert found, f"there is no section {heading}"
    return found[1]


def quoted(text):
    return re.findall(r"`([^`\n]+)`", re.sub(r"(?s)```.*?```", "", text))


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
