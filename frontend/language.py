"""The sentences of a grammar: all of them, the likeliest, random ones, and those near another."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, field

from gramlog.automaton_forest import as_automaton, parse_of_path
from gramlog.base.arguments import require_whole
from gramlog.base.stored import stored
from gramlog.compiled import Compiled
from gramlog.compiler.rewrites import without_deletion
from gramlog.forest import Forest
from gramlog.grammars.finite_state.automaton import Automaton
from gramlog.grammars.finite_state.edits import Edit
from gramlog.grammars.finite_state.filters import at_most
from gramlog.grammars.text.lexer import Words
from gramlog.parse import Parse
from gramlog.solvers.language import enumeration
from gramlog.solvers.language.by_length import with_growing_categories, with_rules_for_each_length
from gramlog.solvers.language.comparison import differences
from gramlog.solvers.language.completion import Completion, best_sentences, shortest_sentences
from gramlog.solvers.language.derivations import Derivations, best_derivations, samples_of_length
from gramlog.solvers.language.listed_words import (
    listed,
    require_listed,
    with_listed_words,
    with_plain_unknown,
)
from gramlog.solvers.language.repair import corrections
from gramlog.solvers.parsing.intersection import Intersector
from gramlog.solvers.partition.equations import require_numbers

REPAIR_COLUMNS = ("sentence", "edits", "log_weight")


@stored("Repair")
@dataclass(frozen=True)
class Repair:
    """The `words` of a grammatical sentence, the `edits` that make it, and its best `parse`."""

    words: Words
    edits: tuple[Edit, ...]
    parse: Parse = field(compare=False)

    def __str__(self) -> str:
        return " ".join(self.words)

    def _cells(self) -> tuple[object, ...]:
        sentence, _, log_weight = self.parse._cells()
        return sentence, [edit._asdict() for edit in self.edits], log_weight


@stored("Difference")
@dataclass(frozen=True)
class Difference:
    """The `words` of a sentence that is `accepted_by` just the "first" or "second" grammar."""

    words: Words
    accepted_by: str

    def __str__(self) -> str:
        return " ".join(self.words)

    def _cells(self) -> tuple[object, ...]:
        return str(self), self.accepted_by


def _require_bound(name: str, number: int | None) -> None:
    if number is not None:
        require_whole(name, number)


def generate(compiled: Compiled, max_length: int | None) -> Iterator[Words]:
    _require_bound("max_length", max_length)
    narrowing = compiled.formalism.narrowing
    if narrowing and not compiled.formalism.pmcfg.is_exact and compiled.matcher is None:
        return with_rules_for_each_length(
            lambda length: compiled.for_terminals(("",) * length).formalism.pmcfg,
            max_length,
            compiled.settings.limits,
        )
    if not (narrowing or compiled.has_exact_rules):
        return with_growing_categories(
            lambda length: generate(compiled.exact("generate", length), length), max_length
        )
    compiled = compiled.exact("generate")
    limits, matcher = compiled.settings.limits, compiled.matcher
    if matcher is None:
        return enumeration.sentences(compiled.grammar, max_length, limits)
    grammar = with_plain_unknown(with_listed_words(matcher, split=compiled.reads_characters))
    return listed(matcher, enumeration.sentences(grammar, max_length, limits), "generate")


def complete(
    compiled: Compiled, pattern: Automaton | str, max_length: int | None
) -> Iterator[Words]:
    _require_bound("max_length", max_length)
    compiled = compiled.exact("complete", max_length)
    intersector, automaton = compiled.intersector("complete"), as_automaton(compiled, pattern)
    if (matcher := compiled.matcher) is None:
        return shortest_sentences(intersector, automaton, max_length, "completing a pattern")
    intersector = intersector.over(without_deletion(with_listed_words(matcher, split=True)))
    found = shortest_sentences(intersector, automaton, max_length, "completing a pattern")
    return listed(matcher, found, "complete")


def best_completions(
    compiled: Compiled, pattern: Automaton | str, max_length: int | None
) -> Iterator[Parse]:
    _require_bound("max_length", max_length)
    compiled = compiled.exact("complete", max_length)
    automaton, intersector = as_automaton(compiled, pattern), compiled.intersector("complete")
    if max_length is not None:
        automaton = at_most(automaton, max_length)
    ranked = best_sentences(intersector, automaton, "completing a pattern")
    return (_best_parse(compiled, each, each.words) for each in ranked)


def _best_parse(compiled: Compiled, best: Completion, words: Words) -> Parse:
    return parse_of_path(compiled.with_parser(best.parser), words, [best.preorder].__getitem__, 0)


def repair(compiled: Compiled, words: Words, k: int, max_edits: int | None) -> list[Repair]:
    require_whole("k", k)
    _require_bound("max_edits", max_edits)
    intersector, matcher = compiled.intersector("repair"), compiled.matcher
    if matcher:
        words = tuple(part for word in words for part in matcher.parts(word))
    repairs = []
    for new, edits, best in corrections(intersector, words, k, max_edits):
        parse = _best_parse(compiled, best, new)
        examples = dict(zip(new[::-1], parse.words[::-1], strict=True))
        shown_edits = (edit._replace(new=edit.new and examples[edit.new]) for edit in edits)
        repairs.append(Repair(parse.words, tuple(shown_edits), parse))
    return repairs


def compare(first: Compiled, second: Compiled, max_length: int) -> Iterator[Difference]:
    require_whole("max_length", max_length)
    first, second = first.exact("compare", max_length), second.exact("compare", max_length)
    intersectors = _with_fixed_words(first), _with_fixed_words(second)
    found = differences(intersectors, (lambda: first.parser, lambda: second.parser), max_length)
    if first.matcher or second.matcher:  # an unknown word may be one that the other grammar has
        found = (each for each in found if not Forest((second, first)[each[1]], each[0], set()))
    return (Difference(words, ("first", "second")[side]) for words, side in found)


def _with_fixed_words(compiled: Compiled) -> Intersector:
    intersector, matcher = compiled.intersector("compare"), compiled.matcher
    if matcher is None:
        return intersector
    grammar = with_plain_unknown(with_listed_words(matcher, split=True))
    require_listed(matcher, grammar.open_terminals, "compare")
    return intersector.over(without_deletion(grammar))


def kbest(compiled: Compiled, k: int) -> list[Parse]:
    require_whole("k", k)
    require_numbers(compiled.grammar)
    return _parses(
        compiled, best_derivations(compiled.intersector("ranking derivations", False), k), 0
    )


def sample(compiled: Compiled, n: int, seed: int | None, length: int | None) -> list[Parse]:
    require_whole("n", n)
    _require_bound("length", length)
    seed = None if seed is None else require_whole("a seed", seed, least=None)
    if length is None and (chain := compiled.formalism.chain):
        from gramlog.solvers.prediction.markov_chains import samples

        return _parses(compiled, samples(chain, n, seed, compiled.settings.limits), seed)
    require_numbers(compiled.grammar)
    compiled = compiled.exact("sampling", length)
    if length is None:
        predictor = compiled.predictor("sampling", counts_words=False)
        predictor.require_convergence("sampling", "; or else sample sentences of one length")
        if predictor.moments.log_total == -math.inf:
            return []
        drawn = predictor.sampler.draw(n, seed)
        return _parses(compiled, Derivations(predictor.sampler, drawn), seed)

    def refuse() -> None:
        compiled.predictor("sampling", counts_words=False).require_convergence("sampling")

    intersector = compiled.intersector("sampling", not compiled.formalism.raw_text)
    return _parses(compiled, samples_of_length(intersector, length, n, seed, refuse), seed)


def _parses(compiled: Compiled, derivations: Derivations, seed: int | None) -> list[Parse]:
    view, fetch = compiled.with_parser(derivations.parser), derivations.preorders.__getitem__
    if (matcher := compiled.matcher) is None:
        return [Parse(view, words, fetch, n) for n, words in enumerate(derivations.sentences())]
    chance = random.Random(seed)
    texts = [matcher.texts_for(terminals, chance) for terminals in derivations.sentences()]
    return [
        Parse(view, matcher.sentence(own), fetch, n, None, lambda number, _: texts[number])
        for n, own in enumerate(texts)
    ]
