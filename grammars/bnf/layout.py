"""Find the rules of a BNF file: past its comments, rule numbers and terminators.

[4]  list ::= item             /* a rule runs on until the next begins */
            | list ',' item ;
"""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Place, Source
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.start_symbol import Declared

ANGLED = r"<(?=\w)[^<>|\n]{1,200}(?<!\s)>|⟨[^⟨⟩\n]{1,200}⟩"
QUOTED, BRACKETED = "\x01", "\x02"  # what `BnfLayout.outline` has in the place of such text

_OPERATOR = r"::==?|:==?|-?->|→|=>?|:(?!:)"
_BARE_HEAD = r"(?:[^\W\d]|\$)(?>(?:[\w$'′/.^]|-(?!-?>))*)(?: {1,3}\w[\w-]*+){0,9}"
_HEAD = (
    r"(?:^|(?<=[;.][ \t])|(?<=;))[^\S\n]*+(?:(?:\x02+|\(\d+\w?\)"
    r"|(?:\d+(?:\.\d+)*[a-z]?[.):]?|[A-Z]\d+[.):])\s)\s*+)?"
    rf"(?P<head>{ANGLED}|< [^<>|\n]{{1,200}} >|{_BARE_HEAD})\s*+(?P<operator>OPERATOR)"
)
_SPECIAL = re.compile(
    rf"""
      (?P<name>{ANGLED})
    | (?P<start>^[^\S\n]*%(?:start\b|[^\S\n]+start(?=[^\S\n]+\S+[^\S\n]*$))[^\S\n]*
        (?P<symbol>(?:(?!\(\*|/[*/]|\#)[^\n;])*);?)
    | (?P<nested>\(\*(?!\s*\|\s*[^\w\s]|\)))
    | (?P<block>/\*(?!\s*\|)|<!--)
    | (?P<line>(?<!\S)\#(?!x[0-9a-fA-F]+\b|['"]\S).*
        | (?<![^\s;])(?!(?<=\|\ )//[^\S\n]*$)//(?![^\S\n]*[|<)]).*
        | ^[^\S\n]*(?://|```|--\s|%\s|@terminals\b).* | ^;+[^\S\n]*\w[^=\n]*$
        | (?<=[^|]\s)\\(?=[^\S\n]*\n[^\S\n]+[^\s|](?!.*::=))
        | \[\s*(?i:wfc|vc|nsc):[^\]]*\])
    | (?P<bracketed>\[(?:\^[^\]\n]+
        | (?!'[^'\s]*\][^'\s]*'[\]\s]|"[^"\s]*\][^"\s]*"[\]\s])[^\s\]<]+)\])
    | (?P<quoted>(?<!\w)(?:'(?:\\'(?=')|[^'\n])*'|"(?:\\"(?=")|[^"\n])*"|`[^`\s]+`
        |‘[^’\n]*’|“[^”\n]*”))
    """,
    re.MULTILINE | re.VERBOSE,
)
_CLOSERS = {
    "(*": re.compile(r"\(\*(?!\))|\*\)"),
    "/*": re.compile(r"\*/"),
    "<!--": re.compile("-->"),
}


class Definition(NamedTuple):
    """A rule, by offsets in the file: of its head, and of the two ends of its right side."""

    head: str
    at: int
    start: int
    end: int


def label_for(name: str) -> str:
    """Spell a name without spaces, which would break the text of a tree."""
    if name[0] in "<⟨":
        return f"{name[0]}{'_'.join(name[1:-1].split())}{name[-1]}"
    return "_".join(name.split())


