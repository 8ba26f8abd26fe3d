"""Read the lines of Hiero-style tools (Chiang 2007). The target may give just the links.

[X] ||| [X,1] de [X,2] ||| [X,2] of [X,1] ||| 0.4
[X] ||| [X] de [X] ||| [2] of [1] ||| 0.4
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.notation.empty import EMPTY_SIGNS
from gramlog.grammars.notation.weights import NUMBER, WEIGHT_NAME, is_decimal
from gramlog.grammars.synchronous.linking import Occurrence, Side

_NONTERMINAL = re.compile(r"\[(?:([^\s\[\]]+),([0-9]{1,9})|([0-9]{1,9})|([^\s\[\]]+))\]")
_TOKEN = re.compile(r"\S+")
_FEATURE_NAME = re.compile(r"\s*[^\s=]+=")
_NAMES_OF_WEIGHTS = WEIGHT_NAME.split("|")
_LAST_NUMBER = re.compile(rf"(?<=\S)\s+\(?({NUMBER})\)?\s*$")
_ANOTHER_SCORE = re.compile(r"(?<=[\w.])\s+(?=[^\s=]+=|[-+]?\.?[0-9])")


class HieroLine(NamedTuple):
    source: Side
    target: Side
    weight: tuple[str, int] | None  # its text and its column
    doubts: dict[str, tuple[str, int]]  # for each kind, a message and its column


def head_of(text: str) -> str:
    return text[1 : text.index("]")]


def read_line(text: str, line: int, column: int, heads: Collection[str], file: Source) -> HieroLine:
    fields = text.split("|||")
    columns = [column]
    for field in fields:
        columns.append(columns[-1] + len(field) + len("|||"))
    if len(fields) < 3:
        message = "this rule has no target side: a line is [X] ||| source ||| target ||| weight"
        raise GramlogError(message, file.at(line, column + len(text.rstrip())))
    source, target = (_side(fields[n], columns[n], heads, is_target=n == 2) for n in (1, 2))
    if not any(isinstance(item, Occurrence) and item.name for item in target):
        source = _numbered(source)
    weight, doubts = None, {}
    if any(field.strip() for field in fields[4:]):
        doubts["fields"] = "fields after the weight are ignored, here and on later lines", column
    if len(fields) > 3 and fields[3].strip():
        if another := _ANOTHER_SCORE.search(fields[3]):
            message = "a rule takes one weight, and here are several scores: combine them into one"
            raise GramlogError(message, file.at(line, columns[3] + another.end()))
        name = _FEATURE_NAME.match(fields[3])
        weight = fields[3][name.end() if name else 0 :], columns[3] + (name.end() if name else 0)
        if name and name[0].strip(" \t=").lower() not in _NAMES_OF_WEIGHTS:
            message = (
                f"{name[0].strip()} is read as a weight, but such named scores are usually costs, "
                "-log p: write the weight itself, with no name"
            )
            doubts["cost"] = message, weight[1]
    elif (
        (last := _LAST_NUMBER.search(fields[2]))
        and is_decimal(last[1])
        and last[1] not in fields[1]
    ):
        message = f"{last[1]} is read as a word, not as a weight: put ||| before a weight"
        doubts["number"] = message, columns[2] + last.start(1)
    return HieroLine(source, target, weight, doubts)


def _side(text: str, column: int, heads: Collection[str], is_target: bool) -> Side:
    """Text in square brackets is a word, unless it is a link or names a left-hand side."""
    if "[" not in text:
        return [word for word in text.split() if word not in EMPTY_SIGNS]
    items: list[str | Occurrence] = []
    for token in _TOKEN.finditer(text):
        found = _NONTERMINAL.fullmatch(token[0])
        if found and (found[2] or (found[3] and is_target) or found[4] in heads):
            link = found[2] or found[3]
            name, at = found[1] or found[4], column + token.start()
            items.append(Occurrence(name, int(link) if link else None, token[0], at))
        elif token[0] not in EMPTY_SIGNS:
            items.append(token[0])
    return items


def _numbered(side: Side) -> Side:
    """Link each nonterminal that has no link by its place among them."""
    items, count = [], 0
    for item in side:
        if isinstance(item, Occurrence):
            count += 1
            item = item._replace(link=count) if item.link is None else item
        items.append(item)
    return items
