"""Commands that analyse and rewrite a grammar."""

import warnings
from enum import StrEnum
from pathlib import PurePath
from typing import Annotated

import gramlog
from gramlog.base.errors import Source
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.options import Budget, Digits, GrammarFile, Json, Letters, Output, command
from gramlog.cli.output import print_json, write_result
from gramlog.grammars import library
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.formats import read_grammar
from gramlog.solvers.partition.budget import DEFAULT_BUDGET


class MachinePicture(StrEnum):
    svg = "svg"
    dot = "dot"


@command("check")
def check(
    grammar: GrammarFile,
    tolerance: Annotated[
        float, Option(min=0, metavar="X", help="How far a row of decimals may miss 1.")
    ] = 1e-4,
    equations: Annotated[
        bool, Option("--equations", help="Also print the equations for Z, and their solution.")
    ] = False,
    latex: Annotated[bool, Option("--latex", help="Print only the formulas, as LaTeX.")] = False,
    ambiguity: Annotated[
        int | None,
        Option(min=0, metavar="N", help="Find the shortest ambiguous sentence of up to N words."),
    ] = None,
    letters: Letters = False,
    digits: Digits = 30,
    budget: Budget = DEFAULT_BUDGET,
    draw: Annotated[MachinePicture | None, Option(help="How to draw a machine.")] = None,
    as_json: Json = False,
) -> int:
    """Decide whether the probabilities add up, and say why not.

    Also finds useless symbols, and cycles that give infinitely many trees. The status is 1 if the
    grammar is inconsistent.

    Example: gramlog check leaky --equations
    Example: gramlog check branching --set q=0.75
    Example: gramlog check english --ambiguity 8
    """
    if library.names_a_machine(grammar.grammar, grammar.format):
        from gramlog.cli import machines

        if not (equations or latex or ambiguity is not None):  # these take it as a grammar
            return machines.check(grammar, draw, as_json)
    if draw is not None:
        raise gramlog.GramlogError("--draw here is for a machine; `parse --draw` draws trees")
    with warnings.catch_warnings(record=True) as caught:
        loaded = grammar.load(letters=letters)
    listed = set() if latex else set(loaded.warnings)  # the report has these
    for warning in caught:
        if warning.message not in listed:
            warnings.warn(warning.message, stacklevel=1)
    style = "latex" if latex else "text" if equations else None
    report = loaded.check(
        tolerance=tolerance, digits=digits, budget=budget, equations=style, ambiguity=ambiguity
    )
    if as_json:
        print_json(report.as_dict())
    else:
        print(report.equations if latex else report)
    return 1 if report.consistent is False else 0


@command("normalize")
def normalize(
    grammar: GrammarFile,
    output: Output = None,
    local: Annotated[
        bool, Option("--local", help="Only rescale each nonterminal's weights to sum to 1.")
    ] = False,
    decimals: Annotated[
        bool, Option("--decimals", help="Write decimals, in a file that NLTK loads.")
    ] = False,
    digits: Digits = 30,
    budget: Budget = DEFAULT_BUDGET,
) -> int:
    """Make a grammar proper and consistent.

    The result has the same distribution over trees.

    Example: gramlog normalize leaky -o tight.pcfg
    """
    result = grammar.load().normalize(local=local, decimals=decimals, digits=digits, budget=budget)
    _write(result, output, digits)
    return 0


@command("transform")
def transform(
    grammar: GrammarFile,
    steps: Annotated[
        list[str],
        Argument(
            metavar="STEP...",
            help="trim, remove-empty, remove-unary, cnf, gnf, left-corner or ab, in order.",
        ),
    ],
    output: Output = None,
    unweighted: Annotated[
        bool, Option("--unweighted", help="Keep only the language, and write no weights.")
    ] = False,
    digits: Digits = 30,
    budget: Budget = DEFAULT_BUDGET,
) -> int:
    """Rewrite a grammar so that every sentence keeps its weight.

    Example: gramlog transform english cnf
    """
    result = grammar.load().transform(*steps, unweighted=unweighted, digits=digits, budget=budget)
    _write(result, output, digits)
    return 0


def _write(grammar: gramlog.Grammar, output: str | None, digits: int) -> None:
    """Write nothing that could not be read back."""
    text, suffix = grammar.dumps(digits=digits), f".{grammar.format}"
    if grammar.parameters and not _reads_back(text, f"result{suffix}"):
        raise gramlog.LimitError(
            "reached the limit on the size of a formula in a grammar file; "
            f"give {', '.join(grammar.parameters)} a value with --set"
        )
    if output and PurePath(output).suffix not in ("", suffix) and not _reads_back(text, output):
        raise gramlog.GramlogError(
            f"the result is in {suffix} notation, so {output} would not load; "
            f"name it {PurePath(output).with_suffix(suffix)}"
        )
    write_result(text, output)


def _reads_back(text: str, name: str) -> bool:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gramlog.GramlogWarning)
        try:
            read_grammar(Source(name, text), None, ReadOptions())
        except gramlog.GramlogError:
            return False
    return True
