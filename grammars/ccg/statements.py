r"""The lines of a categorial lexicon. A .lambek file lays them out as a .ccg file does.

:- S, NP                    primitive categories
%start S                    a directive
VP :: S\NP                  a family
sleeps => VP {sleep} [0.5]  an entry
"""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token, Transformer

from gramlog.base.errors import GramlogWarning, Source
from gramlog.base.syntax import Syntax
from gramlog.base.wording import with_count
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.empty import EMPTY_SIGNS
from gramlog.grammars.notation.spelling import (
    EMPTY_STRING,
    QUOTED_WORD,
    is_oddly_quoted,
    read_quoted,
)
from gramlog.grammars.notation.weight_brackets import EntryPattern, bracket_weights

GRAMMAR = Path(__file__).with_name("ccg.lark")
ARROW = r"(?:[-=]>|:=|[→⇒⊢])"
NO_ARROW = "this line has no arrow: an entry looks like the => NP/N, and a family Det :: NP/N"

_ANY_ARROW = r"::|:=|[-=]+>|[→⇒⊢]"
_HEAD = re.compile(rf"(.+?)\s*({_ANY_ARROW})")
_QUOTED = re.compile(QUOTED_WORD)
_LOOKS_EMPTY = EMPTY_SIGNS | EMPTY_STRING | {'$""'}
_LAYOUT = EntryPattern(entry=rf"^(?![^\S\n]*%)(?=.*{ARROW}).*", whole=rf"(?>[^\s=-].*?{ARROW}).*\S")


class Definition(NamedTuple):
    """An entry or a family. `head` is its name and its arrow together, with their place."""

    head: Token
    name: str
    arrow: str
    category: Token
    semantics: Token | None
    weight: Token | None

    def word(self, source: Source) -> str:
        """Take off any quotes. Two with nothing between are a word of the Penn Treebank."""
        if self.name in _LOOKS_EMPTY or not _QUOTED.fullmatch(self.name):
            return self.name
        return read_quoted(self.name, lambda _: source.at_token(self.head))


class Directive(NamedTuple):
    name: Token
    value: Token | None


class Statements(NamedTuple):
    atoms: list[str]
    directives: list[Directive]
    definitions: list[Definition]


def read_statements(source: Source) -> Statements:
    statements: Statements = _LINES.parse(bracket_weights(source, _LAYOUT)[0])
    return statements


def doubtful_words(entries: Sequence[Definition], source: Source) -> list[GramlogWarning]:
    """Warn of words that look like the empty string, or seem to be in foreign quotes."""
    doubts = {
        "as a word, not as the empty string: a categorial lexicon has no silent entries, so "
        "remove it; quote a word": [each for each in entries if each.name in _LOOKS_EMPTY],
        "with its quotation marks: write 'word' to leave them out, or put ' round it all to "
        "keep them": [each for each in entries if is_oddly_quoted(each.name)],
    }
    return [
        GramlogWarning(
            with_count(f"{found[0].name} is read {doubt}", len(found)),
            source.at_token(found[0].head),
        )
        for doubt, found in doubts.items()
        if found
    ]


class _Builder(Transformer[Token, Any]):
    def start(self, parts: list[Any]) -> Statements:
        return Statements(
            [name for each in parts if isinstance(each, list) for name in each],
            [each for each in parts if isinstance(each, Directive)],
            [each for each in parts if isinstance(each, Definition)],
        )

    def primitives(self, names: list[Token]) -> list[str]:
        return [str(name) for name in names]

    def directive(self, parts: list[Any]) -> Directive:
        return Directive(*parts)

    def definition(self, parts: list[Any]) -> Definition:
        head, category, semantics, weight = parts
        match = _HEAD.fullmatch(head)
        assert match is not None
        return Definition(head, match[1], match[2], category, semantics, weight)


def _diagnose(before: str, rest: str) -> str | None:
    if before.lstrip().startswith(":-"):
        return "primitive categories are names of letters and digits, as in :- S, NP, N"
    if not before.strip() and re.search(_ANY_ARROW, rest):
        return "one word must stand before the arrow; quote it if it holds # or is an arrow"
    if not before.strip():
        return NO_ARROW
    if not rest.strip() or (rest[0] in "{[" and re.search(rf"({_ANY_ARROW})\s*$", before)):
        return "a category must follow the arrow"
    if rest[0] in "{[" and not re.match(r"\{[^{}]*\}|\[[^\[\]]*\]", rest):
        return faults.OPEN_BRACKET
    if rest[0] in "}]":
        return faults.STRAY_BRACKET
    return "an entry ends with its category, its {semantics} and its [weight], in that order"


_LINES = Syntax(GRAMMAR, _Builder(), {"NAME": "a category"}, _diagnose, ("start",))
