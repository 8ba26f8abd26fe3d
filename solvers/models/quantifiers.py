"""Generalised quantifiers, as tests on two counts (van Benthem 1986).

most(cook, sang)      twice the number of cooks who sang is more than the number of cooks
"""

import re
from collections.abc import Sequence

from gramlog.base.errors import GramlogError
from gramlog.grammars.semantics.terms import SYMBOL, Term
from gramlog.kb.language.terms import Arithmetic, Comparison, Var

_NUMERICAL = {
    "at_least": ">=",
    "at_most": "<=",
    "exactly": "=",
    "more_than": ">",
    "fewer_than": "<",
}
DETERMINERS = frozenset(["most", "every", "no", *_NUMERICAL])


def as_number(name: str) -> int | None:
    return int(name) if re.fullmatch(r"0|[1-9][0-9]{0,17}", name) else None


def comparison(determiner: str, arguments: Sequence[Term], part: Var, whole: Var) -> Comparison:
    """`whole` counts the restrictor, and `part` those of it that are also in the scope."""
    if determiner in _NUMERICAL:
        number = as_number(arguments[0].name) if arguments[0].kind == SYMBOL else None
        if number is None or len(arguments) != 3:
            example = f"{determiner}(2,cook,\\x.sang(x))"
            raise GramlogError(f"{determiner} takes a numeral and two predicates, as in {example}")
        return Comparison(_NUMERICAL[determiner], part, number)
    if len(arguments) != 2:
        example = f"{determiner}(cook,\\x.sang(x))"
        raise GramlogError(f"{determiner} takes two predicates, as in {example}")
    if determiner == "most":
        return Comparison(">", Arithmetic("*", 2, part), whole)
    return Comparison("=", part, whole if determiner == "every" else 0)
