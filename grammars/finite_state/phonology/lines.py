"""Cut a .rules or .ot file into statements, and those into tokens."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from gramlog.base.errors import Source
from gramlog.grammars.finite_state.segments import SEGMENT
from gramlog.grammars.finite_state.xfst.tokens import Token

_ARROW = r"-{1,2}>|[–—−=]>|[→⟶⇒⟹⇨➔➝➞\uf0e0]|>"  # U+F0E0 is what Word makes of -->
_HEAD = re.compile(
    rf"""[^\S\n]*(?:(?:[0-9]+[.)]|\([0-9]+\)|•)[^\S\n]+)?
    (?:(?P<class>[^\W\d_][^\W_]*)[^\S\n]*:?=(?!>)
    | (?P<name>(?=[^\n:]*?[^\W\d_]{{3}}|[A-Z*]\w|R?[0-9])[-*\w ().'/]+?):
      (?=[^\S\n]|\*)(?![^\S\n]*(?:{_ARROW})))?""",
    re.VERBOSE,
)
_OPTION = r"(?i:optional|obligatory|rightward|leftward|at\ once)"
_TOKEN = re.compile(
    rf"""(?P<end>[\n;]|\Z) | (?P<blank>[^\S\n]+|(?:[!%]|//).*)
    | (?P<option>\((?:{_OPTION})(?:,\ *(?:{_OPTION}))*\)) | (?P<optional>\((?:{_ARROW})\))
    | (?P<arrow>{_ARROW}) | (?P<quoted>"[^"\n]+"|“[^”\n]+”|'[^'\s]+'|‘[^’\s]+’)
    | (?P<empty>[ε∅Ø⌀0]) | (?P<gap>[_＿‗]+) | (?P<sign>\[\^|[][(){{}}|,/*?\#₀₁"“\\])
    | (?P<symbol>{SEGMENT.pattern})""",
    re.VERBOSE,
)
_DIRECTIVE = re.compile(r"[^\S\n]*%direction\b[^\S\n]*([^\n#!%]*)")
_DOUBLE_EDGE = re.compile(r"(?<=#)#[^\n/]*_")
_CONTEXT_IN_COMMENT = re.compile(r"(?:%|//).*_")
_COMMENT = re.compile(r"#[^\S\n]+[^\W\d_].*")


class Line(NamedTuple):
    start: Token  # its text is the statement as it was written, without its name
    name: str
    is_class: bool
    tokens: list[Token]
    options: tuple[str, ...]  # the last direction counts


def lines_of(source: Source) -> Iterator[Line]:
    text, at, direction = source.text, 0, "rightward"
    while at < len(text):
        if found := _DIRECTIVE.match(text, at):
            if (direction := found[1].strip()) not in ("rightward", "leftward", "at once"):
                message = "a direction is rightward, leftward or at once"
                raise Token("", "", source, found.start(1)).error(message)
            at = found.end()
        head = _HEAD.match(text, at)
        assert head is not None
        tokens, options, end, after = _tokens(source, head.end(), bool(head["class"]))
        if tokens or head["class"] or head["name"] or options:
            begin = tokens[0].offset if tokens else at
            start = Token("", text[begin:end].strip(), source, begin)
            name = head["class"] or head["name"] or ""
            yield Line(start, name.strip(), bool(head["class"]), tokens, (direction, *options))
        at = after


def _tokens(source: Source, at: int, is_class: bool) -> tuple[list[Token], list[str], int, int]:
    """Also give the options, where the statement ends, and where the next begins."""
    text, end = source.text, at
    tokens: list[Token] = []
    options: list[str] = []
    while (found := _TOKEN.match(text, at)) and (kind := found.lastgroup or "") != "end":
        token = Token({"sign": found[0], "gap": "_"}.get(kind, kind), found[0], source, at)
        at = found.end()
        if token.kind == "#" and tokens and _DOUBLE_EDGE.match(text, token.offset):
            continue
        if tokens and _CONTEXT_IN_COMMENT.match(found[0]) and all(t.kind != "/" for t in tokens):
            token.warn("this begins a comment; a context follows a single /")
        if token.kind == "#" and _begins_a_comment(token, tokens, is_class or bool(options)):
            at += len(text[at:].partition("\n")[0])
            continue
        if kind == "option":
            options += [each.strip() for each in found[0][1:-1].lower().split(",")]
        elif kind == "optional":
            options.append("optional")
            tokens.append(token._replace(kind="arrow"))
        elif kind != "blank":
            if token.text == "+" and tokens and end == token.offset and text[at : at + 1] in " \n":
                token.warn(
                    "+ is the symbol for a boundary: put a space before it, or ₁ for repeats"
                )
            tokens.append(token)
        end = end if kind == "blank" else at
    return tokens, options, end, at + 1


def _begins_a_comment(token: Token, before: list[Token], is_complete: bool) -> bool:
    """# is the edge of a word, unless it begins a line or words follow where nothing can."""
    if not before or before[-1].kind == "#":
        return True
    if not _COMMENT.match(token.source.text, token.offset):
        return False
    if before[-1].kind == "_":
        raise token.error("this # may be the edge of a word or begin a comment; use ! for comments")
    marks = [each.kind for each in before if each.kind in ("/", ",", "_", "arrow")]
    return is_complete or marks[-1:] in (["_"], ["arrow"]) or (not marks and len(before) > 1)
