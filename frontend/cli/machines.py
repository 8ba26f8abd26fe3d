"""Commands for transducers."""

import sys
from dataclasses import dataclass
from pathlib import PurePath
from typing import Annotated

import gramlog
from gramlog.base.tables.stimuli import is_named_as_a_table
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.idle_flags import warn_if_typed
from gramlog.cli.lookup import Lookup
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
    refuse_together,
)
from gramlog.cli.output import print_json, print_message, write_log_weight
from gramlog.cli.picture_formats import chosen_style, print_document
from gramlog.cli.status import NO, YES
from gramlog.grammars import library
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
    if draw := chosen_style(draw):
        from gramlog.drawing.documents import source_format

        refuse_together({"--draw": draw, "--json": as_json})
        print_document([gramlog.draw_machine(machine, source_format(draw))], draw)
        return YES
    report = gramlog.check_machine(machine)
    if as_json:
        print_json(report.as_dict())
        return YES
    kind = "an acceptor" if report.acceptor else "a transducer"
    print(f"{kind}, states: {report.states:,}, arcs: {report.arcs:,}")
    function = "yes" if report.function else "no, some input has several outputs"
    print(f"function{'' if report.acceptor else ', without --up'}: {function}")
    total = "total weight of its paths:" if machine._net.is_weighted else "number of paths:"
    print(total, write_log_weight(report.log_weight))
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
    job = Lookup(machine, up, k, words, as_json, style, candidates or (), tokenizer)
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
