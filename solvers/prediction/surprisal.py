"""Surprisal (Hale 2001) and entropy reduction (Hale 2006), from the weights of the prefixes.

surprisal(word) = log2 weight(the words before it) - log2 weight(those and the word)
"""

import math
from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import NamedTuple, overload

from gramlog.base.stored import stored
from gramlog.solvers.prediction.prefix_weights import (
    IMPOSSIBLE,
    PrefixProfile,
    PrefixWeight,
    denoised,
)

BIT = math.log(2)  # in nats


@stored("WordSurprisal")
class WordSurprisal(NamedTuple):
    """One `word`, with its `surprisal`, `entropy` and `entropy_reduction` in bits.

    `log_prefix` is a natural log. A value that is undefined, or was not asked for, is None.
    """

    word: str
    surprisal: float | None
    log_prefix: float
    entropy: float | None
    entropy_reduction: float | None

    @property
    def unknown(self) -> bool:
        """Whether the grammar lacks the word. It is no field, so a row unpacks into five values."""
        return isinstance(self, UnknownWordSurprisal)


@stored("UnknownWordSurprisal")
class UnknownWordSurprisal(WordSurprisal):
    __slots__ = ()


@dataclass(frozen=True)
class SentenceSurprisal(Sequence[WordSurprisal]):
    """The numbers of the public `Surprisal`, which adds the ways to show them."""

    words: tuple[WordSurprisal, ...]
    end: float | None
    initial_entropy: float | None = None
    memory: tuple[int | None, ...] | None = None  # by word; each is None if there is no parse

    @property
    def sentence(self) -> str:
        """Its words, as one string."""
        return " ".join(row.word for row in self.words)

    @property
    def impossible(self) -> int | None:
        """The index of the word with which no sentence goes on, if there is one."""
        return next((at for at, row in enumerate(self.words) if row.surprisal == math.inf), None)

    @overload
    def __getitem__(self, index: int) -> WordSurprisal: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[WordSurprisal]: ...
    def __getitem__(self, index: int | slice) -> WordSurprisal | Sequence[WordSurprisal]:
        return self.words[index]

    def __len__(self) -> int:
        return len(self.words)


def surprisal_of(
    words: Sequence[str], profile: PrefixProfile, unknown: Container[str] = ()
) -> SentenceSurprisal:
    prefixes, log_weight = profile
    rows = tuple(
        (UnknownWordSurprisal if word in unknown else WordSurprisal)(
            word,
            _bits_from(before, after.log_weight),
            after.log_weight,
            _in_bits(after.entropy),
            _reduction(before.entropy, after.entropy, after.log_weight - prefixes[0].log_weight),
        )
        for word, before, after in zip(words, prefixes, prefixes[1:], strict=False)
    )
    return SentenceSurprisal(
        rows, _bits_from(prefixes[-1], log_weight), _in_bits(prefixes[0].entropy)
    )


def _bits_from(before: PrefixWeight, log_weight: float) -> float | None:
    return None if before == IMPOSSIBLE else denoised([before.log_weight, -log_weight]) / BIT


def _in_bits(nats: float | None) -> float | None:
    return None if nats is None else nats / BIT


def _reduction(before: float | None, after: float | None, log_weight: float) -> float | None:
    if before is None or after is None or before == after == math.inf:
        return None
    return 0.0 if after >= before else denoised([before, -after], log_weight) / BIT
