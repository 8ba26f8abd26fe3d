"""Cut a regular expression into tokens, as foma does.

Letters and digits that touch are one symbol, or the name of a definition. % escapes a character.
"""

import re
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Place, Source, warn

# foma's other spellings of operators.
_SYNONYMS = {
    "¬": "~",
    "×": ".x.",
    "∘": ".o.",
    "∥": "<>",
    "≺": "<",
    "≻": ">",
    "⁻¹": ".i",
    "∨": "|",
    "∪": "|",
    "∧": "&",
    "∩": "&",
    "₁": ".u",
    "₂": ".l",
    ".1": ".u",
    ".2": ".l",
}
_ARROW = r"@->|->@|<-@|@<-|<->|->|<-|@>|>@|<@|@<"
_LETTER = r"[0-9A-Za-z?'=]|[^\x00-\x7f\s¬×∘∥≺≻⁻∨∪∧∩₁₂Σε∅→↔∀∃∈≠]"
_TOKEN = re.compile(
    rf"""(?P<edge>\.\#\.) | (?P<blank>\s+|[#!].*) | (?P<arrow>\((?:{_ARROW})\)|{_ARROW})
    | (?P<braced>\{{[^}}]+\}}) | (?P<empty>""|\[\]|ε) | (?P<quoted>"[^"]+")
    | (?P<file>@(?:re|txt|stxt|bin)?"[^"]+") | (?P<builtin>_[A-Za-z]+\()
    | (?P<repeat>\^(?:[<>]?[0-9]+|\{{[0-9]+\ *,\ *[0-9]+\}}))
    | (?P<cost>::-?[0-9]*\.?[0-9]+)
    | (?P<sign>=>|\.\.\.|\.[oOPpx/]\.|\[\.(?!\#)|\.\]|\.[ul12irf]|\|\||///|\\\\\\|/\\/|//|\\\\|\\/
        |,,|<>|\$[.?]|⁻¹|[][()|&~$*+:,;_/\\<>`¬×∘∥≺≻∨∪∧∩₁₂Σ∅→↔-])
    | (?P<word>(?:{_LETTER}|%[\s\S])+) | (?P<stray>.)""",
    re.VERBOSE,
)
_BUILTIN = re.compile(r"_(is|un|amb|add|close|lower|lm|eq|notid|allfinal|mark|left|flatten|sub)")
_CODE_POINT = re.compile(r"\\u([0-9a-fA-F]{4})")


class Token(NamedTuple):
    kind: str  # for an operator or a bracket, its usual spelling
    text: str
    source: Source
    offset: int

    @property
    def place(self) -> Place:
        return self.source.at_offset(self.offset)

    def error(self, message: str) -> GramlogError:
        return GramlogError(message, self.place)

    def warn(self, message: str) -> None:
        warn(message, self.place)

    @property
    def symbol(self) -> str:
        if self.kind == "quoted":
            text = _CODE_POINT.sub(lambda code: chr(int(code[1], 16)), self.text[1:-1])
            return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return re.sub(r"%([\s\S])", r"\1", self.text)


def scan(source: Source, start: int, until: str | None = ";") -> tuple[list[Token], int]:
    """Give the tokens up to and with `until`, and the offset after it. None is the text's end."""
    tokens: list[Token] = []
    text, at = source.text, start
    while found := _TOKEN.match(text, at):
        kind, spelt = found.lastgroup or "", found[0]
        if kind == "builtin" and not _BUILTIN.match(spelt):
            kind, spelt = "sign", "_"
        token = Token(_SYNONYMS.get(spelt, spelt) if kind == "sign" else kind, spelt, source, at)
        at += len(spelt)
        if kind == "stray":
            _report_stray(token)
        elif kind != "blank":
            tokens.append(token)
        if token.kind == (until or ";"):
            return tokens, at
    if until is None:
        return [*tokens, Token(";", "", source, at)], at
    first = tokens[0] if tokens else Token(";", "", source, start)
    raise first.error(f'this expression has no "{until}" to end it')


def _report_stray(token: Token) -> None:
    mark = token.text
    if mark in "∀∃∈≠":
        raise token.error("foma's first-order logic is not read; use the regular operators")
    if mark in '"{':
        raise token.error(f"this {mark} is never closed; for the symbol itself, write %{mark}")
    token.warn(f"{mark} means nothing here, and is skipped; for the symbol itself, write %{mark}")
