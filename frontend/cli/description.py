"""What a command's docstring and declarations say of it, for `--help` and for the manual."""

import dataclasses
import inspect
from enum import Enum
from typing import NamedTuple

from gramlog import Limits
from gramlog.cli.declarations import Declared, declared
from gramlog.cli.registry import command_named

_EXAMPLE = "Example: "
_LIMITS = " ".join(f"--max-{each.name.replace('_', '-')}" for each in dataclasses.fields(Limits))

# These flags come after a command's own, under these headings.
GROUPS = {
    "Reading sentences": "--input --column --whole --lower --tokenize --letters --through",
    "Patterns and automata": "--pattern --lattice --symbols --columns",
    "Writing results": "--output --json --csv --keep-formulas",
    "Reading files": "--format --encoding --start --set --no-meanings --skip-bad --lemmas",
    "For one kind of grammar": "--spic --combinators --category-bound --normal-form",
    "Speed": "--jobs --scheduler --strategy --engine --no-cache",
    "Limits": f"{_LIMITS} --budget",
}


class Entry(NamedTuple):
    """An argument or a flag."""

    name: str  # --output
    spelling: str  # -o, --output FILE
    help: str
    default: str  # or "" where there is nothing to say

    @property
    def text(self) -> str:
        return f"{self.help} Default: {self.default}." if self.default else self.help


class Description(NamedTuple):
    usage: str  # the arguments, as in GRAMMAR [SENTENCE]
    summary: str
    paragraphs: list[str]
    examples: list[str]
    arguments: list[Entry]
    flags: list[Entry]  # those that are in no group
    groups: dict[str, list[Entry]]


def describe(command: str) -> Description:
    lines = inspect.cleandoc(command_named(command).__doc__ or "").split("\n")
    examples = [line.removeprefix(_EXAMPLE) for line in lines if line.startswith(_EXAMPLE)]
    prose = "\n".join(line for line in lines if not line.startswith(_EXAMPLE)).strip()
    summary, *paragraphs = (" ".join(each.split()) for each in prose.split("\n\n"))
    shown = [each for each in parameters_of(command) if not each.info.settings.get("hidden")]
    arguments = [_argument(each) for each in shown if each.is_argument]
    flags = {flag.name: flag for flag in (_flag(each) for each in shown if not each.is_argument)}
    groups = {
        title: [flags.pop(name) for name in names.split() if name in flags]
        for title, names in GROUPS.items()
    }
    usage = " ".join(each.spelling for each in arguments)
    return Description(usage, summary, paragraphs, examples, arguments, [*flags.values()], groups)


def parameters_of(command: str) -> list[Declared]:
    return list(map(declared, inspect.signature(command_named(command)).parameters.values()))


def choices(parameter: Declared) -> list[str]:
    is_choice = isinstance(parameter.kind, type) and issubclass(parameter.kind, Enum)
    return [str(member.value) for member in parameter.kind] if is_choice else []


def _argument(parameter: Declared) -> Entry:
    name = parameter.info.settings["metavar"].replace("[", "").replace("]", "")
    spelling = name if parameter.default is inspect.Parameter.empty else f"[{name}]"
    return Entry(name, spelling, parameter.info.settings["help"], "")


def _flag(parameter: Declared) -> Entry:
    settings, spellings = parameter.info.settings, dict(parameter.flags())
    name = max(filter(spellings.get, spellings), key=len)
    spelling = ", ".join(sorted(spellings, key=len))
    if parameter.kind is bool:
        return Entry(name, spelling, settings["help"], "")
    value = "|".join(choices(parameter)) or settings["metavar"]
    default = "" if parameter.default is None else str(parameter.default)
    return Entry(name, f"{spelling} {value}", settings["help"], default)
