"""Build the value of a weight from its parse, and refuse one that would take long to compute.

    1/2 + 10^-20      q/(1 - q)      (1 - sqrt(1 - 8*q))/2      Piecewise((q, q <= 1), (1, True))

No text is ever evaluated, and a parameter `q` is the plain `sympy.Symbol("q")`.
"""

import operator
import re
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token, Transformer

from gramlog.base.errors import GramlogError, Source
from gramlog.base.syntax import Misread, Syntax
from gramlog.grammars.notation.exact_weights import (
    MAX_DIGITS,
    MAX_WRITTEN,
    Weight,
    as_weight,
    is_negative,
    unless_zero,
)

_MAX_BITS = MAX_DIGITS * 10 // 3
_MAX_LENGTH = 20_000
_MAX_DEGREE = 200
_MAX_DEPTH = 100
_MAX_TERMS = 500
_MAX_ROOT = 20  # the degree of a root; sympy isolates it as soon as its sign is asked for
_NOT_NUMBERS = {"nan", "inf", "infinity", "oo", "zoo"}
_OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "&": operator.and_,
    "|": operator.or_,
}
_ABSURD = f"this weight is absurd: its exact value has more than {MAX_DIGITS} digits"


class _Term(NamedTuple):
    value: Any  # a weight, or a condition
    top: int = 0  # bounds the degree of the numerator
    bottom: int = 0  # and of the denominator
    depth: int = 0


class _Arithmetic(Transformer[Token, _Term]):
    def number(self, parts: list[Token]) -> _Term:
        exponent = parts[0].lower().partition("e")[2].lstrip("+-0")
        if len(parts[0]) > MAX_WRITTEN or len(exponent) > 5:
            raise Misread(_ABSURD, parts[0])
        return _checked(_Term(Fraction(parts[0])), parts[0])

    def parameter(self, parts: list[Token]) -> _Term:
        if parts[0].lower() in _NOT_NUMBERS:
            raise Misread(f"a weight must be a finite number, not {parts[0]}", parts[0])
        import sympy

        return _Term(sympy.Symbol(str(parts[0])), 1)

    def sign(self, parts: list[Any]) -> _Term:
        term: _Term = parts[1]
        return term._replace(value=-term.value) if parts[0] == "-" else term

    def binary(self, parts: list[Any]) -> _Term:
        left, sign, right = parts
        if sign in ("^", "**"):
            return _power(left, right.value, sign)
        if sign == "/":
            _require_divisor(right.value, sign)
            right = right._replace(top=right.bottom, bottom=right.top)
        top = left.top + right.top
        if sign in "+-":
            top = max(left.top + right.bottom, right.top + left.bottom)
        depth = max(left.depth + (sign not in "+-"), right.depth + 1)
        value = _OPERATORS[sign](left.value, right.value)
        return _checked(_Term(value, top, left.bottom + right.bottom, depth), sign)

    def function(self, parts: list[Any]) -> _Term:
        name, term = parts
        if name.startswith("sqrt"):
            return _power(term, Fraction(1, 2), name)
        return _made_of(abs(term.value), [term], name)

    def root(self, parts: list[Any]) -> _Term:
        import sympy

        name, term, index = parts
        if term.top > _MAX_ROOT:
            raise Misread(f"this weight is absurd: a root has a degree above {_MAX_ROOT}", name)
        try:
            value = sympy.CRootOf(sympy.S(term.value), int(index))
        except (sympy.polys.BasePolynomialError, IndexError, NotImplementedError, ValueError):
            value = sympy.nan
        if not value.is_real:
            message = "CRootOf takes a polynomial in x, and the number of a real root from 0"
            raise Misread(message, name)
        return _checked(_Term(value, 1, 0, term.depth + 1), name)

    def cases(self, parts: list[Any]) -> _Term:
        import sympy

        name, *terms = parts
        values = [sympy.S(term.value) for term in terms]
        value = sympy.Piecewise(*zip(values[::2], [*values[1::2], True], strict=True))
        return _made_of(value, terms, name)

    def comparison(self, parts: list[Any]) -> _Term:
        import sympy

        left, sign, right = parts
        return _made_of(sympy.Rel(left.value, right.value, str(sign)), [left, right], sign)

    def equation(self, parts: list[Any]) -> _Term:
        name, left, right = parts
        return self.comparison([left, name.update(value=name[:2].lower()), right])

    def connected(self, parts: list[Any]) -> _Term:
        left, sign, right = parts
        return _made_of(_OPERATORS[sign](left.value, right.value), [left, right], sign)


