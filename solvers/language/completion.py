"""List the sentences that a grammar shares with an automaton, once each: the shortest or the best.

The k-best derivations may repeat a sentence, even without end. After many repeats in a row, the
sentences found so far are taken out of the automaton, and the search starts again. So the forest
stays native: `ranking.py` would need all of it written out.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from gramlog.base.limits import MEGABYTE
from gramlog.grammars.finite_state.arcs import AnyWord
from gramlog.grammars.finite_state.automaton import Automaton
from gramlog.grammars.finite_state.filters import without
from gramlog.solvers.language.enumeration import sentences
from gramlog.solvers.parsing.chart import Preorder
from gramlog.solvers.parsing.derived_parser import DerivedParser
from gramlog.solvers.parsing.intersection import Intersection, Intersector
from gramlog.solvers.parsing.intersection_grammar import IntersectionGrammar

PATIENCE = 2000  # repeats in a row

_BYTES_A_FACT = 120
_BYTES_A_STEP = 300  # of a derivation, with the word and the tree that are made of it


class Completion(NamedTuple):
    """A sentence, and its best derivation."""

    words: tuple[str, ...]
    parser: DerivedParser
    preorder: Preorder


def shortest_sentences(
    intersector: Intersector, automaton: Automaton, most: int | None, purpose: str
) -> Iterator[tuple[str, ...]]:
    intersection = intersector.binarised.intersect(automaton, purpose)
    if intersection.chart is None:
        return iter(())
    grammar = IntersectionGrammar(intersection, intersector.grammar.start).grammar()
    return sentences(grammar, most, intersector.limits)


def best_sentences(
    intersector: Intersector, automaton: Automaton, purpose: str
) -> Iterator[Completion]:
    """With no weights, the best derivation is the smallest."""
    found: dict[tuple[str, ...], None] = {}
    remaining, kept, limits = automaton, 0, intersector.limits
    while chart := (intersection := _within_limits(intersector, remaining, purpose)).chart:
        ranker = chart.by_weight if intersection.parser.grammar.weighted else chart.by_size
        repeats = 0
        for rank in count():
            if not ranker.log_weights(rank, rank + 1):
                return
            preorder = ranker.steps(rank)
            words = intersection.words(preorder)
            if words not in found:
                found[words], repeats = None, 0
                if (kept := kept + len(preorder)) * _BYTES_A_STEP > limits.memory * MEGABYTE:
                    raise limits.reached("memory", f"{len(found):,} sentences take more")
                yield Completion(words, intersection.parser, preorder)
            elif (repeats := repeats + 1 + len(preorder) // 100) > PATIENCE + len(found):
                break
        remaining = without(automaton, found)


def _within_limits(intersector: Intersector, automaton: Automaton, purpose: str) -> Intersection:
    """An arc that reads any word is a fact for each, made in Python before the engine counts."""
    limits, words = intersector.limits, len(intersector.vocabulary)
    facts = sum(words if isinstance(arc.word, AnyWord) else 1 for arc in automaton.arcs)
    if facts > limits.facts:
        raise limits.reached("facts", f"{purpose} has {facts:,} words to try")
    if facts * _BYTES_A_FACT > limits.memory * MEGABYTE:
        raise limits.reached("memory", f"{purpose} has {facts:,} words to try")
    return intersector.intersect(automaton, purpose)
