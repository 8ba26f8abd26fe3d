"""Read a command line that can mean only one thing, as typer would.

    accepts english "the dog barks" --jobs 2 --json

Typer, and the pydantic validator that it builds for every flag, take longer to load than most
jobs take. So it is left with the rest: help, completion, rarer spellings and all that is wrong.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from enum import Enum
from inspect import Parameter
from types import NoneType, UnionType
from typing import Any, NamedTuple, get_args, get_origin

from gramlog.cli.declarations import Argument, Declaration

_SETTINGS = {"help", "metavar", "min", "max", "autocompletion", "hidden"}
_NUMBERS: dict[object, str] = {int: r"0|[1-9][0-9]{0,17}", float: r"[0-9]{1,17}(\.[0-9]{1,17})?"}


class _NotPlain(Exception):
    pass


class _Declared(NamedTuple):
    name: str
    kind: Any  # of one value
    is_list: bool
    info: Declaration

    def value(self, text: str) -> object:
        kind, settings = self.kind, self.info.settings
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

    def flags(self) -> Iterator[tuple[str, bool]]:
        """Yield each spelling, with what it says if it is a switch."""
        for each in self.info.flags or ["--" + self.name.replace("_", "-")]:
            yield from zip(each.split("/"), (True, False), strict=False)


def plain_values(parameters: Collection[Parameter], words: Sequence[str]) -> dict[str, Any] | None:
    """Give the value of every parameter, or None if it takes typer to tell."""
    values = {each.name: each.default for each in parameters}
    try:
        values |= _given([_declared(each) for each in parameters], words)
    except _NotPlain:
        return None
    return None if Parameter.empty in values.values() else values


def _declared(parameter: Parameter) -> _Declared:
    kind, info = get_args(parameter.annotation)
    if not (isinstance(info, Declaration) and info.settings.keys() <= _SETTINGS):
        raise _NotPlain
    if isinstance(kind, UnionType) and get_args(kind)[1:] == (NoneType,):
        kind = get_args(kind)[0]
    is_list = get_origin(kind) is list
    return _Declared(parameter.name, get_args(kind)[0] if is_list else kind, is_list, info)


def _given(declared: Sequence[_Declared], words: Sequence[str]) -> dict[str, Any]:
    arguments = [each for each in declared if isinstance(each.info, Argument)]
    if any(each.is_list for each in arguments[:-1]):
        raise _NotPlain
    options = (each for each in declared if not isinstance(each.info, Argument))
    flags = {flag: (each, state) for each in options for flag, state in each.flags()}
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
            values.setdefault(target.name, []).append(target.value(word))
        else:
            values[target.name] = target.value(word)
    return values
