"""Read a command line that can mean only one thing, as typer would.

    accepts english "the dog barks" --jobs 2 --json

Typer, and the pydantic validator that it builds for every flag, take longer to load than most
jobs take. So it is left with the rest: help, completion, rarer spellings and all that is wrong.
"""

import re
from collections.abc import Collection, Sequence
from enum import Enum
from inspect import Parameter
from typing import Any

from gramlog.cli.declarations import Declared, declared

_SETTINGS = {"help", "metavar", "min", "max", "autocompletion", "hidden"}
_NUMBERS: dict[object, str] = {int: r"0|[1-9][0-9]{0,17}", float: r"[0-9]{1,17}(\.[0-9]{1,17})?"}


class _NotPlain(Exception):
    pass


def plain_values(parameters: Collection[Parameter], words: Sequence[str]) -> dict[str, Any] | None:
    """Give the value of every parameter, or None if it takes typer to tell."""
    values = {each.name: each.default for each in parameters}
    try:
        values |= _given([declared(each) for each in parameters], words)
    except _NotPlain:
        return None
    return None if Parameter.empty in values.values() else values


def _value(parameter: Declared, text: str) -> object:
    kind, settings = parameter.kind, parameter.info.settings
    if kind is str:
        return text
    if kind in _NUMBERS and re.fullmatch(_NUMBERS[kind], text):
        number = kind(text)
        if settings.get("min", number) <= number <= settings.get("max", number):
            return number
    elif isinstance(kind, type) and issubclass(kind, Enum):
        for member in kind:
            if member.value == text:
                return member
    raise _NotPlain


def _given(parameters: Sequence[Declared], words: Sequence[str]) -> dict[str, Any]:
    if not all(each.info.settings.keys() <= _SETTINGS for each in parameters):
        raise _NotPlain
    arguments = [each for each in parameters if each.is_argument]
    if any(each.is_list for each in arguments[:-1]):
        raise _NotPlain
    flags = {flag: (each, state) for each in parameters for flag, state in each.flags()}
    values: dict[str, Any] = {}
    rest = iter(words)
    for word in rest:
        if word in flags:
            target, state = flags[word]
            if target.kind is bool:
                values[target.name] = state
                continue
            word = next(rest, "--")
        elif arguments:
            target = arguments[0] if arguments[0].is_list else arguments.pop(0)
        else:
            raise _NotPlain
        if word.startswith(("-", "\0")) and word != "-":
            raise _NotPlain
        if target.is_list:
            values.setdefault(target.name, []).append(_value(target, word))
        else:
            values[target.name] = _value(target, word)
    return values
