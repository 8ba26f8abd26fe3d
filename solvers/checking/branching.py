"""How fast derivations branch: the spectral radius of a grammar's expectation matrix."""

from decimal import Decimal
from fractions import Fraction

from gramlog.solvers.partition.bounds import UP, as_decimal, precision
from gramlog.solvers.partition.equations import START
from gramlog.solvers.partition.spectral_radius import compare_radius, spectral_radius
from gramlog.solvers.partition.system import System, blocks, is_rational, mean_matrix, submatrix


def branching(system: System) -> tuple[Decimal, int | None]:
    """Give the spectral radius of the expectation matrix, and if proved, the sign of it less 1."""
    rational = is_rational(system)
    if not rational:
        with precision(50, UP):
            system = [[(Fraction(as_decimal(c)), used) for c, used in terms] for terms in system]
    whole = mean_matrix(system)
    radius, sign = Decimal(0), -1
    for block in blocks(system, [START]):
        if block.cyclic:
            matrix = submatrix({variable: whole[variable] for variable in block.variables})
            own = spectral_radius(matrix)
            radius = max(radius, own)
            is_clear = rational and abs(float(own) - 1) > 1e-9
            sign = max(sign, (1 if own > 1 else -1) if is_clear else compare_radius(matrix))
    return radius, sign if rational or sign < 0 else None
