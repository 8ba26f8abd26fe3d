"""Read and write exact weights: 0.25, 2/3, 1e-5, and expressions in parameters such as 1-q."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Number
from typing import Protocol, Self

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.notation.exact_weights import (
    MAX_DIGITS,
    MAX_WRITTEN,
    Weight,
    as_weight,
    is_negative,
    with_zeros_simplified,
)

__all__ = [
    "MAX_DIGITS",
    "NUMBER",
    "WEIGHT_NAME",
    "Weight",
    "Weighted",
    "WithoutExponent",
    "as_read_back",
    "as_weight",
    "counts_up",
    "is_decimal",
    "is_irrational",
    "parameter_value",
    "read_weight",
    "substitute",
    "with_weights",
    "write_weight",
]

NUMBER = r"-?(?:[0-9]+ ?/ ?[0-9]+|0,[0-9]+|(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
"""What passes for a weight outside square brackets, even if `read_weight` then refuses it."""

WEIGHT_NAME = "p|pr|prob|probability|w|weight"
"""What people call a weight, as in p=0.7."""

_PLAIN_DECIMAL = re.compile(r"\s*([0-9]{1,99})(?:\.([0-9]{1,99}))?\s*")
_PLAIN_NUMBER = re.compile(
    r"[0-9]{1,99}/[1-9][0-9]{0,99}|[0-9]{0,99}\.?[0-9]{1,99}(?:[eE][-+]?[0-9]{1,3})?"
)
_LARGEST = 10**MAX_DIGITS
_POINT = re.compile(r"\.|[0-9][eE]-")


class Weighted(Protocol):
    """A rule, an entry or a tree, as a named tuple."""

    @property
    def weight(self) -> Weight: ...
    @property
    def decimal(self) -> bool: ...
    @property
    def line(self) -> int: ...
    def _replace(self, *, weight: Weight, decimal: bool) -> Self: ...


class WithoutExponent(Fraction):
    """A weight that is written out however tiny it is, for a reader such as NLTK's."""

    __slots__ = ()


def read_weight(text: str, source: Source, line: int, column: int) -> Weight:
    """Read the weight `text`, which stands at that line and column of the source."""
    if plain := _PLAIN_DECIMAL.fullmatch(text):
        whole, decimals = plain.groups("")
        return Fraction(int(whole + decimals), 10 ** len(decimals))
    if _PLAIN_NUMBER.fullmatch(text):
        return Fraction(text)
    try:
        weight = as_read_back(_formula(source.name, text))
    except GramlogError as error:
        message = error.message.replace("the end of the line", "the end of the weight")
        raise GramlogError(message, source.at(line, column + (error.column or 1) - 1)) from None
    if is_negative(weight):
        raise GramlogError("a weight cannot be negative", source.at(line, column))
    return weight


def _formula(name: str, text: str) -> Weight:
    from gramlog.grammars.notation.formulas import read_formula  # lark is slow to import

    return read_formula(name, text)


def as_read_back(weight: Weight) -> Weight:
    """Find the form that reads back equal: sympy prints 1/(2*(q + 1)), but builds 1/(2*q + 2)."""
    seen = set()
    while not isinstance(weight, Fraction) and weight not in seen:
        seen.add(weight)
        try:
            again = _formula("<weight>", write_weight(weight, digits=None))
        except GramlogError:  # a file cannot hold it
            break
        if isinstance(again, Fraction) or again.free_symbols <= weight.free_symbols:  # unlike pi
            weight = again
    return weight


def is_decimal(text: str) -> bool:
    """Tell whether a weight is written with decimals, as a rounded one would be."""
    return _POINT.search(text) is not None


def counts_up(numbers: Sequence[str]) -> bool:
    """Tell whether these go 1, 2, 3 or 0, 1, 2, as the numbers of rules do and weights do not."""
    first = 0 if numbers[0] == "0" else 1
    return all(number == str(count) for count, number in enumerate(numbers, first))


def is_irrational(weight: Weight) -> bool:
    """Tell whether a weight is a number that `write_weight` has to round."""
    return not isinstance(weight, Fraction) and not weight.free_symbols


def parameter_value(name: str, value: object) -> Weight:
    """Take a value as a user gives it. The float 0.4 means 2/5, as it would in a file."""
    if hasattr(value, "free_symbols") and not getattr(value, "is_Number", False):
        return as_weight(value)
    if isinstance(value, bool) or not isinstance(value, str | Number):
        raise GramlogError(f"the value of {name} must be a number or a formula, not {value!r}")
    if (
        isinstance(value, int | Fraction)
        and max(abs(value.numerator), value.denominator) > _LARGEST
    ):
        raise GramlogError(f"the value of {name} is absurd: it has more than {MAX_DIGITS} digits")
    return _formula(f"<value of {name}>", str(value))


def substitute(weight: Weight, values: Mapping[str, Weight]) -> Weight:
    """Raise a GramlogError, with no place, if the result is not a weight."""
    if isinstance(weight, Fraction):
        return weight
    import sympy

    given = {s: sympy.S(values[s.name]) for s in weight.free_symbols if s.name in values}
    try:
        result = with_zeros_simplified(weight.xreplace(given))
    except TypeError:  # a condition compares something that is not a real number
        result = sympy.I
    setting = ", ".join(sorted(f"{name} = {value}" for name, value in given.items()))
    if result.has(sympy.nan, sympy.zoo, sympy.oo):
        raise GramlogError(f"with {setting} the weight {weight} divides by zero")
    if result.is_real is False:
        raise GramlogError(f"with {setting} the weight {weight} is not a real number")
    if is_negative(result):
        raise GramlogError(f"with {setting} the weight {weight} is negative")
    return as_weight(result)


def write_weight(weight: Weight, decimal: bool = False, digits: int | None = 30) -> str:
    """Write a weight exactly, or if it is irrational to `digits` digits, unless that is None."""
    if isinstance(weight, Fraction):
        if max(weight.numerator, weight.denominator) > _LARGEST:
            size = (weight.numerator.bit_length() - weight.denominator.bit_length()) * 0.30103
            raise GramlogError(
                f"a weight of about 1e{size:.0f} has more than {MAX_DIGITS} digits, which a file "
                "cannot hold"
            )
        text = (decimal and _as_decimal(weight)) or str(weight)
        return text if isinstance(weight, WithoutExponent) else _with_exponent_if_tiny(text)
    if digits and is_irrational(weight):
        return _with_exponent_if_tiny(format(Decimal(str(weight.evalf(digits))), "f"))
    return str(weight).replace("**", "^")


def with_weights(
    lines: Iterable[str], entries: Sequence[Weighted], weighted: bool, digits: int
) -> list[str]:
    """End each entry's line with its weight. In a file that has parameters, roots stay exact."""
    if not weighted:
        return list(lines)
    formulas = (each.weight for each in entries if not isinstance(each.weight, Fraction))
    places = None if any(formula.free_symbols for formula in formulas) else digits
    return [
        f"{line} [{write_weight(entry.weight, entry.decimal, places)}]"
        for line, entry in zip(lines, entries, strict=True)
    ]


def _with_exponent_if_tiny(text: str) -> str:
    return f"{Decimal(text):e}" if text.startswith("0.0000000000") else text


def _as_decimal(weight: Fraction) -> str | None:
    places = weight.denominator.bit_length()
    scaled, rest = divmod(weight.numerator * 10**places, weight.denominator)
    if rest:
        return None
    digits = format(Decimal(scaled), "f").rjust(places + 1, "0")
    text = f"{digits[:-places]}.{digits[-places:].rstrip('0') or '0'}"
    return text if len(text) <= MAX_WRITTEN else None
