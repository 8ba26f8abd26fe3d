"""The reference names each command, flag and JSON key, and nothing else."""

import re
import shlex
from pathlib import Path

import pytest

from gramlog.cli.app import commands
from gramlog.cli.help import usage

DOCS = Path(__file__).resolve().parents[3] / "docs"
COMMANDS = commands()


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
