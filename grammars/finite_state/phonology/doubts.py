"""Warn of what is read as plain segments, but which phonologists often mean otherwise.

Such a rule would never apply, or would write the wrong thing, and nothing else would tell.
"""

import re
from collections.abc import Iterator, Sequence

from gramlog.grammars.finite_state.lookalikes import lookalike, named
from gramlog.grammars.finite_state.phonology.lines import Line
from gramlog.grammars.finite_state.xfst.tokens import Token

_LIKE_EMPTY = "øϕφΦ"
_PROSODIC = "$σμω"
_LONGEST_SEARCHED = 1000
# Each is sought in a statement as it was written.
_SLIPS = {
    r"^(?:[a-z]\.|-)\s": "this is read as part of the rule; label a rule as in 1. or Voicing:",
    r"\.\.\.|…": "dots are read as segments; for any segments, write ?*",
    r"_.*\w(\.)$": 'this stop is read as a segment; if that is meant, write "."',
    r"\s(elsewhere|otherwise|except)\b": "this word is read as segments; order the rules instead",
    r"\s(between|before|after|when|word-|initially|finally)\b": (
        "this word is read as segments; write a context as in / V _ V or / _ #"
    ),
    r"_.*\s(or)\s": "this word is read as segments; write a choice as in {i, e}",
    r"_.*\s(\([a-z][a-z .-]{2,}\))$": "this is read as optional segments; a comment begins with !",
    r"[\w\]}]\s*(#)[^]}_,/]*_|_[^[{_,]*(#)\s*[\w[{]": (
        "# is the edge of the whole input, so nothing stands beyond it; between words, use +"
    ),
}


def warn_of_doubts(lines: Sequence[Line]) -> None:
    """A symbol that is in a class is plainly meant as a symbol."""
    _warn_of_lookalikes(lines)
    known = {token.text for line in lines if line.is_class for token in line.tokens}
    for line in (line for line in lines if not line.is_class):
        for token, doubt in _of_symbols(line.tokens):
            if token.text not in known:
                known.add(token.text)
                token.warn(f'{doubt}; for the segment, write "{token.text}"')
        starting = {token.offset - line.start.offset: token for token in line.tokens}
        for slip, doubt in _SLIPS.items():
            found = re.search(slip, line.start.text[:_LONGEST_SEARCHED])
            if found and (at := found.start(found.lastindex or 0)) in starting:  # not in quotes
                starting[at].warn(doubt)


def _warn_of_lookalikes(lines: Sequence[Line]) -> None:
    """Two that stand in one statement, as in g -> ɡ, are known to differ."""
    letters = [{char: t for t in line.tokens[::-1] for char in _letters(t)} for line in lines]
    seen: set[str] = set()
    for line, written in zip(lines, letters, strict=True):
        for char in sorted(written.keys() - seen):
            other = lookalike(char, seen)
            if other and not any(char in each and other in each for each in letters):
                written[char].warn(
                    f"{named(char)} is not the {named(other)} above; write one of them throughout"
                )
        seen.update(written)
        for token in line.tokens if line.is_class else ():
            if token.text == "ε":
                token.warn("ε is read as the empty string, also written ∅; the vowel is ɛ")


def _letters(token: Token) -> str:
    return {"symbol": token.text, "quoted": token.text[1:-1]}.get(token.kind, "")


def _of_symbols(tokens: Sequence[Token]) -> Iterator[tuple[Token, str]]:
    is_context = False
    for token in tokens:
        is_context = token.kind == "/" or (is_context and token.kind != "arrow")
        if token.text in _LIKE_EMPTY and not is_context:
            yield token, f"{token.text} is read as a segment, and the empty string is ∅ or 0"
        elif token.text in _PROSODIC and is_context:
            yield token, f"{token.text} must stand in the input, as no syllables are built"
