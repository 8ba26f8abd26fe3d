"""The weights of a round of EM: floats, and beside them any that are too small to trust to one.

A run that starts with such faint weights, or whose first round makes some, counts their uses in
logs for as long as it has any.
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
FAINTEST = Decimal("1e-3000")


class Probabilities(NamedTuple):
    floats: Floats  # by rule; 0 for a faint one
    faint: Mapping[int, Decimal] = {}

    def fractions(self) -> list[Fraction]:
        weights = list(map(Fraction, self.floats.tolist()))
        for rule, weight in self.faint.items():
            weights[rule] = Fraction(weight)
        return weights

    def writable(self) -> "Probabilities":
        """A weight that training has brought below what a file can hold becomes 0."""
        return self._replace(faint={rule: w for rule, w in self.faint.items() if w >= FAINTEST})


def wide() -> AbstractContextManager[None]:
    """Reckon in decimals with a float's digits, and any exponent."""
    return precision(17)
