"""The arcs of a finite-state machine, and the paths that they make.

Readers, writers and algorithms work on these plain values; `Automaton` stands on top of them.
A weight is given as a cost: its negative natural log.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

from gramlog.base.errors import GramlogError
from gramlog.base.graphs import components, reachable
from gramlog.base.stored import stored

LARGEST_COST = 100_000
LARGEST_STATE = 2**53


@stored("AnyWord")
class AnyWord(NamedTuple):
    """The label of an arc that reads each word of the grammar, but for these."""

    but: frozenset[str] = frozenset()


@stored("Arc")
class Arc(NamedTuple):
    source: int
    target: int
    word: str | AnyWord | None  # None reads nothing
    cost: float = 0.0


class Machine(NamedTuple):
    """Arcs with one initial state, and the cost of ending at each final state."""

    arcs: Sequence[Arc]
    start: int
    final: Mapping[int, float]


def checked_cost(cost: Any) -> float:
    number: Any = cost if isinstance(cost, Real) else math.nan
    if not (number == math.inf or abs(number) <= LARGEST_COST):
        raise GramlogError(
            f"a cost is a number from -{LARGEST_COST} to {LARGEST_COST}, or infinity, not {cost}"
        )
    return float(cost) + 0.0  # no negative zero


def leaving(arcs: Iterable[Arc]) -> defaultdict[int, list[Arc]]:
    by_source = defaultdict(list)
    for arc in arcs:
        by_source[arc.source].append(arc)
    return by_source


def useful_arcs(arcs: Sequence[Arc], start: int, finals: Iterable[int]) -> list[Arc]:
    """Keep the arcs that lie on a path from the start to a final state."""
    onward = leaving(arcs)
    backward = leaving(Arc(arc.target, arc.source, None) for arc in arcs)
    useful = set(reachable([start], lambda state: (arc.target for arc in onward[state])))
    useful &= set(reachable(finals, lambda state: (arc.target for arc in backward[state])))
    return [arc for arc in arcs if arc.source in useful and arc.target in useful]


def topological_order(arcs: Iterable[Arc], start: int) -> list[int]:
    """List the states that the start reaches, so that only arcs in cycles lead backward."""
    onward = leaving(arcs)
    cycles = list(components([start], lambda state: (a.target for a in reversed(onward[state]))))
    return [state for cycle in reversed(cycles) for state in cycle]
