"""How people spell the empty string. A sign that has rules of its own is a label."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from gramlog.base.errors import GramlogWarning, Source
from gramlog.base.typography import plain_form
from gramlog.base.wording import with_count

if TYPE_CHECKING:
    from lark import Token

_SPELT_OUT = r"\epsilon \varepsilon \emptyset &epsilon; <eps> <epsilon> <empty> <ε> <λ>"
EMPTY_SIGNS = frozenset({*"εϵ∅⌀", *_SPELT_OUT.split()})
DOUBTFUL_SIGNS = frozenset({"λ", "Λ", "Ø", "ø", "ɛ", "eps", "epsilon", "Epsilon", "EMPTY"})
"""These are words in some language, or in formulas."""

ANY_SIGN = EMPTY_SIGNS | DOUBTFUL_SIGNS

DOUBTFUL_NAMES = frozenset({"epsilon", "eps", "lambda", "epsilón", "є", "€"})
"""In lower case. Each is seldom a word."""

DOUBTFUL_ENDS = frozenset({"e", "empty", "nil", "null", "none", "nothing", *"øɛλ∈_&$@^"})
"""In lower case. Each is often a word, but suspect where it ends a recursion: A -> a A | e."""

DOUBTFUL_HEADS = frozenset("e0")
"""Each is often a word, but suspect where it heads the sentence in a lexicon: e :: =T C."""


def is_empty_sign(symbol: str) -> bool:
    """Tell whether the symbol can mean nothing but the empty string."""
    sign = symbol.lower() if symbol.startswith("<") else symbol
    return sign in EMPTY_SIGNS or sign == "%empty" or plain_form(sign) == "ε"


def warn_of_signs(
    alone: Iterable["Token"], source: Source, advice: str | None = None
) -> list[GramlogWarning]:
    """Warn of a word such as λ that stands alone, where the empty string may be meant.

    A notation that reads no sign at all as empty gives its own advice.
    """
    signs = [token for token in alone if token in (ANY_SIGN if advice else DOUBTFUL_SIGNS)]
    return [sign_warning(signs[0], source, advice, len(signs))] if signs else []


def sign_warning(
    sign: "Token", source: Source, advice: str | None = None, count: int = 1
) -> GramlogWarning:
    advice = advice or "write ε for that"
    message = f"{sign} is read as a word, not as the empty string: {advice}; quote a word"
    return GramlogWarning(with_count(message, count), source.at_token(sign))
