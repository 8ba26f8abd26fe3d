"""Read .scfg files.

%start NP
NP -> NP:1 'de' NP:2 / NP:2 'of' NP:1 [0.4] | Adj N / N Adj [0.6]
[NP] ||| [NP,1] de [NP,2] ||| [NP,2] of [NP,1] ||| 0.4
"""

import re
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from lark import Token, Transformer

from gramlog.base.errors import GramlogError, GramlogWarning, Source
from gramlog.base.syntax import Syntax
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.assembly import assemble, by_line, one_of_each_shape
from gramlog.grammars.notation.empty import EMPTY_SIGNS, warn_of_signs
from gramlog.grammars.notation.recognition import bare_code, most_lines
from gramlog.grammars.notation.repeats import Distinct, repeated_rule
from gramlog.grammars.notation.rule_weights import RuleWeights
from gramlog.grammars.notation.spelling import (
    ARROW,
    EMPTY_STRING,
    OPENING_QUOTES,
    QUOTED_OR_COMMENT,
    is_quoted,
    read_label,
    read_quoted,
)
from gramlog.grammars.notation.start_symbol import choose_start
from gramlog.grammars.notation.weight_brackets import EntryPattern, bracket_weights
from gramlog.grammars.pmcfg import Rule
from gramlog.grammars.synchronous import hiero
from gramlog.grammars.synchronous.grammar import Scfg
from gramlog.grammars.synchronous.linking import Occurrence, Side, linked_rule
from gramlog.grammars.synchronous.pairs import SEPARATOR

_HEAD = re.compile(rf"(.+?)\s*{ARROW}")
_LINKED = re.compile(r"((?:\\.|[^\\])+?)(?::([0-9]{1,9})|\[([0-9]{1,9})\])?")
_DIVIDER = re.compile(r"(?<!\S)/(?!\S)|\|\|\|")
_BAR = re.compile(r"(?<!\|)\|(?!\|)")
_HIERO_STARTS = ("GOAL", "S")
_LAYOUT = EntryPattern(
    entry=r"(?:^(?![^\S\n]*[%\[])|(?<=(?<!\|)\|)(?!\|))[^\S\n]*+(?:[^|\n]|\|\|\|)+",
    whole=r"(?>.*?(?:(?<!\S)/\s|\|\|\|)).*\S",
    ends_in_words=True,
)


def recognises(source: Source) -> bool:
    """Tell whether most lines are a Hiero-style tool's, or every rule has two sides."""
    if "|||" in source.text and most_lines(bare_code(source), r"\[[^\s\[\]]+\]\s*\|\|\||.*\s/\s"):
        return True
    bare = (re.sub(QUOTED_OR_COMMENT, "w", line) for line in source.lines)
    rules = (re.split(ARROW, line)[-1] for line in bare if re.search(ARROW, line))
    alternatives = (each for rule in rules for each in _BAR.split(rule))
    return all(map(_DIVIDER.search, chain([next(alternatives, "")], alternatives)))


class _Statements(Transformer[Token, list[Any]]):
    def start(self, parts: list[Any]) -> list[Any]:
        return parts

    directive = rule = alternative = side = start


def _diagnose(before: str, rest: str) -> str | None:
    if not before.strip():
        if rest.startswith("%"):
            return faults.ONLY_START
        return "a rule looks like NP -> Adj N / N Adj, or [X] ||| source ||| target ||| weight"
    if re.match(ARROW, rest):
        return faults.SECOND_ARROW
    if re.search(r"\s\[[^\[\]]*\]\s*$", before):
        return "a weight comes after both sides; a link is written NP:1"
    if rest.startswith(("/", "|||")):
        return "a rule has just two sides; quote / if it is a word, and put a weight in brackets"
    if rest.startswith(OPENING_QUOTES):
        return faults.OPEN_QUOTE
    return None


_SYNTAX = Syntax(
    Path(__file__).with_name("scfg.lark"),
    _Statements(),
    {"SYMBOL": "a symbol", "_NEWLINE": "the end of the line"},
    _diagnose,
)


