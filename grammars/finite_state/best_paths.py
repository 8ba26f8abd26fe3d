"""List the distinct strings of a net, best first.

Prefixes are determinised only as they are reached, and the search knows the exact cost of the best
way on (Mohri and Riley 2002). Ties go to the shorter spelling, and then to the earlier one.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache

from gramlog.base.errors import GramlogError
from gramlog.grammars.finite_state.algebra import Label
from gramlog.grammars.finite_state.determinisation import TOLERANCE, without_empty_arcs
from gramlog.grammars.finite_state.flag_diacritics import obeying_flags
from gramlog.grammars.finite_state.native.minimisation import distances
from gramlog.grammars.finite_state.native.nets import LIMITS, Builder, Net
from gramlog.grammars.finite_state.symbols import spelling

_ARCS_A_STEP = 40  # a step here takes as much memory as so many arcs

_Trail = tuple[Label, "_Trail"] | None  # the last label, and those before it


def best_paths(net: Net, space: str = "") -> Iterator[tuple[list[Label], float]]:
    """Yield each sequence of labels with its least cost. `space` goes between its symbols."""
    net = without_empty_arcs(net).trimmed()
    if (onward := distances(net)) is None:
        raise GramlogError("each turn of a cycle makes a path weigh more, so none is the best")
    if not (finals := net.finals()):
        return

    @cache
    def spelt(upper: int, lower: int) -> bytes:
        text = spelling(upper) if upper == lower else f"{spelling(upper)}:{spelling(lower)}"
        return (space + text).encode("utf-8", "surrogatepass")

    by_length = cheapest_paths(net, onward, lambda upper, lower: len(spelt(upper, lower)))
    lengths = [int(length) for length in distances(by_length) or ()]  # of the rest of a spelling
    agenda: list[tuple[float, int, bytes, int, _Trail, dict[int, float] | float]] = []
    steps = 0

    def offer(text: bytes, trail: _Trail, costs: dict[int, float] | float) -> None:
        nonlocal steps
        if isinstance(costs, dict):
            cost, rest = min((round(c + onward[s], 9), lengths[s]) for s, c in costs.items())
        else:
            cost, rest = round(costs, 9), 0
        if (steps := steps + 1) * _ARCS_A_STEP > LIMITS.get().arcs:
            raise LIMITS.get().reached("arcs", "there are too many strings to list; ask for fewer")
        heapq.heappush(agenda, (cost, len(text) + rest, text, steps, trail, costs))

    offer(b"", None, {0: 0.0})
    while agenda:
        _, _, text, _, trail, costs = heapq.heappop(agenda)
        if not isinstance(costs, dict):
            yield _labels(trail), costs
            continue
        if ends := [cost + finals[state] for state, cost in costs.items() if state in finals]:
            offer(text, trail, min(ends))
        after: dict[Label, dict[int, float]] = defaultdict(dict)
        for state, so_far in costs.items():
            for target, upper, lower, cost in net.leaving(state):
                reached = after[upper, lower]
                reached[target] = min(reached.get(target, math.inf), so_far + cost)
        for label, reached in after.items():
            offer(text + spelt(*label), (label, trail), reached)


def best_pairs(net: Net) -> Iterator[tuple[tuple[str, ...], tuple[str, ...], float]]:
    """Yield each pair of strings once, however they are aligned, with its best log weight."""
    seen = set()
    for labels, cost in best_paths(obeying_flags(net)):
        upper, lower = (tuple(spelling(x[tape]) for x in labels if x[tape]) for tape in (0, 1))
        if (upper, lower) not in seen:
            seen.add((upper, lower))
            yield upper, lower, 0.0 - cost


def cheapest_paths(
    net: Net, onward: list[float], new_cost: Callable[[int, int], float] = lambda upper, lower: 0
) -> Net:
    """Keep only the best ways on from each state, given their costs, and cost each arc anew."""
    built = Builder(net.state_count)
    for state in range(net.state_count):
        for target, upper, lower, cost in net.leaving(state):
            if cost + onward[target] <= onward[state] + TOLERANCE:
                built.arc(state, target, upper, lower, new_cost(upper, lower))
    for state, cost in net.finals().items():
        if cost <= onward[state] + TOLERANCE:
            built.end(state)
    return built.finish(net.alphabet)


def _labels(trail: _Trail) -> list[Label]:
    labels = []
    while trail:
        label, trail = trail
        labels.append(label)
    return labels[::-1]
