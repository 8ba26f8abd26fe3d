"""The statements of a .fcfg file as they are written, and the causes of its syntax errors."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token, Transformer

from gramlog.base.syntax import Syntax
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.spelling import ARROW, OPENING_QUOTES

_WEIGHT = "a weight stands in square brackets at the end of its rule, as in S -> NP VP [0.5]"

_QUOTED = re.compile(r"""'[^']*'|"[^"]*\"""")
_TERM = re.compile(r"<(?:<[-=]>|[-=]>|[^<>])*>")


class WrittenStructure(NamedTuple):
    """A structure. An entry is a token, a feature's name with a structure, or a structure."""

    opening: Token
    entries: list[Any]
    slash: "WrittenStructure | None" = None


class WrittenGroup(NamedTuple):
    """A tuple or a set. An item is a token or a group."""

    opening: Token
    items: list[Any]
    is_joined: bool
    closing: Token


class _Statements(Transformer[Token, list[Any]]):
    def start(self, parts: list[Any]) -> list[Any]:
        return parts

    directive = rule = alternative = feature = start

    def bare(self, parts: list[Any]) -> WrittenStructure:
        return WrittenStructure(parts[0], [], *parts[1:])

    def category(self, parts: list[WrittenStructure]) -> WrittenStructure:
        return parts[0]

    def brackets(self, parts: list[Any]) -> WrittenStructure:
        return WrittenStructure(parts[0], parts[1:])

    def group(self, parts: list[Any]) -> WrittenGroup:
        items = [each for each in parts[1:-1] if getattr(each, "type", "") != "PLUS"]
        return WrittenGroup(parts[0], items, len(items) < len(parts) - 2, parts[-1])

    def slashed(self, parts: list[WrittenStructure]) -> WrittenStructure:
        return parts[0]._replace(slash=parts[1])


def _diagnose(before: str, rest: str) -> str | None:
    plain = _TERM.sub("''", _QUOTED.sub("''", before))
    if plain.count("[") > plain.count("]"):
        return _diagnose_features(plain.rstrip(), rest)
    if not before.strip() and rest.startswith("%"):
        return "the only directive is %start, followed by a category"
    if rest.startswith("]"):
        return faults.STRAY_BRACKET
    if plain.rstrip().endswith("/"):
        return "a slash needs a category after it, as in S/NP or S/?x"
    if plain.lstrip().startswith("%"):
        return "%start takes one category"
    if not re.search(ARROW, plain):
        if not re.search(ARROW, rest):
            return "this line has no arrow: a rule looks like S -> NP[NUM=?n] VP[NUM=?n]"
        if not plain.strip() and re.match(ARROW, rest):
            return faults.NO_LEFT_SIDE
        return "the left side of a rule must be one category, without quotes"
    if re.search(r"\[[\d\s./]+\]\s*$", plain) or re.match(
        r"\(\s*[0-9.]+\s*\)|:\s*[0-9.]|\.[0-9]", rest
    ):
        return _WEIGHT
    if re.match(ARROW, rest):
        return faults.SECOND_ARROW
    if rest.startswith(("(", "{", "*")):
        return "a feature grammar has no optional or repeated parts; write a rule for each choice"
    return faults.OPEN_QUOTE if rest.startswith(OPENING_QUOTES) else None


def _diagnose_features(before: str, rest: str) -> str | None:
    if not rest.strip() or re.match(ARROW + r"(?!\s*\()", rest):
        return 'a "[" is still open here'
    if rest.startswith("<") and before[-1] in "=[,({+":
        return 'this term is never closed by ">"'
    if sum(map(before.count, "({")) > sum(map(before.count, ")}")):
        if re.match(r"\w*\[", rest):
            return "a tuple or a set cannot hold a feature structure, but a list [a, b] can"
        return 'a tuple or a set has values with "," or "+" between, and then its closing bracket'
    if before.endswith("="):
        if rest[0] in "'\"‘“":
            return faults.OPEN_QUOTE
        return (
            'expected a value after "=": an atom, a ?variable, a <term> or a structure in brackets'
        )
    if rest.startswith("|"):
        return "a value cannot be a choice; write a rule for each value, or leave the feature out"
    if before[-1] in "[,":
        return "expected a feature, such as NUM=sg, NUM=?n, +AUX or -AUX"
    if rest.startswith(":"):
        return 'a feature takes its value after "=", as in NUM=sg'
    return 'expected "," or "]" after a feature'


SYNTAX = Syntax(
    Path(__file__).with_name("fcfg.lark"),
    _Statements(),
    {"NAME": "a category", "WORD": "a quoted word", "_NEWLINE": "the end of the line"},
    _diagnose,
    starts=("start", "category"),
)
