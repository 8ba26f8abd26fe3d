"""Read .cfg and .pcfg files.

%start S
S  -> NP VP
NP -> (Det) {N|Name} | 'tea'      # an optional part, and a choice
"""

import re
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token, Transformer

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source
from gramlog.base.syntax import Misread, Syntax
from gramlog.base.typography import has_invisible
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.assembly import assemble
from gramlog.grammars.notation.rule_weights import UNWEIGHTED, RuleWeights, WrittenWeight
from gramlog.grammars.notation.spelling import (
    ARROW,
    EMPTY_STRING,
    OPENING_QUOTES,
    QUOTED_WORD,
    doubtful_word,
    is_oddly_quoted,
    is_quoted,
    looks_like_notation,
    read_label,
    read_quoted,
)
from gramlog.grammars.pmcfg import Ref, Rule

_SYMBOL = re.compile(QUOTED_WORD + r"""|(?:[^\s"\\(){}]++|\\.)+|\S""")
_HEAD = re.compile(r"((?:\\.|\S)+?)(?:\s|\\\s*\n)*" + ARROW)
_DEEPEST_GROUP = 200  # groups are expanded by recursion, so no flag may allow more
_SYMBOLS_PER_RULE = 20  # longer rules count as several towards the limit
_FEATURES = "features in brackets belong in a .fcfg file; a weight needs a space before it"


class _Group(NamedTuple):
    opening: Token
    alternatives: list[list[Any]]
    depth: int


class _Statements(Transformer[Token, list[Any]]):
    def start(self, statements: list[Any]) -> list[Any]:
        return statements

    plain_rules = directive = rule = alternative = start

    def group(self, parts: list[Any]) -> _Group:
        opening, closing, alternatives = parts[0], parts[-1], parts[1:-1:2]
        if opening + closing not in ("()", "{}"):
            raise Misread(f'"{closing}" cannot close "{opening}"', closing)
        inner = [part.depth for parts in alternatives for part in parts if isinstance(part, _Group)]
        return _Group(opening, alternatives, max(inner, default=0) + 1)


def _diagnose(before: str, rest: str) -> str | None:
    line = before + rest
    if not before.strip():
        if rest.startswith("%"):
            return faults.ONLY_START
        if re.match(r"[^\s\[]+\[", rest) and re.search(ARROW, rest):
            return _FEATURES
        if re.match(ARROW, rest):
            return faults.NO_LEFT_SIDE
        if re.search(ARROW, rest):
            return "the left side of a rule must be one nonterminal, without quotes"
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
    _Statements(),
    {"SYMBOLS": "a symbol", "CLOSE": "a closing bracket", "_NEWLINE": "the end of the line"},
    _diagnose,
)


class _Alternative(NamedTuple):
    head: str
    symbols: list[str]  # as spelt
    weight: WrittenWeight
    line: int


def _size(sequences: list[list[str]]) -> int:
    return sum(map(len, sequences))


def read_cfg(source: Source, options: ReadOptions) -> Cfg:
    return _Reader(source, options).read()


