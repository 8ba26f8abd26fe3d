"""Commands for transducers."""

import os
import shlex
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Annotated

import gramlog
from gramlog.base.blocks import text_blocks
from gramlog.base.stimuli import is_named_as_a_table, read_stimuli
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.idle_flags import warn_if_typed
from gramlog.cli.options import (
    Best,
    Column,
    FileFlags,
    Format,
    GrammarFile,
    Input,
    Json,
    Latex,
    Lower,
    Symbols,
    Tokenize,
    Trace,
    command,
)
from gramlog.cli.output import current, print_json, print_message, write_weight
from gramlog.cli.status import NO, YES
from gramlog.grammars import library
from gramlog.grammars.finite_state.automaton import application, net_of
from gramlog.grammars.tokenizer import Tokenizer

FLAGS_OF_GRAMMARS = (
    "--start --set --spic --combinators --category-bound --normal-form --no-normal-form "
    "--no-meanings --lower --tokenize --letters --tolerance --digits --budget"
)


@dataclass(frozen=True, kw_only=True)
class MachineFile(FileFlags):
    machine: Annotated[
        str,
        Argument(
            metavar="MACHINE",
            help="A foma, xfst, lexc, rules, ot or att file, or a bundled machine.",
        ),
    ]
    format: Format = None
    symbols: Symbols = None

    def load(self) -> "gramlog.Transducer | gramlog.Optimality":
        return load_machine(self.machine, self.format, self, self.symbols)


def load_machine(
    name: str, format: str | None, file: FileFlags, symbols: str | None = None
) -> "gramlog.Transducer | gramlog.Optimality":
    if (format or PurePath(library.find_machine(name) or name).suffix[1:].lower()) == "ot":
        return gramlog.Optimality.load(name, encoding=file.encoding, limits=file.limits)
    return gramlog.Transducer.load(
        name, format=format, symbols=symbols, encoding=file.encoding, limits=file.limits
    )


def check(file: GrammarFile, draw: str | None, as_json: bool) -> int:
    """What `check` does with a machine."""
    warn_if_typed(FLAGS_OF_GRAMMARS, "for a machine")
    machine = gramlog.Transducer.load(
        file.grammar, format=file.format, encoding=file.encoding, limits=file.limits
    )
    if draw is not None:
        if as_json:
            raise gramlog.GramlogError("choose one of --draw and --json")
        print(gramlog.draw_machine(machine, draw))
        return YES
    report = gramlog.check_machine(machine)
    if as_json:
        print_json(report.as_dict())
        return YES
    kind = "an acceptor" if report.acceptor else "a transducer"
    print(f"{kind}, states: {report.states:,}, arcs: {report.arcs:,}")
    print("function:", "yes" if report.function else "no, some input has several outputs")
    print("total weight of its paths:", write_weight(report.log_weight))
    return YES


