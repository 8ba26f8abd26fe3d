"""Lay out `--help`: what a command does, its examples, its own flags, and then the shared ones."""

import dataclasses
import inspect
from enum import Enum
from typing import Any, get_args

import gramlog
from gramlog.cli.catalogue import SECTIONS

_EXAMPLE = "Example: "
_SHARED = {
    "Reading sentences": ["--input", "--column", "--whole", "--lower", "--tokenize", "--letters"],
    "Writing": ["--output", "--csv", "--keep-formulas"],
    "Patterns and lattices": ["--pattern", "--lattice", "--symbols"],
    "Reading files": ["--format", "--start", "--set", "--encoding", "--no-meanings"],
    "For one formalism": ["--spic", "--combinators", "--category-bound", "--normal-form"],
    "Running": ["--jobs", "--scheduler", "--strategy", "--engine", "--no-cache"],
    "Limits": [f"--max-{f.name.replace('_', '-')}" for f in dataclasses.fields(gramlog.Limits)],
}
_OVERVIEW = """Exact, fast parsing and grammar analysis on a Datalog engine.

Example: gramlog parse english "the girl saw the dog with a telescope"
Example: gramlog check leaky
Example: gramlog query --help
"""
_STATUS = "Exit status: 0 yes or done, 1 no, 2 bad input or usage, 3 a limit was reached."


def usage(command: Any) -> list[str]:
    pieces = []
    for argument in _parameters(command, "argument"):
        name = _argument_name(argument)
        pieces.append(name if argument.required else f"[{name}]")
    return [*pieces, "[OPTIONS]"]


def write_command_help(command: Any, ctx: Any, page: Any) -> None:
    command.format_usage(ctx, page)
    _write_description(command.help or "", page)
    arguments = _parameters(command, "argument")
    _write_table(page, "Arguments", [(_argument_name(a), a.help or "") for a in arguments])
    types = inspect.unwrap(command.callback).__annotations__
    rows = {
        max(option.opts, key=len): _row(option, types.get(option.name))
        for option in _parameters(command, "option")
    }
    shared = {
        title: [rows.pop(flag) for flag in flags if flag in rows]
        for title, flags in _SHARED.items()
    }
    own = [*rows.values(), ("-h, --help", "Show this message and exit.")]
    for title, table in {"Options": own, **shared}.items():
        _write_table(page, title, table)


def write_overview(group: Any, ctx: Any, page: Any) -> None:
    page.write_usage("gramlog", "COMMAND [GRAMMAR] [SENTENCE] [OPTIONS]")
    _write_description(_OVERVIEW, page)
    width = max(map(len, group.commands))
    for title, names in SECTIONS.items():
        summaries = ((name, group.commands[name].help.partition("\n")[0]) for name in names)
        _write_table(page, title, [(name.ljust(width), summary) for name, summary in summaries])
    _write_table(page, "Options", [_row(option, None) for option in group.get_params(ctx)])
    page.write_paragraph()
    page.write_text(_STATUS)


def _write_description(text: str, page: Any) -> None:
    lines = inspect.cleandoc(text).split("\n")
    page.write_paragraph()
    with page.indentation():
        page.write_text("\n".join(line for line in lines if not line.startswith(_EXAMPLE)).strip())
    examples = [line.removeprefix(_EXAMPLE) for line in lines if line.startswith(_EXAMPLE)]
    with page.section("Example" if len(examples) == 1 else "Examples"):
        for example in examples:
            page.write(f"  {example}\n")  # never wrapped, so that it can be pasted


def _write_table(page: Any, title: str, rows: list[tuple[str, str]]) -> None:
    if rows:
        with page.section(title):
            page.write_dl(rows, col_max=22)


def _parameters(command: Any, kind: str) -> list[Any]:
    return [each for each in command.params if each.param_type_name == kind and not each.hidden]


def _argument_name(argument: Any) -> str:
    return str(argument.metavar or argument.name.upper()).strip("[]")


def _row(option: Any, annotation: object) -> tuple[str, str]:
    flags, text = ", ".join(sorted(option.opts + option.secondary_opts, key=len)), option.help or ""
    if option.is_flag:
        return flags, text
    if choices := choices_of(annotation):
        text += f" One of: {', '.join(choices)}."
    if (default := option.default) not in (None, ""):
        default = default.value if isinstance(default, Enum) else default
        text += f" Default: {default}."
    return f"{flags} {option.metavar or 'NAME'}", text


def choices_of(annotation: object) -> list[str]:
    kinds = (kind for kind in kinds_of(annotation) if issubclass(kind, Enum))
    return [str(member.value) for kind in kinds for member in kind]


def kinds_of(annotation: object) -> list[type]:
    """Look inside `Annotated[Engine | None, ...]` for the types."""
    found = [annotation]
    for each in found:
        found += get_args(each)
    return [each for each in found if isinstance(each, type)]
