"""Letters of phonetic text that pass for each other, though no rule for one fits the other."""

import unicodedata
from collections.abc import Container

_GROUPS = (
    "g\u0261",
    ":\u02d0\u2236\ua789",  # the length mark
    "'\u2019\u02bc",  # the mark of an ejective
    "'\u02c8",  # the stress mark
    "\u0259\u01dd\u04d9",  # schwa
    "\u025b\u03b5",  # open e and epsilon
    "\u0251\u03b1",
    "\u0263\u03b3",
    "\u0278\u03c6\u03d5",
    "\u03b2\ua7b5\u00df",
    "\u03b8\u03d1",
    "\u03c7\uab53",
    "\u00f0\u2202",
    "\u0283\u222b",
    "\u0292\u04e1",
    "\u0294\u0241\u0242",
    "\u0361\u035c",  # a tie bar above, and below
    *map("".join, zip("aceijopsxy", "асеіјорѕху", strict=True)),  # Latin and Cyrillic
    "o\u03bf",
)


def lookalike(char: str, known: Container[str]) -> str | None:
    """Find another character that passes for this one."""
    alike = (other for group in _GROUPS if char in group for other in group)
    return next((other for other in alike if other != char and other in known), None)


def strangers(known: Container[str]) -> dict[str, str]:
    """Give each character that is not known, but passes for one that is."""
    pairs = ((char, lookalike(char, known)) for group in _GROUPS for char in group)
    return {char: other for char, other in pairs if other and char not in known}


def named(char: str) -> str:
    return f"{char} (U+{ord(char):04X} {unicodedata.name(char).lower()})"