@command("apply")
def apply(
    file: MachineFile,
    sentence: Annotated[
        str | None,
        Argument(
            metavar="[TEXT]",
            help="An analysis, or with --up a word. With none, each input line is one.",
        ),
    ] = None,
    up: Annotated[bool, Option("--up", help="Go from a word to its analyses.")] = False,
    k: Best = None,
    words: Annotated[
        bool, Option("--words", help="Take each word, not each letter, for one symbol.")
    ] = False,
    trace: Trace = False,
    latex: Latex = False,
    candidates: Annotated[
        list[str] | None,
        Option(
            "--candidate", metavar="TEXT", help="Put this candidate in the tableau. Repeatable."
        ),
    ] = None,
    input: Input = None,
    column: Column = None,
    lower: Lower = False,
    tokenize: Tokenize = False,
    as_json: Json = False,
) -> int:
    """Run a transducer or sound rules: make a word, or analyse one.

    Outputs come best first. --trace shows the derivation table or the tableau.

    For lines of input, each output follows its input and a tab, and `+?` means none, as in flookup.
    With --tokenize, each word is looked up by itself.

    Example: gramlog apply inflection fly+N+Pl
    Example: gramlog apply inflection --up --lower --tokenize "The child flew."
    Example: gramlog apply plurals bʌs+z --trace
    """
    is_one = sentence not in (None, "-")
    if is_one and (input is not None or column is not None):
        raise gramlog.GramlogError("give a text or --input, but not both")
    style = "latex" if latex else "text" if trace or candidates else None
    machine, tokenizer = file.load(), Tokenizer(lower, tokenize)
    job = _Job(machine, up, k, words, as_json, style, candidates or (), tokenizer)
    is_transducer = isinstance(machine, gramlog.Transducer)
    if not is_transducer and (up or words):
        raise gramlog.GramlogError("ranked constraints run only down, and by letter")
    if is_transducer and candidates:
        raise gramlog.GramlogError("--candidate goes with ranked constraints, in an .ot file")
    if style and words:
        raise gramlog.GramlogError("--trace goes by letter, and so not with --words")
    if is_one:
        return YES if job.answer_typed(sentence or "") else NO
    path = input or "-"
    if path == "-" and sys.stdin and not sys.stdin.closed and sys.stdin.isatty():
        print_message("Type strings, one a line. Ctrl-D ends.")
    all_found = True
    is_plain = is_transducer and not (as_json or words or style or any(tokenizer))
    if not is_plain or column is not None or is_named_as_a_table(path):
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
    machine: "gramlog.Transducer | gramlog.Optimality"
    up: bool
    k: int | None
    words: bool
    as_json: bool
    style: str | None  # of the table, if one is wanted
    candidates: Sequence[str]
    tokenizer: Tokenizer

    def __contains__(self, word: object) -> bool:
        """A machine with an any-symbol takes all words, and so knows no spelling of its own."""
        if not isinstance(self.machine, gramlog.Transducer) or net_of(self.machine).is_open:
            return False
        return bool(self._outputs(str(word), 1))

    def answer_typed(self, text: str, in_table: bool = False) -> bool:
        if not any(self.tokenizer):
            return self.answer(text, in_table)
        words = self.tokenizer.words(text.split(), self)
        if self.words or not self.tokenizer.tokenize:
            return self.answer(" ".join(words), in_table)
        found = [self.answer(word, in_table=True) for word in words]
        return all(found)

    def of_stimuli(self, path: str, column: str | None, file: FileFlags) -> Iterator[bool]:
        for stimulus in read_stimuli(path, column, file.limits, file.encoding):
            if stimulus.text:
                current.row = stimulus.row
                try:
                    yield self.answer_typed(stimulus.text, in_table=True)
                finally:
                    current.row = None

    def of_blocks(self, path: str, file: FileFlags) -> Iterator[bool]:
        """Whole blocks of lines are answered natively, but for the odd line with many paths."""
        assert isinstance(self.machine, gramlog.Transducer)
        way = application(self.machine, self.up)
        column = (lambda cost: self._weight(-cost).encode()) if self._weight(0) else None
        most = sys.maxsize if self.k is None else min(self.k, sys.maxsize)
        for block in text_blocks(path, file.limits, file.encoding):
            if not way.is_cut_natively(block):
                for line in block.removesuffix("\n").split("\n"):
                    yield self.answer(line, in_table=True) if line else sys.stdout.write("\n") > 0
                continue
            lines, at = block.encode(), 0
            while at < len(lines):
                table, after, found = way.lookup.table(lines, at, most, column)
                sys.stdout.write(table.decode())
                if after == at:
                    after = lines.index(b"\n", at) + 1
                    found = self.answer(lines[at : after - 1].decode(), in_table=True)
                at = after
                yield found

    def _weight(self, log_weight: float) -> str:
        is_weighted = (
            isinstance(self.machine, gramlog.Transducer) and net_of(self.machine).is_weighted
        )
        return f"\t{write_weight(log_weight)}" if is_weighted else ""

    def _outputs(self, text: str, k: int | None) -> gramlog.Outputs:
        if isinstance(self.machine, gramlog.Transducer):
            return self.machine.apply(text.split() if self.words else text, up=self.up, k=k)
        return self.machine.apply(text, k=k)

    def _tables(self, result: gramlog.Outputs, style: str) -> str:
        """Going up, each input that is found has its derivation."""
        if not isinstance(self.machine, gramlog.Transducer):
            return self.machine.tableau(result.input, self.candidates, format=style)
        inputs = result if self.up else [result.input]
        return "\n\n".join(self.machine.trace(each, format=style) for each in inputs)

    def answer(self, text: str, in_table: bool = False) -> bool:
        result = self._outputs(text, self.k)
        found = bool(result or (self.k == 0 and self._outputs(text, 1)))
        tables = self.style and self._tables(result, self.style)
        if self.as_json:
            outputs = [each._asdict() for each in result.outputs]
            record = {"input": result.input, "outputs": outputs, "infinite": result.infinite}
            print_json(record | ({} if tables is None else {"trace": tables.splitlines()}))
            return found
        lines = [output + self._weight(log_weight) for output, log_weight in result.outputs]
        if tables:
            lines = [tables, *[""] * in_table]
        elif in_table:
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
        if not isinstance(self.machine, gramlog.Transducer):
            return ""
        if self.machine.apply(text.split() if self.words else text, up=not self.up, k=1):
            return f"; it has one {'without' if self.up else 'with'} --up"
        if not self.words and self.machine.apply(text.split(), up=self.up, k=1):
            return "; it has one with --words"
        if os.path.isfile(text):  # noqa: PTH113 - never raises
            return f"; to read a file, write --input {shlex.quote(text)}"
        return ""
