"""The command that prints the trees of sentences."""

import math
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain
from typing import Any

from gramlog import Forest, GramlogError, LimitError, Parse
from gramlog.cli import options
from gramlog.cli.corpus import Decode, Decoder
from gramlog.cli.idle_flags import warn_if_typed
from gramlog.cli.lattices import AutomatonInput
from gramlog.cli.options import GrammarFile, chosen_tree_kind, command, refuse_together
from gramlog.cli.output import write_count, write_log_weight
from gramlog.cli.pictures import Pictures
from gramlog.cli.sentences import NO_WORD, Reply, Sentences, reply
from gramlog.cli.status import NO, YES


@dataclass(frozen=True)
class Selection:
    """Which parses are wanted."""

    k: options.Best = None
    every: options.Every = False
    sample: options.Sample = None
    seed: options.Seed = 0

    def __post_init__(self) -> None:
        refuse_together({"-k": self.k, "--all": self.every, "--sample": self.sample})
        if self.sample is None:
            warn_if_typed("--seed", "without --sample")

    @property
    def is_given(self) -> bool:
        return self.every or self.k is not None or self.sample is not None

    @property
    def is_one(self) -> bool:
        return not self.is_given or 1 in (self.k, self.sample)

    def of(self, forest: Forest) -> Iterable[Parse]:
        if self.sample is not None:
            return forest.sample(self.sample, self.seed)
        if not self.every:
            return forest.kbest(1 if self.k is None else self.k)
        if forest.count() == math.inf:
            raise LimitError("there are infinitely many trees; ask for some with -k")
        return forest


@command("parse")
def parse(
    file: GrammarFile,
    sentences: Sentences,
    selection: Selection,
    pictures: Pictures,
    source: AutomatonInput,
    tree: options.TreeKind = None,
    weights: options.Weights = False,
    decode: Decode = Decoder.best,
    trace: options.Trace = False,
) -> int:
    """Show the best tree of each sentence, or several trees.

    With no weights, the smallest tree is the best. Trees are drawn on a terminal, and elsewhere
    written in brackets: one line for each line of input, empty if there is no parse.

    With several trees, an empty line follows those of each sentence. `--tree dependencies` gives
    CoNLL-U. --trace lists what the parser found, as Earley items.

    Example: gramlog parse english "the girl saw the dog with a telescope" --all
    Example: gramlog parse english "the dog barks" -o tree.svg
    Example: gramlog parse questions "who will eat the pie" --tree xbar
    """
    automaton = source.load(file)
    sentences = sentences.replaced_by(automaton, trace)
    if decode is Decoder.max_brackets:
        if automaton:
            raise GramlogError("--decode max-brackets needs a sentence")
        if selection.is_given or weights or tree or trace or pictures.forest or pictures.html:
            raise GramlogError(
                "--decode max-brackets gives one tree that need not be a parse, so it cannot go "
                "with -k, --all, --sample, --weights, --tree, --trace, --forest or --html"
            )
        if sentences.as_json:
            warn_if_typed("--draw", "with --decode max-brackets and --json")
        return _max_brackets(file, sentences, pictures)
    if pictures.html is not None and sentences.scheduler is not None:
        raise GramlogError("--html cannot go with --scheduler")
    if pictures.forest and pictures.html is None and not sentences.as_json:
        warn_if_typed("-k --all --sample --weights --tree", "with --forest, which has every parse")
    grammar = sentences.load(file)
    kind = chosen_tree_kind(grammar, tree)
    printer = pictures.printer(kind, selection.is_given)
    on_terminal = sys.stdout.isatty()
    line_for_line = (
        selection.is_one and printer.style == "brackets" and not (pictures.forest or trace)
    )
    is_spaced = sentences.are_many and printer.style != "conllu"  # which has its own empty lines

    def as_record(sentence: str, forest: Forest, parses: Iterable[Parse]) -> dict[str, Any]:
        trees = [
            {"tree": str(each.tree_as(kind)), "log_weight": each.log_weight}
            | ({"sentence": " ".join(each.words)} if automaton else {})
            | printer.parse_keys(each)
            for each in parses
        ]
        record = {"sentence": sentence, "count": forest.count(), "parses": trees}
        items = {"trace": grammar.trace(sentence)} if trace else {}
        return record | printer.forest_keys(forest) | items

    def as_lines(sentence: str, forest: Forest, parses: Iterable[Parse]) -> Iterable[str]:
        lines = chain(
            grammar.trace(sentence) if trace and not printer.is_document else [],
            printer.lines(forest, parses, _weight if weights else None),
            [""] if is_spaced and not (line_for_line and forest) else [],
        )
        return lines if selection.every and sentences.scheduler is None else list(lines)

    def work(sentence: str) -> Reply:
        forest = grammar.parse(automaton or sentence)
        parses, status = selection.of(forest), YES if forest else NO
        if sentences.as_json:
            answer = reply(status, as_record(sentence, forest, parses))
        else:
            hint = forest and on_terminal and not (selection.is_given or pictures.forest)
            note = _more_trees(forest) if hint else sentences.explain(forest)
            if trace and printer.is_document:
                note = "\n".join(filter(None, [*grammar.trace(sentence), note]))
            answer = printer.reply(status, as_lines(sentence, forest, parses), note)
        return printer.adding_to_page(answer, forest, parses)

    line_for_line = line_for_line and pictures.html != "-"
    status = sentences.answer(
        file, work, line_for_line=line_for_line, collect=printer.collect, explains=True
    )
    printer.finish()
    return status


def _max_brackets(file: GrammarFile, sentences: Sentences, pictures: Pictures) -> int:
    grammar = sentences.load(file, probe=lambda loaded: loaded.parse([NO_WORD]).max_brackets())
    printer = pictures.printer(grammar.tree_kinds[0], chosen=False)
    style = printer.style

    def work(sentence: str) -> Reply:
        forest = grammar.parse(sentence)
        tree, status = forest.max_brackets(), YES if forest else NO
        if sentences.as_json:
            trees = [] if tree is None else [{"tree": str(tree), "log_weight": None}]
            return reply(status, {"sentence": sentence, "count": forest.count(), "parses": trees})
        lines = [""] * sentences.are_many if tree is None else [tree.draw(style)]
        return printer.reply(status, lines, sentences.explain(forest))

    status = sentences.answer(
        file, work, line_for_line=style == "brackets", collect=printer.collect, explains=True
    )
    printer.finish()
    return status


def _weight(parse: Parse) -> str:
    return write_log_weight(parse.log_weight)


def _more_trees(forest: Forest) -> str:
    if forest._search:  # a count would take far longer than the parse did
        return "There are other trees; -k N shows more." if len(forest.kbest(2)) > 1 else ""
    count = forest.count()
    return f"This is 1 of {write_count(count)} trees; -k N shows more." if count > 1 else ""
