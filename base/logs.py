"""Natural logarithms of weights, which may be 0, infinite, or beyond the range of floats."""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

_LOG_OF_TEN = math.log(10)


def log_of(weight: float | Fraction | Decimal) -> float:
    if not weight:
        return -math.inf
    if isinstance(weight, Fraction):
        return math.log(weight.numerator) - math.log(weight.denominator)
    if isinstance(weight, Decimal) and abs(tens := weight.adjusted()) >= 300:
        return math.log(weight.scaleb(-tens)) + tens * _LOG_OF_TEN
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
