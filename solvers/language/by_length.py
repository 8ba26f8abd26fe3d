"""List a language that has no one finite grammar, but has one for each length of sentence."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count, islice

from gramlog.base.errors import LimitError
from gramlog.base.limits import Limits
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.grammars.text.lexer import Words
from gramlog.solvers.language.enumeration import sentences

_LONGEST_GAP = 20  # in the lengths of sentences, where only a search can tell if there are more


def up_to(most: int | None) -> Iterable[int]:
    """Count from 0; with no bound, for ever."""
    return count() if most is None else range(most + 1)


def with_rules_for_each_length(
    of_length: Callable[[int], Pmcfg], most: int | None, limits: Limits
) -> Iterator[Words]:
    lacking = 0  # lengths in a row that have no sentence
    for length in up_to(most):
        grammar = of_length(length)
        lacking = 0 if grammar.rules else lacking + 1
        if most is None and lacking > _LONGEST_GAP:
            raise LimitError(
                f"no sentence has {length - _LONGEST_GAP} to {length} words, and longer ones "
                "cannot be ruled out; say where to stop with --max-length"
            )
        if grammar.rules:
            yield from sentences(grammar, length, limits)


def with_growing_categories(
    at_most: Callable[[int], Iterator[Words]], most: int | None
) -> Iterator[Words]:
    """Sentences of one length need finitely many categories, even if the language does not."""
    done = 0
    for length in up_to(most):
        for words in islice(at_most(length), done, None):
            done += 1
            yield words
