"""Read the statements that are not plain: groups, operators, escapes, rules over several lines."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token, Transformer

from gramlog.base.errors import GramlogError, GramlogWarning, Source
from gramlog.base.limits import Limits
from gramlog.base.syntax import Misread, Syntax
from gramlog.grammars.cfg.statements import Alternative, Group, Part, Statements
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.repeats import folded
from gramlog.grammars.notation.rule_weights import RuleWeights, WrittenWeight
from gramlog.grammars.notation.spelling import (
    ARROW,
    EMPTY_STRING,
    OPENING_QUOTES,
    QUOTED_WORD,
    is_quoted,
    read_label,
)

_SYMBOL = re.compile(QUOTED_WORD + r"""|(?:[^\s"\\(){}]++|\\.)+|\S""")
_HEAD = re.compile(r"((?:\\.|\S)+?)(?:\s|\\\s*\n)*" + ARROW)
_OPERATOR = re.compile(r"([*+?])([;.]?)")  # the mark that ends a rule may touch it
_CLASS = re.compile(r"\[\^?(?:0-9|a-z|A-Z)+_?\]")
_DEEPEST_GROUP = 200  # groups are expanded by recursion, so no flag may allow more
_FEATURES = "features in brackets belong in a .fcfg file; a weight needs a space before it"


class _Brackets(NamedTuple):
    opening: Token
    alternatives: list[list[Any]]
    closing: Token
    depth: int


class _Lists(Transformer[Token, list[Any]]):
    def start(self, statements: list[Any]) -> list[Any]:
        return statements

    directive = rule = alternative = start

    def group(self, parts: list[Any]) -> _Brackets:
        opening, closing, alternatives = parts[0], parts[-1], parts[1:-1:2]
        if opening + closing not in ("()", "{}"):
            raise Misread(f'"{closing}" cannot close "{opening}"', closing)
        inner = [
            each.depth for parts in alternatives for each in parts if isinstance(each, _Brackets)
        ]
        return _Brackets(opening, alternatives, closing, max(inner, default=0) + 1)


def _diagnose(before: str, rest: str) -> str | None:
    line = before + rest
    if not before.strip():
        if rest.startswith("%"):
            return 'the directives are %start and %unknown; a comment begins with "#"'
        if re.match(r"[^\s\[]+\[", rest) and re.search(ARROW, rest):
            return _FEATURES
        if re.match(ARROW, rest):
            return faults.NO_LEFT_SIDE
        if re.search(ARROW, rest):
            return "the left side of a rule must be one nonterminal, without quotes"
        if arrow := re.match(r"\S+?\s*(=+>|:=|[=:]|<-+|←)\s", rest):
            return f"this line has no arrow: write -> in place of {arrow[1]}"
        if rest.startswith(("/*", "(*", "--", ";")):
            return 'this line has no arrow; a comment begins with "#"'
        return "this line has no arrow: a rule looks like S -> NP VP"
    if re.match(ARROW, rest):
        return faults.SECOND_ARROW
    if rest.startswith(OPENING_QUOTES):
        return faults.OPEN_QUOTE
    if rest[:1] in tuple("[])}"):
        fault = "is never closed" if rest[0] == "[" else "closes nothing"
        return f"this bracket {fault}; quote it if it is a word"
    if not rest.strip() and re.search(r"[({]\S", line):
        return "a bracket is still open; the closing one must touch what it encloses"
    return None


_SYNTAX = Syntax(
    Path(__file__).with_name("cfg.lark"),
    _Lists(),
    {"SYMBOLS": "a symbol", "CLOSE": "a closing bracket", "_NEWLINE": "the end of the line"},
    _diagnose,
)


def read_other_lines(
    text: str, statements: Statements, weights: RuleWeights, limits: Limits
) -> None:
    """`text` is the source with some of it blanked, and all else at its place."""
    source = statements.source
    try:
        parsed = _SYNTAX.parse(Source(source.name, text))
    except GramlogError as error:
        raise GramlogError(error.message, source.at(error.line or 1, error.column)) from None
    reader = _Reader(text, statements, weights, limits)
    for statement in parsed:
        if statement[0].type == "HEAD":
            reader.add_rule(statement)
        else:
            reader.add_directive(*statement)
    statements.warnings += folded(reader.second_weights)
    statements.alternatives.sort(key=lambda alternative: alternative.line)
    statements.starts.sort(key=lambda start: start[1].line)


class _Reader:
    def __init__(
        self, text: str, statements: Statements, weights: RuleWeights, limits: Limits
    ) -> None:
        self._text, self._statements, self._weights = text, statements, weights
        self._at, self._limits = statements.source.at_token, limits
        self.second_weights: list[GramlogWarning] = []

    def add_directive(self, directive: Token, value: Token) -> None:
        name, place = directive[1:].strip(), self._at(value)
        if len(_SYMBOL.findall(value)) > 1 or (name == "start" and is_quoted(value)):
            wanted = "one nonterminal, without quotes" if name == "start" else "one word"
            raise GramlogError(f"%{name} takes {wanted}", place)
        if name == "start":
            self._statements.starts.append((read_label(str(value)), place))
        elif self._statements.unknown:
            raise GramlogError("%unknown is given twice", place)
        else:
            self._statements.unknown = str(value), place

    def add_rule(self, statement: list[Any]) -> None:
        match = _HEAD.fullmatch(statement[0])
        if not match or match[1] == "ε":
            raise GramlogError("a rule must begin with a nonterminal", self._at(statement[0]))
        for before, items in zip(statement[::2], statement[1::2], strict=True):
            first = items[0] if items and isinstance(items[0], Token) else None
            line = (first.line if first else before.end_line) or 0
            column = (first.column if first else before.end_column) or 0
            token = self._weight_among(items)
            weight: WrittenWeight | None = self._weights.in_brackets(token, line) if token else None
            self._statements.alternatives.append(
                Alternative(read_label(match[1]), self._parts(items), weight, line, column)
            )

    def _weight_among(self, items: list[Any]) -> Token | None:
        weight = None
        for before, item in zip([None, *items], items, strict=False):
            if isinstance(item, _Brackets) or item.type != "WEIGHT":
                continue
            touches_label = (
                isinstance(before, Token)
                and before.type == "SYMBOLS"
                and before.end_pos == item.start_pos
                and not is_quoted(_SYMBOL.findall(before)[-1])
            )
            if touches_label and not re.match(r"\[\s*[-+]?\.?[0-9]", item):
                raise GramlogError(_FEATURES, self._at(item))
            if _CLASS.fullmatch(item):
                message = f"square brackets hold a weight; for a class of letters, write /{item}/"
                raise GramlogError(message, self._at(item))
            if weight is not None:
                message = "this rule has a second weight, which replaces the first"
                self.second_weights.append(GramlogWarning(message, self._at(item)))
            weight = item
        return weight

    def _parts(self, items: list[Any]) -> list[Part]:
        parts: list[Part] = []
        end = -1  # of the last group, quoted word or regular expression: an operator may touch it
        for item in items:
            if isinstance(item, _Brackets):
                parts.append(self._group(item))
                end = item.closing.end_pos or 0
            elif item.type == "REGEX":
                parts.append(str(item))
                end = item.end_pos
            elif item.type == "SYMBOLS":
                for symbol in _SYMBOL.finditer(item):
                    operator = _OPERATOR.fullmatch(symbol[0])
                    if operator and item.start_pos + symbol.start() == end:
                        last = parts.pop()
                        if isinstance(last, str):
                            last = Group("", [[last]], self._at(item, symbol.start()))
                        parts += [last._replace(operator=operator[1]), *operator[2]]
                    elif symbol[0] not in EMPTY_STRING:
                        parts.append(symbol[0])
                        end = item.start_pos + symbol.end() if is_quoted(symbol[0]) else -1
        return parts

    def _group(self, brackets: _Brackets) -> Group:
        opening, alternatives, closing, depth = brackets
        place = self._at(opening)
        if depth > self._limits.nesting:
            raise self._limits.reached("nesting", place=place)
        if depth > _DEEPEST_GROUP:
            raise GramlogError(f"brackets cannot be more than {_DEEPEST_GROUP} levels deep", place)
        for items in alternatives:
            if weight := self._weight_among(items):
                raise GramlogError("a weight cannot stand inside brackets", self._at(weight))
        start, end = opening.start_pos or 0, closing.end_pos or 0
        touches = self._text[start - 1].isalnum() or self._text[end : end + 1].isalnum()
        return Group(str(opening), list(map(self._parts, alternatives)), place, "", depth, touches)
