"""The contexts that Brill's rules may look at, as numbers, over a whole corpus at once."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import product

import numpy as np

from gramlog.base.errors import GramlogError
from gramlog.learning.tagging.greedy import Numbers, Sites

Feature = tuple[bool, tuple[int, ...]]  # whether it is of words, and at which offsets
Template = tuple[Feature, ...]

REACH = 3


def _tag(*offsets: int) -> Feature:
    return False, offsets


def _word(*offsets: int) -> Feature:
    return True, offsets


# Those of NLTK's `brill24`, which follow Brill (1995). Of rules that tie, the earliest wins.
TEMPLATES: tuple[Template, ...] = (
    *((_tag(at),) for at in (-1, 1, -2, 2)),
    *((_tag(*at),) for at in ((-2, -1), (1, 2), (-3, -2, -1), (1, 2, 3))),
    *((_tag(a), _tag(b)) for a, b in ((-1, 1), (-2, -1), (1, 2))),
    *((_word(at),) for at in (-1, 1, -2, 2)),
    *((_word(*at),) for at in ((-2, -1), (1, 2), (-1, 0), (0, 1), (0,))),
    *((_word(at), _tag(at)) for at in (-1, 1)),
    *((_word(0), _word(at), _tag(at)) for at in (-1, 1)),
)


class Tokens(Sites):
    """Words and tags are numbers from 1. `REACH` zeros stand before and after each sentence.

    A context has the site's tag and each feature's value for digits, above its template's base.
    """

    def __init__(
        self, words: Numbers, tags: Numbers, gold: Numbers, templates: Sequence[Template]
    ) -> None:
        self._cells = np.concatenate([tags, words])
        self.tags, self.words, self.gold = self._cells[: len(tags)], words, gold
        self._templates, self._radix = templates, (int(gold.max()) + 1, int(words.max()) + 1)
        self._by_word = np.argsort(words, kind="stable")
        self._word_starts = np.searchsorted(words[self._by_word], np.arange(self._radix[1] + 1))
        self._bases = [0]
        width = 1 + max(map(len, templates))
        shifts, scales, self._twins = [], [], []
        bases: list[int] = []
        for template in templates:
            digits = [1, self._radix[0]]
            for of_word, _ in template:
                digits.append(digits[-1] * self._radix[of_word])
            first = len(bases)
            for offsets in product(*(offsets for _, offsets in template)):
                own = [at + len(tags) * f[0] for at, f in zip(offsets, template, strict=True)]
                self._twins += [(earlier, len(bases)) for earlier in range(first, len(bases))]
                shifts.append([0, *own, *[0] * width][:width])
                scales.append([*digits[:-1], *[0] * width][:width])
                bases.append(self._bases[-1])
            self._bases.append(self._bases[-1] + digits[-1])
        if self._bases[-1] >> 63:
            raise GramlogError("the corpus has too many words and tags to number their contexts")
        self._shifts, self._scales = np.array(shifts).T, np.array(scales).T
        self._base_row = np.array(bases)

    def contexts(self, sites: Numbers) -> tuple[Numbers, Numbers]:
        contexts = np.repeat(self._base_row[:, None], len(sites), 1)
        is_inside = np.ones(contexts.shape, bool)
        for shifts, scales in zip(self._shifts, self._scales, strict=True):
            values = self._cells[sites + shifts[:, None]]
            is_inside &= values > 0
            contexts += values * scales[:, None]
        for earlier, later in self._twins:  # two offsets of one feature may see one value
            is_inside[later] &= contexts[earlier] != contexts[later]
        return contexts[is_inside], np.broadcast_to(sites, contexts.shape)[is_inside]

    def meaning(self, context: int) -> tuple[int, list[tuple[bool, tuple[int, ...], int]]]:
        """Give the tag, and each feature with its value."""
        number = bisect_right(self._bases, context) - 1
        rest, tag = divmod(context - self._bases[number], self._radix[0])
        conditions = []
        for of_word, offsets in self._templates[number]:
            rest, value = divmod(rest, self._radix[of_word])
            conditions.append((of_word, offsets, value))
        return tag, conditions

    def having(self, context: int) -> Numbers:
        tag, conditions = self.meaning(context)
        of_word, offsets, value = conditions[0]
        if of_word:
            places = self._by_word[self._word_starts[value] : self._word_starts[value + 1]]
            sites = np.unique(places[:, None] - offsets)
            sites = sites[self.tags[sites] == tag]
        else:
            sites = np.flatnonzero(self.tags == tag)
        for of_word, offsets, value in conditions:
            row = self.words if of_word else self.tags
            sites = sites[np.logical_or.reduce([row[sites + at] == value for at in offsets])]
        return sites

    def near(self, sites: Numbers) -> Numbers:
        near = np.unique(sites[:, None] + np.arange(-REACH, REACH + 1))
        return near.compress(self.gold[near] > 0)
