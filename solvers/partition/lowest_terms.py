"""Put functions of parameters in lowest terms, at a fraction of the cost of `sympy.simplify`.

4q / (1 - sqrt(1 - 8q))      (1 + sqrt(1 - 8q)) / 2
"""

import sympy
from sympy import Expr

from gramlog.solvers.partition.number_field import roots_in

_MOST_ROOTS = 2  # clearing each from a denominator doubles the degree


def tidy_cases(value: Expr) -> Expr:
    """Bring the cases of a piecewise function to the top, and tidy each."""
    value = sympy.piecewise_fold(value)
    if isinstance(value, sympy.Piecewise):
        return sympy.Piecewise(*((tidy_function(each), holds) for each, holds in value.args))
    return tidy_function(value)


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
