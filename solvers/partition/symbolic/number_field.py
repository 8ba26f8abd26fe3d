"""Compute with algebraic numbers as polynomials in one root, where each has just one form.

(sqrt(5) - 1)/2 + ((sqrt(5) - 1)/2)^2      1
"""

from collections.abc import Iterable, Mapping
from functools import reduce
from operator import add, mul
from typing import Any

import sympy
from sympy import Expr


def is_algebraic(value: Expr) -> bool:
    """Go by its form. A parameter may have been given a value such as exp(-1)."""
    return not value.has(sympy.NumberSymbol, sympy.Function) and all(
        power.exp.is_Rational for power in value.atoms(sympy.Pow)
    )


def roots_in(values: Iterable[Expr]) -> list[Expr]:
    """List the radicals and the CRootOfs, in a fixed order."""
    found = {part for value in values for part in value.atoms(sympy.Pow, sympy.CRootOf)}
    return list(sympy.ordered(part for part in found if not (part.is_Pow and part.exp.is_Integer)))


def in_one_field(numbers: Iterable[Expr], roots: list[Expr]) -> tuple[Any, dict[Expr, Any]]:
    """Give the field of those roots, and the element of it that each number is."""
    field, elements = sympy.construct_domain(roots or [1], extension=True, field=True)
    known = dict(zip(roots, elements, strict=False))
    return field, {number: _element(number, field, known) for number in numbers}


def _element(number: Expr, field: Any, known: Mapping[Expr, Any]) -> Any:
    """Left to itself, sympy would adjoin each power and quotient of a root as a new number."""
    if number in known:
        return known[number]
    if number.is_Pow:
        power = _element(number.base, field, known) ** abs(int(number.exp))
        return power if number.exp > 0 else field.one / power
    parts = [_element(part, field, known) for part in number.args]
    return reduce(add if number.is_Add else mul, parts) if parts else field.from_sympy(number)


def rational_if_so(value: Expr) -> Expr:
    """Decide whether an algebraic number is rational, however it is written."""
    if value.is_Rational or value is sympy.oo or not is_algebraic(value):
        return value
    if len(roots := roots_in([value])) == 1:
        field, element = in_one_field([value], roots)
        plain = field.to_sympy(element[value])
        return plain if plain.is_Rational else value
    minimal = sympy.minimal_polynomial(value, polys=True)
    return -minimal.nth(0) / minimal.nth(1) if minimal.degree() == 1 else value
