"""The sentences of a grammar: all of them, the likeliest, random ones, and those near another."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice

from gramlog.base.errors import GramlogError
from gramlog.compiled import Compiled
from gramlog.compiler.composition.derived import TICK, sentence_of
from gramlog.grammars.finite_state.automaton import Automaton
from gramlog.grammars.finite_state.edits import Edit, alignment, at_distance
from gramlog.grammars.finite_state.products import at_most
from gramlog.matches import prepared
from gramlog.parse import Parse
from gramlog.solvers.language import enumeration
from gramlog.solvers.language.comparison import differences
from gramlog.solvers.language.ranking import Ranked, best_sentences
from gramlog.solvers.parsing.chart import Chart, Preorder
from gramlog.solvers.parsing.intersection_grammar import IntersectionGrammar
from gramlog.solvers.parsing.parser import Parser
from gramlog.solvers.partition.equations import require_numbers

Words = tuple[str, ...]


@dataclass(frozen=True)
class Repair:
    """A grammatical sentence, the fewest edits that make it, and its best parse."""

    words: Words
    edits: tuple[Edit, ...]
    parse: Parse

    def __str__(self) -> str:
        return " ".join(self.words)


@dataclass(frozen=True)
class Difference:
    """A sentence of just one of two grammars: `accepted_by` is "first" or "second"."""

    words: Words
    accepted_by: str

    def __str__(self) -> str:
        return " ".join(self.words)


def _require_whole(name: str, number: object, optional: bool = True) -> None:
    if not (optional and number is None) and (not isinstance(number, int) or number < 0):
        raise GramlogError(f"{name} must be a whole number from 0, not {number!r}")


def generate(compiled: Compiled, max_length: int | None) -> Iterator[Words]:
    _require_whole("max_length", max_length)
    compiled.grammar.require_exact("generate")
    return enumeration.sentences(compiled.grammar, max_length, compiled.settings.limits)


def complete(
    compiled: Compiled, pattern: Automaton | str, max_length: int | None
) -> Iterator[Words]:
    _require_whole("max_length", max_length)
    intersector = compiled.intersector("complete").binarised
    found = intersector.intersect(prepared(compiled, pattern), "completing a pattern")
    if found.chart is None:
        return iter(())
    grammar = IntersectionGrammar(found, compiled.grammar.start).grammar()
    return enumeration.sentences(grammar, max_length, compiled.settings.limits)


def best_completions(
    compiled: Compiled, pattern: Automaton | str, max_length: int | None
) -> Iterator[Parse]:
    _require_whole("max_length", max_length)
    automaton, intersector = prepared(compiled, pattern), compiled.intersector("complete")
    if max_length is not None:
        automaton = at_most(automaton, max_length)
    ranked = best_sentences(intersector, automaton, "completing a pattern")
    return (_best_parse(compiled, each, each.words) for each in ranked)


def _best_parse(compiled: Compiled, ranked: Ranked, words: Words) -> Parse:
    return Parse(compiled.through(ranked.parser), words, [ranked.preorder].__getitem__, 0)


def repair(compiled: Compiled, words: Words, k: int, max_edits: int | None) -> list[Repair]:
    _require_whole("k", k, optional=False)
    _require_whole("max_edits", max_edits)
    intersector = compiled.intersector("repair")
    intersector.require_no_copying("repair")
    terminals = compiled.formalism.terminals(words)
    unknown = sum(terminal not in intersector.grammar.words for terminal in terminals)
    for edits in count(unknown) if k and intersector.grammar.rules else ():
        if max_edits is not None and edits > max_edits:
            break
        nearest = best_sentences(intersector, at_distance(terminals, edits), "repair")
        if found := list(islice(nearest, min(k, 2**62))):
            return [_repaired(compiled, words, alignment(terminals, r.words), r) for r in found]
    return []


def _repaired(compiled: Compiled, words: Words, edits: Sequence[Edit], ranked: Ranked) -> Repair:
    """Edit the words as they were typed, which the rules may know only by their class."""
    mended = list(words)
    for position, old, new in reversed(edits):
        mended[position : position + (old is not None)] = [] if new is None else [new]
    typed = tuple(edit._replace(old=edit.old and words[edit.position]) for edit in edits)
    return Repair(tuple(mended), typed, _best_parse(compiled, ranked, tuple(mended)))


def compare(first: Compiled, second: Compiled, max_length: int) -> Iterator[Difference]:
    _require_whole("max_length", max_length, optional=False)
    both = first, second
    grammars = [compiled.intersector("compare").grammar for compiled in both]

    def is_known_by_class(words: Words, other: Compiled) -> bool:
        terminals = other.formalism.terminals(words)
        if terminals == words:
            return False
        return other.parser.run(terminals).holds(*other.parser.root(len(words)))

    return (
        Difference(words, ("first", "second")[side])
        for words, side in differences(grammars, max_length, first.settings.limits)
        if not is_known_by_class(words, both[1 - side])
    )


def kbest(compiled: Compiled, k: int) -> list[Parse]:
    _require_whole("k", k, optional=False)
    require_numbers(compiled.grammar)
    parser = compiled.intersector("ranking derivations").wordless_parser
    if not (chart := _chart(parser, 0)):
        return []
    if parser.grammar.weighted and chart.viterbi.best == math.inf:
        raise GramlogError(
            "the grammar has no best derivation: a cycle of rules that weighs more than 1 makes "
            "them ever better; `gramlog check` shows where"
        )
    ranker = chart.by_weight if parser.grammar.weighted else chart.by_size
    ranks = range(len(ranker.log_weights(0, min(k, 2**62))))
    return _parses(compiled, parser, [ranker.steps(rank) for rank in ranks])


def sample(compiled: Compiled, n: int, seed: int | None, length: int | None) -> list[Parse]:
    _require_whole("n", n, optional=False)
    _require_whole("length", length)
    if not isinstance(seed, int | None):
        raise GramlogError(f"a seed is a whole number, not {seed!r}")
    require_numbers(compiled.grammar)
    if length is None:
        predictor = compiled.predictor("sampling")
        predictor.require_convergence("sampling", "; or else sample sentences of one length")
        if predictor.moments.log_total == -math.inf:
            return []
        return _parses(compiled, predictor.sampler, predictor.sampler.draw(n, seed))
    chart = _chart(compiled.intersector("sampling").one_word_parser, length)
    if chart is None or chart.log_weight == -math.inf:
        return []
    if chart.log_weight == math.inf:
        compiled.predictor("sampling").require_convergence("sampling")
    return _parses(compiled, chart.parser, chart.samples(n, seed))


def _chart(parser: Parser, length: int) -> Chart | None:
    if length > parser.limits.facts:
        raise parser.limits.reached("facts", "a sentence of that length has more")
    model = parser.run([TICK] * length)
    return Chart(parser, model, length) if model.holds(*parser.root(length)) else None


def _parses(compiled: Compiled, parser: Parser, preorders: list[Preorder]) -> list[Parse]:
    view = compiled.through(parser)
    return [
        Parse(view, sentence_of(parser.derivation(steps), parser.limits), preorders.__getitem__, n)
        for n, steps in enumerate(preorders)
    ]
