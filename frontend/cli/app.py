"""Register commands, and run one, through typer unless its arguments are plain.

A parameter whose type is a dataclass, such as `file: GrammarFile`, stands for all its fields:
`command` spreads them for typer and gathers them again.
"""

import dataclasses
import inspect
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from functools import cache
from importlib import import_module
from typing import Any

from gramlog.cli.catalogue import MODULES
from gramlog.cli.destination import destination, destination_flags
from gramlog.cli.plain_arguments import plain_values

Function = Callable[..., int]

HELP_FLAGS = ["-h", "--help"]

_REGISTERED: dict[str, tuple[Function, bool]] = {}


def command(name: str, has_result: bool = True) -> Callable[[Function], Function]:
    """Register a function that returns the exit status. Its docstring is its help.

    What it prints is its result, which `-o` sends to a file.
    """

    def register(function: Function) -> Function:
        _REGISTERED[name] = function, has_result
        return function

    return register


def run_plainly(name: str, words: Sequence[str]) -> int | None:
    """Run a command and give its status, or give None if typer must read these words."""
    function = _function(name)
    values = plain_values(inspect.signature(function).parameters.values(), words)
    return None if values is None else function(**values)


@cache
def _function(name: str) -> Function:
    import_module(f"gramlog.cli.{MODULES[name]}")
    return _with_groups_spread(name, *_REGISTERED[name])


@cache
def application(*names: str) -> Any:
    """Import only the modules of these commands, so that none pays for the others."""
    from gramlog.cli.typer_app import build

    return build({name: _function(name) for name in names}, HELP_FLAGS)


def commands(names: Iterable[str] = MODULES) -> dict[str, Any]:
    """Give the commands as typer runs them, each with its `params`."""
    return dict(application(*names).commands)


def _with_groups_spread(name: str, function: Function, has_result: bool) -> Function:
    parameters = inspect.signature(function).parameters.values()
    groups: dict[str, Any] = {
        p.name: p.annotation for p in parameters if dataclasses.is_dataclass(p.annotation)
    }
    members = {key: inspect.signature(group).parameters for key, group in groups.items()}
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
