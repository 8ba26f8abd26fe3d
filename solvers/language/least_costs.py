"""The least cost of deriving each node of a forest, and of all that surrounds it, as whole numbers.

The ranker can tell a tie only if these are exact. The native Viterbi scores are not:
they are floats, and in a cycle they ignore a gain that is small beside the score.
"""

import math
from collections.abc import Iterator, Sequence

from gramlog.solvers.forest.explicit import ExplicitForest


def inside_costs(forest: ExplicitForest, costs: dict[int, int]) -> list[int] | None:
    """Give each node's least cost, or None if a cycle lowers it without end."""
    least: list[float] = [math.inf] * len(forest.edges)
    for nodes, cyclic in forest.components:
        for _ in range(len(nodes) + 1):
            before = least[nodes.start : nodes.stop]
            for node in nodes:
                least[node] = min(_totals(forest, node, costs, least))
            if not cyclic or before == least[nodes.start : nodes.stop]:
                break
        else:
            return None
    return list(map(int, least))


def outside_costs(forest: ExplicitForest, costs: dict[int, int], inside: list[int]) -> list[int]:
    """Give the least cost of all that surrounds each node."""
    least: list[float] = [*[math.inf] * (len(inside) - 1), 0]
    for nodes, cyclic in reversed(forest.components):
        while True:
            before = least[nodes.start : nodes.stop]
            for node in reversed(nodes):
                totals = _totals(forest, node, costs, inside)
                for (_, children), total in zip(forest.edges[node], totals, strict=True):
                    for child in children:
                        least[child] = min(least[child], least[node] + total - inside[child])
            if not cyclic or before == least[nodes.start : nodes.stop]:
                break
    return list(map(int, least))


def _totals(
    forest: ExplicitForest, node: int, costs: dict[int, int], inside: Sequence[float]
) -> Iterator[float]:
    for tag, children in forest.edges[node]:
        total: float = costs[tag]
        for child in children:
            total += inside[child]
        yield total
