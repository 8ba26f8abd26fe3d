"""Take facts from Python: lists of rows, arrays and tables."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from gramlog.base.errors import GramlogError
from gramlog.base.files import nfc
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.kb.answer_table import AnswerTable
from gramlog.kb.arrays import is_array, table_of_array
from gramlog.kb.language.safety import arguments
from gramlog.kb.language.terms import LARGEST_INTEGER, Constant, Row
from gramlog.kb.language.writer import write_predicate
from gramlog.kb.native.fact_table import FactTable
from gramlog.kb.weight_columns import WeightedRows, split_weights


def checked_facts(
    facts: object,
    arities: Mapping[str, int],
    limits: Limits = DEFAULT_LIMITS,
    weighted: bool = False,
) -> dict[str, Sequence[Row]]:
    """Take a mapping from predicates to rows. A lone value is a row of one."""
    if not isinstance(facts, Mapping):
        raise GramlogError(f"facts must map predicates to rows, not be a {type(facts).__name__}")
    checked: dict[str, Sequence[Row]] = {}
    for predicate, given in facts.items():
        if not isinstance(predicate, str):
            raise GramlogError(f"the name of a predicate must be a string, not {predicate!r}")
        predicate = nfc(predicate)
        name = write_predicate(predicate)
        given, weights = (
            split_weights(given, arities.get(predicate), name) if weighted else (given, None)
        )
        rows = _checked_rows(given, name, limits)
        if weights:
            rows = WeightedRows(rows, weights)
        if predicate in checked and WeightedRows in (type(rows), type(checked[predicate])):
            raise GramlogError(f"the weighted facts of {name} are given under two spellings")
        width = arities.get(predicate, len(rows[0]) if rows else 0)
        if set(map(len, rows[:1] if isinstance(rows, FactTable) else rows)) - {width}:
            odd = next(row for row in rows if len(row) != width)
            raise GramlogError(f"{name} has {arguments(width)}, but is given the row {odd!r:.60}")
        checked[predicate] = [*checked[predicate], *rows] if predicate in checked else rows
    return checked


def _checked_rows(given: Any, name: str, limits: Limits) -> Sequence[Row]:
    def checked(values: list[Any]) -> list[Constant]:
        return values if _are_plain(values) else [_value(value, name) for value in values]

    if isinstance(given, AnswerTable | FactTable | WeightedRows):
        return given._rows if isinstance(given, AnswerTable) else given
    if is_array(given):
        return table_of_array(given, name, checked, limits) or []
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise GramlogError(f"the facts of {name} must be a list of rows, not {given!r:.60}")
    rows = list(given)
    if set(map(type, rows)) <= {tuple} and _are_plain(list(chain.from_iterable(rows))):
        return rows
    return [_row(row, name) for row in rows]


def _are_plain(values: list[Any]) -> bool:
    kinds = set(map(type, values))
    if kinds - {str, int}:
        return False

    def of(kind: type) -> list[Any]:
        return values if kinds == {kind} else [each for each in values if type(each) is kind]

    text = "\n".join(of(str))  # a line break composes with nothing
    return max(map(abs, of(int)), default=0) <= LARGEST_INTEGER and text == nfc(text)


def _row(row: Any, name: str) -> Row:
    unordered = isinstance(row, Mapping | set | frozenset)
    lone = unordered or isinstance(row, str | bytes) or not isinstance(row, Iterable)
    return tuple(_value(value, name) for value in ([row] if lone else row))


def _value(value: Any, name: str) -> Constant:
    if isinstance(value, str):
        return nfc(str.__str__(value))
    if isinstance(value, bool) or not hasattr(value, "__index__") or isinstance(value, Iterable):
        raise GramlogError(f"the facts of {name} must hold strings and integers, not {value!r:.60}")
    if abs(number := operator.index(value)) > LARGEST_INTEGER:
        raise GramlogError(f"the facts of {name} hold an integer past {LARGEST_INTEGER}")
    return number
