"""Measure labels, and keep them text in each format."""

import re
import unicodedata
from html import escape

from gramlog.base.latex import LATEX_ESCAPES

FONT_SIZE = 14

# Controls, marks that override the direction of text, and what XML cannot hold.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LEFT_TO_RIGHT = "\u200e"

# Widths in em. Each is at least that in the common sans-serif fonts, of which DejaVu is the widest.
_WIDTHS = {
    char: width
    for width, chars in (
        (0.34, " ',.:;IJijl/\\|"),
        (0.42, '!()-[]frt"'),
        (0.56, "*?cksz_`"),
        (0.79, "ABCDEFGHKLNOPQRSTUVXYZ&"),
        (0.85, "#+<=>^~w"),
        (0.95, "жмфшщыюљњφψω"),
        (1.02, "%@MWmæœ"),
        (1.1, "ÆŒЖШЩЮЉЊ"),
    )
    for char in chars
}
_USUAL_WIDTH = 0.64


def visible(text: str) -> str:
    """Spell out the characters that would disturb a picture, as Python does: \\x1b."""
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def pixels(text: str) -> int:
    """Bound the width of visible text in an SVG, whose font only the viewer knows."""
    return round(FONT_SIZE * sum(_WIDTHS.get(char) or _ems(char) for char in text))


def _ems(char: str) -> float:
    if char.isascii():
        return _USUAL_WIDTH
    category = unicodedata.category(char)
    if category in ("Mn", "Me", "Cf"):
        return 0
    if unicodedata.east_asian_width(char) in "WF":
        return 1.3 if category == "So" else 1.05
    if char < "\u0590":  # Latin, Greek, Cyrillic and Armenian
        base = _WIDTHS.get(unicodedata.normalize("NFD", char)[0])
        return base or (0.9 if char.isupper() else 0.72)
    return 0.75 if char < "\u0900" else 1.1


def is_right_to_left(text: str) -> bool:
    directions = map(unicodedata.bidirectional, text)
    return not text.isascii() and any(each in ("R", "AL", "AN") for each in directions)


def for_terminal(text: str) -> str:
    """Keep a label from swapping places with its neighbours, or from combining with them."""
    text = visible(text)
    if text and unicodedata.category(text[0]) in ("Mn", "Me"):
        text = "◌" + text
    return f"{_LEFT_TO_RIGHT}{text}{_LEFT_TO_RIGHT}" if is_right_to_left(text) else text


def for_xml(text: str) -> str:
    return escape(visible(text), quote=False).replace('"', "&quot;")


def for_latex(text: str) -> str:
    escaped = "".join(LATEX_ESCAPES.get(char, char) for char in visible(text))
    return re.sub(r"([-',])(?=\1)", r"\1{}", escaped)  # or they would form ligatures


def for_dot(text: str) -> str:
    """Give a quoted string. Graphviz reads entities even there."""
    escaped = re.sub(r'["\\]', r"\\\g<0>", visible(text))
    return '"' + re.sub(r"&(?=#?\w+;)", "&amp;", escaped) + '"'
