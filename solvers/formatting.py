"""Write a rule or a number for a person to read."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from gramlog.base.wording import shortened
from gramlog.grammars.notation.weights import MAX_DIGITS
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.grammars.rule_text import rule_text
from gramlog.solvers.partition.algebra_budget import NoClosedForm
from gramlog.solvers.partition.bounds import INFINITE, Value, bits, middle, precision

PRINTABLE_BITS = MAX_DIGITS * 33 // 10

_SHORT_BITS = 20
_LONGEST_RULE = 100


def number_text(value: Value | Decimal, digits: int = 6) -> str:
    """Write a short fraction that no decimal can as itself, and round anything else."""
    if value is INFINITE:
        return "infinite"
    if isinstance(value, Fraction) and bits(value) <= _SHORT_BITS and 10**7 % value.denominator:
        return str(value)
    number = value if isinstance(value, Decimal) else middle(value, digits + 10)
    if not number.is_finite():
        return "infinite"
    with precision(digits):
        number = number.normalize()
    return format(number, "f" if -5 < number.adjusted() < max(digits, 12) else "e")


def exact_text(value: Any) -> str:
    """Write a Fraction or a sympy expression as sympy would, unless it is too long to print."""
    if isinstance(value, Fraction):
        longest = bits(value)
    else:
        numbers = (atom for atom in value.atoms() if getattr(atom, "is_Rational", False))
        longest = max((max(abs(n.p), n.q).bit_length() for n in numbers), default=0)
    if longest > PRINTABLE_BITS:
        raise NoClosedForm(f"the exact value is not shown: it has more than {MAX_DIGITS} digits")
    try:
        return str(value)
    except RecursionError:
        raise NoClosedForm("the exact value is not shown: it is nested too deeply") from None


def condition_text(condition: Any) -> str:
    """Write a sympy condition as in a textbook: 0 <= q <= 1/2 or q = 1."""
    import sympy

    if isinstance(condition, sympy.Or):
        return " or ".join(map(condition_text, sympy.ordered(condition.args)))
    if isinstance(condition, sympy.And):
        parts = list(sympy.ordered(condition.args))
        if len(parts) == 2 and all(getattr(p, "rel_op", "=")[0] in "<>" for p in parts):
            for low, high in (parts, parts[::-1]):
                if low.gts == high.lts and low.gts.is_Symbol:
                    first, second = (part.rel_op.replace(">", "<") for part in (low, high))
                    return f"{low.lts} {first} {low.gts} {second} {high.gts}"
        texts = ((condition_text(part), isinstance(part, sympy.Or)) for part in parts)
        return " and ".join(f"({text})" if is_loose else text for text, is_loose in texts)
    if isinstance(condition, sympy.Eq):
        return f"{condition.lhs} = {condition.rhs}"
    return str(condition)


def formula_text(value: Any) -> str:
    """Like `exact_text`, with cases in words: 1 if q <= 1/2, else (1 - q)/q."""
    text = exact_text(value)
    if not getattr(value, "is_Piecewise", False):
        return text
    cases = [(each, condition_text(condition)) for each, condition in value.args]
    return ", else ".join(f"{each} if {when}".removesuffix(" if True") for each, when in cases)


def located_rule(rule: Rule, grammar: Pmcfg) -> str:
    text = shortened(rule_text(rule, grammar), _LONGEST_RULE)
    return f"{text} (line {rule.line})" if rule.line else text
