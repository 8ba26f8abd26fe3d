"""The weighted left-corner closure (Jelinek and Lafferty 1991), as two sparse layers with no cycle.

    predicted(B) = wanted(B) + the sum over A of  corner(A, B) predicted(A)

The inverse matrix would be dense, so it is kept as Gaussian elimination leaves it: first what is
wanted flows on through the symbols in the order of their elimination, and then predictions flow
back. Nothing is subtracted but in 1 / (1 - loop), so each weight is positive, as a clause needs.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from gramlog.base.graphs import components

_NEAREST = Decimal("1e-6")  # to 1, for a loop: beyond that, Z has too few digits


@dataclass(frozen=True, slots=True)
class Mass:
    """A probability, and that times an expected cost: the expectation semiring."""

    weight: Decimal = Decimal(0)
    cost: Decimal = Decimal(0)

    def __add__(self, other: "Mass") -> "Mass":
        return Mass(self.weight + other.weight, self.cost + other.cost)

    def __mul__(self, other: "Mass") -> "Mass":
        return Mass(self.weight * other.weight, self.weight * other.cost + self.cost * other.weight)

    def star(self) -> "Mass":
        if 1 - self.weight < _NEAREST:
            raise NearlyEndless
        total = 1 / (1 - self.weight)
        return Mass(total, total * self.cost * total)


CERTAIN = Mass(Decimal(1))


class NearlyEndless(Exception):
    """Left recursion goes on with a probability that is too near 1."""


class Stage(NamedTuple):
    symbol: str
    is_predicted: bool  # else it is only wanted


class Closure(NamedTuple):
    flows: list[tuple[Stage, Stage, Mass]]  # to, from, weight
    recursive: set[str]  # for the other symbols, to be wanted is to be predicted


def closure(corners: Mapping[str, Mapping[str, Mass]], symbols: Iterable[str]) -> Closure:
    """`corners[B][A]` is the weight with which B is the first symbol of a rule of A."""
    flows, recursive = [], set()
    for cycle in components(symbols, lambda symbol: corners.get(symbol, ())):
        rows: dict[str, dict[str, Mass]] = {symbol: {} for symbol in cycle}
        for symbol in cycle:
            for parent, mass in corners.get(symbol, {}).items():
                if parent in rows:
                    rows[symbol][parent] = mass
                else:
                    flows.append((Stage(symbol, False), Stage(parent, True), mass))
        if rows[cycle[0]]:
            recursive.update(cycle)
            flows += _eliminated(rows)
    return Closure(flows, recursive)


def _eliminated(rows: dict[str, dict[str, Mass]]) -> Iterator[tuple[Stage, Stage, Mass]]:
    """Take first the symbol that adds the fewest entries (Markowitz 1957)."""
    users: dict[str, dict[str, None]] = defaultdict(dict)
    for symbol, row in rows.items():
        for parent in row:
            users[parent][symbol] = None

    def fill(symbol: str) -> tuple[int, str]:
        return len(rows[symbol]) * len(users[symbol]), symbol

    heap = list(map(fill, rows))
    heapify(heap)
    while heap:
        entry = heappop(heap)
        pivot = entry[1]
        if pivot not in rows or entry != fill(pivot):
            continue
        row, below = rows.pop(pivot), users.pop(pivot)
        star = row.pop(pivot, Mass()).star()
        below.pop(pivot, None)
        yield Stage(pivot, True), Stage(pivot, False), star
        for parent in row:
            row[parent] = star * row[parent]
            del users[parent][pivot]
            yield Stage(pivot, True), Stage(parent, True), row[parent]
        for user in below:
            own = rows[user]
            factor = own.pop(pivot)
            yield Stage(user, False), Stage(pivot, False), factor * star
            for parent, mass in row.items():
                own[parent] = own[parent] + factor * mass if parent in own else factor * mass
                users[parent][user] = None
        for neighbour in (*row, *below):
            heappush(heap, fill(neighbour))
