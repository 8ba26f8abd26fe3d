"""Outside weights by the solver with as many digits as it needs, for cycles that weigh nearly 1."""

import math
from collections.abc import Sequence
from fractions import Fraction

from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.partition.bounds import middle, precision
from gramlog.solvers.partition.numeric import quick_solution

_DIGITS = 18


def outside_logs(
    forest: ExplicitForest, weights: Sequence[Fraction], inside_logs: Sequence[float]
) -> list[float]:
    insides = [_exp(value) for value in inside_logs]
    system: list[list[tuple[Fraction, tuple[int, ...]]]] = [[] for _ in forest.edges]
    system[-1].append((Fraction(1), ()))
    for head, edges in enumerate(forest.edges):
        for rule, children in edges:
            for place, child in enumerate(children):
                sibling = insides[children[1 - place]] if len(children) == 2 else 1
                system[child].append(
                    ((weights[rule] if rule >= 0 else Fraction(1)) * sibling, (head,))
                )
    values = quick_solution(system, _DIGITS).values
    with precision(_DIGITS):
        return [float(middle(values[node], 2 * _DIGITS).ln()) for node in range(len(system))]


def _exp(log: float) -> Fraction:
    """Under a finite total, an infinite inside weight only ever meets a weight of zero."""
    if math.isinf(log):
        return Fraction(0)
    twos = round(log / math.log(2))
    return Fraction(math.exp(log - twos * math.log(2))) * Fraction(2) ** twos
