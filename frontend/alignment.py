"""What translating and aligning give."""

import math
from dataclasses import dataclass
from typing import Any

from gramlog.base.frames import data_frame
from gramlog.base.stored import stored
from gramlog.tree import Tree


class _Weighed:
    log_weight: float

    @property
    def weight(self) -> float:
        """The weight itself. Only `log_weight` is safe from underflow."""
        try:
            return math.exp(self.log_weight)
        except OverflowError:
            return math.inf


@stored("Translation")
@dataclass(frozen=True)
class Translation(_Weighed):
    """The `words` of a translation, with the `count` of its derivations.

    `log_weight` is of them all, and `best_log_weight` of the best. A count or a total may be
    `math.inf`.
    """

    words: tuple[str, ...]
    count: int | float
    log_weight: float
    best_log_weight: float

    def __str__(self) -> str:
        return " ".join(self.words)

    def _cells(self) -> tuple[object, ...]:
        return str(self), self.count, self.log_weight, self.best_log_weight


@stored("Alignment")
@dataclass(frozen=True)
class Alignment(_Weighed):
    """One derivation of a sentence pair: a `source_tree`, a `target_tree` and a `log_weight`.

    `links` pairs the positions of words that one rule puts opposite each other, and `str()` gives
    them, as in 0-0 1-2 2-1. `phrases` has each nonterminal with its source span and its target
    span, parents first.
    """

    source_tree: Tree
    target_tree: Tree
    links: list[tuple[int, int]]
    phrases: list[tuple[str, tuple[int, int], tuple[int, int]]]
    log_weight: float

    def __str__(self) -> str:
        return " ".join(f"{here}-{there}" for here, there in self.links)


@stored("Pair")
@dataclass(frozen=True)
class Pair(_Weighed):
    """A `source` and a `target`, with the `count` and `log_weight` of their derivations.

    It has the best `alignments`, and is false if there is none.
    """

    source: tuple[str, ...]
    target: tuple[str, ...]
    count: int | float
    log_weight: float
    alignments: list[Alignment]

    def __bool__(self) -> bool:
        return self.count > 0

    def to_pandas(self) -> Any:
        """Give a DataFrame with a row for each of the `alignments`."""
        rows = (
            (
                each.links,
                each.phrases,
                str(each.source_tree),
                str(each.target_tree),
                each.log_weight,
            )
            for each in self.alignments
        )
        return data_frame(rows, ("links", "phrases", "source_tree", "target_tree", "log_weight"))
