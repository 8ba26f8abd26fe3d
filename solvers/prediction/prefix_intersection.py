"""Prefix weights for any grammar: intersect it with the automaton "these words, then anything".

The derivations that are left are those still possible, so their entropy is that of the forest
(Hale 2006). This is the road for MCFGs, and the one that the quick pass for CFGs is tested against.
"""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from gramlog.compiler.composition.arcs import END, ArcKind, composed, with_end_mark
from gramlog.compiler.composition.derived import RESERVED
from gramlog.solvers.parsing.intersection import Intersector, chart_of, path_rows
from gramlog.solvers.prediction.suffix_weights import OpenEnds, forest_moments

NOISE = 4e-15  # of a sum of logarithms, relative to its terms

_REMEMBERED = 4096  # prefixes, as the sentences of an experiment share their beginnings


class Prefix(NamedTuple):
    log_weight: float
    entropy: float | None = None  # in nats; None if it is not asked for, or nothing is possible


class Profile(NamedTuple):
    prefixes: list[Prefix]  # from the empty one to the whole sentence
    log_weight: float  # of the sentence itself


IMPOSSIBLE = Prefix(-math.inf)


class GeneralPrefixes:
    """The grammar must not copy, and its total weight must be positive and finite."""

    def __init__(self, intersector: Intersector) -> None:
        self._intersector = intersector
        self.prefix = lru_cache(_REMEMBERED)(self._prefix)

    def profile(self, words: tuple[str, ...], entropy: bool) -> Profile:
        prefixes = [self.prefix((), entropy)]
        for end in range(1, len(words) + 1):
            is_open = prefixes[-1] != IMPOSSIBLE
            prefixes.append(self.prefix(words[:end], entropy) if is_open else IMPOSSIBLE)
        return Profile(prefixes, self._sentence(words))

    def _sentence(self, words: Sequence[str]) -> float:
        chart = chart_of(self._intersector.plain_parser, path_rows(words), len(words) + 1)
        return chart.log_weight if chart else -math.inf

    @cached_property
    def _ends(self) -> OpenEnds:
        return OpenEnds(self._intersector.plain_parser, self._intersector.vocabulary)

    def _prefix(self, words: tuple[str, ...], entropy: bool) -> Prefix:
        here, ends = len(words), self._ends
        rows = path_rows(words)[:-1] + ends.anything(here, here + 1)
        if not (chart := chart_of(ends.parser, rows, here + 1)):
            return IMPOSSIBLE
        log_weight, uses = ends.weigh(chart, here, with_uses=entropy)
        if log_weight == -math.inf or not entropy:
            return Prefix(log_weight)
        if uses is None:
            moments = forest_moments(chart)
            return Prefix(log_weight, float(moments.entropies[moments.root]))
        costs = (count * ends.costs[tag] for tag, count in uses.items())
        return Prefix(log_weight, denoised([log_weight, *costs]))

    @cached_property
    def _next(self) -> dict[str, ArcKind]:
        """Each word has a second label, for where it comes right after the prefix."""
        words = (*self._intersector.vocabulary, END)
        return {f"{RESERVED}next {word}": ArcKind(word, word) for word in words}

    @cached_property
    def _next_ends(self) -> OpenEnds:
        vocabulary, grammar = self._intersector.vocabulary, with_end_mark(self._intersector.grammar)
        grammar = composed(grammar, {*vocabulary, END, *self._next}, self._next)
        return OpenEnds(self._intersector.parser_for(grammar), vocabulary)

    def following(self, words: tuple[str, ...]) -> dict[str | None, float]:
        """The probability of a next word is how often its arc is expected to be used."""
        here, ends, parser = len(words), self._next_ends, self._next_ends.parser
        rows = path_rows(words)[:-1] + ends.anything(here + 1, here + 2)
        rows += [(label, here, here + 1 + (r.word == END)) for label, r in self._next.items()]
        if not (chart := chart_of(parser, rows, here + 2)):
            return {}
        log_weight, uses = ends.weigh(chart, here + 1, with_uses=True)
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


def denoised(terms: Sequence[float], log_weight: float = 0) -> float:
    """Add terms whose true sum is not negative, and give zero for what is only rounding.

    An expectation is a ratio that was kept as logs, so its noise grows with their size.
    """
    total, size = math.fsum(terms), 1 + sum(map(abs, terms)) + log_weight**2 / 4
    return total if total == math.inf or total > NOISE * size else 0.0
