"""Commands for transducers."""

import os
import shlex
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import gramlog
from gramlog.base.blocks import text_blocks
from gramlog.base.stimuli import is_named_as_a_table, read_stimuli
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.options import Best, Column, FileFlags, Json, command
from gramlog.cli.output import current, print_json, print_message, write_weight
from gramlog.cli.status import NO, YES
from gramlog.grammars.finite_state.automaton import application, net_of


@dataclass(frozen=True, kw_only=True)
class MachineFile(FileFlags):
    machine: Annotated[
        str, Argument(metavar="MACHINE", help="A foma or xfst script, a lexc file or AT&T text.")
    ]
    format: Annotated[
        str | None,
        Option(metavar="NAME", help="foma, xfst, lexc, regex or att; else the file decides."),
    ] = None
    symbols: Annotated[
        str | None, Option(metavar="FILE", help="The table for AT&T labels that are numbers.")
    ] = None

    def load(self) -> gramlog.Transducer:
        return gramlog.Transducer.load(
            self.machine,
            format=self.format,
            symbols=self.symbols,
            encoding=self.encoding,
            limits=self.limits,
        )


@command("apply")
def apply(
    file: MachineFile,
    sentence: Annotated[
        str | None, Argument(metavar="[TEXT]", help="With none, each line of the input is one.")
    ] = None,
    up: Annotated[bool, Option("--up", help="Go from a word to its analyses.")] = False,
    k: Best = None,
    words: Annotated[bool, Option("--words", help="Take each word for one symbol.")] = False,
    input: Annotated[
        str | None, Option("--input", "-i", metavar="FILE", help="Read these lines, or this table.")
    ] = None,
    column: Column = None,
    as_json: Json = False,
) -> int:
    """Run a transducer down, from an analysis to a word, or up.

    Outputs come best first. For lines of input, each output follows its input and a tab, and +?
    stands for none, as in flookup.

    Example: gramlog apply nouns.foma dish+N+Pl
    Example: gramlog apply nouns.foma --up --input words.txt
    """
    is_one = sentence not in (None, "-")
    if is_one and (input is not None or column is not None):
        raise gramlog.GramlogError("give a text or --input, but not both")
    job = _Job(file.load(), up, k, words, as_json)
    if is_one:
        return YES if job.answer(sentence or "") else NO
    path = input or "-"
    if path == "-" and sys.stdin and not sys.stdin.closed and sys.stdin.isatty():
        print_message("Type strings, one a line. Ctrl-D ends.")
    all_found = True
    if as_json or words or column is not None or is_named_as_a_table(path):
        results = job.of_stimuli(path, column, file)
    else:
        results = job.of_blocks(path, file)
    for found in results:
        all_found &= found
        if path == "-":  # whoever types or pipes may be waiting
            sys.stdout.flush()
    return YES if all_found else NO


@dataclass(frozen=True)
class _Job:
    machine: gramlog.Transducer
    up: bool
    k: int | None
    words: bool
    as_json: bool

    def of_stimuli(self, path: str, column: str | None, file: FileFlags) -> Iterator[bool]:
        for stimulus in read_stimuli(path, column, file.limits, file.encoding):
            if stimulus.text:
                current.row = stimulus.row
                try:
                    yield self.answer(stimulus.text, in_table=True)
                finally:
                    current.row = None

    def of_blocks(self, path: str, file: FileFlags) -> Iterator[bool]:
        """Whole blocks of lines are answered natively, but for the odd line with many paths."""
        lookup = application(self.machine, self.up).lookup
        column = (lambda cost: self._weight(-cost).encode()) if self._weight(0) else None
        most = sys.maxsize if self.k is None else min(self.k, sys.maxsize)
        for block in text_blocks(path, file.limits, file.encoding):
            lines, at = block.encode(), 0
            while at < len(lines):
                table, after, found = lookup.table(lines, at, most, column)
                sys.stdout.write(table.decode())
                if after == at:
                    after = lines.index(b"\n", at) + 1
                    found = self.answer(lines[at : after - 1].decode(), in_table=True)
                at = after
                yield found

    def _weight(self, log_weight: float) -> str:
        return f"\t{write_weight(log_weight)}" if net_of(self.machine).is_weighted else ""

    def answer(self, text: str, in_table: bool = False) -> bool:
        given = text.split() if self.words else text
        result = self.machine.apply(given, up=self.up, k=self.k)
        found = bool(result or (self.k == 0 and self.machine.apply(given, up=self.up, k=1)))
        if self.as_json:
            outputs = [each._asdict() for each in result.outputs]
            print_json({"input": result.input, "outputs": outputs, "infinite": result.infinite})
            return found
        lines = [output + self._weight(log_weight) for output, log_weight in result.outputs]
        if in_table:
            lines = [*(f"{text}\t{line}" for line in (lines if found else ["+?"])), ""]
        sys.stdout.writelines([line + "\n" for line in lines])
        if result.infinite:
            print_message(
                f'gramlog: "{text[:200]}" has infinitely many outputs; '
                f"the first {len(result):,} are shown, and -k N gives more"
            )
        elif not found and not in_table:
            print_message(f'no output for "{text[:200]}"{self._advice(text)}')
        return found

    def _advice(self, text: str) -> str:
        if self.machine.apply(text.split() if self.words else text, up=not self.up, k=1):
            return f"; it has one {'without' if self.up else 'with'} --up"
        if not self.words and self.machine.apply(text.split(), up=self.up, k=1):
            return "; it has one with --words"
        if os.path.isfile(text):  # noqa: PTH113 - never raises
            return f"; to read a file, write --input {shlex.quote(text)}"
        return ""
