"""Tell from its shape that a block has no closed form within the budget, before sympy is loaded."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from gramlog.base.errors import LimitError
from gramlog.solvers.partition.bounds import INFINITE
from gramlog.solvers.partition.numeric import Solution
from gramlog.solvers.partition.system import System, Term, is_linear, restricted

# For each million steps of the budget; more never finish.
_VARIABLES = 40
_CORE_VARIABLES = 2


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
            raise LimitError(
                f"the exact value was not sought: a cycle of {size:,} equations is too tangled for "
                f"the budget of {budget:g} million steps (raise it with --budget, or budget=...)"
            )


def _core_size(system: System) -> int:
    """Count the variables left once those whose equations are linear in them have been put in.

    Of each equation only this is kept: for each variable, the bits of those that multiply it.
    """
    partners = {head: _partners(terms) for head, terms in enumerate(system)}
    while linear := [head for head, row in partners.items() if not row.get(head, 0) >> head & 1]:
        users = Counter(variable for row in partners.values() for variable in row)
        gone = min(linear, key=lambda head: (head in partners[head], users[head]))
        side = partners.pop(gone)
        side = {v: others & ~(1 << gone) for v, others in side.items() if v != gone}
        incoming = sum(1 << variable for variable in side)
        for row in partners.values():
            if gone in row:
                for variable, others in row.items():
                    if others >> gone & 1:
                        row[variable] = others & ~(1 << gone) | incoming
                factors = row.pop(gone)
                for variable, others in side.items():
                    row[variable] = row.get(variable, 0) | others | factors
    return len(partners)


def _partners(terms: Sequence[Term]) -> dict[int, int]:
    row: dict[int, int] = {}
    for _, variables in terms:
        powers = Counter(variables)
        everyone = sum(1 << variable for variable in powers)
        for variable, power in powers.items():
            row[variable] = row.get(variable, 0) | everyone ^ (power == 1) << variable
    return row
