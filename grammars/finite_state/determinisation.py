"""Merge paths: remove empty arcs, determinise and minimise. A label is a pair of symbols here.

Of paths that merge, the least cost is kept, or with `summed` their weights are added.
`sequential.py` makes a transducer deterministic on its upper tape alone.
"""

import math
from collections.abc import Iterator

from gramlog.base.errors import GramlogError
from gramlog.base.graphs import components
from gramlog.grammars.finite_state.native.minimisation import distances, merged, reweighted
from gramlog.grammars.finite_state.native.nets import LIMITS, Builder, Net
from gramlog.grammars.finite_state.native.pairing import product
from gramlog.grammars.finite_state.native.subsets import empty_arcs_removed, subsets
from gramlog.grammars.finite_state.symbols import EMPTY

TOLERANCE = 1e-8  # of a cost

_USUAL_GROWTH = 20


def without_empty_arcs(net: Net, summed: bool = False) -> Net:
    if not net.has_empty_arcs:
        return net
    net = net.trimmed() if summed or net.is_weighted else net  # a useless cycle may diverge
    result = empty_arcs_removed(net, summed) or empty_arcs_removed(_unwound(net, summed), summed)
    assert result is not None
    return result


def _unwound(net: Net, summed: bool) -> Net:
    """Put one empty arc for all the ways between two states of a cycle of empty arcs.

    Each state gets a double, which holds its other arcs.
    """
    size = net.state_count
    empty: list[list[tuple[int, float]]] = [[] for _ in range(size)]
    built = Builder(2 * size)
    for state in range(size):
        for target, upper, lower, cost in net.leaving(state):
            if upper == lower == EMPTY:
                empty[state].append((target, cost))
            else:
                built.arc(size + state, target, upper, lower, cost)
    for state, cost in net.finals().items():
        built.end(size + state, cost)
    for cycle in components(range(size), lambda state: (target for target, _ in empty[state])):
        places, inner = {state: place for place, state in enumerate(cycle)}, []
        for state in cycle:
            for target, cost in empty[state]:
                if target in places:
                    inner.append((places[state], places[target], cost))
                else:
                    built.arc(size + state, target, EMPTY, EMPTY, cost)
        for source, target, cost in _closure(len(cycle), inner, summed):
            built.arc(cycle[source], size + cycle[target], EMPTY, EMPTY, cost)
    return built.finish(net.alphabet)


def _closure(
    size: int, arcs: list[tuple[int, int, float]], summed: bool
) -> Iterator[tuple[int, int, float]]:
    """Kleene's algorithm, on the logarithms of weights."""
    if not arcs:
        yield 0, 0, 0.0
        return
    if size**2 > LIMITS.get().arcs:
        raise LIMITS.get().reached("arcs", f"a cycle of empty arcs joins {size:,} states")
    import numpy as np

    plus = np.logaddexp if summed else np.maximum
    logs = np.full((size, size), -np.inf)
    for source, target, cost in arcs:
        logs[source, target] = plus(logs[source, target], -cost)
    for via in range(size):
        if (loop := logs[via, via]) > (-1e-13 if summed else TOLERANCE):
            fault = "their weights have no finite sum" if summed else "no path is the best"
            raise GramlogError(f"paths can go round a cycle without losing weight, so {fault}")
        turns = -math.log(-math.expm1(loop)) if summed else 0.0
        logs = plus(logs, logs[:, via, None] + turns + logs[via])
    np.fill_diagonal(logs, plus(logs.diagonal(), 0.0))
    for source, row in enumerate(logs.tolist()):
        yield from ((source, target, -log) for target, log in enumerate(row))


def determinised(net: Net, summed: bool = False) -> Net:
    if net.is_deterministic:
        return net
    net = without_empty_arcs(net, summed)
    if summed or net.is_weighted:
        net = net.trimmed()
        usual = 1000 + _USUAL_GROWTH * (net.state_count + net.arc_count)
        if result := subsets(net, summed, most=usual):
            return result
        _require_twins(net)
    result = subsets(net, summed)
    assert result is not None
    return result


def _require_twins(net: Net) -> None:
    """Two cycles that one string leads to, and that read alike, must cost alike.

    They do if each cycle costs nothing in the product of the net with its negative (Allauzen and
    Mohri 2003).
    """
    negative = net.relabelled(lambda upper, lower: [(upper, lower)], net.alphabet, -1)
    square = product(net, negative, net.alphabet, False)
    for cycle in components([0], lambda state: (arc[0] for arc in square.leaving(state))):
        members, costs, agenda = set(cycle), {cycle[0]: 0.0}, [cycle[0]]
        for state in agenda:
            for target, _, _, cost in square.leaving(state):
                if target in members and target not in costs:
                    costs[target] = costs[state] + cost
                    agenda.append(target)
                elif target in members and abs(costs[state] + cost - costs[target]) > TOLERANCE:
                    raise GramlogError(
                        "this machine cannot be determinised: two of its cycles read the same "
                        "strings at different costs, so the gap between them has no bound"
                    )


def minimised(net: Net, summed: bool = False) -> Net:
    net = determinised(net, summed).trimmed()
    if net.is_weighted and (potentials := distances(net)):
        net = reweighted(net, potentials)
    return merged(net)


def compacted(net: Net) -> Net:
    """Minimise with each cost as a part of its label. Unlike `minimised`, it never fails."""
    if not net.is_deterministic:
        result = subsets(without_empty_arcs(net), cost_is_label=True)
        assert result is not None
        net = result
    return merged(net.trimmed())
