"""Natural logarithms of weights, which may be 0, infinite, or beyond the range of floats."""

import math
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction

_ENOUGH_FOR_A_FLOAT = Context(prec=20)


def log_of(weight: float | Fraction | Decimal) -> float:
    if not weight:
        return -math.inf
    if isinstance(weight, Decimal):
        if abs(weight.adjusted()) >= 300:
            return float(weight.ln(_ENOUGH_FOR_A_FLOAT))
    elif isinstance(weight, Fraction):
        return math.log(weight.numerator) - math.log(weight.denominator)
    return math.log(weight)


def log_sum(logs: Iterable[float]) -> float:
    """Give the logarithm of the sum of the weights whose logarithms these are."""
    *rest, top = sorted(logs) or [-math.inf]
    if math.isinf(top):
        return top
    return top + math.log1p(sum([math.exp(log - top) for log in rest]))


def exp_or_infinity(log: float) -> float:
    try:
        return math.exp(log)
    except OverflowError:
        return math.inf
