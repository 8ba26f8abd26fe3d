"""The flags that put an automaton in the place of a sentence, or a transducer beneath it."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated

import gramlog
from gramlog import GramlogError
from gramlog.cli.declarations import Option
from gramlog.cli.options import FileFlags, Symbols

Through = Annotated[
    str | None,
    Option(
        "--through",
        metavar="MACHINE",
        help="First analyse the words with this transducer or tagger.",
    ),
]


def with_machine(
    grammar: gramlog.Grammar, machine: str | None, file_flags: FileFlags
) -> gramlog.Grammar:
    """Put the machine of `--through` beneath a grammar."""
    if machine is None:
        return grammar
    from gramlog.through import through

    return through(grammar, machine, file_flags.encoding)


class Columns(StrEnum):
    acceptor = "acceptor"
    input = "input"
    output = "output"


@dataclass(frozen=True)
class AutomatonInput:
    lattice: Annotated[
        str | None,
        Option(
            "--lattice",
            metavar="FILE",
            help="Take all the sentences of this automaton (OpenFst text).",
        ),
    ] = None
    pattern: Annotated[
        str | None,
        Option(
            "--pattern",
            metavar="TEXT",
            help='Take all sentences that match, as in "the _ (a|b) ...".',
        ),
    ] = None
    symbols: Symbols = None
    columns: Annotated[
        Columns | None,
        Option(
            "--columns",
            help="Whether the lattice's arcs have one label (acceptor), or which of two to read.",
        ),
    ] = None

    def load(self, file_flags: FileFlags) -> "gramlog.Automaton | None":
        if self.lattice is not None and self.pattern is not None:
            raise GramlogError("give --lattice or --pattern, but not both")
        if self.lattice is not None:
            return gramlog.Automaton.load(
                self.lattice,
                symbols=self.symbols,
                columns=self.columns and self.columns.value,
                encoding=file_flags.encoding,
                limits=file_flags.limits,
            )
        if self.symbols is not None:
            raise GramlogError("--symbols goes with --lattice")
        if self.columns is not None:
            raise GramlogError("--columns goes with --lattice; for a table, write --column")
        if self.pattern is None:
            return None
        return gramlog.Automaton.pattern(self.pattern, limits=file_flags.limits)

    def require(self, file_flags: FileFlags, pattern: str | None) -> "gramlog.Automaton":
        """For a command that takes the pattern as an argument too."""
        automaton = self.load(file_flags)
        if (automaton is None) == (pattern is None):
            raise GramlogError("give one pattern, or else --lattice FILE")
        return automaton or gramlog.Automaton.pattern(pattern or "", limits=file_flags.limits)
