"""The weights of a round of EM: floats, and decimals for the tiny ones that floats would lose.

If a run has tiny weights at the start or after its first round, their uses are counted in logs for
as long as any remain. In other runs a weight that dwindles stops at `LEAST_FLOAT` and counts as 0
in later rounds, since logs are ten times slower. It is not written as 0, which would take
sentences out of the grammar's language.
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

TINY = 1e-100  # a product of a few weights below this is too small for a float
LEAST_FLOAT = 1e-300
LEAST_WRITTEN = Decimal("1e-3000")


class Probabilities(NamedTuple):
    floats: Floats  # by rule; 0 for a tiny one
    tiny: Mapping[int, Decimal] = {}

    def fractions(self) -> list[Fraction]:
        weights = [Fraction(0 if w == LEAST_FLOAT else w) for w in self.floats.tolist()]
        for rule, weight in self.tiny.items():
            weights[rule] = Fraction(weight)
        return weights

    def writable(self) -> "Probabilities":
        """Raise each tiny weight to the least that a grammar file can hold."""
        return self._replace(tiny={rule: max(w, LEAST_WRITTEN) for rule, w in self.tiny.items()})

    def kept_positive(self, before: "Probabilities") -> "Probabilities":
        """Only the first round of EM makes a weight 0; any later 0 is an underflow."""
        if before.tiny:
            return self
        floats = np.where(before.floats > 0, np.maximum(self.floats, LEAST_FLOAT), self.floats)
        return self._replace(floats=floats)


def decimal_context() -> AbstractContextManager[None]:
    """Give decimals the digits of a float, and any exponent."""
    return precision(17)
