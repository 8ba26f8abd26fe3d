"""Name the characters that come with text pasted from a paper, and pass for plain ones or none."""

import re
import unicodedata

_LOOKALIKES = {
    "'": "‘’‚‛′´ʼ‹›",
    '"': "“”„‟″«»",
    "-": "‐‑‒–—−",
    "->": "⟶⇒⟹➔➝➞⇾↦\uf0e0",  # Word turns --> into the last
    "|": "∣│¦｜",
    "ε": "ϵ𝜀𝜖",
    "::": "∷",
    ":": "∶：",
    "*": "∗",
    "/": "⁄∕",
    "\\": "∖",
    "(": "（",
    ")": "）",
    ",": "，",
}
_PLAIN = {char: plain for plain, chars in _LOOKALIKES.items() for char in chars}
_INVISIBLE = "\xad\u200b\u200e\u200f\u202a\u202b\u202c\u2060\ufeff"
_SPACES = "\xa0\u2007\u2009\u202f"
_SUSPECT = re.compile(f"[{''.join(_PLAIN)}{_INVISIBLE}{_SPACES}]")


def plain_form(symbol: str) -> str | None:
    """Give what a character looks like, if it is known to pass for something else."""
    return _PLAIN.get(symbol)


def has_invisible(text: str) -> bool:
    return any(char in _INVISIBLE for char in text)


def lookalike_hint(text: str) -> str:
    """Give the end of a message that names the first such character, or nothing."""
    found = _SUSPECT.findall(text)
    if not found:
        return ""
    char = min(found, key=_SPACES.__contains__)  # most readers take any space
    name = f"U+{ord(char):04X} {unicodedata.name(char, '').lower()}".strip()
    if char in _PLAIN:
        return f"; {char} ({name}) is not {_PLAIN[char]}"
    return f"; there is an invisible {name}"
