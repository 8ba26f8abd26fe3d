"""Run a command line, through typer unless it is plain."""

import inspect
import os
from collections.abc import Iterable
from functools import cache
from typing import Any

from gramlog.cli.catalogue import MODULES
from gramlog.cli.idle_flags import note_typed
from gramlog.cli.plain_arguments import plain_values
from gramlog.cli.registry import command_named
from gramlog.cli.status import YES

HELP_FLAGS = ["-h", "--help"]

_COMPLETING = "_GRAMLOG_COMPLETE"  # the shell sets it, and typer answers
_OF_GRAMLOG = ("--version", "--install-completion", "--show-completion", *HELP_FLAGS)


def run(words: list[str]) -> int:
    if words[:1] == ["help"]:
        words = [*words[1:2], "--help"]
    if words and _COMPLETING not in os.environ:
        status = _run_plainly(words[0], words[1:])
        if status is not None:
            return status
    named = [name for name in words[:1] if name in MODULES]
    app = application(*(named if named or words == ["--version"] else MODULES))
    try:
        app.main(args=words, prog_name="gramlog")
    except SystemExit as end:
        if isinstance(end.__context__, BrokenPipeError):  # typer would call it a "no"
            raise end.__context__ from None
        return end.code if isinstance(end.code, int) else YES
    return YES


def _run_plainly(name: str, words: list[str]) -> int | None:
    """Give the status, or None if typer must read these words."""
    if name in _OF_GRAMLOG:
        return None
    if name not in MODULES:
        from gramlog.cli.misuse import unknown_command

        raise unknown_command(name, _OF_GRAMLOG)
    function = command_named(name)
    note_typed(words)
    values = plain_values(inspect.signature(function).parameters.values(), words)
    return None if values is None else function(**values)


@cache
def application(*names: str) -> Any:
    """Import only the modules of these commands, so that none pays for the others."""
    from gramlog.cli.typer_app import build

    return build(names, HELP_FLAGS)


def commands(names: Iterable[str] = MODULES) -> dict[str, Any]:
    """Give the commands as typer runs them, each with its `params`."""
    return dict(application(*names).commands)
