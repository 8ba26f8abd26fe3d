"""Tell from its shape that a block has no closed form within the budget, before sympy is loaded."""

from collections import Counter
from fractions import Fraction

from gramlog.solvers.partition.bounds import INFINITE
from gramlog.solvers.partition.budget import over_budget
from gramlog.solvers.partition.numeric import Solution
from gramlog.solvers.partition.system import System, is_linear, restricted

# For each million steps of the budget; more never finish.
_VARIABLES = 40
_CORE_VARIABLES = 3


def require_small(solution: Solution, budget: float) -> None:
    """Give up at once where the budget would surely be spent in vain."""
    millions = max(budget, 1)
    for block in solution.blocks:
        value, size = solution.values[block.variables[0]], len(block.variables)
        if isinstance(value, Fraction) or value is INFINITE or size <= _CORE_VARIABLES * millions:
            continue
        shape = restricted(solution.system, block, lambda _: 1, lambda _: 1)
        if is_linear(shape):
            continue
        if size > _VARIABLES * millions or _core_size(shape) > _CORE_VARIABLES * millions:
            raise over_budget(budget)


def _core_size(system: System) -> int:
    """Count the variables left once those whose equations are linear in them have been put in.

    Only the degree of each equation in each variable is kept, and only up to 2.
    """
    degrees: dict[int, Counter[int]] = {}
    for head, terms in enumerate(system):
        degrees[head] = Counter()
        for _, variables in terms:
            degrees[head] |= Counter(variables)
    while linear := [head for head, row in degrees.items() if row[head] < 2]:
        users = Counter(variable for row in degrees.values() for variable in row)
        gone = min(linear, key=lambda head: (degrees[head][head], users[head]))
        side = degrees.pop(gone)
        del side[gone]
        for row in degrees.values():
            if power := row.pop(gone, 0):
                row |= Counter({v: min(power * degree, 2) for v, degree in side.items()})
    return len(degrees)
