"""Put functions of parameters in lowest terms, at a fraction of the cost of `sympy.simplify`.

4q / (1 - sqrt(1 - 8q))      (1 + sqrt(1 - 8q)) / 2
"""

import sympy
from sympy import Expr

from gramlog.solvers.partition.symbolic.number_field import roots_in

_MOST_ROOTS = 2  # clearing each from a denominator doubles the degree
_ORDINARY = sympy.Rational(1, 1009)  # a value at which a parameter does nothing special


def tidy_cases(value: Expr) -> Expr:
    """Bring the cases of a weight to the top, and tidy each so that it takes all values it can."""
    value = sympy.piecewise_fold(value)
    if isinstance(value, sympy.Piecewise):
        return sympy.Piecewise(*((_tidy_weight(each), holds) for each, holds in value.args))
    return _tidy_weight(value)


def _tidy_weight(value: Expr) -> Expr:
    """(1 - sqrt(1 - q)) / q is short, but only 1 / (1 + sqrt(1 - q)) has a value at q = 0."""
    short = tidy_function(value)
    if not 0 < len(roots_in([short])) <= _MOST_ROOTS or not _gaps(short):
        return short
    top, bottom = (sympy.expand(part) for part in short.as_numer_denom())
    return min(short, 1 / _without_roots_below(bottom, top), sympy.together(value), key=_gaps)


def _gaps(value: Expr) -> int:
    """Count the ways in which one parameter, at 0 or 1, makes it divide by zero."""
    ordinary = dict.fromkeys(value.free_symbols, _ORDINARY)
    ends = ({name: end} for name in ordinary for end in (sympy.S.Zero, sympy.S.One))
    return sum(value.xreplace(ordinary | end).has(sympy.nan, sympy.zoo) for end in ends)


def tidy_function(value: Expr) -> Expr:
    roots = roots_in([value])
    if not roots:
        return _lowest_terms(value)
    forms = [sympy.cancel(value), sympy.together(value), value]
    top, bottom = (sympy.expand(part) for part in value.as_numer_denom())
    if sympy.expand(top - bottom) == 0:
        return sympy.S.One
    if len(roots) <= _MOST_ROOTS:
        forms.append(_without_roots_below(top, bottom))
    return min(forms, key=sympy.count_ops)


def _lowest_terms(value: Expr) -> Expr:
    top, bottom = sympy.cancel(value).as_numer_denom()
    constant = bottom.as_coeff_Add()[0]
    return (-top) / (-bottom) if constant.is_negative else top / bottom  # 1 - q, and not q - 1


def _without_roots_below(top: Expr, bottom: Expr) -> Expr:
    """Multiply above and below by the conjugate, for each square root."""
    for root in sympy.ordered(bottom.atoms(sympy.Pow)):
        if root.exp == sympy.S.Half:
            conjugate = bottom.xreplace({root: -root})
            if (product := sympy.expand(bottom * conjugate)) != 0:
                top, bottom = sympy.expand(top * conjugate), product
    return sympy.together(sympy.cancel(top / bottom))
