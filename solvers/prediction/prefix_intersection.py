"""Prefix weights for any grammar: intersect it with the automaton "these words, then anything".

The derivations that are left are those still possible, so their entropy is that of the forest
(Hale 2006). MCFGs need this, and the forward pass for CFGs is tested against it.
"""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache

from gramlog.compiler.composition.arcs import END, ArcKind, with_arc_labels, with_end_mark
from gramlog.compiler.rewrites import RESERVED
from gramlog.solvers.parsing.intersection import Intersector, chart_of, path_rows
from gramlog.solvers.prediction.prefix_weights import (
    IMPOSSIBLE,
    PrefixProfile,
    PrefixWeight,
    denoised,
)
from gramlog.solvers.prediction.suffix_weights import SuffixWeights, forest_moments

_REMEMBERED = 4096  # prefixes, as the sentences of an experiment share their beginnings


class PrefixIntersection:
    """The grammar must not copy, and its total weight must be positive and finite."""

    def __init__(self, intersector: Intersector) -> None:
        self._intersector = intersector
        self.prefix = lru_cache(_REMEMBERED)(self._prefix)

    def profile(self, words: tuple[str, ...], entropy: bool) -> PrefixProfile:
        prefixes = [self.prefix((), entropy)]
        for end in range(1, len(words) + 1):
            is_open = prefixes[-1] != IMPOSSIBLE
            prefixes.append(self.prefix(words[:end], entropy) if is_open else IMPOSSIBLE)
        return PrefixProfile(prefixes, self._sentence(words))

    def _sentence(self, words: Sequence[str]) -> float:
        chart = chart_of(self._intersector.plain_parser, path_rows(words), len(words) + 1)
        return chart.log_weight if chart else -math.inf

    @cached_property
    def _suffixes(self) -> SuffixWeights:
        return SuffixWeights(self._intersector.plain_parser, self._intersector.vocabulary)

    def _prefix(self, words: tuple[str, ...], entropy: bool) -> PrefixWeight:
        here, suffixes = len(words), self._suffixes
        rows = path_rows(words)[:-1] + suffixes.any_suffix(here, here + 1)
        if not (chart := chart_of(suffixes.parser, rows, here + 1)):
            return IMPOSSIBLE
        log_weight, uses = suffixes.weigh(chart, here, with_uses=entropy)
        if log_weight == -math.inf or not entropy:
            return PrefixWeight(log_weight)
        if uses is None:
            moments = forest_moments(chart)
            return PrefixWeight(log_weight, float(moments.entropies[moments.root]))
        costs = (count * suffixes.costs[tag] for tag, count in uses.items())
        return PrefixWeight(log_weight, denoised([log_weight, *costs]))

    @cached_property
    def _next(self) -> dict[str, ArcKind]:
        """Each word has a second label, for where it comes right after the prefix."""
        words = (*self._intersector.vocabulary, END)
        return {f"{RESERVED}next {word}": ArcKind(word, word) for word in words}

    @cached_property
    def _next_suffixes(self) -> SuffixWeights:
        vocabulary, grammar = self._intersector.vocabulary, with_end_mark(self._intersector.grammar)
        grammar = with_arc_labels(grammar, {*vocabulary, END, *self._next}, self._next)
        return SuffixWeights(self._intersector.parser_for(grammar), vocabulary)

    def following(self, words: tuple[str, ...]) -> dict[str | None, float]:
        """The probability of a next word is how often its arc is expected to be used."""
        here, suffixes, parser = len(words), self._next_suffixes, self._next_suffixes.parser
        rows = path_rows(words)[:-1] + suffixes.any_suffix(here + 1, here + 2)
        rows += [(label, here, here + 1 + (r.word == END)) for label, r in self._next.items()]
        if not (chart := chart_of(parser, rows, here + 2)):
            return {}
        log_weight, uses = suffixes.weigh(chart, here + 1, with_uses=True)
        if log_weight == -math.inf:
            return {}

        def word_of(rule: int) -> str | None:
            items = parser.grammar.rules[rule].components[0] if rule >= 0 else ()
            reading = self._next.get(items[0]) if items and isinstance(items[0], str) else None
            return reading.word if reading else None

        found: dict[str, float] = {}
        if uses is not None:
            for tag, count in uses.items():
                if tag < len(parser.steps) and (word := word_of(parser.steps[tag].rule)):
                    found[word] = found.get(word, 0) + count
        else:
            used = {edge.rule for edges in chart.explicit().edges for edge in edges}
            for word in filter(None, map(word_of, used)):
                log = (
                    self._sentence(words) if word == END else self.prefix((*words, word), False)[0]
                )
                found[word] = math.exp(log - log_weight)
        return {None if word == END else word: share for word, share in found.items() if share}
