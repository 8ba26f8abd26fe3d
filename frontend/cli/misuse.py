"""Say in plain words what is wrong with a command line, and what may have been meant."""

import os
from collections.abc import Sequence
from itertools import pairwise, takewhile

import gramlog
from gramlog import GramlogError
from gramlog.base.errors import near_spellings
from gramlog.cli.catalogue import MODULES
from gramlog.cli.declarations import Declared
from gramlog.cli.description import choices, describe, parameters_of

_MOST_OWNERS = 5  # of a flag; more are not named


def unknown_command(word: str, own_flags: Sequence[str]) -> GramlogError:
    """`own_flags` are those that need no command."""
    if os.path.isfile(word) or word in gramlog.bundled():
        return GramlogError(f"name a command first, as in `gramlog parse {word}`")
    near = _near(word, own_flags if word.startswith("-") else [*MODULES, "--version"])
    advice = f"did you mean {near}?" if near else "`gramlog --help` lists the commands"
    if word.startswith("-"):
        return GramlogError(f"name a command before {word}; {advice}")
    return GramlogError(f"there is no command '{word}'; {advice}")


def bad_flag(command: str, flag: str) -> GramlogError:
    """The flag is unknown, lacks its value, or has one that it does not take."""
    flags = _flags_of(command)
    if flag in flags:
        return GramlogError(f"{flag} takes {_wanted(flags[flag])}")
    advice = f"`gramlog {command} --help` lists its flags"
    if near := _near(flag, [*flags, "--help"]):
        advice = f"did you mean {near}?"
    owners = [other for other in MODULES if flag in _flags_of(other)]
    if 0 < len(owners) <= _MOST_OWNERS:
        flag += f", which is for {_listed(owners, 'and')}"
    return GramlogError(f"{command} has no flag {flag}; {advice}")


def bad_value(command: str, name: str, words: Sequence[str]) -> GramlogError:
    """The parameter of this name is a missing argument, or a flag with the wrong kind of value."""
    parameter = next(each for each in parameters_of(command) if each.name == name)
    if parameter.is_argument:
        missing = parameter.info.settings["metavar"].strip(".")
        return GramlogError(f"{missing} is missing from `{command} {describe(command).usage}`")
    spellings = dict(parameter.flags())
    parts = (part for word in words for part in word.split("=", word.startswith("--")))
    given = [f", not '{value}'" for flag, value in pairwise(parts) if flag in spellings]
    return GramlogError(
        f"{max(spellings, key=len)} takes {_wanted(parameter)}{''.join(given[-1:])}"
    )


def extra_arguments(command: str, extra: Sequence[str]) -> GramlogError:
    advice = "put a sentence or goal in quotes"
    if "--input" in _flags_of(command):
        advice += "; for several, give --input a file with one on each line"
    if any(word.startswith(("\N{EN DASH}", "\N{EM DASH}")) for word in extra):
        advice = "type a flag with plain hyphens, not with a word processor's dash"
    usage = f"{command} {describe(command).usage}"
    return GramlogError(f"too many arguments for `{usage}`: {' '.join(extra)}; {advice}")


def refuse_single_dashes(command: str, words: Sequence[str]) -> None:
    """`-output` would otherwise be read as `-o utput`."""
    flags = _flags_of(command)
    for before, word in pairwise(["", *takewhile("--".__ne__, words)]):
        is_value = before in flags and flags[before].kind is not bool
        if word.startswith("-") and f"-{word}" in (*flags, "--help") and not is_value:
            raise GramlogError(f"write -{word}, with two dashes")


def _flags_of(command: str) -> dict[str, Declared]:
    return {flag: each for each in parameters_of(command) for flag, _ in each.flags()}


def _wanted(flag: Declared) -> str:
    settings = flag.info.settings
    if flag.kind is bool:
        return "no value"
    if flag.kind not in (int, float):
        return _listed(choices(flag)) or f"a value: {settings['metavar']}"
    number = "a whole number" if flag.kind is int else "a number"
    if "max" in settings:
        return f"{number} from {settings['min']} to {settings['max']}"
    return f"{number} of at least {settings['min']}" if "min" in settings else number


def _near(word: str, known: Sequence[str]) -> str:
    """Compare without dashes, which would make all flags look alike."""
    bare, typed = {each.lstrip("-"): each for each in known}, word.lstrip("-")
    begun = [each for each in bare if len(typed) > 1 and each.startswith(typed)]
    return _listed([f"'{bare[each]}'" for each in begun[:3] or near_spellings(typed, bare, 1)])


def _listed(items: Sequence[str], last: str = "or") -> str:
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
