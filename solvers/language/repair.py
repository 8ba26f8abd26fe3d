"""Find the sentences that the fewest word edits make of another, by trying ever more edits.

An edit that may come anywhere can make the chart quadratic. So first the faults are found: each
unknown word, and in a long sentence a short stretch that no sentence of the grammar contains.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import count
from math import isqrt
from typing import NamedTuple, TypeVar

from gramlog.base.arguments import take
from gramlog.base.limits import Limits
from gramlog.grammars.finite_state.arcs import AnyWord, Arc
from gramlog.grammars.finite_state.automaton import Automaton
from gramlog.grammars.finite_state.edits import Edit, alignment, at_distance
from gramlog.solvers.language.completion import Completion, best_sentences
from gramlog.solvers.parsing.expected_words import expectations
from gramlog.solvers.parsing.intersection import Intersector

Words = tuple[str, ...]
Found = TypeVar("Found")

_LONG = 64  # words; in fewer, the search for a fault costs more than it saves


class Correction(NamedTuple):
    words: Words
    edits: tuple[Edit, ...]  # their positions count the input's words, from 0
    completion: Completion  # its words are the grammar's terminals


def corrections(
    intersector: Intersector, words: Words, k: int, max_edits: int | None
) -> list[Correction]:
    intersector.require_no_copying("repair")
    terminals = intersector.formalism.terminals(words)
    if not k or not intersector.grammar.rules:
        return []
    best_first = partial(best_sentences, intersector, purpose="repair")
    faults = _faults(intersector, terminals)
    found = nearest(terminals, best_first, k, max_edits, intersector.limits, faults)
    return [_as_typed(words, alignment(terminals, each.words), each) for each in found]


def nearest(
    words: Words,
    best_first: Callable[[Automaton], Iterable[Found]],
    k: int,
    max_edits: int | None,
    limits: Limits,
    faults: Sequence[range] = (),
) -> list[Found]:
    """Give the `k` best at the least distance. With no `max_edits`, there must be a sentence."""
    for edits in count(len(faults)):
        if max_edits is not None and edits > max_edits:
            break
        if found := list(take(best_first(at_distance(words, edits, faults, limits)), k)):
            return found
    return []


def _faults(intersector: Intersector, words: Words) -> list[range]:
    grammar = intersector.grammar
    unknown = [range(at, at + 1) for at, word in enumerate(words) if not intersector.can_read(word)]
    if len(words) < _LONG or any(intersector.terminals_of(word) != [word] for word in words):
        return unknown
    prefix = expectations(grammar, intersector.engine, intersector.limits).after(words)
    stop = prefix.position + 1
    if (stop > len(words) and prefix.can_stop) or (unknown and unknown[0].stop <= stop):
        return unknown
    width = 2
    while width <= min(stop, isqrt(len(words))):
        if not _occurs(intersector, words[stop - width : stop], at_end=stop > len(words)):
            return [range(stop - width, stop), *unknown]
        width *= 2
    return [range(-1, stop), *unknown]


def _occurs(intersector: Intersector, words: Words, *, at_end: bool) -> bool:
    """Tell whether some sentence contains these words, or ends with them."""
    arcs = [Arc(0, 0, AnyWord()), *(Arc(at, at + 1, word) for at, word in enumerate(words))]
    arcs += [] if at_end else [Arc(len(words), len(words), AnyWord())]
    return intersector.intersect(Automaton(arcs, 0, len(words)), "repair").chart is not None


def _as_typed(words: Words, edits: Sequence[Edit], completion: Completion) -> Correction:
    """Edit the words as they were typed, which the rules may know only by their class."""
    mended = list(words)
    for position, old, new in reversed(edits):
        mended[position : position + (old is not None)] = [] if new is None else [new]
    typed = tuple(edit._replace(old=edit.old and words[edit.position]) for edit in edits)
    return Correction(tuple(mended), typed, completion)
