"""Split AT&T text into rows and fields, whether its machine has one tape or two.

People put any spaces between fields. The programs use single tabs, and foma writes a symbol as it
is, so that one may be a space, a tab or "New York". HFST puts "--" between machines.
"""

import re
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Place, Source
from gramlog.grammars.finite_state.arcs import LARGEST_STATE, checked_cost

EMPTY_LABELS = ("<eps>", "<epsilon>", "ε", "@0@", "@_EPSILON_SYMBOL_@")
# Both stand for any symbol that no arc names.
IDENTITY_LABEL, UNKNOWN_LABEL = "@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@"
ESCAPES = {"@_SPACE_@": " ", "@_TAB_@": "\t", "@_COLON_@": ":"}

WHOLE = re.compile(r"[0-9]{1,16}")
NUMBER = re.compile(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf|infinity)", re.IGNORECASE)

_TABBED_ARC = re.compile(r"([0-9]+)\t([0-9]+)\t(\t|[^\t]+)\t(\t|[^\t]+)(?:\t(\S+))?\s*")


class Row(NamedTuple):
    source: Source
    line: int
    fields: list[str]

    def place(self, field: int) -> Place:
        text, start, end = self.source.lines[self.line - 1], 0, -1
        for each in self.fields[: field % len(self.fields) + 1]:
            start = text.index(each, end + 1)
            end = start + len(each)
        return self.source.at(self.line, start + 1)

    def error(self, field: int, message: str) -> GramlogError:
        return GramlogError(message, self.place(field))

    def whole(self, field: int, what: str) -> int:
        text = self.fields[field]
        if not WHOLE.fullmatch(text) or int(text) > LARGEST_STATE:
            raise self.error(field, f'{what} is a whole number from 0, not "{text[:30]}"')
        return int(text)

    def cost(self, field: int) -> float:
        if field >= len(self.fields):
            return 0.0
        text = self.fields[field]
        if not NUMBER.fullmatch(text):
            hint = "; an arc needs a source, a target and a word" if field == 1 else ""
            raise self.error(field, f'a cost is a number, not "{text[:30]}"{hint}')
        try:
            return checked_cost(float(text))
        except GramlogError as error:
            raise self.error(field, error.message) from None


def symbol(label: str) -> str | None:
    """Give what a label stands for, which is None if it is empty."""
    if label in EMPTY_LABELS:
        return None
    if "@_" in label:
        for escape, character in ESCAPES.items():
            label = label.replace(escape, character)
    return label


def only_machine(source: Source, noun: str) -> list[Row]:
    """Give the rows of a file that holds one machine. Messages call that a `noun`."""
    found: list[list[Row]] = [[]]
    for line, text in enumerate(source.lines, 1):
        fields = _fields(text)
        if len(fields) == 1 and fields[0].startswith("--") and not fields[0].strip("-"):
            found.append([])
        elif fields and not fields[0].startswith("#"):
            found[-1].append(Row(source, line, fields))
    if not (found := [rows for rows in found if rows]):
        raise GramlogError(f"this {noun} is empty: it has no arc and no final state", source.at(1))
    if len(found) > 1:
        advice = "put each in a file of its own, as hfst-split does"
        raise found[1][0].error(0, f"this file holds {len(found):,} machines; {advice}")
    return _without_padding(found[0])


def _fields(text: str) -> list[str]:
    if not (arc := _TABBED_ARC.fullmatch(text)):
        return text.split()
    fields = [field.strip(" ") or field for field in arc.groups() if field]
    if len(fields) == 4 and fields[2] != fields[3]:  # perhaps typed, with both tabs and spaces
        typed = text.split()
        if len(typed) == 5 and typed[2] == typed[3] and NUMBER.fullmatch(typed[4]):
            return typed
    return fields


def _without_padding(rows: list[Row]) -> list[Row]:
    """Blanks after the third field are a symbol only among arcs that have two labels."""
    fourth = (row.fields[3] for row in rows if len(row.fields) > 3)
    if any(field.strip() and not NUMBER.fullmatch(field) for field in fourth):
        return rows
    return [
        row._replace(fields=row.fields[:3])
        if len(row.fields) == 4 and row.fields[3].isspace() and not row.fields[2].isspace()
        else row
        for row in rows
    ]
