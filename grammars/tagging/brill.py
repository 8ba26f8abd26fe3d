"""Brill's tagger (1995): give each word its commonest tag, and let a cascade of rules mend them.

    to watch      T N      N -> V if tag[-1] = T      T V

The places of each tag and word in a sentence are the bits of a number, so a rule finds all its
places with a few shifts.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from gramlog.grammars.tagging.guesses import Guess, guessed_tag
from gramlog.grammars.tagging.model import TagLattice, TagModel, TagSequence
from gramlog.grammars.tree import bracket_safe

MODES = ("at-once", "rightward", "first-only")


class Condition(NamedTuple):
    """The tag, or the word, at one of these distances has this value."""

    of_word: bool
    offsets: tuple[int, ...]
    value: str


class Transformation(NamedTuple):
    old: str
    new: str
    conditions: tuple[Condition, ...]
    gain: int | None = None  # errors mended less errors made, when it was learnt


@dataclass(frozen=True)
class BrillTagger(TagModel):
    lexicon: Mapping[str, str]
    default: str | None  # the first guess for an unknown word
    guesses: Sequence[Guess]
    rules: Sequence[Transformation]
    mode: str = MODES[0]

    def spelling(self, word: str) -> str:
        """A treebank writes ( as -LRB-."""
        if word in self.lexicon or bracket_safe(word) not in self.lexicon:
            return word
        return bracket_safe(word)

    def knows(self, word: str) -> bool:
        return self.spelling(word) in self.lexicon

    def emits(self, word: str) -> bool:
        return self.default is not None or self.knows(word)

    def why_untagged(self, words: str) -> str:
        return f"the lexicon lacks {words}; a line such as %unknown N gives other words a tag"

    def first_tag(self, word: str) -> str | None:
        if word in self.lexicon or self.default is None:
            return self.lexicon.get(word)
        return guessed_tag(word, self.default, self.guesses, self.lexicon)

    def ranked(self, words: Sequence[str]) -> Iterator[TagSequence]:
        words = [self.spelling(word) for word in words]
        tags = [tag for word in words if (tag := self.first_tag(word))]
        if len(tags) == len(words):
            self._mend(words, tags)
            yield TagSequence(tuple(tags), 0.0)

    def posteriors(self, words: Sequence[str]) -> list[dict[str, float]]:
        return [{tag: 1.0} for each in self.ranked(words) for tag in each.tags]

    def lattice(self, words: Sequence[str]) -> TagLattice:
        if (best := self.best(words)) is None:
            return TagLattice([], {})
        arcs = [(at, at + 1, tag, 0.0) for at, tag in enumerate(best.tags)]
        return TagLattice(arcs, {len(arcs): 0.0})

    @cached_property
    def _rules_by_word(self) -> dict[str | None, list[int]]:
        """File each rule under a word that it needs, or under None."""
        found: dict[str | None, list[int]] = {}
        for number, rule in enumerate(self.rules):
            needed = next((each.value for each in rule.conditions if each.of_word), None)
            found.setdefault(needed, []).append(number)
        return found

    def _mend(self, words: Sequence[str], tags: list[str]) -> None:
        of_tag, of_word, filed = _places(tags), _places(words), self._rules_by_word
        for number in sorted([n for word in (None, *of_word) for n in filed.get(word, ())]):
            old, new, conditions, _ = self.rules[number]
            unseen = -1
            while found := of_tag.get(old, 0) & unseen:
                for is_word, offsets, value in conditions:
                    places, near = (of_word if is_word else of_tag).get(value, 0), 0
                    for offset in offsets if places else ():
                        near |= places >> offset if offset > 0 else places << -offset
                    found &= near
                if not found:
                    break
                if self.mode != "at-once":
                    found &= -found
                of_tag[old] ^= found
                of_tag[new] = of_tag.get(new, 0) | found
                unseen = -(found << 1) if self.mode == "rightward" else 0
                while found:
                    tags[at := found.bit_length() - 1] = new
                    found ^= 1 << at


def _places(symbols: Sequence[str]) -> dict[str, int]:
    found: dict[str, int] = {}
    for at, symbol in enumerate(symbols):
        found[symbol] = found.get(symbol, 0) | 1 << at
    return found
