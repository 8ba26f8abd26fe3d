"""Measure labels, and keep them text in each format."""

import re
import unicodedata
from html import escape

from gramlog.base.latex import LATEX_ESCAPES

FONT_SIZE = 16

# Controls, marks that override the direction of text, and what XML cannot hold.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LEFT_TO_RIGHT = "\u200e"

# Widths in em, about those of the widest among Times, Libertinus and Latin Modern.
_WIDTHS = {
    char: width
    for width, chars in (
        (0.3, " ',.:;ijl|![]′"),
        (0.39, "()-ftrsI"),
        (0.47, '"?cez'),
        (0.56, "bdhknpquJS"),
        (0.64, "BEFLPZ"),
        (0.74, "ACDGHKNOQRTUVXY&+<=>w−"),
        (0.85, "#%@mæœφψω"),
        (0.95, "жмфшщыюљњ"),
        (1.03, "MWÆŒ"),
        (1.15, "ЖШЩЮЉЊ"),
    )
    for char in chars
}
_USUAL_WIDTH = 0.52

_GREEK = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi _ pi rho"
_GREEK += " varsigma sigma tau upsilon varphi chi psi omega"
LATEX_SYMBOLS = {chr(code): name for code, name in enumerate(_GREEK.split(), 945) if name != "_"}
LATEX_SYMBOLS |= {"∀": "forall", "∃": "exists", "∧": "wedge", "∨": "vee", "¬": "neg", "≠": "neq"}
LATEX_SYMBOLS |= {"→": "rightarrow", "↔": "leftrightarrow", "∅": "emptyset", "±": "pm", "√": "surd"}
LATEX_SYMBOLS |= {"⟨": "langle", "⟩": "rangle", "↓": "downarrow", "Σ": "Sigma", "Δ": "Delta"}
_ESCAPES = {char: rf"\ensuremath{{\{name}}}" for char, name in LATEX_SYMBOLS.items()}
_ESCAPES |= LATEX_ESCAPES | {"−": r"\ensuremath{-}"}
_GREEK_WORD_OR_CHARACTER = re.compile("[\u0370-\u03ff\u1f00-\u1fff]{2,}|.")


def visible(text: str) -> str:
    """Spell out the characters that would disturb a picture, as Python does: \\x1b."""
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def pixels(text: str, size: int = FONT_SIZE) -> int:
    """Estimate the width of visible text in an SVG, whose font only the viewer knows."""
    return round(size * sum(_WIDTHS.get(char) or _ems(char) for char in text))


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
        return base or (0.9 if char.isupper() else 0.62)
    return 0.7 if char < "\u0900" or category[0] in "SP" else 1.0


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
    """A Greek letter by itself is a symbol, which pdfLaTeX can set too."""
    parts = _GREEK_WORD_OR_CHARACTER.findall(visible(text))
    escaped = "".join(_ESCAPES.get(part, part) for part in parts)
    escaped = re.sub("([A-Za-z])\u0304", r"\\={\1}", escaped)  # the bar of V̄
    return re.sub(r"([-',])(?=\1)", r"\1{}", escaped)  # or they would form ligatures


def for_dot(text: str) -> str:
    """Give a quoted string. Graphviz reads entities even there."""
    escaped = re.sub(r'["\\]', r"\\\g<0>", visible(text))
    return '"' + re.sub(r"&(?=#?\w+;)", "&amp;", escaped) + '"'
