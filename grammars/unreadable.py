"""Say why a file cannot be read: it is in another tool's notation, or it has a title."""

import re
from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Source


class _Notation(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    signature: str  # what only that notation has
    advice: str


_AS_EBNF = "write each rule as name ::= ..., in a .ebnf file"
_NOTATIONS = (
    _Notation(
        "JSGF",
        (".jsgf",),
        r"^[^\S\n]*#JSGF\b|^[^\S\n]*public\s+<[\w.-]+>\s*=",
        f'leave out its heading, "public", tags and weights, and {_AS_EBNF}',
    ),
    _Notation(
        "ANTLR's notation",
        (".g4",),
        r"^[^\S\n]*(?:(?:lexer|parser)\s+)?grammar\s+\w+\s*;|^fragment\s+\w+\s*:",
        f"leave out its actions and lexer commands, and {_AS_EBNF}",
    ),
    _Notation(
        "yacc's notation",
        (".y", ".yy", ".mly"),
        r"^%%[^\S\n]*\n(?=(?:.*\n){0,50}?[^\S\n]*[\w.]+\s*:(?![-:=]))|^%(?:token|union)\b",
        f"take the rules between the lines %%, leave out their actions, and {_AS_EBNF}",
    ),
    _Notation(
        "nearley's notation",
        (".ne",),
        r"^@(?:builtin|lexer|include|preprocessor|\{%)|^[^#'\n]*(?:\{%\s.*%\}|[\w\"\])]:[*+?](?!\S))",
        "leave out its {% %} code and @ lines, write :* as *, and name the file .cfg",
    ),
    _Notation(
        "TatSu's notation",
        (".tatsu",),
        r"^@@\w+[^\S\n]*::",
        f"leave out its @@ lines, labels, cuts and lookaheads, and {_AS_EBNF}",
    ),
    _Notation(
        "ABNF",
        (".abnf",),
        r"^[^\S\n]*#ABNF\b|^[^\S\n]*[\w-]+[^\S\n]*=(?:/\s|(?:[^;\"'\n]|\"[^\"\n]*\")*?"
        r"(?:%x[0-9A-Fa-f]{2}|\s\d*\*\d*[A-Za-z(\"]|\"[^\S\n]+/[^\S\n]+\"))",
        f"turn / into | and *x into x*, and {_AS_EBNF}",
    ),
    _Notation(
        "the notation of Moses",
        (),
        r"^(?![^\S\n]*[#\[])[^|\n]+\|\|\|[^|\n]+\|\|\|[^\S\n]*[-0-9.]|^\[\w+\]\[\w+\][^|\n]*\|\|\|",
        "write each rule as Hiero does, [X] ||| le [X,1] ||| the [X,1] ||| 0.5, in a .scfg file",
    ),
)
_GLANCE = 50_000  # characters
_PROSE = re.compile(r"[^\W\d_][^|\[\]{}<>=→←⇒⟶∷\\]*|[-=*_]{3}.*|```\w*")


def refuse_other_notations(source: Source, by_suffix: bool = True) -> None:
    suffix = PurePath(source.name).suffix.lower()
    if suffix == ".brill" or source.text.startswith("%brill"):
        raise GramlogError(
            f"{source.name} is a Brill tagger and no grammar; it goes with gramlog tag or "
            "--through, and in Python with Tagger.load"
        )
    for notation in _NOTATIONS:
        found = re.compile(notation.signature, re.MULTILINE).search(source.text, 0, _GLANCE)
        if found or (by_suffix and suffix in notation.suffixes):
            line = source.at_offset(found.end() - 1).line if found else 1
            message = f"this file is in {notation.name}, which gramlog does not read"
            raise GramlogError(f"{message}: {notation.advice}", source.at(line))


def blame_title(
    error: GramlogError,
    source: Source,
    read: Callable[[Source], object],
    comment_sign: Callable[[Source], str],
) -> None:
    """Raise a better error if the file begins with prose, and reads further without it."""
    if not (titled := _without_title(source)):
        return
    line, rest = titled
    try:
        read(rest)
    except GramlogError as later:
        if error.line != line or (later.line, later.message) == (line, error.message):
            return
    sign = comment_sign(rest)
    advice = f'is a title or a comment, begin it with "{sign}"'
    if error.line != line:
        raise GramlogError(f"this line is no rule; if it {advice}", source.at(line)) from None
    if sign not in error.message:
        raise GramlogError(f"{error.message}; if this line {advice}", error.place) from None


def _without_title(source: Source) -> tuple[int, Source] | None:
    """If the file begins with prose, give its line, and the file without those lines."""
    lines, first = list(source.lines), 0
    for index, line in enumerate(lines):
        if not line.strip() or line.lstrip()[0] in "#%":
            continue
        if not _PROSE.fullmatch(line.strip()) or re.search(
            r"::|:-|:\s*\(\S+\s" + "|[(:]" * bool(first), line
        ):
            return (first, Source(source.name, "\n".join(lines))) if first else None
        lines[index], first = "", first or index + 1
    return None
