"""The command that learns weights from sentences."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import gramlog
from gramlog.cli.corpus import Scheduler, progress_bar
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.options import (
    Column,
    GrammarFile,
    Jobs,
    Json,
    Letters,
    Lower,
    Output,
    Rounds,
    Seed,
    Tokenize,
    command,
)
from gramlog.cli.output import print_json, print_message, write_counted, write_result
from gramlog.cli.status import LIMIT_REACHED, YES
from gramlog.grammars.formats import suffix_suits

if TYPE_CHECKING:
    from gramlog.learning.training.checkpoint import Round


@command("train")
def train(
    file: GrammarFile,
    corpus: Annotated[
        str,
        Argument(
            metavar="[CORPUS]",
            help="A file with a sentence on each line. By default, standard input.",
        ),
    ] = "-",
    output: Output = None,
    rounds: Rounds = 20,
    min_gain: Annotated[
        float,
        Option(
            min=0,
            metavar="X",
            help="Stop when the log-likelihood changes by less than this fraction.",
        ),
    ] = 1e-7,
    seed: Seed = None,
    smoothing: Annotated[
        float, Option(min=0, metavar="X", help="Add this to each rule's expected count.")
    ] = 0.0,
    counts: Annotated[
        bool | None, Option("--counts/--no-counts", help="Whether each line begins with a count.")
    ] = None,
    column: Column = None,
    checkpoint: Annotated[
        str | None, Option(metavar="FILE", help="Save each round in this file, and resume from it.")
    ] = None,
    lower: Lower = False,
    tokenize: Tokenize = False,
    letters: Letters = False,
    as_json: Json = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
) -> int:
    r"""Learn a grammar's weights from plain sentences.

    It uses inside-outside EM. --seed shakes the first weights at random.

    The likelihood of each round goes to standard error, or with --json and -o to standard output.

    Example: printf "3 the dog barks\n1 Kim barks\n" | gramlog train english
    """
    from gramlog.learning.training.trainable import keeps_its_rules

    if as_json and output in (None, "-"):
        raise gramlog.GramlogError("--json prints the rounds, so the grammar needs -o FILE")
    if output not in (None, "-"):
        _require_writable(Path(str(output)))

    grammar = file.load(lower=lower, tokenize=tokenize, letters=letters)
    if _is_same_file(file.grammar, output) and not keeps_its_rules(grammar._formalism):
        raise gramlog.GramlogError(
            f"the notation of {output} has no place for the weights, so its compiled rules "
            "would overwrite it; give the trained grammar a file of its own"
        )

    def show(finished: "Round") -> None:
        if as_json:
            print_json(finished._asdict())
        else:
            print_message(str(finished))

    with progress_bar() as progress:
        training = gramlog.train(
            grammar,
            corpus,
            rounds=rounds or 0,
            min_gain=min_gain,
            seed=seed,
            smoothing=smoothing,
            counts=counts,
            column=column,
            checkpoint=checkpoint,
            jobs=jobs,
            scheduler=scheduler,
            encoding=file.encoding,
            on_round=show,
            progress=progress,
        )
    write_result(training.grammar.dumps(), output)
    if not suffix_suits(output or "", format := training.grammar.format):
        cure = f"read it with --format {format}, or name it .{format}"
        print_message(f"{output} is not in the notation that its name says: {cure}")
    done = write_counted(len(training.rounds), "round")
    print_message(f"converged in {done}" if training.converged else f"stopped after {done}")
    return LIMIT_REACHED if any(each.at_limit for each in training.rounds) else YES


def _is_same_file(first: str, second: str | None) -> bool:
    try:
        return second is not None and Path(first).samefile(second)
    except OSError:
        return False


def _require_writable(output: Path) -> None:
    """Find out before the rounds, and not after them."""
    if os.path.isdir(output):
        raise gramlog.GramlogError(f"cannot write {output}: it is a folder")
    if not os.access(output, os.W_OK) and not os.access(output.parent, os.W_OK):
        raise gramlog.GramlogError(f"cannot write {output}: its folder is missing or read-only")
