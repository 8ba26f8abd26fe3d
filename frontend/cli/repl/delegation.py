"""Run a command of the command line, such as `:check --equations`, on the session's grammar."""

import shlex
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import typer

from gramlog import GramlogError
from gramlog.cli.app import HELP_FLAGS, commands
from gramlog.cli.catalogue import MODULES
from gramlog.cli.repl.draft import Draft, path_of

_OTHER_INPUT = ("-i", "--input", "--pattern", "--lattice")


def delegable() -> dict[str, Any]:
    return {name: each for name, each in commands(MODULES).items() if _takes_a_grammar(each)}


def delegate(name: str, rest: str, draft: Draft, sentence: str | None) -> None:
    command = commands([name])[name]
    if not _takes_a_grammar(command):
        raise GramlogError(f"{name} does not work on a grammar; run `gramlog {name}` in a shell")
    takes = [each.name for each in _arguments(command)[1:]]
    arguments = _split(rest, whole=takes == ["sentence"])
    defaults = {**asdict(draft.file), **draft.flags, "suite": _suite(draft), "encoding": None}
    if draft.rules:  # which may be in another dialect than the file
        defaults["format"] = draft.written.format
    defaults.pop("strategy", None)  # `compile` has another default, and no answer depends on it
    if "sentence" in takes and not any(each.startswith(_OTHER_INPUT) for each in arguments):
        defaults["sentence"] = sentence
    with _copy_of(draft) as path, _without_standard_input(), suppress(typer.Exit):
        try:
            with command.make_context(
                f":{name}", [path, *arguments], default_map=defaults, help_option_names=HELP_FLAGS
            ) as context:
                command.invoke(context)
        except typer.TyperException as error:
            raise GramlogError(error.format_message()) from None


def _takes_a_grammar(command: Any) -> bool:
    first = [each.name for each in _arguments(command)[:1]]
    return command.name == "tag" or (command.name != "repl" and first == ["grammar"])


def _arguments(command: Any) -> list[Any]:
    return [each for each in command.params if each.param_type_name == "argument"]


def _split(rest: str, whole: bool) -> list[str]:
    """With `whole`, the words before the first flag are one sentence, and need no quotes."""
    sentence: list[str] = []
    if whole and rest[:1] not in ("", "-", '"', "'"):
        words, dash, flags = rest.partition(" -")
        sentence, rest = [words], dash + flags
    try:
        return sentence + shlex.split(rest)
    except ValueError:
        raise GramlogError("a quote is not closed") from None


def _suite(draft: Draft) -> str:
    return str(path_of(draft.file).with_suffix(".suite"))


@contextmanager
def _copy_of(draft: Draft) -> Iterator[str]:
    """The grammar's own file may lack rules, or be broken just now. Messages still name it."""
    with tempfile.TemporaryDirectory(prefix="gramlog-") as folder:
        path = Path(folder, path_of(draft.file).name)
        path.write_text(draft.text, encoding="utf-8")
        show = warnings.showwarning

        def show_if_new(warning: Any, *details: Any, **more: Any) -> None:
            if getattr(warning, "file", None) != str(path):
                show(warning, *details, **more)

        try:
            with warnings.catch_warnings():
                warnings.showwarning = show_if_new  # type: ignore[assignment]
                yield str(path)
        except GramlogError as error:
            if error.place is None or error.file != str(path):
                raise
            raise type(error)(
                error.message, replace(error.place, file=draft.file.grammar)
            ) from None


@contextmanager
def _without_standard_input() -> Iterator[None]:
    """The lines that follow are the session's, and no command may take them for sentences."""
    kept, sys.stdin = sys.stdin, None
    try:
        yield
    finally:
        sys.stdin = kept
