"""Register commands, and import each only when it is wanted.

A parameter whose type is a dataclass, such as `file: GrammarFile`, stands for all its fields:
`command` spreads them for typer and gathers them again.
"""

import dataclasses
import inspect
from collections.abc import Callable
from contextlib import nullcontext
from functools import cache
from importlib import import_module
from typing import Any

from gramlog.cli.catalogue import MODULES
from gramlog.cli.destination import destination, destination_flags

Command = Callable[..., int]

_REGISTERED: dict[str, tuple[Command, bool, str]] = {}


def command(name: str, has_result: bool = True, without: str = "") -> Callable[[Command], Command]:
    """Register a function that returns the exit status. Its docstring is its help.

    What it prints is its result, which `-o` sends to a file. `without` names the fields of its
    dataclasses that it could only refuse: they get no flags, and keep their defaults.
    """

    def register(function: Command) -> Command:
        _REGISTERED[name] = function, has_result, without
        return function

    return register


@cache
def command_named(name: str) -> Command:
    """Give a command as a function with one parameter for each argument and flag."""
    import_module(f"gramlog.cli.{MODULES[name]}")
    return _with_groups_spread(name, *_REGISTERED[name])


def _with_groups_spread(name: str, function: Command, has_result: bool, without: str) -> Command:
    parameters = inspect.signature(function).parameters.values()
    groups: dict[str, Any] = {
        p.name: p.annotation for p in parameters if dataclasses.is_dataclass(p.annotation)
    }
    members = {
        key: {
            n: p for n, p in inspect.signature(group).parameters.items() if n not in without.split()
        }
        for key, group in groups.items()
    }
    spread = [
        member.replace(kind=member.KEYWORD_ONLY)
        for parameter in parameters
        for member in members.get(parameter.name, {parameter.name: parameter}).values()
    ]

    added = destination_flags({p.name for p in spread}) if has_result else []
    spread += added

    def gathered(**values: Any) -> int:
        flags = {p.name: values.pop(p.name) for p in added}
        with destination(name, values, **flags) if has_result else nullcontext():
            return called(values)

    def called(values: dict[str, Any]) -> int:
        built = {
            key: group(**{name: values.pop(name) for name in members[key]})
            for key, group in groups.items()
        }
        return function(**built, **values)

    gathered.__doc__ = function.__doc__
    gathered.__signature__ = inspect.Signature(spread)  # type: ignore[attr-defined]
    gathered.__annotations__ = {p.name: p.annotation for p in spread}
    return gathered
