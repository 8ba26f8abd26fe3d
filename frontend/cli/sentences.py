"""Where a command's sentences come from, and the loop that answers each of them."""

import os
import re
import shlex
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Annotated, Any, NamedTuple

import gramlog
from gramlog.base.files import name_of, open_bytes, read_source, stream_lines
from gramlog.base.tables.stimuli import Stimulus, read_stimuli
from gramlog.base.wording import shortened
from gramlog.cli.corpus import Scheduler, with_progress
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.idle_flags import warn_if_typed
from gramlog.cli.lattices import Through, with_machine
from gramlog.cli.options import (
    Column,
    Engine,
    EngineFlag,
    FileFlags,
    GrammarFile,
    Input,
    Jobs,
    Json,
    Letters,
    Lower,
    Tokenize,
)
from gramlog.cli.output import current, print_json, print_message
from gramlog.cli.status import BAD_INPUT, LIMIT_REACHED, NO, YES
from gramlog.compiled import Compiled
from gramlog.solvers.parallel.workers import spread
from gramlog.unknown_words import UnknownWords

NO_WORD = "\n"  # in no grammar, and so a sentence that costs nothing

_EMPTY = '""'
_FILE_NAME = re.compile(r"\S+\.(txt|csv|tsv|xlsx?)", re.IGNORECASE)


class Strategy(StrEnum):
    earley = "earley"
    bottom_up = "bottom-up"


StrategyFlag = Annotated[
    Strategy,
    Option("--strategy", help="Whether the parser predicts (earley) or builds all it can."),
]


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


class _Name(str):
    """What an automaton is called, where a sentence would stand."""

    __slots__ = ()


