"""Find the unquoted symbols that are notation, and neither words nor labels.

Adj*      ∅      the ; that ends every rule      aSb, where each letter is a word
"""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import pairwise

from gramlog.grammars.cfg.groups import replaced
from gramlog.grammars.cfg.statements import Alternative, Group, Part, Statements
from gramlog.grammars.notation.empty import is_empty_sign
from gramlog.grammars.notation.spelling import is_quoted, read_label

_REPEATED = re.compile(r"(.*[^\\*+?∗⁺^])\^?([*+?∗⁺])")
_OPERATORS = {"∗": "*", "⁺": "+"}
_GREEK = re.compile("[α-ωΑ-Ω]")
_LETTER_LABEL = re.compile(r"[^\W\d_a-z](?:['′’]*|_?[0-9₀-₉]+)")
_LONGEST_JOINED = 200


def drop_terminators(statements: Statements) -> None:
    """Take away a semicolon or full stop, if that is how every rule ends."""
    alternatives, lines = statements.alternatives, statements.source.lines
    heads = {each.head for each in alternatives}
    finals = [
        each.parts
        for each, following in pairwise(alternatives)
        if following.line != each.line and not lines[following.line - 1].lstrip().startswith("|")
    ]
    finals.append(alternatives[-1].parts)
    ends = [parts[-1] for parts in finals if parts and isinstance(parts[-1], str)]
    if (
        len(heads) < 2  # Title -> Mr. and Title -> Dr. have no terminator
        or len(ends) < len(finals)
        or {end[-1] for end in ends} not in ({";"}, {"."})
    ):
        return
    if any(read_label(end) in heads or end[-2:-1] in ("\\", ".") for end in ends):
        return
    mark, symbols = ends[0][-1], (part for each in alternatives for part in each.parts)
    if ["."] in finals or sum(isinstance(s, str) and s[-1] == mark for s in symbols) > len(ends):
        return  # it is a word, as in Stop -> .
    for parts, end in zip(finals, ends, strict=True):
        parts[-1:] = [end[:-1]] if end[:-1] not in ("", "ε") else []


def read_notation(
    statements: Statements, undefined: Mapping[str, Alternative], is_bare: bool, letters: bool
) -> bool:
    """Rewrite the alternatives, and tell whether any has changed."""
    alternatives = statements.alternatives
    heads = {each.head for each in alternatives}
    empty = set(filter(is_empty_sign, undefined))
    greek = [symbol for symbol in undefined if _GREEK.match(symbol) and symbol not in empty]
    if greek in (["λ"], ["Λ"]) and all(
        len(each.parts) == 1 for each in alternatives if greek[0] in each.parts
    ):
        empty.update(greek)  # among other symbols it is the λ of a formula
    changes: dict[str, list[str]] = {symbol: [] for symbol in empty}
    repeated = {s: found for s in undefined if (found := _repeated(s, heads, is_bare))}
    if repeated and is_bare:  # the file uses operators, so the ? of `please?` is one too
        asked = [s for s, each in undefined.items() if s[-1] == "?" and len(each.parts) > 1]
        repeated |= {symbol: (symbol[:-1], "?") for symbol in asked if symbol[:-1].isalnum()}
    if letters:
        changes |= {
            s: each
            for s, each in joined_symbols(statements, undefined, True).items()
            if s not in repeated
        }
    if not changes and not repeated:
        return False
    line = 0

    def change(symbol: str) -> list[Part]:
        if symbol not in repeated:
            return [*changes.get(symbol, [symbol])]
        base, operator = repeated[symbol]
        return [Group("", [[base]], statements.place(symbol, line), operator)]

    for index, alternative in enumerate(alternatives):
        line = alternative.line
        alternatives[index] = alternative._replace(parts=replaced(alternative.parts, change))
    return True


def _repeated(symbol: str, heads: set[str], is_bare: bool) -> tuple[str, str] | None:
    """Split `Adj*`. `why?`, `A+` and `C++` may be words, so they stay whole."""
    found = _REPEATED.fullmatch(symbol)
    if not found or is_quoted(found[1]):
        return None
    base, operator = found[1], _OPERATORS.get(found[2], found[2])
    is_word = (
        is_bare and base.isalnum() and (operator == "*" or (operator == "+" and base.islower()))
    )
    return (base, operator) if read_label(base) in heads or is_word else None


def joined_symbols(
    statements: Statements, undefined: Collection[str], letters: bool
) -> Mapping[str, list[str]]:
    """Find the symbols that are labels and letters run together, such as `aSb`, and split them."""
    heads = {each.head for each in statements.alternatives}
    heads = {head for head in heads if head != head.lower()}
    suspects = [
        s for s in undefined if not s.islower() and len(s) < _LONGEST_JOINED and "\\" not in s
    ]
    if not heads or not suspects:
        return {}
    has_spaces = any(len(each.parts) > 1 for each in statements.alternatives)
    is_terse = all(map(_LETTER_LABEL.fullmatch, heads)) and (letters or not has_spaces)
    lengths = defaultdict[str, set[int]](set)  # by first letter
    for head in heads:
        lengths[head[0]].add(len(head))
    joined = {}
    for symbol in suspects:
        pieces, at = [], 0
        while at < len(symbol):
            starts = (symbol[at : at + length] for length in lengths[symbol[at]])
            pieces.append(max(heads.intersection(starts), key=len, default=symbol[at]))
            at += len(pieces[-1])
        shape = "".join(
            "L" if s in heads else "?" if s.isupper() else "w" if s.isalpha() else "."
            for s in pieces
        )
        # Sam, Vic's, iPhone and NP2 are not S, V, P or NP with something after it.
        is_name = re.fullmatch(r"L[w.]*|.*Lw{4}.*|.*\?.*|[L.]*\.", shape) is not None
        if "L" in shape and (not is_name or (is_terse and (letters or len(symbol) < 4))):
            joined[symbol] = pieces
    return joined
