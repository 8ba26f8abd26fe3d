"""Real numbers held between two decimals, and the way back from them to fractions.

`decimal` does the arithmetic: it is native code, rounds in a chosen direction, keeps its precision
for each thread, and has exponents up to 10^18.
"""

import decimal
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from gramlog.base.errors import LimitError

DOWN, UP = ROUND_FLOOR, ROUND_CEILING

# For a comparison that is made of every variable, where `precision` would cost more than the work.
ROUGH = decimal.Context(20, ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX)

_TRAPS = [decimal.Overflow, decimal.Underflow, decimal.InvalidOperation, decimal.DivisionByZero]
_LONG = 4000  # bits, past which Decimal(int), which is quadratic, is too slow
_WIDEST_EXPONENT = 20_000  # past which no fraction is made of a decimal


class Bounds(NamedTuple):
    low: Decimal
    high: Decimal


Value = Fraction | Bounds
INFINITE = Bounds(Decimal("Infinity"), Decimal("Infinity"))


@contextmanager
def precision(digits: int, rounding: str = ROUND_HALF_EVEN) -> Iterator[None]:
    context = decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=_TRAPS)
    try:
        with decimal.localcontext(context):
            yield
    except (decimal.Overflow, decimal.Underflow):
        raise LimitError(
            "reached the limit on the size of a number: a total weight has an exponent of more "
            "than 18 digits"
        ) from None


def as_decimal(number: Any) -> Decimal:
    """Round a fraction, bounds or a sympy constant, not negative, in the current direction."""
    if type(number) is Fraction:
        above, below = number.as_integer_ratio()
        if (above | below).bit_length() <= _LONG:
            return Decimal(above) / below
        return _from_long(number, decimal.getcontext())
    context = decimal.getcontext()
    if isinstance(number, Bounds):
        return number.high if context.rounding == UP else number.low
    if isinstance(number, Decimal | int):
        return +Decimal(number)
    close = number.evalf(context.prec + 10, maxn=10 * context.prec + _WIDEST_EXPONENT)
    return _widened(Decimal(str(close)), context)


def _from_long(number: Fraction, context: decimal.Context) -> Decimal:
    shift = 4 * context.prec + 40 - number.numerator.bit_length() + number.denominator.bit_length()
    leading = (number.numerator << max(shift, 0)) // (number.denominator << max(-shift, 0))
    with precision(context.prec + 10):
        close = leading * Decimal(2) ** -shift
    return _widened(close, context)


def _widened(close: Decimal, context: decimal.Context) -> Decimal:
    """Make a bound of a number that is right to more digits than the context keeps."""
    if not close or context.rounding not in (UP, DOWN):
        return +close
    return (+close).next_plus() if context.rounding == UP else (+close).next_minus()


def enclosed(number: Any, digits: int) -> Value:
    """Leave a Fraction as it is, and put a sympy constant between bounds."""
    if isinstance(number, Fraction):
        return number
    with precision(digits, DOWN):
        low = as_decimal(number)
    with precision(digits, UP):
        return Bounds(low, as_decimal(number))


def middle(value: Value, digits: int) -> Decimal:
    with precision(digits):
        return as_decimal(value) if isinstance(value, Fraction) else (value.low + value.high) / 2


def is_tight(value: Value, digits: int) -> bool:
    if isinstance(value, Fraction) or value == INFINITE:
        return True
    return ROUGH.scaleb(ROUGH.subtract(value.high, value.low), digits) <= value.low


def is_moderate(number: Decimal) -> bool:
    """Tell whether a decimal is short enough to be made a fraction."""
    return number.is_finite() and abs(number.adjusted()) <= _WIDEST_EXPONENT


def bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def likely_fraction(bounds: Bounds) -> Fraction | None:
    """Find a fraction between positive bounds that is too simple to be there by chance."""
    if not is_moderate(bounds.low) or not is_moderate(bounds.high):
        return None
    for scale in (Fraction(1), Fraction(10) ** bounds.low.adjusted()):  # the second finds 1e-90/7
        low, high = Fraction(bounds.low) / scale, Fraction(bounds.high) / scale
        simplest = _simplest_between(low, high)
        if (high - low) * simplest.denominator**2 * 1000 < 1:
            return simplest * scale
    return None


def _simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """Follow the continued fractions of both ends until they part."""
    (a, b), (c, d) = low.as_integer_ratio(), high.as_integer_ratio()
    numerator, last_numerator, denominator, last_denominator = 1, 0, 0, 1
    while True:
        whole = -(-a // b)
        if whole * d <= c:
            return Fraction(
                whole * numerator + last_numerator, whole * denominator + last_denominator
            )
        whole -= 1
        numerator, last_numerator = whole * numerator + last_numerator, numerator
        denominator, last_denominator = whole * denominator + last_denominator, denominator
        a, b, c, d = d, c - whole * d, b, a - whole * b
