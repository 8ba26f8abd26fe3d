"""Read a lexicon written as Prolog facts, in the notation of Stabler's parsers. Nothing is run.

[which]::[='N','D',-wh].      ['A']>>['N'].      startCategory('C').
"""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token, Transformer

from gramlog.base.errors import GramlogError, Place, Source
from gramlog.base.syntax import Syntax
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.minimalist.entries import Adjunction, Entry, Item, is_phrase_pattern
from gramlog.grammars.minimalist.features import Feature, Features, marked
from gramlog.grammars.minimalist.lexicon import Lexicon, build_lexicon
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.start_symbol import Declared

# None of these can add an item or change what one means.
_DECLARATIONS = ("discontiguous", "dynamic", "multifile")
_HARMLESS = (*_DECLARATIONS, "encoding", "module", "op", "set_prolog_flag", "style_check")
_IMPORTS = ("ensure_loaded", "use_module")

_FACT = re.compile(
    r"^[^\S\n]*(?:\[[^\n]*?\]\s*(?:::|>>|<<)\s*\[|startCategory\(|:-\s*op\()", re.MULTILINE
)
_ESCAPE = r"\\(?:x([0-9a-fA-F]+)\\?|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|([0-7]+)\\?|(.))"
_ESCAPED = dict(zip("abfnrtves\\'\"`", "\a\b\f\n\r\t\v\x1b \\'\"`", strict=True))


def recognises(source: Source) -> bool:
    return _FACT.search(source.text) is not None


class _Group(NamedTuple):
    opening: Token
    terms: list["Token | _Group"]


_Term = Token | _Group


class _Clauses(Transformer[Token, list[Any]]):
    def start(self, parts: list[Any]) -> list[Any]:
        return parts

    clause = start

    def group(self, parts: list[Any]) -> _Group:
        return _Group(parts[0], parts[1:])


def _diagnose(before: str, rest: str) -> str | None:
    if rest.startswith(("'", '"')):
        return faults.OPEN_QUOTE
    if rest.startswith(("‘", "’", "“", "”")):
        return "Prolog needs straight quotes, not curly ones"
    if rest.startswith("/*"):
        return faults.OPEN_COMMENT
    return None


_SYNTAX = Syntax(
    Path(__file__).with_name("prolog.lark"),
    _Clauses(),
    {
        "_CLOSE_BRACKET": '"]"',
        "_CLOSE_PARENTHESIS": '")"',
        "_CLOSE_BRACE": '"}"',
        "_END": "a full stop",
    },
    _diagnose,
)


