"""A room imports only those below it, and no modules import each other in a circle."""

import re
import tomllib
from pathlib import Path

import pytest

from gramlog.base.graphs import components

ROOT = Path(__file__).resolve().parents[1]
BELOW = {
    "base": set(),
    "kb": {"base"},
    "grammars": {"base"},
    "compiler": {"base", "kb", "grammars"},
    "solvers": {"base", "kb", "grammars", "compiler"},
    "learning": {"base", "kb", "grammars", "compiler", "solvers"},
    "frontend": {"base", "kb", "grammars", "compiler", "solvers", "learning"},
}

# Text, not syntax trees, so that it sees Cython, and imports within functions or for types alone.
FROM = re.compile(r"^\s*from\s+(gramlog[\w.]*)\s+c?import\s+(\([^)]*\)|.*)", re.MULTILINE)
PLAIN = re.compile(r"""(?:^\s*c?import\s+|import_module\(\s*f?["'])(gramlog(?:\.\w+)*)""", re.M)
RELATIVE = re.compile(r"^\s*from\s+\.", re.MULTILINE)


def module_of(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return ".".join(["gramlog", *(part for part in parts if part not in ("frontend", "__init__"))])


def room_of(module):
    name = f"{module}.".split(".")[1]
    return name if name in BELOW else "frontend"


SOURCES = {}  # a Cython module has up to three files
for room in BELOW:
    for path in sorted((ROOT / room).rglob("*")):
        if path.suffix in (".py", ".pyi", ".pyx", ".pxd"):
            name = module_of(path)
            SOURCES[name] = SOURCES.get(name, "") + path.read_text(encoding="utf-8")


def imported(text, modules):
    found = set(PLAIN.findall(text))
    for package, names in FROM.findall(text):
        inner = (f"{package}.{name}" for name in re.findall(r"(\w+)(?: as \w+)?", names))
        found |= {module if module in modules else package for module in inner}
    return found


def forbidden(room, text):
    return {room_of(module) for module in imported(text, SOURCES)} - BELOW[room] - {room}


def circles(sources):
    uses = {name: imported(text, sources) & sources.keys() for name, text in sources.items()}
    return [sorted(group) for group in components(uses, uses.__getitem__) if len(group) > 1]


def test_every_package_is_a_room():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    assert set(settings["tool"]["setuptools"]["package-dir"].values()) == set(BELOW)


@pytest.mark.parametrize("room", BELOW)
def test_nothing_imports_upward(room):
    modules = [module for module in SOURCES if room_of(module) == room]
    assert modules
    for module in modules:
        assert not forbidden(room, SOURCES[module]), module
        assert not RELATIVE.search(SOURCES[module]), module


def test_only_the_entry_point_imports_the_command_line():
    users = {
        module
        for module, text in SOURCES.items()
        if not module.startswith("gramlog.cli")
        and any(used.startswith("gramlog.cli") for used in imported(text, SOURCES))
    }
    assert users == {"gramlog.__main__"}


def test_no_modules_import_each_other():
    assert circles(SOURCES) == []


@pytest.mark.parametrize(
    ("room", "line", "found"),
    [
        ("kb", "from gramlog.grammars.tree import Tree", {"grammars"}),
        ("grammars", "from gramlog import kb", {"kb"}),
        ("solvers", "    import gramlog", {"frontend"}),
        ("solvers", "from gramlog.forest import Forest", {"frontend"}),
        ("kb", "from gramlog.solvers.forest.wide cimport Wide", {"solvers"}),
        ("learning", 'module = import_module(f"gramlog.cli.{name}")', {"frontend"}),
        ("compiler", "from gramlog.kb import Program", set()),
    ],
)
def test_an_upward_import_is_noticed(room, line, found):
    assert forbidden(room, line) == found


def test_a_circle_is_noticed():
    sources = {
        "gramlog.a": "from gramlog import (\n    b,\n)",
        "gramlog.b": "def f():\n    from gramlog.c import g",
        "gramlog.c": "if TYPE_CHECKING:\n    import gramlog.a",
        "gramlog.d": "from gramlog.a import f",
    }
    assert circles(sources) == [["gramlog.a", "gramlog.b", "gramlog.c"]]
