"""Register commands, and build the typer application that runs one.

A parameter whose type is a dataclass, such as `file: GrammarFile`, stands for all its fields:
`command` spreads them for typer and gathers them again.
"""

import dataclasses
import inspect
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from functools import cache
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

import gramlog
from gramlog.cli.catalogue import MODULES
from gramlog.cli.destination import destination, destination_flags
from gramlog.cli.plain_arguments import plain_values

Function = Callable[..., int]

HELP_FLAGS = ["-h", "--help"]

_REGISTERED: dict[str, tuple[Function, bool]] = {}
_NO_FLAG = "\0"  # no argument can hold it
_DASHED_SENTENCE = re.compile(r"(?!--[\w-]+=)-\S*\s")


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
    app = typer.Typer(
        name="gramlog",
        cls=_Group,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": HELP_FLAGS},
    )
    app.callback(result_callback=_exit_with)(_before_any_command)
    for name in names:
        app.command(name, cls=_Command)(_function(name))
    return typer.main.get_command(app)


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


class _Command(TyperCommand):
    allow_extra_args = True

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        # No flag holds a space, so "-1 + 2" is a sentence.
        hidden = [_NO_FLAG + each if _DASHED_SENTENCE.match(each) else each for each in args]
        extra: list[str] = _unhidden(super().parse_args(ctx, hidden))
        ctx.params.update({name: _unhidden(value) for name, value in ctx.params.items()})
        if extra and not ctx.resilient_parsing:
            ctx.fail(f"Too many arguments: {' '.join(extra)}. Put a sentence or goal in quotes.")
        return extra

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        from gramlog.cli.help import usage

        return usage(self)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        from gramlog.cli.help import write_command_help

        write_command_help(self, ctx, formatter)


def _unhidden(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(map(_unhidden, value))
    return value[1:] if isinstance(value, str) and value.startswith(_NO_FLAG) else value


class _Group(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        from gramlog.cli.help import write_overview

        write_overview(self, ctx, formatter)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"gramlog {gramlog.__version__}")
        raise typer.Exit


def _before_any_command(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def _exit_with(status: int, **flags: object) -> None:
    raise typer.Exit(status)
