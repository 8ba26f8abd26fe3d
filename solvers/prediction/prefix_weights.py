"""What either algorithm finds of the prefixes of a sentence: their weights and entropies."""

import math
from collections.abc import Sequence
from typing import NamedTuple

NOISE = 4e-15  # of a sum of logarithms, relative to its terms


class PrefixWeight(NamedTuple):
    log_weight: float
    entropy: float | None = None  # in nats; None if it is not asked for, or nothing is possible


class PrefixProfile(NamedTuple):
    prefixes: list[PrefixWeight]  # from the empty one to the whole sentence
    log_weight: float  # of the sentence itself


IMPOSSIBLE = PrefixWeight(-math.inf)


def denoised(terms: Sequence[float], log_weight: float = 0) -> float:
    """Add terms whose true sum is not negative, and give zero for what is only rounding.

    An expectation is a ratio that was kept as logs, so its noise grows with their size.
    """
    total, size = math.fsum(terms), 1 + sum(map(abs, terms)) + log_weight**2 / 4
    return total if total == math.inf or total > NOISE * size else 0.0