@dataclass
class Sentences:
    sentence: Annotated[
        str | None,
        Argument(
            metavar="[SENTENCE]", help="Words in quotes. With none, each input line is a sentence."
        ),
    ] = None
    input: Input = None
    column: Column = None
    whole: Annotated[bool, Option("--whole", help="Take all the input for one sentence.")] = False
    lower: Lower = False
    tokenize: Tokenize = False
    letters: Letters = False
    through: Through = None
    as_json: Json = False
    jobs: Jobs = 1
    scheduler: Scheduler = None
    strategy: StrategyFlag = Strategy.earley
    engine: EngineFlag = Engine.native
    _grammar: gramlog.Grammar | None = field(default=None, init=False)  # it says what words are

    @property
    def are_many(self) -> bool:
        return self.sentence in (None, "-") and not isinstance(self.sentence, _Name)

    def load(
        self, file: GrammarFile, probe: Callable[[gramlog.Grammar], object] | None = None
    ) -> gramlog.Grammar:
        """`probe` tries the job on no input: an unfit grammar fails now, not once a sentence."""
        tokenizing = {"lower": self.lower, "tokenize": self.tokenize, "letters": self.letters}
        grammar = file.load(self.engine, self.strategy, **tokenizing)
        self._grammar = with_machine(grammar, self.through, file)
        if probe:
            probe(self._grammar)
        return self._grammar

    def read_by(self, grammar: gramlog.Grammar) -> gramlog.Grammar:
        """Say whose words the sentences should have, if not those of the grammar as loaded."""
        self._grammar = grammar
        return grammar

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
        warn_if_typed("--tokenize", "to a pattern or a lattice")
        return replace(self, sentence=_Name(automaton.name))

    def explain(self, forest: gramlog.Forest) -> str:
        """Say why a sentence is rejected, if it is. A corpus gets no general advice."""
        if forest.rejection is None:
            return ""
        return str(forest.rejection) if self.are_many else with_advice(forest.rejection)

    def answer(
        self,
        file_flags: FileFlags,
        work: Callable[[str], Reply],
        *,
        line_for_line: bool = False,
        collect: Callable[[Any], None] | None = None,
        explains: bool = False,
        scores: bool = False,
    ) -> int:
        """A sentence that fails is reported, and the rest go on. Give the gravest status.

        With `line_for_line`, a blank line is answered by one. `collect` gets each reply's `result`.
        `explains` tells that a rejection comes with reasons, and `scores` that words are scored.
        """

        def attempt(sentence: str | None) -> Reply:
            try:
                return reply(YES, None, [""]) if sentence is None else work(sentence)
            except gramlog.GramlogError as error:
                if error.place or not self.are_many:  # the fault lies in a file, so all would fail
                    raise
                return self._failure(sentence or "", error)

        unanswered: deque[Stimulus] = deque()  # their rows need not go to the workers

        def lines() -> Iterator[str | None]:
            for each in self._read(file_flags):
                is_blank = self.are_many and not (self.whole or each.text.strip())
                if not is_blank or (line_for_line and not self.as_json):
                    text = "" if is_blank else self._text(each.text)
                    unanswered.append(Stimulus(each.line, text, each.row))
                    yield None if is_blank else text

        unknown = self._compiled and UnknownWords(self._compiled)
        replies = spread(attempt, lines(), self.jobs, self.scheduler)
        gravest = YES
        with closing(replies):  # type: ignore[type-var]
            for each in with_progress(replies, self.input) if self.are_many else replies:
                stimulus = unanswered.popleft()
                _show(each, stimulus, collect)
                gravest = max(gravest, each.status)
                if unknown and each.status <= NO:
                    is_explained = explains and each.status == NO and not self.as_json
                    unknown.add(stimulus.text, advise=not is_explained)
                if self.input in (None, "-"):  # whoever types or pipes may be waiting
                    sys.stdout.flush()
        if unknown:
            self._advise(unknown, scores, gravest)
        return gravest

    def _text(self, typed: str) -> str:
        """Tidy the spaces, unless they matter to the grammar."""
        tidy, compiled = " ".join(typed.split()), self._compiled
        if compiled and compiled.formalism.raw_text:  # where "" is text too
            return typed
        if compiled and self.letters and compiled.tokens(tidy) != compiled.tokens(typed):
            return typed
        return "" if tidy == _EMPTY else tidy

    @property
    def _compiled(self) -> Compiled | None:
        if self._grammar is None or self.through is not None or isinstance(self.sentence, _Name):
            return None
        return self._grammar._compiled

    def _advise(self, unknown: UnknownWords, scores: bool, status: int) -> None:
        name = "" if self.are_many else self.sentence or ""
        is_file = _FILE_NAME.fullmatch(name) or os.path.isfile(name)
        if is_file and (unknown.total or (status == NO and "." in name)):
            cure = f"to read a file, write --input {shlex.quote(name)}"
            advice = f'"{name}" was taken for a sentence; {cure}'
        else:
            advice = unknown.advice()
        for message in filter(None, [scores and unknown.count(), advice]):
            print_message(f"gramlog: {message}")

    def _failure(self, sentence: str, error: gramlog.GramlogError) -> Reply:
        def show() -> None:
            print_json({"sentence": sentence, "error": error.message}) if self.as_json else print()
            print_message(f'gramlog: "{shortened(sentence)}": {error}')

        return Reply(LIMIT_REACHED if isinstance(error, gramlog.LimitError) else BAD_INPUT, show)

    def _read(self, file_flags: FileFlags) -> Iterator[Stimulus]:
        if self.sentence is not None and self.input is not None:
            raise gramlog.GramlogError("give a sentence or --input, but not both")
        if not self.are_many:
            if self.column is not None:
                raise gramlog.GramlogError("--column goes with a table: --input FILE")
            yield Stimulus(1, self.sentence or "")
            return
        path = "-" if self.input is None else self.input
        if path == "-" and sys.stdin is None:
            raise gramlog.GramlogError("give a sentence, or a file of them with --input")
        if path == "-" and not sys.stdin.closed and sys.stdin.isatty():
            print_message("Type sentences, one a line. Ctrl-D ends.")
        if self.whole:
            warn_if_typed("--column", "with --whole")
            yield Stimulus(1, read_source(path, file_flags.limits, file_flags.encoding).text)
            return
        yield from read_stimuli(path, self.column, file_flags.limits, file_flags.encoding)


def _show(answer: Reply, stimulus: Stimulus, collect: Callable[[Any], None] | None) -> None:
    current.row = stimulus.row
    try:
        answer.show()
        if collect:
            collect(answer.result)
    finally:
        current.row = None


def with_advice(rejection: gramlog.Rejection, repair: str = "`gramlog repair`") -> str:
    if rejection.helpful_options or not (rejection.expected and rejection.repairable):
        return str(rejection)
    return f"{rejection}\n  {repair} finds the nearest grammatical sentences"


def input_lines(path: str, file_flags: FileFlags) -> Iterator[str]:
    with open_bytes(path) as stream:
        yield from stream_lines(stream, name_of(path), file_flags.limits, file_flags.encoding)
