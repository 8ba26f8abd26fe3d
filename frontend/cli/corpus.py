"""What commands that go through a corpus share: their flags, and a progress bar."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated, TypeVar

from gramlog.base.files import unpacked_name
from gramlog.base.tables.stimuli import is_named_as_a_table
from gramlog.cli.declarations import Option
from gramlog.cli.terminal import QUIET_SECONDS, unguarded

Item = TypeVar("Item")


class Decoder(StrEnum):
    best = "best"
    max_brackets = "max-brackets"


Decode = Annotated[
    Decoder, Option("--decode", help="Give the best tree, or one built from the likeliest phrases.")
]
Scheduler = Annotated[
    str | None,
    Option("--scheduler", metavar="ADDRESS", help="Share the work over this Dask cluster."),
]


@contextmanager
def progress_bar(wanted: bool = True) -> Iterator[Callable[[str, int, int | None], None]]:
    """Give a function that takes what is being done, how much is done, and of how much."""
    due = time.monotonic() + QUIET_SECONDS
    wanted = wanted and sys.stderr is not None and sys.stderr.isatty()
    shown: list[Callable[[str, int, int | None], None]] = []
    with ExitStack() as stack:

        def report(what: str, done: int, total: int | None) -> None:
            if wanted and not shown and time.monotonic() >= due:
                shown.append(stack.enter_context(_bar()))
            for update in shown:
                update(what, done, total)

        yield report


@contextmanager
def _bar() -> Iterator[Callable[[str, int, int | None], None]]:
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
    )
    console = Console(file=unguarded(sys.stderr), soft_wrap=True)
    with progress.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)

        def update(what: str, done: int, total: int | None) -> None:
            if what != bar.tasks[0].description:
                bar.reset(task, description=what, total=total, completed=done)
            bar.update(task, completed=done)

        yield update


def with_progress(answers: Iterable[Item], input: str | None) -> Iterator[Item]:
    """Count the sentences of this file as they are answered, unless the answers are on screen."""
    wanted = not sys.stdout.isatty() and sys.stderr is not None and sys.stderr.isatty()
    total = _lines_of(input) if wanted else None
    with progress_bar(wanted) as report:
        for done, answer in enumerate(answers, 1):
            yield answer
            report("sentences", done, total)


def _lines_of(input: str | None) -> int | None:
    if input is None or input == "-" or is_named_as_a_table(input) or unpacked_name(input) != input:
        return None
    try:
        if not Path(input).is_file():  # a pipe can be read only once
            return None
        with Path(input).open("rb") as file:
            return sum(1 for _ in file)
    except (OSError, ValueError):
        return None  # whoever reads the sentences says why