def _power(base: _Term, exponent: Weight, sign: Token) -> _Term:
    if not isinstance(exponent, Fraction) or exponent.denominator > _MAX_ROOT:
        raise Misread("an exponent must be a whole number, or a short fraction such as 1/2", sign)
    if exponent < 0:
        _require_divisor(base.value, sign)
        base = base._replace(top=base.bottom, bottom=base.top)
    times = abs(exponent.numerator)
    if times * (_bits(base.value) - 1) > _MAX_BITS:
        raise Misread(_ABSURD, sign)
    if exponent.denominator == 1:
        value = base.value ** int(exponent)
    elif is_negative(base.value):
        raise Misread("this weight takes the root of a negative number", sign)
    else:
        import sympy

        value = sympy.Pow(base.value, exponent)
    top = max(base.top, 1) * times  # an irrational number counts as a parameter
    return _checked(_Term(value, top, base.bottom * times, base.depth + 1), sign)


def _made_of(value: Any, parts: list[_Term], token: Token) -> _Term:
    top, bottom, depth = (max(part[field] for part in parts) for field in (1, 2, 3))
    return _checked(_Term(value, top, bottom, depth + 1), token)


def _checked(term: _Term, token: Token) -> _Term:
    value = as_weight(unless_zero(term.value))
    if _bits(value) > _MAX_BITS:
        raise Misread(_ABSURD, token)
    if isinstance(value, Fraction):
        return _Term(value)
    for size, most, name in (
        (term.depth, _MAX_DEPTH, "depth"),
        (max(term.top, term.bottom), _MAX_DEGREE, "degree"),
        (len(value.args), _MAX_TERMS, "number of terms"),
    ):
        if size > most:
            raise Misread(f"this weight is absurd: its {name} is above {most}", token)
    return term


def _bits(value: Weight) -> int:
    if isinstance(value, Fraction):
        return max(value.numerator.bit_length(), value.denominator.bit_length())
    return max([2, *(_bits(as_weight(atom)) for atom in value.atoms() if atom.is_Rational)])


def _require_divisor(value: Weight, sign: Token) -> None:
    """Multiplying out can take for ever, so first try whether it is zero at an arbitrary point."""
    if not isinstance(value, Fraction):
        import sympy

        names = enumerate(sorted(value.free_symbols, key=str))
        point = {name: sympy.Rational(1, 101 + index**3) for index, name in names}
        if value.is_rational_function() and value.xreplace(point).is_nonzero:
            return
        value = value.cancel()
    if value == 0:
        raise Misread("this weight divides by zero", sign)


def _diagnose(before: str, rest: str) -> str | None:
    if "Piecewise" in before and rest.startswith(")") and before.rstrip().endswith(")"):
        return "the last case of Piecewise must have the condition True"
    if re.match(",[0-9]", rest) and before[-1:].isdigit():
        return "write a weight with a decimal point, not a comma"
    return None if (before + rest).strip() else "this weight is empty"


_SYNTAX = Syntax(
    Path(__file__).with_name("weights.lark"),
    _Arithmetic(),
    {
        "NUMBER": "a number",
        "NAME": "a parameter",
        "SIGN": "an operator",
        "COMPARE": "a comparison",
        "COMMA": '","',
        "RPAR": '")"',
    },
    _diagnose,
)


def read_formula(name: str, text: str) -> Weight:
    """Messages call the text by that name."""
    source = Source(name, text)
    if len(text) > _MAX_LENGTH:
        message = f"this weight is absurd: it has more than {_MAX_LENGTH:,} characters"
        raise GramlogError(message, source.at(1))
    return _SYNTAX.parse(source).value
