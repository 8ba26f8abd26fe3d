"""Mark up labels as the field prints them. SVG, LaTeX and DOT each spell these pieces.

DP-1               DP, and a subscript
V'                 V, and a prime
NP[NUM=sg,+WH]     NP, a new line, and a matrix of two rows
"""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from gramlog.drawing.indices import TRACE, Indexed


class Mark(Enum):
    PLAIN = auto()
    ITALIC = auto()
    SUBSCRIPT = auto()
    SUPERSCRIPT = auto()
    PRIME = auto()
    BOXED = auto()
    NEW_LINE = auto()
    OPEN = auto()  # a matrix, which is made of rows
    ROW = auto()  # its text is the feature, and the pieces after it are the value
    CLOSE = auto()


class Piece(NamedTuple):
    mark: Mark
    text: str = ""


_DEEPEST_MATRIX = 12

# Other scripts have no italics, and those of a phonetic letter may be another letter.
_HAS_ITALICS = re.compile("[ -\u024f\u02bb\u02bc\u0300-\u052f\u1e00-\u2027]*")
_LEVEL = re.compile(
    r"((?:[A-Z][A-Za-z]*|[a-z&])\*?)(?:(['’′]{1,3})|\^(0|min|max)|\^\{([^{}]+)\}|[⁰°º])"
)
_FEATURE = r"[^\s,=\[\]<>()]+?"
_TAG = r"(?:#([0-9]+)|\(([0-9]+)\))"
_STRUCTURE = re.compile(
    rf"(?:{_TAG})?([^\s,=\[\]<>()'\"]*)\[(?=\s*(?:[-+−±]\w|u[A-Zφ]|[^\W\d]+ ?:"
    rf"|{_FEATURE}\s*(?:=|->)|[\w ,]*, ?[-+]\w))"
)
_ROW = re.compile(rf"\s*({_FEATURE})\s*(?:(=|:|->)\s*|(?=[,\]]))")
_IN_VALUE = re.compile(r"""(?<!\w)'(?>(?:\\.|[^'\\])*)'|"[^"]*+"|[][(){},]""")
_LOGIC = {"\\": "λ", "all ": "∀", "exists ": "∃", "<->": "↔", "->": "→", "&": "∧", "|": "∨"}
_LOGIC |= {"!=": "≠", "-": "¬"}
_CONNECTIVE = re.compile(r"\\|\ball |\bexists |<?->|[&|]|!=|(?<!\w)-")


def word_pieces(words: Sequence[Indexed]) -> list[Piece]:
    pieces: list[Piece] = []
    for name, index in words:
        is_upright = name.startswith("*") or name == "PRO" or not _HAS_ITALICS.fullmatch(name)
        mark, text = Mark.PLAIN if is_upright else Mark.ITALIC, " " * bool(pieces) + name
        if pieces and pieces[-1].mark is mark:
            text = pieces.pop().text + text
        pieces += [Piece(mark, text), *_subscript(index)]
    return pieces


def label_pieces(name: str, index: str, has_little_v: bool) -> list[Piece]:
    """The features of a category stand under it, unless those of its slash would be mixed in."""
    matrices = _with_matrices(name)
    if matrices is None:
        return [*_category(name, has_little_v), *_subscript(index)]
    head, *rest, tail = matrices
    if _top_matrices(rest) > 1 or "/" in head.text or not head.text:
        return [*matrices, *_subscript(index)]
    heading = [*_category(head.text, has_little_v), tail, *_subscript(index)]
    return [*heading, Piece(Mark.NEW_LINE), *rest]


def _subscript(index: str) -> list[Piece]:
    return [Piece(Mark.SUBSCRIPT, index)] if index else []


def _category(name: str, has_little_v: bool) -> list[Piece]:
    after = []
    if level := _LEVEL.fullmatch(name):
        name, bars, raised = level[1], level[2], level[3] or level[4] or "0"
        after = [Piece(Mark.PRIME, "′" * len(bars)) if bars else Piece(Mark.SUPERSCRIPT, raised)]
    if has_little_v and name in ("v", "vP"):
        return [Piece(Mark.ITALIC, "v"), Piece(Mark.PLAIN, name[1:]), *after]
    is_trace = name.isalpha() and TRACE.fullmatch(name)
    return [Piece(Mark.ITALIC if is_trace else Mark.PLAIN, name), *after]


def _top_matrices(pieces: list[Piece]) -> int:
    depth = count = 0
    for mark, _ in pieces:
        count += mark is Mark.OPEN and not depth
        depth += (mark is Mark.OPEN) - (mark is Mark.CLOSE)
    return count


def _with_matrices(label: str) -> list[Piece] | None:
    """Give pieces that begin and end with plain text, or None if it is no feature structure."""
    if "[" not in label:
        return None
    pieces: list[Piece] = []
    at = depth = 0
    while True:
        if structure := _STRUCTURE.match(label, at):
            tag = structure[1] or structure[2]
            pieces += [Piece(Mark.BOXED, tag)] if tag else []
            pieces += [Piece(Mark.PLAIN, structure[3]), Piece(Mark.OPEN)]
            at, depth = structure.end(), depth + 1
        elif not depth:
            is_whole = pieces and pieces[0].mark is Mark.PLAIN and label[at : at + 1] in "/["
            return [*pieces, Piece(Mark.PLAIN, label[at:])] if is_whole else None
        else:
            end = _end_of_value(label, at)
            pieces.append(_value(label[at:end].strip()))
            if end == len(label):
                return None
            at = end + 1
            if label[end] == "]":
                pieces.append(Piece(Mark.CLOSE))
                depth -= 1
                continue
        if depth > _DEEPEST_MATRIX or not (row := _ROW.match(label, at)):
            return None
        pieces.append(Piece(Mark.ROW, re.sub("^-", "−", row[1])))
        at = row.end()
        if row[2] == "->" and (shared := re.compile(r"\(([0-9]+)\)").match(label, at)):
            pieces.append(Piece(Mark.BOXED, shared[1]))
            at = shared.end()


def _end_of_value(label: str, start: int) -> int:
    depth = 0
    for token in _IN_VALUE.finditer(label, start):
        if not depth and token[0] in ",]":
            return token.start()
        depth += (token[0] in "[({") - (token[0] in "])}")
    return len(label)


def _value(text: str) -> Piece:
    if re.fullmatch("#[0-9]+", text):
        return Piece(Mark.BOXED, text[1:])
    if re.fullmatch(r"'\w+'", text):  # as NLTK writes every atom
        return Piece(Mark.PLAIN, text[1:-1])
    if text.startswith("<") and text.endswith(">") and "," not in re.sub(r"\(.*\)", "", text):
        text = _CONNECTIVE.sub(lambda sign: _LOGIC[sign[0]], text[1:-1])
    return Piece(Mark.PLAIN, text)
