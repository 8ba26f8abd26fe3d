"""Look texts up in a machine, and print the outputs as flookup does.

They come best first and then shortest first, each with the weight of its best path. Of infinitely
many, ten are shown. A ? in an output is any symbol that the machine does not name.
"""

import os
import shlex
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import gramlog
from gramlog.base.arguments import capped
from gramlog.base.blocks import text_blocks
from gramlog.base.tables.stimuli import read_stimuli
from gramlog.base.wording import shortened
from gramlog.cli.options import FileFlags
from gramlog.cli.output import current, print_json, print_message, write_log_weight
from gramlog.grammars.finite_state.automaton import application, net_of
from gramlog.grammars.tokenizer import Tokenizer


@dataclass(frozen=True)
class Lookup:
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
        most = sys.maxsize if self.k is None else capped(self.k)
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
        return f"\t{write_log_weight(log_weight)}" if is_weighted else ""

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
                f'gramlog: "{shortened(text)}" has infinitely many outputs; '
                f"the first {len(result):,} are shown, and -k N gives more"
            )
        elif not found and not in_table:
            print_message(f'no output for "{shortened(text)}"{self._advice(text)}')
        return found

    def _advice(self, text: str) -> str:
        if not isinstance(self.machine, gramlog.Transducer):
            return ""
        if self.machine.apply(text.split() if self.words else text, up=not self.up, k=1):
            return f"; it has one {'without' if self.up else 'with'} --up"
        if not self.words and self.machine.apply(text.split(), up=self.up, k=1):
            return "; it has one with --words"
        if os.path.isfile(text):
            return f"; to read a file, write --input {shlex.quote(text)}"
        return ""
