"""Where a command's sentences come from, and the loop that answers each of them."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Annotated, Any, NamedTuple

from typer import Argument, Option

import gramlog
from gramlog.base.files import name_of, open_bytes, stream_lines
from gramlog.cli.corpus import Scheduler, with_progress
from gramlog.cli.options import (
    Engine,
    EngineFlag,
    FileFlags,
    GrammarFile,
    Jobs,
    Json,
    Lower,
    Tokenize,
)
from gramlog.cli.output import print_json, print_message
from gramlog.cli.status import BAD_INPUT, LIMIT_REACHED, YES
from gramlog.learning.workers import spread

NO_WORD = "\n"  # in no grammar, and so a sentence that costs nothing


class Strategy(StrEnum):
    earley = "earley"
    bottom_up = "bottom-up"


StrategyFlag = Annotated[Strategy, Option("--strategy", help="Whether clauses predict.")]


class Reply(NamedTuple):
    """What to say of one sentence. `show` prints it; threads do all else."""

    status: int
    show: Callable[[], object]
    result: Any = None  # for the command to add up


def reply(
    status: int, record: dict[str, Any] | None, lines: Iterable[str] = (), note: str = ""
) -> Reply:
    """Print the record as JSON if there is one, and else the lines and then a message."""

    def show() -> None:
        if record is not None:
            print_json(record)
            return
        for line in lines:
            print(line)
        if note:
            print_message(note)

    return Reply(status, show)


@dataclass(frozen=True)
class Sentences:
    sentence: Annotated[
        str | None,
        Argument(metavar="[SENTENCE]", help="With none, each line of the input is a sentence."),
    ] = None
    input: Annotated[
        str | None, Option("--input", "-i", metavar="FILE", help="Read this, not standard input.")
    ] = None
    lower: Lower = False
    tokenize: Tokenize = False
    as_json: Json = False
    jobs: Jobs = 1
    scheduler: Scheduler = None
    strategy: StrategyFlag = Strategy.earley
    engine: EngineFlag = Engine.native

    @property
    def are_many(self) -> bool:
        return self.sentence in (None, "-")

    def load(self, file: GrammarFile) -> gramlog.Grammar:
        return file.load(self.engine, self.strategy, lower=self.lower, tokenize=self.tokenize)

    def replaced_by(
        self, automaton: "gramlog.Automaton | None", trace: bool = False
    ) -> "Sentences":
        """With an automaton there is one answer, under the automaton's name."""
        if automaton is None:
            return self
        if self.sentence is not None or self.input is not None:
            raise gramlog.GramlogError("--pattern and --lattice take the place of the sentences")
        if trace:
            raise gramlog.GramlogError("--trace needs a sentence, not a pattern or a lattice")
        return replace(self, sentence=f" {automaton.name}")  # the space keeps "-" a name

    def explain(self, forest: gramlog.Forest) -> str:
        """Say why a sentence is rejected, if it is. A corpus gets no general advice."""
        if forest.rejection is None:
            return ""
        return str(forest.rejection) if self.are_many else with_advice(forest.rejection)

    def answer(
        self,
        reading: FileFlags,
        work: Callable[[str], Reply],
        *,
        line_for_line: bool = False,
        collect: Callable[[Any], None] | None = None,
    ) -> int:
        """A sentence that fails is reported, and the rest go on. Give the gravest status.

        With `line_for_line`, a blank line is answered by one. `collect` gets each reply's `result`.
        """

        def attempt(sentence: str | None) -> Reply:
            try:
                return reply(YES, None, [""]) if sentence is None else work(sentence)
            except gramlog.GramlogError as error:
                if error.place or not self.are_many:  # the fault lies in a file, so all would fail
                    raise
                return self._failure(sentence or "", error)

        keeps_blanks = line_for_line and not self.as_json
        lines = (line for line in self._read(reading) if line is not None or keeps_blanks)
        replies = spread(attempt, lines, self.jobs, self.scheduler)
        gravest = YES
        with closing(replies):  # type: ignore[type-var]
            for each in with_progress(replies, self.input) if self.are_many else replies:
                each.show()
                gravest = max(gravest, each.status)
                if collect:
                    collect(each.result)
                if self.input in (None, "-"):  # whoever types or pipes may be waiting
                    sys.stdout.flush()
        return gravest

    def _failure(self, sentence: str, error: gramlog.GramlogError) -> Reply:
        def show() -> None:
            print_json({"sentence": sentence, "error": error.message}) if self.as_json else print()
            print_message(f'gramlog: "{sentence[:200]}": {error}')

        return Reply(LIMIT_REACHED if isinstance(error, gramlog.LimitError) else BAD_INPUT, show)

    def _read(self, reading: FileFlags) -> Iterator[str | None]:
        """A blank line is None."""
        if self.sentence is not None and self.input is not None:
            raise gramlog.GramlogError("give a sentence or --input, but not both")
        if not self.are_many:
            yield _tidy(self.sentence or "")
            return
        path = "-" if self.input is None else self.input
        if path == "-" and sys.stdin is None:
            raise gramlog.GramlogError("give a sentence, or a file of them with --input")
        if path == "-" and not sys.stdin.closed and sys.stdin.isatty():
            print_message("Type sentences, one a line. Ctrl-D ends.")
        yield from (_tidy(line) if line.strip() else None for line in input_lines(path, reading))


def with_advice(rejection: gramlog.Rejection, repair: str = "`gramlog repair`") -> str:
    if rejection.helpful_options or not (rejection.expected and rejection.repairable):
        return str(rejection)
    return f"{rejection}\n  {repair} finds the nearest grammatical sentences"


def input_lines(path: str, reading: FileFlags) -> Iterator[str]:
    with open_bytes(path) as stream:
        yield from stream_lines(stream, name_of(path), reading.limits, reading.encoding)


def _tidy(sentence: str) -> str:
    words = sentence.split()
    return "" if words == ['""'] else " ".join(words)
