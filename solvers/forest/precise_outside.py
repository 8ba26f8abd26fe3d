"""Outside weights by the solver with as many digits as it needs, for cycles that weigh nearly 1."""

from collections.abc import Sequence
from fractions import Fraction

from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.partition.bounds import middle, precision
from gramlog.solvers.partition.numeric import quick_solution
from gramlog.solvers.partition.system import Term

_DIGITS = 18


def outside_logs(forest: ExplicitForest, weights: Sequence[Fraction]) -> list[float]:
    """The inside weights are solved for too, since a cycle's weight may turn on all their digits.

    A node's inside weight is the variable of its number, and the outside weights come after those.
    """
    size = len(forest.edges)
    system: list[list[Term]] = [[] for _ in range(2 * size)]
    system[-1].append((Fraction(1), ()))
    for head, edges in enumerate(forest.edges):
        for rule, children in edges:
            weight = weights[rule] if rule >= 0 else Fraction(1)
            system[head].append((weight, children))
            for place, child in enumerate(children):
                siblings = children[:place] + children[place + 1 :]
                system[size + child].append((weight, (size + head, *siblings)))
    outsides = range(size, 2 * size)
    values = quick_solution(system, _DIGITS, outsides).values
    with precision(_DIGITS):
        return [float(middle(values[variable], 2 * _DIGITS).ln()) for variable in outsides]
