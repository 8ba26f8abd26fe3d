"""The terminals that stand for words which a grammar has not seen.

    phosphorylated      <unk:x:ted>   <unk:x:ed>   <unk:x:d>   <unk:x>   <unk>
    Pax6                <unk:Xxd>   <unk>

A word gets the first of its classes that the grammar has. Stored grammars rely on these names, so
any change to them needs a new version of the record.
"""

from collections.abc import Set
from functools import cache, lru_cache
from itertools import groupby

from gramlog.grammars.tree import TREEBANK_BRACKETS, bracket_safe

ANY_WORD = "<unk>"

_LONGEST_SUFFIX = 3
_SHORTEST_STEM = 2
_LONGEST_SHAPE = 3


def classes(word: str, scheme: str) -> list[str]:
    """List the word's classes, from the narrowest to the widest."""
    if scheme != "shape":
        return [ANY_WORD] if scheme == "single" else []
    kinds = _kinds(word)
    kind, letters = _shortened(kinds), len(kinds) - len(kinds.rstrip("x"))
    longest = min(_LONGEST_SUFFIX, len(word) - _SHORTEST_STEM, letters)
    by_suffix = [f"<unk:{kind}:{word[-length:]}>" for length in range(longest, 0, -1)]
    return [*by_suffix, f"<unk:{kind}>", ANY_WORD]


def terminal(word: str, known: Set[str], scheme: str) -> str:
    """A word that nothing in `known` stands for stays as it is."""
    if word in known:
        return word
    spellings = [bracket_safe(word), TREEBANK_BRACKETS.get(word, word)]
    if scheme == "shape" and word.istitle():
        spellings.append(word.lower())
    return next(filter(known.__contains__, spellings + classes(word, scheme)), word)


def shape(word: str) -> str:
    """Write X for capitals, x for other letters, d for digits, - for hyphens and . for the rest."""
    return _shortened(_kinds(word))


@lru_cache(10_000)
def _shortened(kinds: str) -> str:
    runs = "".join([kind for kind, _ in groupby(kinds)])
    return f"{runs[0]}+{runs[-1]}" if len(runs) > _LONGEST_SHAPE else runs


def _kinds(word: str) -> str:
    return "".join(map(_kind, word))


@cache
def _kind(character: str) -> str:
    if character.isalpha():
        return "X" if character.isupper() else "x"
    return "d" if character.isdigit() else "-" if character == "-" else "."
