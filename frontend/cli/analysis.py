"""Commands that analyse and rewrite a grammar."""

import warnings
from pathlib import PurePath
from typing import Annotated

import gramlog
from gramlog.base.errors import Source
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.idle_flags import warn_if_typed
from gramlog.cli.options import Budget, Digits, GrammarFile, Json, Latex, Letters, Output, command
from gramlog.cli.output import current, print_json, write_result
from gramlog.cli.picture_formats import Draw
from gramlog.grammars import library
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.formats import read_grammar
from gramlog.solvers.partition.algebra_budget import DEFAULT_BUDGET


@command("check")
def check(
    grammar: GrammarFile,
    tolerance: Annotated[
        float,
        Option(
            min=0,
            metavar="X",
            help="How far a symbol's decimal weights may miss 1 and count as rounded.",
        ),
    ] = 1e-4,
    equations: Annotated[
        bool,
        Option(
            "--equations",
            help="Also print the equations for each symbol's total weight, Z. --latex prints "
            "only these.",
        ),
    ] = False,
    latex: Latex = False,
    ambiguity: Annotated[
        int | None,
        Option(min=0, metavar="N", help="Find the shortest ambiguous sentence of up to N words."),
    ] = None,
    letters: Letters = False,
    digits: Digits = 30,
    budget: Budget = DEFAULT_BUDGET,
    draw: Draw = None,
    as_json: Json = False,
) -> int:
    """Find faults in a grammar, such as probabilities that leak.

    The status is 1 if the probabilities of all trees do not add up to 1. It also finds useless
    symbols and cycles.

    Of a transducer it gives the size, and whether each input has at most one output. --draw draws a
    transducer, and is not for grammars.

    Example: gramlog check leaky --equations
    Example: gramlog check branching --set q=3/4
    Example: gramlog check english --ambiguity 8
    Example: gramlog check plurals --draw dot
    """
    if library.names_a_machine(grammar.grammar, grammar.format):
        from gramlog.cli import machines

        if not (equations or latex or ambiguity is not None):  # these take it as a grammar
            return machines.check(grammar, draw, as_json)
    if draw is not None or (current.path or "").lower().endswith((".pdf", ".png")):
        raise gramlog.GramlogError("--draw here is for a machine; `parse --draw` draws trees")
    if latex and not as_json:
        warn_if_typed("--ambiguity", "with --latex, which prints only the equations")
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
        bool, Option("--local", help="Only make each symbol's rules sum to 1.")
    ] = False,
    decimals: Annotated[
        bool, Option("--decimals", help="Write decimals, in a file that NLTK loads.")
    ] = False,
    digits: Digits = 30,
    budget: Budget = DEFAULT_BUDGET,
) -> int:
    """Rescale a grammar's weights into probabilities that add up.

    Each tree keeps its share of the total weight.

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
            help="In order, any of trim (drop useless rules), remove-empty, remove-unary, cnf "
            "(Chomsky), gnf (Greibach), left-corner and ab (a categorial lexicon).",
        ),
    ],
    output: Output = None,
    unweighted: Annotated[
        bool, Option("--unweighted", help="Keep the sentences, but not their weights.")
    ] = False,
    digits: Digits = 30,
    budget: Budget = DEFAULT_BUDGET,
) -> int:
    """Rewrite a grammar, as into Chomsky normal form.

    Every sentence keeps its weight.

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
