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

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source
from gramlog.base.syntax import Syntax
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation import assembly
from gramlog.grammars.notation.spelling import is_quoted, read_label, read_word
from gramlog.grammars.notation.weights import Weight, as_weight, is_decimal, read_weight
from gramlog.grammars.pmcfg import Rule
from gramlog.grammars.synchronous import hiero
from gramlog.grammars.synchronous.grammar import Scfg
from gramlog.grammars.synchronous.linking import Occurrence, Side, linked_rule
from gramlog.grammars.synchronous.pairs import SEPARATOR

_ARROW = r"(?:-->|->|→|::=)"
_HEAD = re.compile(rf"(.+?)\s*{_ARROW}")
_LINKED = re.compile(r"((?:\\.|[^\\])+?)(?::([0-9]{1,9})|\[([0-9]{1,9})\])?")
_EMPTY = {"''", '""', "ε", "‘’", "“”"}
_QUOTED_OR_COMMENT = re.compile(r"""(?<!\w)(?:'[^'\n]*'|"[^"\n]*")|(?<!\S)#.*""")
_DIVIDER = re.compile(r"(?<!\S)/(?!\S)|\|\|\|")
_BAR = re.compile(r"(?<!\|)\|(?!\|)")
_HIERO_STARTS = ("GOAL", "S")


def recognises(source: Source) -> bool:
    """Look for a line of a Hiero-style tool, or for two sides in every rule."""
    if re.search(r"(?m)^\s*\[[^\s\[\]]+\]\s*\|\|\|", source.text):
        return True
    bare = (_QUOTED_OR_COMMENT.sub("w", line) for line in source.lines)
    rules = (re.split(_ARROW, line)[-1] for line in bare if re.search(_ARROW, line))
    alternatives = (each for rule in rules for each in _BAR.split(rule))
    return all(map(_DIVIDER.search, chain([next(alternatives, "")], alternatives)))


class _Statements(Transformer[Token, list[Any]]):
    def start(self, parts: list[Any]) -> list[Any]:
        return parts

    directive = rule = alternative = side = start


def _diagnose(before: str, rest: str) -> str | None:
    if not before.strip():
        if rest.startswith("%"):
            return "the only directive is %start, followed by a nonterminal"
        return "a rule looks like NP -> Adj N / N Adj, or [X] ||| source ||| target ||| weight"
    if re.match(_ARROW, rest):
        return "a second arrow: put each rule on its own line, or quote the arrow if it is a word"
    if re.search(r"\s\[[^\[\]]*\]\s*$", before):
        return "a weight comes after both sides; a link is written NP:1"
    if rest.startswith(("/", "|||")):
        return "a rule has just two sides; quote / if it is a word, and put a weight in brackets"
    if rest[:1] in tuple("'\"‘“"):
        return "this quote is never closed"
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
        self.statements = _SYNTAX.parse(source)
        self.tabular = [each for each in self.statements if isinstance(each, Token)]
        arrows = [s for s in self.statements if isinstance(s, list) and s[0].type == "HEAD"]
        self.heads = {*map(hiero.head_of, self.tabular), *(_head(rule[0]) for rule in arrows)}
        sides = (side for rule in arrows for parts in rule[1::2] for side in parts[:-1:2])
        symbols = (symbol for side in sides for symbol in side or ())
        self.quotes_words = any(is_quoted(symbol) and symbol not in _EMPTY for symbol in symbols)
        self.rules: dict[object, Rule] = {}
        self.weights: dict[str, tuple[Weight, bool]] = {}
        self.warnings: list[GramlogWarning] = []
        self.weighted_line: int | None = None
        self.unweighted: tuple[int, int] | None = None
        self.ignores_fields = False

    def read(self, options: ReadOptions) -> Scfg:
        start, start_place = options.start, None
        for statement in self.statements:
            if isinstance(statement, Token):
                self._add_line(statement)
            elif statement[0].type == "HEAD":
                for before, parts in zip(statement[::2], statement[1::2], strict=True):
                    self._add_alternative(_head(statement[0]), before, parts)
            elif options.start is None:
                start, start_place = read_label(str(statement[1])), self._at(statement[1])
        if start is None and len(self.tabular) == len(self.statements):
            start = next((name for name in _HIERO_STARTS if name in self.heads), None)
        assembly.require_all_or_no_weights(self.weighted_line, self.unweighted, self.source)
        rules = tuple(self.rules.values())
        sources = list({rule[:3]: rule for rule in reversed(rules)}.values())[::-1]
        grammar, undefined = assembly.assemble(
            sorted(sources, key=lambda rule: rule.line),
            self.source,
            weighted=self.weighted_line is not None,
            start=start,
            start_place=start_place,
        )
        warnings = sorted([*self.warnings, *undefined], key=lambda warning: warning.line or 0)
        return Scfg(replace(grammar, rules=rules), warnings=tuple(warnings))

    def _at(self, token: Token) -> Place:
        return self.source.at(token.line or 1, token.column)

    def _add_line(self, token: Token) -> None:
        line, column = token.line or 1, token.column or 1
        read = hiero.read_line(token, line, column, self.heads, self.source)
        if read.has_more and not self.ignores_fields:
            self.ignores_fields = True
            message = "fields after the weight are ignored, here and on later lines"
            self.warnings.append(GramlogWarning(message, self._at(token)))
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
        return [self._symbol(token) for token in tokens if token not in _EMPTY]

    def _symbol(self, token: Token) -> str | Occurrence:
        if is_quoted(token):
            try:
                word = read_word(token)
            except ValueError:
                message = "a word after $ must be a valid JSON string"
                raise GramlogError(message, self._at(token)) from None
            if word in ("", SEPARATOR):
                raise GramlogError("a word must have some text", self._at(token))
            return word
        match = _LINKED.fullmatch(token)
        assert match is not None
        name, link = read_label(match[1]), match[2] or match[3]
        if self.quotes_words or name in self.heads or (link and name[0].isalpha()):
            return Occurrence(name, int(link) if link else None, str(token), token.column or 1)
        return read_label(str(token))

    def _add(self, rule: Rule, weight: tuple[str, int] | None, column: int) -> None:
        if weight is None:
            self.unweighted = self.unweighted or (rule.line, column)
        else:
            self.weighted_line = self.weighted_line or rule.line
            text, at = weight
            if text not in self.weights:
                self.weights[text] = read_weight(text, self.source, rule.line, at), is_decimal(text)
            rule = rule._replace(weight=self.weights[text][0], decimal=self.weights[text][1])
        first = self.rules.setdefault(key := (*rule[:3], rule.origin), rule)
        if first is rule:
            return
        outcome = "their weights are added" if weight else "it counts once"
        message = f"this rule for {rule.head} repeats one on line {first.line}; {outcome}"
        self.warnings.append(GramlogWarning(message, self.source.at(rule.line, column)))
        if weight:
            total = as_weight(first.weight + rule.weight)
            self.rules[key] = first._replace(weight=total, decimal=first.decimal or rule.decimal)


def _head(token: Token) -> str:
    match = _HEAD.fullmatch(token)
    assert match is not None
    return read_label(match[1])
