"""The weighted left-corner closure (Jelinek and Lafferty 1991), as two sparse layers with no cycle.

    predicted(B) = wanted(B) + the sum over A of  corner(A, B) predicted(A)

The inverse matrix would be dense, so it is kept as Gaussian elimination leaves it: first what is
wanted flows on through the symbols in the order of their elimination, and then predictions flow
back. Nothing is subtracted but in 1 / (1 - loop), so each weight is positive, as a clause needs.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from operator import add, mul
from typing import NamedTuple

from gramlog.base.graphs import components, is_cycle
from gramlog.solvers.partition.gaussian_elimination import StarSemiring, eliminate
from gramlog.solvers.partition.system import submatrix

_NEAREST = Decimal("1e-6")  # that a loop may weigh to 1; any nearer, and Z has too few digits


@dataclass(frozen=True, slots=True)
class Expectation:
    """A probability, and that times an expected cost: the expectation semiring."""

    weight: Decimal = Decimal(0)
    cost: Decimal = Decimal(0)

    def __add__(self, other: "Expectation") -> "Expectation":
        return Expectation(self.weight + other.weight, self.cost + other.cost)

    def __mul__(self, other: "Expectation") -> "Expectation":
        return Expectation(
            self.weight * other.weight, self.weight * other.cost + self.cost * other.weight
        )

    def star(self) -> "Expectation":
        if 1 - self.weight < _NEAREST:
            raise NearlyCritical
        total = 1 / (1 - self.weight)
        return Expectation(total, total * self.cost * total)


CERTAIN = Expectation(Decimal(1))
_EXPECTATION = StarSemiring(CERTAIN, add, mul, Expectation.star)


class NearlyCritical(Exception):
    """Left recursion goes on with a probability that is too near 1."""


class PredictionStage(NamedTuple):
    symbol: str
    is_predicted: bool  # else it is only wanted


class Closure(NamedTuple):
    flows: list[tuple[PredictionStage, PredictionStage, Expectation]]  # to, from, weight
    recursive: set[str]  # for the other symbols, to be wanted is to be predicted


def closure(corners: Mapping[str, Mapping[str, Expectation]], symbols: Iterable[str]) -> Closure:
    """`corners[B][A]` is the weight with which B is the first symbol of a rule of A."""
    flows, recursive = [], set()
    for cycle in components(symbols, lambda symbol: corners.get(symbol, ())):
        rows = {symbol: corners.get(symbol, {}) for symbol in cycle}
        flows += [
            (PredictionStage(symbol, False), PredictionStage(parent, True), mass)
            for symbol, row in rows.items()
            for parent, mass in row.items()
            if parent not in rows
        ]
        if is_cycle(cycle, rows.__getitem__):
            recursive.update(cycle)
            flows += _flows_within(dict(sorted(rows.items())))
    return Closure(flows, recursive)


def _flows_within(
    rows: Mapping[str, Mapping[str, Expectation]],
) -> Iterator[tuple[PredictionStage, PredictionStage, Expectation]]:
    wanted, predicted = (
        [PredictionStage(symbol, stage) for symbol in rows] for stage in (False, True)
    )
    for symbol, star, row, column in eliminate(submatrix(rows), _EXPECTATION):
        yield predicted[symbol], wanted[symbol], star
        for parent, mass in row.items():
            yield predicted[symbol], predicted[parent], mass
        for corner, mass in column.items():
            yield wanted[corner], wanted[symbol], mass * star
