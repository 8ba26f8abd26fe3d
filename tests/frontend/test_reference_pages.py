"""The pages on Python and the REPL name all that is public and nothing else, and are true."""

import ast
import dataclasses
import inspect
import io
import re
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

import gramlog
import gramlog.kb
from gramlog.cli.catalogue import MODULES
from gramlog.cli.options import GrammarFile
from gramlog.cli.repl.commands import COMMANDS as REPL_COMMANDS
from gramlog.cli.repl.dispatch import enter
from gramlog.cli.repl.draft import Draft
from gramlog.cli.repl.session import Session

DOCS = Path(__file__).resolve().parents[2] / "docs"
PUBLIC = {name: getattr(home, name) for home in (gramlog, gramlog.kb) for name in home.__all__}
CLASSES = [name for name, value in PUBLIC.items() if inspect.isclass(value)]
ATTRIBUTES = {  # those that only instances have
    "AnswerTable": "variables",
    "Automaton": "arcs initial final",
    "GramlogError": "message file line column",
    "Transducer": "name",
}


def read(page):
    return (DOCS / page).read_text(encoding="utf-8")


def section(text, heading):
    found = re.search(rf"(?ms)^{heading}\n(.*?)(?=^#{{1,{heading.count('#')}}} [A-Za-z]|\Z)", text)
    assert found, f"there is no section {heading}"
    return found[1]


def quoted(text):
    return re.findall(r"`([^`\n]+)`", re.sub(r"(?s)```.*?```", "", text))


def members_of(cls):
    """Give its own public members. Those of a public parent are listed with the parent."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("gramlog")]
    ours = [base for base in ours if base is cls or base not in PUBLIC.values()]
    names = {name for base in ours for name in vars(base)} | fields_of(cls)
    names.discard("ndim")  # it is there for pandas, as __array__ is for numpy
    return {name for name in names if not name.startswith("_")}


def fields_of(cls):
    """Give the members that can have no docstring of their own."""
    slots = {name for name, each in inspect.getmembers(cls) if inspect.ismemberdescriptor(each)}
    names = {*slots, *getattr(cls, "_fields", ()), *ATTRIBUTES.get(cls.__name__, "").split()}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    return {name for name in names if not name.startswith("_")}


def rows_of(heading):
    """Give the quoted names in each cell of the tables with this first heading."""
    tables = re.findall(rf"(?m)^\| {heading} \|.*\n.*\n((?:\|.*\n)+)", read("python.md"))
    return [list(map(quoted, row.split(" | "))) for row in "".join(tables).splitlines()]


def test_the_index_has_every_public_name_once_and_nothing_private():
    names = [name for row in (*rows_of("functions"), *rows_of("class")) for name in row[0]]
    assert sorted(names) == sorted(PUBLIC)


@pytest.mark.parametrize("name", CLASSES)
def test_the_index_has_just_the_members_of_a_class(name):
    [members] = [row[-1] for row in rows_of("class") if row[0] == [name]]
    assert sorted(members) == sorted(members_of(PUBLIC[name]))


def test_the_tour_uses_nothing_private():
    page = read("python.md")
    assert set(re.findall(r"\bgramlog\.(\w+)", page)) - {"kb", "__all__"} <= PUBLIC.keys()
    assert not re.search(r"\._[a-z]", page)


def require_described(function):
    """The tour explains the keywords that many calls share."""
    text = function.__doc__ or ""
    shared = {name for row in rows_of("keyword") for name in row[0]}
    parameters = inspect.signature(function).parameters.values()
    optional = {each.name for each in parameters if each.default is not each.empty}
    assert text, function
    if not re.search(r"arguments are as for `\w+`", text):
        assert {name for name in optional - shared if not re.search(rf"\b{name}\b", text)} == set()


@pytest.mark.parametrize("name", sorted(PUBLIC.keys() - CLASSES))
def test_a_function_has_a_docstring_with_its_options(name):
    require_described(PUBLIC[name])


@pytest.mark.parametrize(
    ("name", "member"),
    [(name, member) for name in CLASSES for member in sorted(members_of(PUBLIC[name]))],
)
def test_a_member_is_described_for_help(name, member):
    cls = PUBLIC[name]
    if member in fields_of(cls):
        assert f"`{member}`" in cls.__doc__
    elif inspect.isroutine(value := getattr(cls, member)) and callable(value):
        require_described(value)
    else:
        assert value.__doc__


def test_every_class_has_a_docstring_of_its_own():
    """Python makes one up for a dataclass or a named tuple."""
    assert [n for n in CLASSES if (PUBLIC[n].__doc__ or f"{n}(").startswith(f"{n}(")] == []


def test_each_command_has_a_call_of_its_name():
    calls = {*PUBLIC, *(member for name in CLASSES for member in members_of(PUBLIC[name]))}
    renamed = {command: call for [command], [call] in rows_of("command")}
    assert {renamed.get(name, name) for name in MODULES} - calls == {"repl"}
    assert renamed.keys() == {"score", "next", "eval", "treebank", "grammars"}


def test_the_three_lists_of_public_names_agree():
    source = ast.parse(inspect.getsource(gramlog))
    [for_types] = [each for each in source.body if isinstance(each, ast.If)]
    imported = {alias.name: line.module for line in for_types.body for alias in line.names}
    homes = {n: f"gramlog.{home}" for home, names in gramlog._HOMES.items() for n in names.split()}
    assert imported == homes and sorted(homes) == sorted(gramlog.__all__)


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
