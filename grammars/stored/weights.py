"""An exact weight as plain data. Text would not do: a file cannot hold every weight.

    2/3      (2, 3)
    q^2      [("Symbol", "q", {...}), ("Rational", 2, 1), ("Pow", 2)]

A formula is a list in postfix order. Each operator has sympy's name for it, and its arity.
"""

from fractions import Fraction
from typing import Any

from gramlog.base.errors import GramlogError
from gramlog.grammars.notation.weights import Weight

StoredWeight = tuple[int, int] | list[tuple[Any, ...]]


def store_weight(weight: Weight) -> StoredWeight:
    if isinstance(weight, Fraction):
        return weight.numerator, weight.denominator
    terms, stack = [], [weight]
    while stack:
        term = stack.pop()
        terms.append(_stored_term(term))
        stack += term.args
    return terms[::-1]


def _stored_term(term: Any) -> tuple[Any, ...]:
    import sympy

    name = type(term).__name__
    if term.is_Dummy:
        return "Dummy", term.name, term.dummy_index, dict(term.assumptions0)
    if term.is_Symbol:
        return "Symbol", term.name, dict(term.assumptions0)
    if term.is_Rational:
        return "Rational", int(term.p), int(term.q)
    if term.is_Float:
        return "Float", tuple(map(int, term._mpf_)), term._prec
    if not term.args and getattr(sympy.S, name, None) is term:
        return "constant", name
    if isinstance(term, sympy.Tuple):  # a case of a Piecewise is one
        return "Tuple", len(term.args)
    if isinstance(term, sympy.core.function.AppliedUndef):
        return "Function", name, len(term.args)
    if getattr(sympy, name, None) is not type(term):
        raise GramlogError(f"a weight with {term} in it cannot be stored")
    return name, len(term.args)


def restore_weight(stored: StoredWeight) -> Weight:
    if isinstance(stored, tuple):
        return Fraction(*stored)
    import sympy

    built: list[Any] = []
    for term in stored:
        match term:
            case "Symbol", name, assumptions:
                built.append(sympy.Symbol(name, **assumptions))
            case "Dummy", name, index, assumptions:
                built.append(sympy.Dummy(name, dummy_index=index, **assumptions))
            case "Function", name, arity:
                first = len(built) - arity
                built[first:] = [sympy.Function(name)(*built[first:])]
            case "Rational", numerator, denominator:
                built.append(sympy.Rational(numerator, denominator))
            case "Float", digits, precision:
                built.append(sympy.Float(digits, precision=precision))
            case "constant", name:
                built.append(getattr(sympy.S, name))
            case operator, arity:
                first = len(built) - arity
                built[first:] = [getattr(sympy, operator)(*built[first:])]
    return built[0]
