"""Exact values of weights: a Fraction where it can be, and otherwise a sympy expression."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    import sympy

Weight: TypeAlias = "Fraction | sympy.Expr"

MAX_DIGITS = 4000  # of a numerator or denominator; just under what Python agrees to print
MAX_WRITTEN = MAX_DIGITS + 100  # characters; enough for any whole number of that size


def with_zeros_simplified(value: "sympy.Expr") -> "sympy.Expr":
    """Write 0 for each sum that is zero in disguise, as (1 + sqrt(2))*(1 - sqrt(2)) + 1 is."""
    import sympy

    return sympy.bottom_up(value, unless_zero)


def unless_zero(value: Any) -> Any:
    if isinstance(value, Fraction) or not value.is_Add or value.free_symbols:
        return value
    import sympy

    try:
        value.evalf(2, strict=True)
    except sympy.PrecisionExhausted:
        return sympy.S.Zero if sympy.minimal_polynomial(value).is_Symbol else value
    return value


def is_negative(weight: Weight) -> bool:
    return weight < 0 if isinstance(weight, Fraction) else bool(weight.is_negative)


def as_weight(value: Weight) -> Weight:
    """Turn a sympy expression that is a rational number into a Fraction."""
    if not isinstance(value, Fraction) and value.is_Rational:
        return Fraction(int(value.p), int(value.q))
    return value