def read_prolog(source: Source, options: ReadOptions) -> Lexicon:
    reader = _Reader(source)
    for clause in _SYNTAX.parse(source):
        reader.add(clause)
    return build_lexicon(reader.entries, reader.starts, source, options)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.entries: list[Entry] = []
        self.starts: list[Declared] = []

    def add(self, clause: list[_Term]) -> None:
        line = _first_token(clause[0]).line or 1
        match clause:
            case [_Group("[") as words, "::", _Group("[") as features]:
                spelt = tuple(filter(None, map(self._word, self._elements(words))))
                self.entries.append(Item(spelt, self._features(features), line=line))
            case [_Group("[") as adjunct, ">>", _Group("[") as host]:
                sides = self._pattern(adjunct), self._pattern(host)
                self.entries.append(Adjunction(*sides, left=True, line=line))
            case [_Group("[") as host, "<<", _Group("[") as adjunct]:
                sides = self._pattern(adjunct), self._pattern(host)
                self.entries.append(Adjunction(*sides, left=False, line=line))
            case ["startCategory", _Group("(", [name])]:
                self.starts.append((self._name(name), self._at(name)))
            case [":-" | "?-", *goals]:
                if not _is_harmless(goals):
                    raise GramlogError(
                        "a lexicon is read as data, so this directive cannot be run; "
                        f"those that are passed over are {', '.join(_HARMLESS)}",
                        self._at(clause[0]),
                    )
            case [_Group("["), "::" | ">>" | "<<", _Group("["), _Group() | "startCategory", *_]:
                raise GramlogError("this fact needs a full stop at its end", self._at(clause[0]))
            case _:
                raise GramlogError(
                    "this clause is not a lexical fact such as [the]::[='N','D'], an adjunction "
                    "such as ['A']>>['N'], or startCategory('C')",
                    self._at(clause[0]),
                )

    def _at(self, term: _Term) -> Place:
        return self.source.at_token(_first_token(term))

    def _elements(self, group: _Group) -> list[list[_Term]]:
        elements = _split(group.terms) if group.terms else []
        if not all(elements):
            raise GramlogError("this list has a comma too many", self._at(group))
        return elements

    def _word(self, terms: list[_Term]) -> str:
        match terms:
            case [Token() as word]:
                return self._atom(word)
        message = "a word must be one atom: quote it, as in ['-s'], or part words with commas"
        raise GramlogError(message, self._at(terms[0]))

    def _features(self, group: _Group) -> Features:
        if not group.terms:
            raise GramlogError("this list needs at least one feature", self._at(group))
        return tuple(map(self._feature, self._elements(group)))

    def _feature(self, terms: list[_Term]) -> Feature:
        before = str(terms[0]) if _is_signs(terms[0]) else ""
        after = str(terms[-1]) if _is_signs(terms[-1]) else ""
        names = terms[bool(before) : len(terms) - bool(after)]
        if len(names) > 1 and not _is_signs(names[0]):
            message = "a feature has one name: quote it, or part features with commas"
            raise GramlogError(message, self._at(names[1]))
        if len(names) == 1 and (feature := marked(before, self._name(names[0]), after)):
            return feature
        raise GramlogError(
            "unknown feature mark; the features are x, =x, +f, -f, =>x, x<=, x==> and <==x",
            self._at(terms[0]),
        )

    def _pattern(self, group: _Group) -> Features:
        features = self._features(group)
        if not is_phrase_pattern(features):
            message = "each side of an adjunction must be a category, which licensees may follow"
            raise GramlogError(message, self._at(group))
        return features

    def _name(self, term: _Term) -> str:
        match term:
            case Token() as token if not _is_signs(token) and token != ",":
                name = self._atom(token)
            case _Group("(", [Token() as token]):  # as Prolog itself may print it: =(x)
                return self._name(token)
            case _:
                name = ""
        if not name or re.search(r"[\x00-\x1f]", name):
            raise GramlogError("a feature's name must be an atom of plain text", self._at(term))
        return name

    def _atom(self, token: Token) -> str:
        if token.type == "VARIABLE" or token[0].isupper():
            message = (
                f"{token} is a variable in Prolog, and a lexical fact has none: write '{token}'"
            )
            raise GramlogError(message, self._at(token))
        if token.type != "QUOTED":
            return str(token)
        try:
            return re.sub(f"{token[0] * 2}|{_ESCAPE}", _unescape, token[1:-1])
        except (KeyError, ValueError, OverflowError):
            raise GramlogError("this atom has an unknown escape", self._at(token)) from None


def _unescape(match: re.Match[str]) -> str:
    hexadecimal, octal, letter = match[1] or match[2] or match[3], match[4], match[5]
    if hexadecimal or octal:
        character = chr(int(hexadecimal, 16) if hexadecimal else int(octal, 8))
        character.encode()  # half a surrogate pair is no text
        return character
    return _ESCAPED[letter] if letter else match[0][0]


def _first_token(term: _Term) -> Token:
    return term.opening if isinstance(term, _Group) else term


def _is_signs(term: _Term) -> bool:
    return isinstance(term, Token) and term.type == "SIGNS"


def _split(terms: Sequence[_Term]) -> list[list[_Term]]:
    parts: list[list[_Term]] = [[]]
    for term in terms:
        if term == ",":
            parts.append([])
        else:
            parts[-1].append(term)
    return parts


def _is_harmless(terms: Sequence[_Term]) -> bool:
    declaring = False  # as in `dynamic a/1, b/2`
    for goal in _split(terms):
        match goal:
            case [Token() as name, _Group("(")] if name in _HARMLESS:
                pass
            case [Token() as name, _Group("(", ["library", _Group("(")])] if name in _IMPORTS:
                pass
            case [Token() as name, _, "/", Token()] if name in _DECLARATIONS:
                declaring = True
            case [_, "/", Token()] if declaring:
                pass
            case _:
                return False
    return True
