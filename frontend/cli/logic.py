"""Commands that show a grammar as logic, and ask it questions."""

from enum import StrEnum
from typing import Annotated

from gramlog.base.errors import GramlogError
from gramlog.base.files import read_source
from gramlog.cli.answers import Why, print_answers
from gramlog.cli.declarations import Option
from gramlog.cli.idle_flags import warn_if_typed
from gramlog.cli.lattices import AutomatonInput
from gramlog.cli.options import (
    Best,
    Goal,
    GrammarFile,
    Letters,
    Lower,
    Output,
    Rules,
    Tokenize,
    TreeKind,
    Weights,
    command,
    refuse_together,
)
from gramlog.cli.output import write_result
from gramlog.cli.sentences import Reply, Sentences, Strategy, StrategyFlag
from gramlog.cli.status import NO, YES


class ExportFormat(StrEnum):
    datalog = "datalog"
    prolog = "prolog"
    clingo = "clingo"
    pydatalog = "pydatalog"
    mcfg = "mcfg"
    ccpc = "ccpc"


@command("query")
def query(
    file: GrammarFile,
    goal: Goal,
    sentences: Sentences,
    source: AutomatonInput,
    rules: Rules = None,
    why: Why = False,
    each_parse: Annotated[
        bool,
        Option(
            "--each-parse",
            help="Ask of each tree in turn, as `search` does. -k and --tree choose the trees.",
        ),
    ] = False,
    k: Best = None,
    tree: TreeKind = None,
) -> int:
    """Ask a question about the parses of a sentence.

    A goal about the grammar alone needs no sentence.

    In the example, I and J are where an NP begins and ends, counted in words from 0.

    Example: gramlog query english "constituent('NP',I,J)" "the girl saw a dog"
    Example: gramlog query english "label(X,'NP')" "the girl saw a dog" --each-parse
    """
    automaton = source.load(file)
    sentences = sentences.replaced_by(automaton)
    grammar = sentences.load(file)
    clauses = "" if rules is None else read_source(rules, file.limits, file.encoding)
    if each_parse:
        from gramlog.cli.parse_search import search_parses

        refuse_together({"--why": why, "--each-parse": each_parse})
        work_on_parses = search_parses(file, grammar, goal, clauses, sentences, automaton, k, tree)
        return sentences.answer(file, work_on_parses, explains=True)
    if k is not None or tree is not None:
        raise GramlogError("-k and --tree go with --each-parse")
    ask = grammar.why if why else grammar.query
    nothing_given = sentences.sentence is None and sentences.input is None
    if not grammar.needs_sentence(goal, clauses) and nothing_given:
        return YES if print_answers(ask(goal, None, clauses), sentences.as_json) else NO

    def work(sentence: str) -> Reply:
        answers = ask(goal, automaton or sentence, clauses)

        def show() -> None:
            if sentences.are_many and not sentences.as_json:
                print(f"% {sentence}")
            context = {"sentence": sentence} if sentences.are_many else {}
            print_answers(answers, sentences.as_json, context)

        return Reply(YES if answers else NO, show)

    return sentences.answer(file, work)


@command("compile")
def compile_grammar(
    file: GrammarFile,
    to: Annotated[ExportFormat, Option(help="The language to write.")] = ExportFormat.datalog,
    strategy: StrategyFlag = Strategy.bottom_up,
    sentence: Annotated[
        str | None,
        Option(
            metavar="S", help="Add this sentence's words, so that the program runs as it stands."
        ),
    ] = None,
    weights: Weights = False,
    lower: Lower = False,
    tokenize: Tokenize = False,
    letters: Letters = False,
    output: Output = None,
) -> int:
    """Write a grammar as Datalog, Prolog or an MCFG.

    The clauses are as in a textbook, unless `--strategy earley` asks for those that `parse` runs.

    With --weights, `run --semiring` gives what `score` does. mcfg and ccpc are two notations for
    the multiple context-free grammar that the clauses come from.

    Example: gramlog compile english --to prolog --sentence "the dog barks"
    """
    if to in (ExportFormat.mcfg, ExportFormat.ccpc):
        warn_if_typed("--sentence --strategy --lower --tokenize", f"with --to {to}")
    elif sentence is None:
        warn_if_typed("--lower --tokenize", "without --sentence")
    grammar = file.load(lower=lower, tokenize=tokenize, letters=letters)
    write_result(grammar.export(to, strategy, sentence, weights=weights), output)
    return YES