class BnfLayout:
    """`text` has spaces for the comments. `outline` also hides what quotes and classes hold."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.open_comment: int | None = None
        self.starts: list[Declared] = []  # from lines of %start, which `text` leaves out too
        self.text, self.outline = self._without_comments()
        first = re.search(_HEAD.replace("OPERATOR", _OPERATOR), self.outline, re.MULTILINE)
        self.operator = "::=" if "::=" in self.outline or not first else first["operator"]
        self.operator = first["operator"] if first and "::=" in first["operator"] else self.operator
        pattern = re.compile(_HEAD.replace("OPERATOR", re.escape(self.operator)), re.MULTILINE)
        found = list(pattern.finditer(self.outline))
        ends = [each.start() for each in found[1:]] + [len(self.text)]
        self.preamble = self.text[: found[0].start()] if found else self.text
        self.definitions = [
            Definition(label_for(each["head"]), each.start("head"), each.end(), end)
            for each, end in zip(found, ends, strict=False)
        ]
        self.heads = {each.head for each in self.definitions}
        self.has_spaced_heads = any(" " in each["head"] for each in found)
        self.has_quotes = QUOTED * 3 in self.outline  # '' is no word
        self.is_like_sql = "}..." in self.outline  # whose curly brackets only make a group
        self.is_angled = any(head[0] in "<⟨" for head in self.heads)

    def blank_out(self, spans: Iterable[tuple[int, int]]) -> None:
        text, outline = list(self.text), list(self.outline)
        for start, end in spans:
            text[start:end] = outline[start:end] = " " * (end - start)
        self.text, self.outline = "".join(text), "".join(outline)

    def line(self, offset: int) -> int:
        return self.place(offset).line

    def place(self, offset: int) -> Place:
        return self.source.at_offset(offset)

    def error(self, message: str, offset: int) -> GramlogError:
        return GramlogError(message, self.place(offset))

    def right_side(self, definition: Definition) -> str:
        return self.outline[definition.start : definition.end]

    @cached_property
    def is_terminated(self) -> bool:
        """Tell whether every rule ends in the same mark, which is then no word."""
        marks = {self.right_side(each).rstrip()[-1:] for each in self.definitions}
        is_habit = len(self.definitions) > 1 or self.operator == "="
        return is_habit and marks in ({";"}, {"."})

    @cached_property
    def has_stops(self) -> bool:
        """Tell whether most rules end in a full stop. Elsewhere one may stand for any character."""
        stops = sum(self.right_side(each).rstrip().endswith(".") for each in self.definitions)
        return 2 * stops > len(self.definitions)

    def require_rules(self) -> None:
        if self.preamble.strip():
            at = len(self.preamble) - len(self.preamble.lstrip())
            if at == self.open_comment:
                raise self.error(faults.OPEN_COMMENT, at)
            raise self.error(
                f"expected a rule, such as name {self.operator} 'word'; "
                "put other text in a comment, between (* and *) or after #",
                at,
            )

    def _without_comments(self) -> tuple[str, str]:
        source = self.source.text
        text: list[str] = []
        outline: list[str] = []
        done = position = 0
        unclosed: set[str] = set()
        while found := _SPECIAL.search(source, position):
            start, position = found.span()
            kind = found.lastgroup
            if kind in ("nested", "block"):
                end = None if found[0] in unclosed else _comment_end(source, found[0], position)
                if end is None:  # an error, unless the file has bare words and this is one
                    unclosed.add(found[0])
                    self.open_comment = start if self.open_comment is None else self.open_comment
                    continue
                position = end
            elif kind == "name":
                continue
            elif kind == "start":
                self.starts.append((found["symbol"].strip(), self.place(found.start("symbol"))))
            part = source[start:position]
            if kind in ("quoted", "bracketed"):
                hidden = (QUOTED if kind == "quoted" else BRACKETED) * len(part)
            else:
                part = hidden = re.sub(r"[^\n]", " ", part)
            text += source[done:start], part
            outline += source[done:start], hidden
            done = position
        return "".join(text) + source[done:], "".join(outline) + source[done:]


def _comment_end(text: str, opening: str, position: int) -> int | None:
    """Give the offset after a comment, which may hold others if it is one of ISO 14977."""
    depth = 1
    for found in _CLOSERS[opening].finditer(text, position):
        depth += 1 if found[0] == opening else -1
        if not depth:
            return found.end()
    return None
