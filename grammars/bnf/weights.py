"""Tell weights from character classes and optional parts, which have the same brackets.

list = 'x' [0.5] | 'x', {',', 'x'} [1/2];

A decimal or a fraction is a weight anywhere. `[1]` and `[p]` are weights only at the end of an
alternative, in a file that has other weights, or in which every rule ends so.
"""

import re

from gramlog.grammars.bnf.layout import QUOTED, BnfLayout
from gramlog.grammars.bnf.tokens import BnfToken

_FRACTION = r"(?:(?:0|[1-9]\d*)(?:\.\d+(?:[eE][-+]?\d+)?|[eE]-\d+| ?/ ?\d+)|0,\d\d?|\.\d{1,3})"
_WEIGHT = re.compile(
    rf"\[ *(?:(?P<fraction>{_FRACTION}) *\](?![*+?])"
    r"|(?P<whole>0|[1-9]\d*|(?:1 ?- ?)?[a-z]) *\](?=\s*(?:\||[;.]?\s*\Z)))"
)


def take_weights(layout: BnfLayout) -> list[list[BnfToken]]:
    """List the weights of each definition, and leave spaces for them in the layout."""
    found = [
        [
            match
            for match in _WEIGHT.finditer(layout.text, each.start, each.end)
            if layout.outline[match.start()] != QUOTED and match["whole"] not in layout.heads
        ]
        for each in layout.definitions
    ]
    has_fraction = any(match["fraction"] for own in found for match in own)
    if not has_fraction and not all(_ends_in_digit(layout, own) for own in found):
        return [[] for _ in found]
    layout.blank_out([match.span() for own in found for match in own])
    return [[BnfToken("weight", match[0][1:-1], *match.span()) for match in own] for own in found]


def _ends_in_digit(layout: BnfLayout, weights: list[re.Match[str]]) -> bool:
    """As in `a = 'x' [2];`, but not in `one = [1];` or `a = 'x' [12];`, which have classes."""
    if not weights or not re.fullmatch(r"\d|1 ?- ?[a-z]", (last := weights[-1])["whole"]):
        return False
    before = layout.outline[last.pos : last.start()].rstrip()
    return before[-1:] not in "|," and "|" not in layout.outline[last.end() : last.endpos]
