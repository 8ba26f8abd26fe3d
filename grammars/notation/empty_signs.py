"""The signs that people write for the empty string, where a word needs no quotes."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from gramlog.base.errors import GramlogWarning, Source
from gramlog.grammars.notation.faults import with_count

if TYPE_CHECKING:
    from lark import Token

_SPELT_OUT = r"\epsilon \varepsilon \emptyset &epsilon; <eps> <epsilon> <empty>"
EMPTY_SIGNS = frozenset({*"εϵ∅⌀", *_SPELT_OUT.split()})
DOUBTFUL_SIGNS = frozenset({"λ", "Λ", "Ø", "ø", "ɛ", "eps", "epsilon", "Epsilon", "EMPTY"})
"""These are words in some language, or in formulas."""

ANY_SIGN = EMPTY_SIGNS | DOUBTFUL_SIGNS


def warn_of_signs(
    alone: Iterable["Token"], source: Source, advice: str | None = None
) -> list[GramlogWarning]:
    """Take the words that stand alone where the empty string might, as they are written.

    A notation that reads no sign at all as empty gives its own advice.
    """
    signs = [token for token in alone if token in (ANY_SIGN if advice else DOUBTFUL_SIGNS)]
    if not signs:
        return []
    advice = advice or "write ε for that"
    message = f"{signs[0]} is read as a word, not as the empty string: {advice}; quote a word"
    return [GramlogWarning(with_count(message, len(signs)), source.at_token(signs[0]))]
