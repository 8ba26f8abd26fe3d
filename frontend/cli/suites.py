"""Commands that list the bundled grammars, and test a grammar."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import gramlog
from gramlog.base.files import name_of
from gramlog.cli.declarations import Argument
from gramlog.cli.idle_flags import warn_if_typed
from gramlog.cli.lattices import Through, with_machine
from gramlog.cli.options import (
    Engine,
    EngineFlag,
    GrammarFile,
    Jobs,
    Json,
    Letters,
    Lower,
    Tokenize,
    command,
)
from gramlog.cli.output import print_json, write_counted
from gramlog.cli.sentences import Strategy, StrategyFlag
from gramlog.cli.status import NO, YES
from gramlog.grammars import library


@command("test")
def run_suite(
    file: GrammarFile,
    suite: Annotated[
        str | None,
        Argument(metavar="[SUITE]", help="The file. By default, the grammar's name with .suite."),
    ] = None,
    lower: Lower = False,
    tokenize: Tokenize = False,
    letters: Letters = False,
    through: Through = None,
    as_json: Json = False,
    jobs: Jobs = 1,
    strategy: StrategyFlag = Strategy.earley,
    engine: EngineFlag = Engine.native,
) -> int:
    """Test a grammar against a file of good and bad sentences.

    A line is `sentence`, `* sentence` (to be rejected) or `12 : sentence` (12 trees).

    For a transducer a line is `analysis : word`, or `analysis -> a | b` or `word <- a | b` to list
    all outputs. `#` begins a comment.

    Example: gramlog test english
    """
    tested: gramlog.Grammar | gramlog.Transducer | gramlog.Optimality | None = None
    if library.names_a_machine(file.grammar, file.format):
        from gramlog.cli.machines import FLAGS_OF_GRAMMARS, load_machine

        tested = load_machine(file.grammar, file.format, file)
    if tested is None or through or _is_acceptor(tested):
        grammar = file.load(engine, strategy, lower=lower, tokenize=tokenize, letters=letters)
        tested = with_machine(grammar, through, file)
    if suite is None and file.grammar == "-":
        raise gramlog.GramlogError("name the suite, as the grammar has no file name")
    bundled = None if Path(file.grammar).is_file() else library.suite(file.grammar)
    path = suite or bundled or Path(file.grammar).with_suffix(".suite")
    if through and not suite:
        own = Path(path).with_suffix(f".{Path(through).stem}.suite")
        path = own if own.is_file() else path
    if isinstance(tested, gramlog.Grammar):
        result = tested.test(path, jobs, encoding=file.encoding)
    else:
        warn_if_typed(FLAGS_OF_GRAMMARS, "for a machine")
        result = gramlog.run_pairs(tested, path, encoding=file.encoding)
    if as_json:
        failures = [asdict(failure) for failure in result.failures]
        print_json({"passed": result.passed, "failed": result.failed, "failures": failures})
    else:
        for each in result.failures:
            verdicts = f"expected {_verdict(each.expected)}, found {_verdict(each.found)}"
            print(f'{name_of(path)}:{each.line}: {verdicts}: "{each.sentence}"')
        print(f"{result.passed} passed, {result.failed} failed")
    return YES if result else NO


def _is_acceptor(machine: object) -> bool:
    return isinstance(machine, gramlog.Transducer) and machine._net.is_acceptor


@command("grammars")
def list_grammars(
    name: Annotated[
        str | None,
        Argument(
            metavar="[NAME]",
            help="The grammar, machine or program to print.",
            autocompletion=gramlog.bundled,
        ),
    ] = None,
    as_json: Json = False,
) -> int:
    """List the grammars that come with gramlog, or print one.

    Those with .dl are Datalog programs, for `run`.

    Example: gramlog grammars english -o mine.pcfg
    """
    from gramlog.kb.library import programs

    paths = library.grammars() | library.machines() | programs()
    if name is not None:
        path = next((each for each in paths.values() if name in (each.stem, each.name)), None)
        if path is None:
            raise gramlog.GramlogError(f"the bundled grammars are {', '.join(paths)}")
        paths = {path.stem: path}
    descriptions = {each: _description(path) for each, path in paths.items()}
    width = max(map(len, paths))
    for each, path in paths.items():
        text = {} if name is None else {"text": path.read_text(encoding="utf-8")}
        if as_json:
            record = {"name": each, "format": path.suffix[1:], "description": descriptions[each]}
            print_json(record | text)
        elif text:
            print(text["text"], end="")
        else:
            print(f"{each:{width}}  {path.suffix:6} {descriptions[each]}")
    return YES


def _description(path: Path) -> str:
    """A program's first comment runs on, so only its first sentence is taken."""
    line = library.description(path)
    return line.lstrip("% ").partition(". ")[0].rstrip(".:") + "." if path.suffix == ".dl" else line


def _verdict(verdict: str | float) -> str:
    if isinstance(verdict, str):
        return {"accepted": "acceptance", "rejected": "rejection"}.get(verdict, verdict)
    return write_counted(verdict, "tree")
