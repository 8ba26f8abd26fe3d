"""The terminals that stand for words which a grammar has not seen.

    phosphorylated      <unk:x:ted>   <unk:x:ed>   <unk:x:d>   <unk:x>   <unk>
    Pax6                <unk:Xxd>   <unk>

A word gets the first of its classes that the grammar has. Stored grammars rely on these names, so
any change to them needs a new version of the record.
"""

from collections.abc import Set
from itertools import groupby

from gramlog.grammars.tree import bracket_safe

ANY_WORD = "<unk>"

_LONGEST_SUFFIX = 3
_SHORTEST_STEM = 2
_LONGEST_SHAPE = 3
_BRACKETS = {"[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"}


def classes(word: str, scheme: str) -> list[str]:
    """List the word's classes, from the narrowest to the widest."""
    if scheme != "shape":
        return [ANY_WORD] if scheme == "single" else []
    kind = shape(word)
    longest = min(_LONGEST_SUFFIX, len(word) - _SHORTEST_STEM)
    suffixes = (word[-length:] for length in range(longest, 0, -1))
    by_suffix = [f"<unk:{kind}:{suffix}>" for suffix in suffixes if shape(suffix) == "x"]
    return [*by_suffix, f"<unk:{kind}>", ANY_WORD]


def terminal(word: str, known: Set[str], scheme: str) -> str:
    """A word that nothing in `known` stands for stays as it is."""
    if word in known:
        return word
    spellings = [bracket_safe(word), _BRACKETS.get(word, word)]
    if scheme == "shape" and word.istitle():
        spellings.append(word.lower())
    return next((each for each in (*spellings, *classes(word, scheme)) if each in known), word)


def shape(word: str) -> str:
    """Write X for capitals, x for other letters, d for digits, - for hyphens and . for the rest."""
    kinds = [kind for kind, _ in groupby(map(_kind, word))]
    if len(kinds) > _LONGEST_SHAPE:
        kinds = [kinds[0], "+", kinds[-1]]
    return "".join(kinds)


def _kind(character: str) -> str:
    if character.isalpha():
        return "X" if character.isupper() else "x"
    return "d" if character.isdigit() else "-" if character == "-" else "."
