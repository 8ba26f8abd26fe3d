"""How people spell the empty string, where it has no rule of its own."""

import re

from gramlog.base.typography import plain_form

DOUBTFUL_NAMES = frozenset({"epsilon", "eps", "lambda", "epsilón", "є", "€"})
"""In lower case. Each is seldom a word."""

DOUBTFUL_ENDS = frozenset({"e", "empty", "nil", "null", "none", "nothing", *"øɛλ∈_&$@^"})
"""In lower case. Each is often a word, but suspect where it ends a recursion: A -> a A | e."""

_SIGN = re.compile(r"[∅⌀]|\\(?:var)?epsilon|&epsilon;|%empty|<(?i:empty|eps|epsilon|ε|λ)>")


def is_empty_sign(symbol: str) -> bool:
    """Tell the spellings that mean nothing else."""
    return _SIGN.fullmatch(symbol) is not None or plain_form(symbol) == "ε"
