"""Tell BNF and EBNF by their content. A .cfg file may have `::=` for its arrow too."""

import re

from gramlog.base.errors import Source
from gramlog.grammars.bnf.layout import BRACKETED, QUOTED, BnfLayout

_GLANCE = 20_000  # characters in which a first rule must show, so that other files are spared
_SIGN = re.compile(
    r"""(?m)::=|^[\w<> -]{1,200}?\s*:?=\s|;\s*$|^\s*<\w.*>\s*(?:-?->|→)|^\w+:\s.*['"]"""
)
_WEIGHT = re.compile(r"\s\[(?!0\d|\d-\d\])([-+*/^().\w ]+)\]\s*$")
_LOOSE_WEIGHT = re.compile(r"[^\s|] +\(?[01]?\.\d+\)?\s*$")
_OPTIONAL_PART = re.compile(r"(?<!\S)\([^\s|()]+\)(?![*+?])")
_ONLY_EBNF = re.compile(
    r"[\[\x02]|[\w)}\x01][*+?]|\{(?!\s)[^|{}]*\}|\((?!\s)[^()]*\|"
    r"|#x[0-9a-fA-F]|\n\s*[^\s|]|[\x01)] *\.\."
)


def recognises(source: Source) -> bool:
    if not _SIGN.search(source.text, 0, _GLANCE):
        return False
    layout = BnfLayout(source)
    if layout.starts and not (layout.is_angled or layout.operator == "=" or "%%" in layout.text):
        return False  # many notations have %start
    return bool(layout.definitions) and not is_cfg(layout) and _looks_like_bnf(layout)


def _looks_like_bnf(layout: BnfLayout) -> bool:
    sides = [layout.right_side(each) for each in layout.definitions]
    if layout.is_angled:
        return (
            layout.operator not in ("->", "-->", "→")
            or any(re.search(r"><|<\w[^<>|]* [^<>|]*\w>|[{\[\x02]", side) for side in sides)
            or layout.has_spaced_heads
        )
    if layout.preamble.count("\n") > 3 + layout.preamble.count("\n\n") and layout.preamble.strip():
        return False
    if layout.operator == ":":  # `name: (S a)` is a tree of a TAG, and `head :- body` is Prolog
        openings = [side.lstrip()[:1] for side in sides]
        is_other = "-" in openings or 2 * openings.count("(") > len(sides)
        has_choices = layout.has_quotes and "|" in layout.outline
        return has_choices and not is_other and not layout.preamble.strip()
    if layout.operator in ("=", ":="):
        return not layout.preamble.strip() and (layout.is_terminated or QUOTED in layout.outline)
    if layout.operator != "::=" or not all(side[:1] in f" \t\n{QUOTED}([" for side in sides):
        return False  # `the::=N D` is an entry of a minimalist lexicon
    whole = " | ".join(side.rstrip() for side in sides)
    known = re.compile(r"(?<!\S)#.*|% *start .*|\s" + "|//.*" * (not layout.has_quotes))  # to .cfg
    has_comments = known.sub("", layout.source.text) != known.sub("", layout.text)
    if has_comments or layout.is_terminated or layout.has_spaced_heads:
        return True
    if BRACKETED in whole:
        return True
    if _OPTIONAL_PART.search(whole) or "\\\n" in whole:
        return False
    has_signs = layout.has_quotes and re.search(r"[({]\s|[{;]|\s[-*+?]", whole)
    return bool(_ONLY_EBNF.search(whole) or (has_signs and not re.search(r"\{\S[^{}]*\|", whole)))


def is_cfg(layout: BnfLayout) -> bool:
    """Tell a file in the notation of .cfg, by its arrows together with directives or weights."""
    if layout.operator not in ("::=", "->", "-->", "→"):
        return False
    if layout.starts and "%%" not in layout.text and not _is_bnf_despite_start(layout):
        return True
    if layout.operator == "::=" and re.search(r"^\w+\s*(?:-?->|→)", layout.outline, re.MULTILINE):
        return True
    weights = [_WEIGHT.search(layout.text, each.start, each.end) for each in layout.definitions]
    if not weights:
        return False
    if all(_LOOSE_WEIGHT.search(layout.right_side(each)) for each in layout.definitions):
        return True
    if any(each and re.fullmatch(r"\d*\.\d+|\d+/\d+", each[1]) for each in weights):
        return True
    return all(
        each and layout.heads.isdisjoint(re.findall(r"[\w-]+", each[1])) for each in weights
    ) and any(
        each and (layout.starts or re.fullmatch(r"\d|1 ?- ?[a-z]\w*", each[1])) for each in weights
    )


def _is_bnf_despite_start(layout: BnfLayout) -> bool:
    has_other_directive = re.search(r"(?m)^[^\S\n]*%(?!empty)\w", layout.text)
    return layout.operator == "::=" and not has_other_directive and _looks_like_bnf(layout)
