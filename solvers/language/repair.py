"""Find the sentences that the fewest word edits make of another, by trying ever more edits."""

from collections.abc import Sequence
from itertools import count, islice
from typing import NamedTuple

from gramlog.grammars.finite_state.edits import Edit, alignment, at_distance
from gramlog.solvers.language.completion import Completion, best_sentences
from gramlog.solvers.parsing.intersection import Intersector

Words = tuple[str, ...]


class Correction(NamedTuple):
    words: Words
    edits: tuple[Edit, ...]
    completion: Completion  # its words are the grammar's terminals


def corrections(
    intersector: Intersector, words: Words, k: int, max_edits: int | None
) -> list[Correction]:
    intersector.require_no_copying("repair")
    terminals = intersector.formalism.terminals(words)
    unknown = sum(terminal not in intersector.grammar.words for terminal in terminals)
    for edits in count(unknown) if k and intersector.grammar.rules else ():
        if max_edits is not None and edits > max_edits:
            break
        nearest = best_sentences(intersector, at_distance(terminals, edits), "repair")
        if found := list(islice(nearest, min(k, 2**62))):
            return [_as_typed(words, alignment(terminals, each.words), each) for each in found]
    return []


def _as_typed(words: Words, edits: Sequence[Edit], completion: Completion) -> Correction:
    """Edit the words as they were typed, which the rules may know only by their class."""
    mended = list(words)
    for position, old, new in reversed(edits):
        mended[position : position + (old is not None)] = [] if new is None else [new]
    typed = tuple(edit._replace(old=edit.old and words[edit.position]) for edit in edits)
    return Correction(tuple(mended), typed, completion)
