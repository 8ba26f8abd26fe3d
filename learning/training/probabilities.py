"""The weights of a round of EM: floats, and beside them any that are too small to trust to one.

A run that starts with such faint weights, or whose first round makes some, counts their uses in
logs for as long as it has any. In any other run a dwindling weight stops at `LEAST_FLOAT`, and
takes no part in later rounds: logs would make them ten times slower, and a weight of 0 in the
grammar would take sentences out of its language.
"""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gramlog.solvers.partition.bounds import precision

Floats = NDArray[np.float64]

FAINT = 1e-100  # a product of a few weights below this is too small for a float
LEAST_FLOAT = 1e-300
FAINTEST = Decimal("1e-3000")


class Probabilities(NamedTuple):
    floats: Floats  # by rule; 0 for a faint one
    faint: Mapping[int, Decimal] = {}

    def fractions(self) -> list[Fraction]:
        weights = [Fraction(0 if w == LEAST_FLOAT else w) for w in self.floats.tolist()]
        for rule, weight in self.faint.items():
            weights[rule] = Fraction(weight)
        return weights

    def writable(self) -> "Probabilities":
        """A weight that training has brought below what a file can hold stops there."""
        return self._replace(faint={rule: max(w, FAINTEST) for rule, w in self.faint.items()})

    def kept_positive(self, before: "Probabilities") -> "Probabilities":
        """Only the first round of EM makes a weight 0; any later 0 is an underflow."""
        if before.faint:
            return self
        floats = np.where(before.floats > 0, np.maximum(self.floats, LEAST_FLOAT), self.floats)
        return self._replace(floats=floats)


def wide() -> AbstractContextManager[None]:
    """Reckon in decimals with a float's digits, and any exponent."""
    return precision(17)
