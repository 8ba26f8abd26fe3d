"""What translating and aligning give."""

import math
from dataclasses import dataclass

from gramlog.tree import Tree


class _Weighed:
    log_weight: float

    @property
    def weight(self) -> float:
        try:
            return math.exp(self.log_weight)
        except OverflowError:
            return math.inf


@dataclass(frozen=True)
class Translation(_Weighed):
    """`count` and `log_weight` are over all its derivations, and either may be `math.inf`."""

    words: tuple[str, ...]
    count: int | float
    log_weight: float
    best_log_weight: float

    def __str__(self) -> str:
        return " ".join(self.words)


@dataclass(frozen=True)
class Alignment(_Weighed):
    """One derivation of a sentence pair. `str()` gives its links, as in 0-0 1-2 2-1.

    `links` pairs the positions of words that one rule puts opposite each other. `phrases` has each
    nonterminal with its source span and its target span, parents first.
    """

    source_tree: Tree
    target_tree: Tree
    links: list[tuple[int, int]]
    phrases: list[tuple[str, tuple[int, int], tuple[int, int]]]
    log_weight: float

    def __str__(self) -> str:
        return " ".join(f"{here}-{there}" for here, there in self.links)


@dataclass(frozen=True)
class Pair(_Weighed):
    """A sentence and its translation, with the best alignments. It is falsy if there is none."""

    source: tuple[str, ...]
    target: tuple[str, ...]
    count: int | float
    log_weight: float
    alignments: list[Alignment]

    def __bool__(self) -> bool:
        return self.count > 0
