"""The entry point: run a command, and turn every way of ending into a message and a status."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import (
    AbstractContextManager,
    nullcontext,
    redirect_stderr,
    redirect_stdout,
    suppress,
)
from pathlib import Path
from typing import TextIO

import gramlog
from gramlog.base.progress import listening
from gramlog.cli.output import print_error, print_message, warnings_printed
from gramlog.cli.status import BAD_INPUT, INTERRUPTED, LIMIT_REACHED, OWN_FAULT, PIPE_CLOSED
from gramlog.cli.terminal import guarded, guarded_if_terminal

_OBJECTS_TO_A_COLLECTION = 500_000


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        _restart_in_utf8()
        _skip_bytecode_under_ulimit()
        _tune_gc()
    sys.set_int_max_str_digits(0)  # a count may have any number of digits
    _prepare_streams()
    with redirect_stdout(guarded_if_terminal(sys.stdout)), redirect_stderr(guarded(sys.stderr)):
        return _status_of(arguments)


def _status_of(arguments: Sequence[str] | None) -> int:
    try:
        status = _run_and_report(sys.argv[1:] if arguments is None else list(arguments))
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        _discard(sys.stdout, sys.stderr)
        return PIPE_CLOSED
    except OSError as error:  # of standard output; files report their own
        _discard(sys.stdout)
        try:
            print_message(f"gramlog: cannot write the output: {error.strerror}")
        except OSError:
            _discard(sys.stderr)
        return BAD_INPUT
    except Exception as error:
        if arguments is not None:  # a caller in Python can handle it
            raise
        sys.__excepthook__(type(error), error, error.__traceback__)
        print_message("gramlog: this is a fault in gramlog, not in your input")
        return OWN_FAULT  # Python's own status would say "no"


def _restart_in_utf8() -> None:
    """In an ASCII locale, Python garbles the other letters of arguments as the process starts."""
    if sys.getfilesystemencoding() == "ascii" and not "".join(sys.argv[1:]).isascii():
        command = [sys.executable, "-X", "utf8", "-P", "-m", "gramlog", *sys.argv[1:]]
        os.execv(sys.executable, command)


def _skip_bytecode_under_ulimit() -> None:
    """Under `ulimit -f`, Python stores compiled modules cut short, and later fails on them."""
    with suppress(ImportError):  # Windows has no such limit
        import resource

        if resource.getrlimit(resource.RLIMIT_FSIZE)[0] != resource.RLIM_INFINITY:
            sys.dont_write_bytecode = True


def _tune_gc() -> None:
    """Modules and grammars last as long as the process, so a search among them finds no garbage."""
    gc.set_threshold(_OBJECTS_TO_A_COLLECTION)
    atexit.register(gc.freeze)


def _run_and_report(arguments: list[str]) -> int:
    from gramlog.cli.app import run  # here, where Ctrl-C is already handled

    try:
        with warnings_printed(), _waiting_shown(arguments):
            return run(arguments)
    except gramlog.GramlogError as error:
        print_error(error)
        return LIMIT_REACHED if isinstance(error, gramlog.LimitError) else BAD_INPUT
    except MemoryError:
        print_message("gramlog: the machine ran out of memory")
        return LIMIT_REACHED


def _waiting_shown(arguments: list[str]) -> AbstractContextManager[None]:
    if not sys.stderr.isatty() or arguments[:1] == ["repl"]:  # its prompt has the line
        return nullcontext()
    from gramlog.cli.waiting import WaitingLine

    return listening(WaitingLine())


def _discard(*streams: TextIO) -> None:
    """What is left in their buffers would fail again as Python exits."""
    for stream in streams:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # it was closed, as only the status is wanted
            setattr(sys, name, Path(os.devnull).open("w"))  # noqa: SIM115
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if isinstance(raw := getattr(sys.stdout, "buffer", None), io.FileIO) and (
        sys.stdout is sys.__stdout__
    ):
        # Unbuffered, Python takes no notice if the system writes only a part of what it was given.
        sys.stdout = open(  # noqa: SIM115
            raw.fileno(), "w", 1, "utf-8", "backslashreplace", closefd=False
        )
