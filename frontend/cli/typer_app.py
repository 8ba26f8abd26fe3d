"""The typer application, which gives help and completion, and says what is wrong with a line."""

import inspect
import re
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Annotated, Any, get_args

import typer
from typer.core import TyperCommand, TyperGroup

import gramlog
from gramlog.cli.declarations import Argument, Declaration

_NO_FLAG = "\0"  # no argument can hold it
_DASHED_SENTENCE = re.compile(r"(?!--[\w-]+=)-\S*\s")


def build(functions: Mapping[str, Callable[..., int]], help_flags: list[str]) -> Any:
    app = typer.Typer(
        name="gramlog",
        cls=_Group,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": help_flags},
    )
    app.callback(result_callback=_exit_with)(_before_any_command)
    for name, function in functions.items():
        app.command(name, cls=_Command)(_for_typer(function))
    return typer.main.get_command(app)


def _for_typer(function: Callable[..., int]) -> Callable[..., int]:
    def translated(annotation: Any) -> Any:
        kind, info = get_args(annotation)
        if isinstance(info, Declaration):
            declare: Any = typer.Argument if isinstance(info, Argument) else typer.Option
            info = declare(*info.flags, **info.settings)
        return Annotated[kind, info]

    @wraps(function)
    def run(**values: Any) -> int:
        return function(**values)

    declared = inspect.signature(function).parameters.values()
    parameters = [each.replace(annotation=translated(each.annotation)) for each in declared]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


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
