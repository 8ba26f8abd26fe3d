"""Take the weights off facts that have one column more than their predicate has arguments.

a   b   1/2         in edge.tsv is      edge(a,b) [1/2].
"""

import re
from collections.abc import Callable, Iterable, Mapping
from numbers import Number
from typing import Any

from gramlog.base.errors import GramlogError, Place, warn
from gramlog.kb.answer_table import AnswerTable
from gramlog.kb.arrays import columns_of, is_array
from gramlog.kb.language.terms import Row
from gramlog.kb.native.fact_table import FactTable

NUMBER = re.compile(r"[-+]?(?:[0-9]+/[0-9]+|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)")
_LIKE_A_NUMBER = re.compile(r"[-+−]?[0-9][0-9.,]* ?%?")  # as in 0,5 or 20%


class WeightedRows(list[Row]):
    """`place` finds the weight of the row with that number, if it is in a file."""

    def __init__(
        self,
        rows: Iterable[Row],
        weights: list[str],
        place: Callable[[int], Place | None] = lambda number: None,
    ) -> None:
        super().__init__(rows)
        self.weights, self.place = weights, place


def weighted_table(table: FactTable, place: Callable[[int, int], Place]) -> WeightedRows | None:
    """Give None if the last column is plainly no column of weights. A heading is left out."""
    from gramlog.kb.doubtful_cells import warn_of_total

    rows, last = list(table), table.width - 1
    weights = [str(row[last]) for row in rows]
    odd = [number for number, text in enumerate(weights) if not NUMBER.fullmatch(text)]
    if len(odd) == len(rows) and not any(map(_LIKE_A_NUMBER.fullmatch, weights)):
        return None
    start = int(odd[:1] == [0] and weights[0][:1].isalpha())
    if odd[start:]:
        number = odd[start]
        message = f"a weight such as 0.5 or 1/2 is needed here, not {weights[number] or 'nothing'}"
        raise GramlogError(message, place(number, last))
    if start and not str(rows[0][0]).startswith("#"):
        message = "this row has no weight, so it is taken for a heading, and left out"
        warn(message, place(0, last))
    warn_of_total(table, place)
    facts = (row[:last] for row in rows[start:])
    return WeightedRows(facts, weights[start:], lambda number: place(start + number, last))


def split_weights(given: Any, arity: int | None, name: str) -> tuple[Any, list[str] | None]:
    """Take rows from Python, or a mapping from rows to weights."""
    if isinstance(given, WeightedRows | FactTable | AnswerTable):
        return given, None
    if isinstance(given, Mapping) and None not in given.values():  # else it is an ordered set
        return list(given), [_text(weight, name) for weight in given.values()]
    if arity is None or isinstance(given, str | bytes) or not isinstance(given, Iterable):
        return given, None
    if is_array(given):
        if len(columns := columns_of(given)) != arity + 1:
            return given, None
        given = zip(*(column.tolist() for _, column in columns), strict=True)
    rows = list(given)
    if not rows or not all(isinstance(r, tuple | list) and len(r) == arity + 1 for r in rows):
        return rows, None
    return [tuple(row[:-1]) for row in rows], [_text(row[-1], name) for row in rows]


def _text(weight: object, name: str) -> str:
    """The float 0.4 means 2/5, as it would in a file."""
    is_number = isinstance(weight, Number) and NUMBER.fullmatch(str(weight))
    if not (is_number or isinstance(weight, str) or hasattr(weight, "free_symbols")):
        raise GramlogError(f"a weight of {name} must be a number or a formula, not {weight!r:.60}")
    return str(weight)
