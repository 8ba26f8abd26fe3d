"""Read a lexicon written as Prolog facts, in the notation of Stabler's parsers. Nothing is run.

[which]::[='N','D',-wh].      ['A']>>['N'].      startCategory('C').
"""

import re
from collections.abc import Sequence

from lark import Token

from gramlog.base.errors import GramlogError, Place, Source
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.minimalist.entries import Adjunction, Entry, Item, is_phrase_pattern
from gramlog.grammars.minimalist.features import Feature, Features, marked
from gramlog.grammars.minimalist.lexicon import Lexicon, build_lexicon
from gramlog.grammars.notation.empty import warn_of_signs
from gramlog.grammars.notation.prolog_clauses import (
    CLAUSES,
    Bracketed,
    Piece,
    code_of,
    first_token,
    is_variable,
    unquoted,
)
from gramlog.grammars.notation.start_symbol import Declared

# None of these can add an item or change what one means.
_DECLARATIONS = ("discontiguous", "dynamic", "multifile")
_HARMLESS = (*_DECLARATIONS, "encoding", "module", "op", "set_prolog_flag", "style_check")
_IMPORTS = ("ensure_loaded", "use_module")
_NO_WEIGHTS = "a lexicon in Prolog has no weights; in a .mg file, write a :: C [0.5]"

_FACT = re.compile(r"\s*(?:\[[^\n]*?\]\s*(?:::|>>|<<)\s*\[|startCategory\()")


def recognises(source: Source) -> bool:
    """Tell whether the file begins with a lexical fact, or has them for half of its clauses."""
    if not re.search(r"\]\s*(?:::|>>|<<)\s*\[|startCategory\(", source.text):
        return False
    clauses = (each.strip() for each in re.split(r"\.(?!\w)", code_of(source)))
    facts = [bool(_FACT.match(each)) for each in clauses if each and each[:2] not in (":-", "?-")]
    return any(facts) and (facts[0] or 2 * sum(facts) >= len(facts))


