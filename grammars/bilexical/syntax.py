"""Cut a .lcfg file into rules, and find the head child of each."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source
from gramlog.base.typography import lookalike_hint
from gramlog.grammars.bilexical.rules import END, HeadedSymbol
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.rule_weights import UNWEIGHTED, RuleWeights, WrittenWeight
from gramlog.grammars.notation.spelling import (
    ARROW,
    EMPTY_STRING,
    OPENING_QUOTES,
    QUOTED_WORD,
    is_quoted,
    read_label,
    read_quoted,
)

_TOKEN = re.compile(
    rf"""\s*(?:(?P<comment>\#.*)|(?P<arrow>{ARROW})|(?P<mark>[|;])|(?P<weight>\[[^\[\]]*\])
    |(?P<quoted>(?:{QUOTED_WORD})\*?(?![^\s|;\[]))
    |(?P<symbol>(?:\\.|[^\s\[\]|;\\→:-]|(?!{ARROW})[:-])+
        (?:\[\s*(?:{QUOTED_WORD}|[^\s\[\]]+)\s*\]\*?)?)
    |(?P<stray>\S))""",
    re.VERBOSE,
)
_PARTS = re.compile(r"((?:\\.|[^\[\\])+)(?:\[\s*(.*?)\s*\](\*?))?")
_FEATURES = re.compile(r"[+-][^\W\d].*|\w+=.+")

_Token = re.Match[str]


class WrittenSymbol(NamedTuple):
    symbol: HeadedSymbol
    is_variable: bool = False  # its word is a variable, such as ?h
    is_starred: bool = False

    @property
    def head(self) -> tuple[str, bool]:
        return self.symbol.word, self.is_variable


class WrittenRule(NamedTuple):
    left: WrittenSymbol
    right: list[WrittenSymbol]
    head_place: int
    weight: WrittenWeight
    line: int


class LcfgFile:
    """The rules of a file, and the start symbol if it declares one."""

    def __init__(self, source: Source) -> None:
        self._source, self._line = source, 0
        self._items: dict[str, WrittenSymbol] = {}
        self._left: WrittenSymbol | None = None
        self.weights = RuleWeights(source)
        self.rules: list[WrittenRule] = []
        self.starts: list[tuple[str, Place]] = []
        self.warnings: list[GramlogWarning] = []
        for self._line, text in enumerate(source.lines, 1):
            for tokens in _split(list(_TOKEN.finditer(text.rstrip())), ";"):
                if tokens:
                    self._statement(tokens)
        self.weights.require_all_or_none()

    def _at(self, token: _Token) -> Place:
        return self._source.at(self._line, _column(token))

    def _statement(self, tokens: list[_Token]) -> None:
        first, text = tokens[0], _text(tokens[0])
        for token in tokens:
            if token.lastgroup == "stray":
                fault = {"[": "a category takes one head word in brackets, as in V[eat]"}
                fault["]"] = faults.STRAY_BRACKET
                raise GramlogError(fault.get(_text(token), "this escapes nothing"), self._at(token))
        if text[0] == "%":
            named = tokens[2:] if text == "%" and _text(tokens[-1]) != "start" else tokens[1:]
            directive = "".join(map(_text, tokens[: len(tokens) - len(named)]))
            if directive != "%start" or [each.lastgroup for each in named] != ["symbol"]:
                raise GramlogError(faults.ONLY_START, self._at(first))
            self.starts.append((self._item(named[0]).symbol.name, self._at(named[0])))
        elif first.lastgroup == "arrow":
            raise GramlogError(faults.NO_LEFT_SIDE, self._at(first))
        elif text == "|" and self._left:
            self._alternatives(self._left, tokens)
        elif first.lastgroup == "symbol" and len(tokens) > 1 and tokens[1].lastgroup == "arrow":
            self._left = self._item(first)
            self._alternatives(self._left, tokens[1:])
        elif first.lastgroup == "symbol" and text[1:].endswith(":") and "[" not in text:
            self._words(read_label(text[:-1]), tokens[1:])
        else:
            message = "expected a rule such as S[eat] -> N[we] V[eat], or words such as N: we rice"
            raise GramlogError(message, self._at(first))

    def _words(self, category: str, tokens: list[_Token]) -> None:
        for token in tokens:
            text = _text(token)
            if token.lastgroup != "quoted" and (
                token.lastgroup != "symbol" or re.search(r"\[|.[,:]$", text)
            ):
                message = "a list has only words, with spaces between; quote this if it is a word"
                raise GramlogError(message, self._at(token))
            symbol = self._item(token).symbol
            word = symbol.word or symbol.category
            left, right = (
                WrittenSymbol(HeadedSymbol(category, word)),
                [WrittenSymbol(HeadedSymbol("", word))],
            )
            self.rules.append(WrittenRule(left, right, 0, UNWEIGHTED, self._line))

    def _alternatives(self, left: WrittenSymbol, tokens: list[_Token]) -> None:
        """The tokens begin with an arrow or a bar."""
        for part in _split(tokens[1:], "|"):
            weight = part.pop() if part and part[-1].lastgroup == "weight" else None
            first = part[0] if part else tokens[0]
            spoken = [each for each in part if _text(each) not in EMPTY_STRING]
            right = [self._child(left, token) for token in spoken]
            place = self._head_place(left, right, first)
            if weight:
                written = self.weights.read(_text(weight)[1:-1], self._line, _column(weight) + 1)
            elif len(right) > 1 or (right and right[0].symbol.category):
                written = self.weights.missing(self._line, _column(first))
            else:
                written = UNWEIGHTED  # a word's own rule needs none
            self.rules.append(WrittenRule(left, right, place, written, self._line))

    def _child(self, left: WrittenSymbol, token: _Token) -> WrittenSymbol:
        if token.lastgroup == "arrow":
            raise GramlogError(faults.SECOND_ARROW, self._at(token))
        if token.lastgroup == "weight":
            message = "a weight comes last, and a head word follows its category with no space"
            raise GramlogError(message, self._at(token))
        item = self._item(token)
        category, word = item.symbol
        if word:
            return item
        if (category, False) == left.head:  # N[we] -> we
            return WrittenSymbol(HeadedSymbol("", category))
        message = (
            f"{category} is not the head word of this rule: give a category its head word, "
            f"as in {category}[word], and put any other word in quotes{lookalike_hint(category)}"
        )
        raise GramlogError(message, self._at(token))

    def _item(self, token: _Token) -> WrittenSymbol:
        text = _text(token)
        return self._items.get(text) or self._items.setdefault(text, self._read(text, token))

    def _read(self, text: str, token: _Token) -> WrittenSymbol:
        if token.lastgroup == "quoted":
            return WrittenSymbol(
                HeadedSymbol("", self._word(text.rstrip("*"), token)), False, text[-1] == "*"
            )
        if text.startswith(OPENING_QUOTES):
            raise GramlogError(faults.OPEN_QUOTE_IN_WORD, self._at(token))
        parts = _PARTS.fullmatch(text)
        assert parts
        category, word, star = read_label(parts[1]), parts[2] or "", bool(parts[3])
        if "[" in category:
            raise GramlogError("a category cannot have [ in its name", self._at(token))
        if word and is_quoted(word) and re.fullmatch(QUOTED_WORD, word):
            return WrittenSymbol(HeadedSymbol(category, self._word(word, token)), False, star)
        if _FEATURES.fullmatch(word) and word[-1] != "-":
            message = f"{word} looks like a feature, which belongs in a .fcfg file; quote a word"
            raise GramlogError(message, self._at(token))
        return WrittenSymbol(HeadedSymbol(category, word), len(word) > 1 and word[0] == "?", star)

    def _word(self, text: str, token: _Token) -> str:
        if word := read_quoted(text, lambda _: self._at(token)):
            return word
        raise GramlogError("a word cannot be empty", self._at(token))

    def _head_place(self, left: WrittenSymbol, right: list[WrittenSymbol], first: _Token) -> int:
        word = left.symbol.word
        if not word:
            if len(right) == 1 and right[0].symbol.category:
                return 0
            name = left.symbol.category
            message = f"{name} needs a head word, as in {name}[word], unless it has one child"
            raise GramlogError(message, self._at(first))
        if not right and left.head == (END, False):
            return 0
        starred = [place for place, item in enumerate(right) if item.is_starred]
        if len(starred) > 1:
            raise GramlogError("only one child, the head, can have a star", self._at(first))
        places = [at for at in starred or range(len(right)) if right[at].head == left.head]
        if not places:
            children = "neither child" if len(right) == 2 else "no child"
            origin = "is not that of the starred child" if starred else f"comes from {children}"
            message = f"the head word {word} of {left.symbol.name} {origin}"
            raise GramlogError(message, self._at(first))
        if len(places) > 1:
            message = (
                f"several children have the head word {word}, and the first is taken for the "
                "head; put * after the one that you mean"
            )
            self.warnings.append(GramlogWarning(message, self._at(first)))
        return places[0]


def _text(token: _Token) -> str:
    return token[0].lstrip()


def _column(token: _Token) -> int:
    return token.start(token.lastgroup or 0) + 1


def _split(tokens: list[_Token], mark: str) -> Iterator[list[_Token]]:
    part: list[_Token] = []
    for token in tokens:
        if token["mark"] == mark:
            yield part
            part = []
        elif token.lastgroup != "comment":
            part.append(token)
    yield part