def read_scfg(source: Source, options: ReadOptions) -> Scfg:
    return _Reader(source).read(options)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        bracketed, self.warnings = bracket_weights(source, _LAYOUT)
        self.statements = _SYNTAX.parse(bracketed)
        self.tabular = [each for each in self.statements if isinstance(each, Token)]
        arrows = [s for s in self.statements if isinstance(s, list) and s[0].type == "HEAD"]
        self.heads = {*map(hiero.head_of, self.tabular), *(_head(rule[0]) for rule in arrows)}
        self.empty = EMPTY_STRING | (EMPTY_SIGNS - self.heads)
        sides = (side for rule in arrows for parts in rule[1::2] for side in parts[:-1:2])
        symbols = (symbol for side in sides for symbol in side or ())
        self.quotes_words = any(
            is_quoted(symbol) and symbol not in EMPTY_STRING for symbol in symbols
        )
        self.written: list[tuple[Rule, int]] = []  # each with its column
        self.weights = RuleWeights(source)
        self.doubted: set[str] = set()
        self.lone_words: list[Token] = []

    def read(self, options: ReadOptions) -> Scfg:
        starts = []
        for statement in self.statements:
            if isinstance(statement, Token):
                self._add_line(statement)
            elif statement[0].type == "HEAD":
                for before, parts in zip(statement[::2], statement[1::2], strict=True):
                    self._add_alternative(_head(statement[0]), before, parts)
            else:
                starts.append((read_label(str(statement[1])), self.source.at_token(statement[1])))
        start, start_place, rivals = choose_start(options.start, starts)
        if start is None and len(self.tabular) == len(self.statements):
            start = next((name for name in _HIERO_STARTS if name in self.heads), None)
        self.weights.require_all_or_none()
        weighted = self.weights.any_given
        distinct = Distinct(self.source, weighted, repeated_rule)
        for rule, column in self.written:
            distinct.add((*rule[:3], rule.origin), rule, column)
        sources = sorted(one_of_each_shape(distinct.kept), key=lambda rule: rule.line)
        grammar, undefined = assemble(
            sources, self.source, weighted=weighted, start=start, start_place=start_place
        )
        signs = warn_of_signs(self.lone_words, self.source)
        warnings = by_line(self.warnings, rivals, distinct.warnings, undefined, signs)
        return Scfg(replace(grammar, rules=distinct.kept), warnings=warnings)

    def _add_line(self, token: Token) -> None:
        line, column = token.line or 1, token.column or 1
        read = hiero.read_line(token, line, column, self.heads, self.source)
        for kind, (message, at) in read.doubts.items():
            if kind not in self.doubted:
                self.doubted.add(kind)
                self.warnings.append(GramlogWarning(message, self.source.at(line, at)))
        rule = linked_rule(hiero.head_of(token), read.source, read.target, line, self.source)
        self._add(rule, read.weight, column)

    def _add_alternative(self, head: str, before: Token, parts: list[Any]) -> None:
        left, weight = parts[0], parts[-1]
        line, column = before.end_line or 1, left[0].column if left else before.end_column or 1
        if parts[1] is None:
            message = "this rule has one side; put / between its source and its target"
            raise GramlogError(message, self.source.at(line, column))
        rule = linked_rule(head, self._side(left), self._side(parts[2]), line, self.source)
        self._add(rule, weight and (weight[1:-1], weight.column + 1), column)

    def _side(self, tokens: list[Token]) -> Side:
        side = [self._symbol(token) for token in tokens if token not in self.empty]
        if len(tokens) == 1 and side and isinstance(side[0], str):
            self.lone_words += tokens
        return side

    def _symbol(self, token: Token) -> str | Occurrence:
        if is_quoted(token):
            word = read_quoted(token, self.source.at_token)
            if word in ("", SEPARATOR):
                raise GramlogError("a word must have some text", self.source.at_token(token))
            return word
        match = _LINKED.fullmatch(token)
        assert match is not None
        name, link = read_label(match[1]), match[2] or match[3]
        if self.quotes_words or name in self.heads or (link and name[0].isalpha()):
            return Occurrence(name, int(link) if link else None, str(token), token.column or 1)
        return read_label(str(token))

    def _add(self, rule: Rule, weight: tuple[str, int] | None, column: int) -> None:
        if weight is None:
            self.weights.missing(rule.line, column)
        else:
            text, at = weight
            value, decimal = self.weights.read(text, rule.line, at)
            rule = rule._replace(weight=value, decimal=decimal)
        self.written.append((rule, column))


def _head(token: Token) -> str:
    match = _HEAD.fullmatch(token)
    assert match is not None
    return read_label(match[1])