def read_prolog(source: Source, options: ReadOptions) -> Lexicon:
    reader = _Reader(source)
    for clause in CLAUSES.parse(source):
        reader.add(clause)
    doubts = warn_of_signs(reader.lone_words, source, "write [] for that")
    return build_lexicon(reader.entries, reader.starts, source, options, doubts=doubts)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.entries: list[Entry] = []
        self.starts: list[Declared] = []
        self.lone_words: list[Token] = []

    def add(self, clause: list[Piece]) -> None:
        line = first_token(clause[0]).line or 1
        match clause:
            case [Bracketed("[") as words, "::", Bracketed("[") as features]:
                if len(words.terms) == 1:
                    self.lone_words.append(first_token(words.terms[0]))
                spelt = tuple(filter(None, map(self._word, self._elements(words))))
                self.entries.append(Item(spelt, self._features(features), line=line))
            case [Bracketed("[") as adjunct, ">>", Bracketed("[") as host]:
                sides = self._pattern(adjunct), self._pattern(host)
                self.entries.append(Adjunction(*sides, left=True, line=line))
            case [Bracketed("[") as host, "<<", Bracketed("[") as adjunct]:
                sides = self._pattern(adjunct), self._pattern(host)
                self.entries.append(Adjunction(*sides, left=False, line=line))
            case ["startCategory", Bracketed("(", [name])]:
                self.starts.append((self._name(name), self._at(name)))
            case [":-" | "?-", *goals]:
                if not _is_harmless(goals):
                    raise GramlogError(
                        "a lexicon is read as data, so this directive cannot be run; "
                        f"those that are passed over are {', '.join(_HARMLESS)}",
                        self._at(clause[0]),
                    )
            case [Bracketed("["), "::" | ">>" | "<<", Bracketed("["), *rest] if _is_weight(rest):
                raise GramlogError(_NO_WEIGHTS, self._at(rest[0]))
            case [
                Bracketed("["),
                "::" | ">>" | "<<",
                Bracketed("["),
                Bracketed() | "startCategory",
                *_,
            ]:
                raise GramlogError("this fact needs a full stop at its end", self._at(clause[0]))
            case _:
                raise GramlogError(
                    "this clause is not a lexical fact such as [the]::[='N','D'], an adjunction "
                    "such as ['A']>>['N'], or startCategory('C')",
                    self._at(clause[0]),
                )

    def _at(self, term: Piece) -> Place:
        return self.source.at_token(first_token(term))

    def _elements(self, group: Bracketed) -> list[list[Piece]]:
        elements = _split(group.terms) if group.terms else []
        if not all(elements):
            raise GramlogError("this list has a comma too many", self._at(group))
        return elements

    def _word(self, terms: list[Piece]) -> str:
        match terms:
            case [Token() as word]:
                return self._atom(word)
        message = "a word must be one atom: quote it, as in ['-s'], or part words with commas"
        raise GramlogError(message, self._at(terms[0]))

    def _features(self, group: Bracketed) -> Features:
        if not group.terms:
            raise GramlogError("this list needs at least one feature", self._at(group))
        return tuple(map(self._feature, self._elements(group)))

    def _feature(self, terms: list[Piece]) -> Feature:
        before = str(terms[0]) if _is_signs(terms[0]) else ""
        after = str(terms[-1]) if _is_signs(terms[-1]) else ""
        names = terms[bool(before) : len(terms) - bool(after)]
        if len(names) > 1 and not _is_signs(names[0]):
            message = "a feature has one name: quote it, or part features with commas"
            raise GramlogError(message, self._at(names[1]))
        if names and _is_weight(names) and "." in first_token(names[0]):
            raise GramlogError(_NO_WEIGHTS, self._at(names[0]))
        if len(names) == 1 and (feature := marked(before, self._name(names[0]), after)):
            return feature
        raise GramlogError(
            "unknown feature mark; the features are x, =x, x=, +f, -f, =>x, x<=, x==> and <==x",
            self._at(terms[0]),
        )

    def _pattern(self, group: Bracketed) -> Features:
        features = self._features(group)
        if not is_phrase_pattern(features):
            message = "each side of an adjunction must be a category, which licensees may follow"
            raise GramlogError(message, self._at(group))
        return features

    def _name(self, term: Piece) -> str:
        match term:
            case Token() as token if not _is_signs(token) and token != ",":
                name = self._atom(token)
            case Bracketed("(", [Token() as token]):  # as Prolog itself may print it: =(x)
                return self._name(token)
            case _:
                name = ""
        if not name or re.search(r"[\x00-\x1f]", name):
            raise GramlogError("a feature's name must be an atom of plain text", self._at(term))
        return name

    def _atom(self, token: Token) -> str:
        if is_variable(token):
            message = (
                f"{token} is a variable in Prolog, and a lexical fact has none: write '{token}'"
            )
            raise GramlogError(message, self._at(token))
        return unquoted(token, self.source)


def _is_weight(terms: Sequence[Piece]) -> bool:
    last = terms[-1].terms[:1] if isinstance(terms[-1], Bracketed) else terms[-1:]
    return any(first_token(each).type == "NUMBER" for each in last)


def _is_signs(term: Piece) -> bool:
    return isinstance(term, Token) and term.type == "SIGNS"


def _split(terms: Sequence[Piece]) -> list[list[Piece]]:
    parts: list[list[Piece]] = [[]]
    for term in terms:
        if term == ",":
            parts.append([])
        else:
            parts[-1].append(term)
    return parts


def _is_harmless(terms: Sequence[Piece]) -> bool:
    declaring = False  # as in `dynamic a/1, b/2`
    for goal in _split(terms):
        match goal:
            case [Token() as name, Bracketed("(")] if name in _HARMLESS:
                pass
            case [Token() as name, Bracketed("(", ["library", Bracketed("(")])] if name in _IMPORTS:
                pass
            case [Token() as name, _, "/", Token()] if name in _DECLARATIONS:
                declaring = True
            case [_, "/", Token()] if declaring:
                pass
            case _:
                return False
    return True
