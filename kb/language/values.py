"""Arithmetic, order and aggregation on constants. None stands for no value."""

import operator
from collections.abc import Callable, Collection, Mapping

from gramlog.base.errors import LimitError
from gramlog.kb.language.terms import LARGEST_INTEGER, Arithmetic, Constant, Row, Term, Var

Binding = Mapping[Var, Constant]
Fit = Callable[[int], int | None]  # what becomes of a computed integer, which may be too large


def _quotient(left: int, right: int) -> int:
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


_OPERATORS: dict[str, Callable[[int, int], int | None]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda left, right: _quotient(left, right) if right else None,
    "mod": lambda left, right: left - right * _quotient(left, right) if right else None,
}
_COMPARISONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def overflow() -> LimitError:
    return LimitError(f"reached the limit on integers, which lie within ±{LARGEST_INTEGER:,}")


def within_range(number: int) -> int | None:
    return number if abs(number) <= LARGEST_INTEGER else None


def refusing_overflow(number: int) -> int:
    if within_range(number) is None:
        raise overflow()
    return number


def value(term: Term, binding: Binding, fit: Fit = refusing_overflow) -> Constant | None:
    if isinstance(term, Var):
        return binding.get(term)
    if not isinstance(term, Arithmetic):
        return term
    left, right = value(term.left, binding, fit), value(term.right, binding, fit)
    if not isinstance(left, int) or not isinstance(right, int):
        return None
    result = _OPERATORS[term.operator](left, right)
    return result and fit(result)


def rank(constant: Constant) -> tuple[bool, Constant]:
    """Integers come before strings."""
    return isinstance(constant, str), constant


def compare(sign: str, left: Constant | None, right: Constant | None) -> bool:
    if left is None or right is None:
        return False
    return bool(_COMPARISONS[sign](rank(left), rank(right)))


def aggregate(function: str, rows: Collection[Row], fit: Fit) -> Constant | None:
    if function == "count":
        return len(rows)
    if function == "sum":
        return fit(sum(row[0] for row in rows if isinstance(row[0], int)))
    choose = min if function == "min" else max
    return choose((row[0] for row in rows), key=rank) if rows else None
