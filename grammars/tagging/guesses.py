"""Guess the tag of an unknown word from its spelling, by a cascade of rules.

NN -> NNS if suffix = s        NN -> NNP if shape = Xx
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from gramlog.grammars.treebank.word_classes import shape

Lexicon = Mapping[str, str]

_LONGEST_AFFIX = 4  # that is learnt


class Guess(NamedTuple):
    old: str
    new: str
    test: str
    value: str
    gain: int | None = None


TESTS: dict[str, Callable[[str, str, Lexicon], bool]] = {
    "shape": lambda word, value, _: shape(word) == value,
    "suffix": lambda word, value, _: word.endswith(value) and word != value,
    "prefix": lambda word, value, _: word.startswith(value) and word != value,
    "contains": lambda word, value, _: value in word,
    "lowered": lambda word, value, known: _tag_of(word.lower(), word, known) == value,
    "last-part": lambda word, value, known: _tag_of(word.rpartition("-")[2], word, known) == value,
    "known-without": lambda word, value, known: bool(
        _tag_of(word.removesuffix(value), word, known)
    ),
}


def _tag_of(other: str, word: str, lexicon: Lexicon) -> str | None:
    return None if other == word else lexicon.get(other)


def clues(word: str, lexicon: Lexicon) -> Iterable[tuple[str, str]]:
    """Yield tests that the word passes, each with its value."""
    yield "shape", shape(word)
    for length in range(1, min(_LONGEST_AFFIX + 1, len(word))):
        yield "suffix", word[-length:]
        yield "prefix", word[:length]
        if word[:-length] in lexicon:
            yield "known-without", word[-length:]
    yield from (("contains", mark) for mark in dict.fromkeys(word) if not mark.islower())
    for test, other in ("lowered", word.lower()), ("last-part", word.rpartition("-")[2]):
        if tag := _tag_of(other, word, lexicon):
            yield test, tag


def guessed_tag(word: str, tag: str, guesses: Sequence[Guess], lexicon: Lexicon) -> str:
    for old, new, test, value, _ in guesses:
        if tag == old and TESTS[test](word, value, lexicon):
            tag = new
    return tag
