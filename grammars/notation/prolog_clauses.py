"""Split a Prolog file into clauses, each a row of tokens and bracketed groups. Nothing is run."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token, Transformer

from gramlog.base.errors import GramlogError, Source
from gramlog.base.syntax import Syntax
from gramlog.grammars.notation import faults

_ESCAPE = r"\\(?:x([0-9a-fA-F]+)\\?|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|([0-7]+)\\?|([\s\S]))"
_ESCAPED = dict(zip("abfnrtves\\'\"`", "\a\b\f\n\r\t\v\x1b \\'\"`", strict=True)) | {"\n": ""}
_NO_CODE = re.compile(
    r"""\b0'(?:''|\\?.)|(['"`])(?>(?:\\(?:x[0-9a-fA-F]+|[0-7]+)\\|\\.|(?!\1)[^\\\n])*)\1"""
    r"|%.*|/\*[\s\S]*?(?:\*/|\Z)"
)


class Bracketed(NamedTuple):
    opening: Token
    terms: list["Token | Bracketed"]


Piece = Token | Bracketed


class _Clauses(Transformer[Token, list[Any]]):
    def start(self, parts: list[Any]) -> list[Any]:
        return parts

    clause = start

    def group(self, parts: list[Any]) -> Bracketed:
        return Bracketed(parts[0], parts[1:])


def _diagnose(before: str, rest: str) -> str | None:
    if rest.startswith(("'", '"')):
        return faults.OPEN_QUOTE
    if rest.startswith(("‘", "’", "“", "”")):
        return "Prolog needs straight quotes, not curly ones"
    if rest.startswith(("→", "⟶")):
        return "the arrow of a rule in Prolog is -->"
    if rest.startswith(("∅", "⌀")):
        return "the empty string is written [] in Prolog"
    if re.match(r"\.\s*[\],]", rest):
        return "a full stop that is a word needs quotes: '.'"
    if rest.startswith("/*"):
        return faults.OPEN_COMMENT
    return None


CLAUSES = Syntax(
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


def code_of(source: Source) -> str:
    """Give the text without its comments, and with each quoted text as a plain atom."""
    return _NO_CODE.sub(lambda found: " " if found[0][0] in "%/" else "a", source.text)


def is_variable(token: Token) -> bool:
    return token.type == "VARIABLE" or token[0].isupper()


def unquoted(token: Token, source: Source) -> str:
    """Give the text of an atom or a string, or the character of a code such as 0'a."""
    if token.type == "QUOTED":
        quote, text = token[0], token[1:-1]
    elif token.startswith("0'"):
        quote, text = "'", token[2:]
    else:
        return str(token)
    try:
        return re.sub(f"{quote * 2}|{_ESCAPE}", _unescape, text)
    except (KeyError, ValueError, OverflowError):
        raise GramlogError("this atom has an unknown escape", source.at_token(token)) from None


def _unescape(match: re.Match[str]) -> str:
    hexadecimal, octal, letter = match[1] or match[2] or match[3], match[4], match[5]
    if hexadecimal or octal:
        character = chr(int(hexadecimal, 16) if hexadecimal else int(octal, 8))
        character.encode()  # half a surrogate pair is no text
        return character
    return _ESCAPED[letter] if letter else match[0][0]


def first_token(term: Piece) -> Token:
    return term.opening if isinstance(term, Bracketed) else term
