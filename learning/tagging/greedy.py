"""Learn rules greedily, and count again only near each change (Ngai and Florian 2001).

A context is a number that stands for a tag and a condition. The rule that puts a new tag in a
context mends the sites there that should have it, and spoils those that are right. Sites whose
tags are wrong are few, and are counted in dictionaries; the others in arrays.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]


class Sites(ABC):
    """Things to be tagged. Tags are numbers from 1, and 0 marks what is no site."""

    tags: Numbers
    gold: Numbers

    @abstractmethod
    def contexts(self, sites: Numbers) -> tuple[Numbers, Numbers]:
        """Give each context of each of these sites, and beside it the site."""

    @abstractmethod
    def having(self, context: int) -> Numbers: ...

    def near(self, sites: Numbers) -> Numbers:
        """Give the sites whose contexts depend on the tags of these."""
        return sites


_CHUNK = 1 << 15  # sites whose contexts are listed at a time


class _Counts:
    def __init__(self, sites: Sites) -> None:
        self.sites = sites
        self.wrong: dict[int, dict[int, int]] = {}  # by context, and by the tag that is wanted
        self.right: dict[int, int] = {}  # for the contexts in `wrong`
        self.change: dict[int, int] = {}  # since the start, for the others
        right = np.flatnonzero((sites.tags == sites.gold) & (sites.gold > 0))
        parts = np.array_split(right, len(right) // _CHUNK + 1)
        self.at_first = np.concatenate([sites.contexts(part)[0] for part in parts])
        self.at_first.sort()

    def listed(self, sites: Numbers) -> tuple[Numbers, Numbers]:
        """Give contexts, each with the tag that its site wants, or 0 if it has it."""
        contexts, owners = self.sites.contexts(sites)
        gold = self.sites.gold[owners]
        return contexts, np.where(self.sites.tags[owners] == gold, 0, gold)

    def move(self, before: tuple[Numbers, Numbers], after: tuple[Numbers, Numbers]) -> set[int]:
        """Give the contexts in which some rule's gain has changed."""
        contexts, wanted = map(np.concatenate, zip(before, after, strict=True))
        signs = np.repeat([-1, 1], [len(before[0]), len(after[0])])
        order = np.lexsort((wanted, contexts))
        contexts, wanted = contexts[order], wanted[order]
        starts = np.flatnonzero(np.diff(contexts, prepend=-1) | np.diff(wanted, prepend=-1))
        steps = np.add.reduceat(signs[order], starts) if len(starts) else starts
        starts, steps = starts[steps != 0], steps[steps != 0]
        contexts, wanted = contexts[starts], wanted[starts]
        first = np.searchsorted(self.at_first, contexts, "right")
        first -= np.searchsorted(self.at_first, contexts)
        wrong, right, change, touched = self.wrong, self.right, self.change, set()
        columns = (each.tolist() for each in (contexts, wanted, steps, first))
        for context, tag, step, count in zip(*columns, strict=True):
            if context not in wrong:
                if not tag:
                    change[context] = change.get(context, 0) + step
                    continue
                wrong[context], right[context] = {}, count + change.pop(context, 0)
            if tag:
                wrong[context][tag] = wrong[context].get(tag, 0) + step
            else:
                right[context] += step
            touched.add(context)
        return touched


def best_rules(sites: Sites, least_gain: int) -> Iterator[tuple[int, int, int]]:
    """Yield a context, its new tag and the gain, and apply that rule. Low numbers win ties."""
    counts = _Counts(sites)
    agenda: list[tuple[int, int, int]] = []

    def offer(contexts: Iterable[int]) -> None:
        for context in contexts:
            spoilt = counts.right[context]
            for tag, mended in counts.wrong[context].items():
                if mended - spoilt >= least_gain:
                    heappush(agenda, (spoilt - mended, context, tag))

    errors = np.flatnonzero(sites.tags != sites.gold)
    offer(counts.move(counts.listed(errors[:0]), counts.listed(errors)))
    while agenda:
        loss, context, tag = heappop(agenda)
        if counts.right[context] - counts.wrong[context][tag] == loss:
            yield context, tag, -loss
            near = sites.near(changed := sites.having(context))
            before = counts.listed(near)
            sites.tags[changed] = tag
            offer(counts.move(before, counts.listed(near)))
