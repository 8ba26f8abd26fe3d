"""The typer application, which reads all but plain command lines, and completes them."""

import inspect
import re
from collections.abc import Iterable
from functools import wraps
from typing import Annotated, Any, get_args

import typer
from typer.core import TyperCommand, TyperGroup

import gramlog
from gramlog.cli import misuse
from gramlog.cli.declarations import Argument
from gramlog.cli.help import command_help, overview
from gramlog.cli.idle_flags import note_typed
from gramlog.cli.registry import Command, command_named

_NO_FLAG = "\0"  # no argument can hold it
_DASHED_SENTENCE = re.compile(r"(?!--[\w-]+=)-\S*\s")


def build(names: Iterable[str], help_flags: list[str]) -> Any:
    app = typer.Typer(
        name="gramlog",
        cls=_Group,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": help_flags},
    )
    app.callback(result_callback=_exit_with)(_before_any_command)
    for name in names:
        app.command(name, cls=_Command)(_for_typer(command_named(name)))
    return typer.main.get_command(app)


def _for_typer(function: Command) -> Command:
    def translated(annotation: Any) -> Any:
        kind, info = get_args(annotation)
        declare: Any = typer.Argument if isinstance(info, Argument) else typer.Option
        return Annotated[kind, declare(*info.flags, **info.settings)]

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
        name = str(self.name)
        note_typed(args)
        if not ctx.resilient_parsing:
            misuse.refuse_single_dashes(name, args)
        # No flag holds a space, so "-1 + 2" is a sentence.
        hidden = [_NO_FLAG + each if _DASHED_SENTENCE.match(each) else each for each in args]
        try:
            extra: list[str] = _unhidden(super().parse_args(ctx, hidden))
        except typer.TyperException as error:
            raise _in_plain_words(error, name, args) from None
        ctx.params.update({name: _unhidden(value) for name, value in ctx.params.items()})
        if extra and not ctx.resilient_parsing:
            raise misuse.extra_arguments(name, extra)
        return extra

    def format_help(self, ctx: Any, formatter: Any) -> None:
        formatter.write(command_help(str(self.name), ctx.command_path))


def _in_plain_words(error: Any, name: str, words: list[str]) -> gramlog.GramlogError:
    """Typer exports few of its errors' classes, so they are told apart by what they hold."""
    if isinstance(error, typer.BadParameter) and error.param is not None:
        return misuse.bad_value(name, str(error.param.name), words)
    if hasattr(error, "option_name"):
        return misuse.bad_flag(name, error.option_name)
    return gramlog.GramlogError(error.format_message())


def _unhidden(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(map(_unhidden, value))
    return value[1:] if isinstance(value, str) and value.startswith(_NO_FLAG) else value


class _Group(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        formatter.write(overview())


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
