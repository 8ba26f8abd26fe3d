"""Sets of characters, as sorted ranges of code points that neither touch nor overlap.

[a-cx]      ((97, 99), (120, 120))
"""

import re
import sys
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable

from gramlog.grammars.notation.regular import Choice, Regular, Word
from gramlog.grammars.notation.terminals import character_class

Characters = tuple[tuple[int, int], ...]

ESCAPE = r"\\(?:x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4}|[nrtfvb0]|\W)"
CODE_POINT = r"#x[0-9a-fA-F]+"

_LISTED = 128  # a set of no more characters is a choice of words, which can be generated
_CONTROLS = dict(zip("nrtfvb0", "\n\r\t\f\v\b\0", strict=True))
_SHORTHANDS = {r"\d": "0-9", r"\w": "0-9A-Za-z_", r"\s": r" \t\n\r\f\v"}


def character(spelling: str) -> str:
    """Read `a`, `#x61` or `\\x61`. Raise ValueError if there is no such character."""
    if len(spelling) == 1:
        return spelling
    if len(spelling) == 2:
        return _CONTROLS.get(spelling[1], spelling[1])
    if (code := int(spelling[2:], 16)) > sys.maxunicode:
        raise ValueError(f"{spelling[:20]} is beyond the last character, #x10FFFF")
    return chr(code)


def read_class(inside: str, escapes: bool) -> Characters:
    """Read what stands between the square brackets. Raise ValueError if it is malformed."""
    if escapes:
        inside = re.sub(r"\\.", lambda found: _SHORTHANDS.get(found[0], found[0]), inside)
        if odd := re.search(r"\\[^\W]", re.sub(ESCAPE, "", inside)):
            raise ValueError(f"{odd[0]} is not read in a character class; list the characters")
    one = f"{CODE_POINT}|{ESCAPE}|." if escapes else f"{CODE_POINT}|."
    is_negated = inside.startswith("^") and len(inside) > 1
    ranges = [
        span(character(first), character(last or first))
        for first, last in re.findall(f"({one})(?:-({one}))?", inside[is_negated:])
    ]
    return _complement(union(ranges)) if is_negated else union(ranges)


def span(first: str, last: str) -> tuple[int, int]:
    if first > last:
        raise ValueError(f"the range from {first!r} to {last!r} runs backwards")
    return ord(first), ord(last)


def union(ranges: Iterable[tuple[int, int]]) -> Characters:
    merged: list[tuple[int, int]] = []
    for first, last in sorted(ranges):
        if merged and first <= merged[-1][1] + 1:
            merged[-1] = merged[-1][0], max(last, merged[-1][1])
        else:
            merged.append((first, last))
    return tuple(merged)


def _complement(characters: Characters) -> Characters:
    firsts = [0, *(last + 1 for _, last in characters)]
    lasts = [*(first - 1 for first, _ in characters), sys.maxunicode]
    return tuple((first, last) for first, last in zip(firsts, lasts, strict=True) if first <= last)


def disjoint_parts(sets: Iterable[Characters]) -> dict[Characters, list[Characters]]:
    """Cut each set into parts, so that any two parts are the same or share no character."""
    parts: dict[Characters, list[Characters]] = {each: [] for each in sets}
    given = list(parts)
    cuts = sorted({cut for each in given for first, last in each for cut in (first, last + 1)})
    owners = defaultdict(list)
    for number, each in enumerate(given):
        for first, last in each:
            for piece in range(bisect_left(cuts, first), bisect_left(cuts, last + 1)):
                owners[piece].append(number)
    alike = defaultdict(list)
    for piece in sorted(owners):
        alike[tuple(owners[piece])].append((cuts[piece], cuts[piece + 1] - 1))
    for numbers, ranges in alike.items():
        part = union(ranges)
        for number in numbers:
            parts[given[number]].append(part)
    return parts


def as_terminals(characters: Characters) -> Regular:
    if sum(last - first + 1 for first, last in characters) <= _LISTED:
        codes = (code for first, last in characters for code in range(first, last + 1))
        words = tuple(Word(chr(code)) for code in codes if not 0xD800 <= code <= 0xDFFF)
        if words:
            return Choice(words) if len(words) > 1 else words[0]
    is_negated = characters[-1][1] == sys.maxunicode and bool(_complement(characters))
    ranges = _complement(characters) if is_negated else characters
    return Word(character_class([(chr(a), chr(b)) for a, b in ranges], is_negated, None))