class _Reader:
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.source, self.options = source, options
        self.alternatives: list[_Alternative] = []
        self.warnings: list[GramlogWarning] = []
        self.first_group: Token | None = None
        self.generated = 0
        self.weights = RuleWeights(source)

    def read(self) -> Cfg:
        start, start_place = self.options.start, None
        for statement in _SYNTAX.parse(self.source):
            if statement[0].type == "HEAD":
                self._add_rule(statement)
            elif statement[0].type == "PLAIN_RULES":
                self._add_plain_rules(statement[0])
            elif self.options.start is None:
                start = self._start_symbol(statement[1])
                start_place = self.source.at_token(statement[1])
        self.weights.require_all_or_none()
        weighted = self.weights.any_given
        if weighted and self.first_group:
            raise GramlogError(
                "optional parts and choices need a file with no weights: write out each rule, "
                "or quote the bracket if it is a word",
                self.source.at_token(self.first_group),
            )
        grammar, warnings = assemble(
            self._rules(), self.source, weighted=weighted, start=start, start_place=start_place
        )
        return Cfg(grammar, warnings=(*self.warnings, *warnings))

    def _start_symbol(self, token: Token) -> str:
        if len(_SYMBOL.findall(token)) > 1 or is_quoted(token):
            raise GramlogError(
                "%start takes one nonterminal, without quotes", self.source.at_token(token)
            )
        return read_label(str(token))

    def _add_plain_rules(self, token: Token) -> None:
        weights = self.weights
        for line, text in enumerate(token.split("\n"), token.line or 1):
            if not text or text[0] == "#":
                continue
            head, _, *symbols = text.split()
            weight = UNWEIGHTED
            if symbols[-1][0] == "[":
                written = symbols.pop()
                weight = weights.known.get(written[1:-1]) or weights.read(
                    written[1:-1], line, self._column(line, written) + 1
                )
            elif not weights.first_missing:
                weights.missing(line, self._column(line, text.split(None, 2)[2]))
            self.alternatives.append(_Alternative(head, symbols, weight, line))

    def _column(self, line: int, text: str) -> int:
        return self.source.at(line).text.rfind(text) + 1

    def _add_rule(self, statement: list[Any]) -> None:
        match = _HEAD.fullmatch(statement[0])
        if not match or match[1] == "ε":
            raise GramlogError(
                "a rule must begin with a nonterminal", self.source.at_token(statement[0])
            )
        head = read_label(match[1])
        for before, parts in zip(statement[::2], statement[1::2], strict=True):
            weight = self._weight_among(parts)
            first = parts[0] if parts and not isinstance(parts[0], _Group) else None
            line, column = (
                (first.line, first.column) if first else (before.end_line, before.end_column)
            )
            if weight is None:
                value = self.weights.missing(line, column)
            else:
                value = self.weights.in_brackets(weight, line)
            for symbols in self._expand(parts):
                self.alternatives.append(_Alternative(head, symbols, value, line))

    def _weight_among(self, parts: list[Any]) -> Token | None:
        weight = None
        for index, part in enumerate(parts):
            if isinstance(part, _Group) or part.type != "WEIGHT":
                continue
            before = parts[index - 1] if index else None
            touches_label = (
                isinstance(before, Token)
                and before.type == "SYMBOLS"
                and before.end_pos == part.start_pos
                and not is_quoted(_SYMBOL.findall(before)[-1])
            )
            if touches_label and not re.match(r"\[\s*[-+]?\.?[0-9]", part):
                raise GramlogError(_FEATURES, self.source.at_token(part))
            if weight is not None:
                message = "this rule has a second weight, which replaces the first"
                self.warnings.append(GramlogWarning(message, self.source.at_token(part)))
            weight = part
        return weight

    def _expand(self, parts: list[Any]) -> list[list[str]]:
        """List the symbol sequences that optional parts and choices allow."""
        sequences: list[list[str]] = [[]]
        for part in parts:
            if isinstance(part, _Group):
                choices = self._choices(part)
                size = _size(sequences) * len(choices) + _size(choices) * len(sequences)
                self._allow(len(sequences) * len(choices), size, part.opening)
                sequences = [sequence + choice for sequence in sequences for choice in choices]
            elif part.type == "SYMBOLS":
                symbols = [symbol for symbol in _SYMBOL.findall(part) if symbol not in EMPTY_STRING]
                if len(sequences) > 1:
                    self._allow(
                        len(sequences), _size(sequences) + len(sequences) * len(symbols), part
                    )
                for sequence in sequences:
                    sequence += symbols
        if len(sequences) > 1:
            self.generated += max(len(sequences) - 1, _size(sequences) // _SYMBOLS_PER_RULE)
        return sequences

    def _choices(self, group: _Group) -> list[list[str]]:
        self.first_group = self.first_group or group.opening
        if group.depth > self.options.limits.nesting:
            raise self.options.limits.reached("nesting", place=self.source.at_token(group.opening))
        if group.depth > _DEEPEST_GROUP:
            message = f"brackets cannot be more than {_DEEPEST_GROUP} levels deep"
            raise GramlogError(message, self.source.at_token(group.opening))
        choices = []
        for parts in group.alternatives:
            if weight := self._weight_among(parts):
                raise GramlogError(
                    "a weight cannot stand inside brackets", self.source.at_token(weight)
                )
            choices += self._expand(parts)
        return [*choices, []] if group.opening == "(" else choices

    def _allow(self, count: int, size: int, token: Token) -> None:
        if self.generated + max(count, size // _SYMBOLS_PER_RULE) > self.options.limits.rules:
            cause = "optional parts and choices multiply"
            raise self.options.limits.reached("rules", cause, self.source.at_token(token))

    def _rules(self) -> list[Rule]:
        heads = {alternative.head for alternative in self.alternatives}
        spelt = {s: each.line for each in reversed(self.alternatives) for s in each.symbols}

        def first_use(symbol: str) -> Place:
            return self.source.at(spelt[symbol], self._column(spelt[symbol], symbol))

        words = {symbol: read_quoted(symbol, first_use) for symbol in spelt if is_quoted(symbol)}
        labels = {symbol: read_label(symbol) for symbol in spelt if symbol not in words}
        undefined = {symbol: label for symbol, label in labels.items() if label not in heads}
        words |= {
            symbol: label[1:-1] for symbol, label in undefined.items() if is_oddly_quoted(symbol)
        }
        for symbol in undefined:
            if looks_like_notation(symbol) or (not words and has_invisible(symbol)):
                raise doubtful_word(symbol, first_use(symbol))
        words = words or undefined
        refs = [
            Ref(i, 0) for i in range(max((len(a.symbols) for a in self.alternatives), default=0))
        ]
        rules = []
        for head, symbols, (weight, decimal), line in self.alternatives:
            body: list[str] = []
            items: list[str | Ref] = []
            for symbol in symbols:
                if symbol not in words:
                    items.append(refs[len(body)])
                    body.append(labels[symbol])
                elif words[symbol]:
                    items.append(words[symbol])
            rules.append(Rule(head, tuple(body), (tuple(items),), weight, line, decimal))
        return rules
