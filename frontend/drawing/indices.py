"""Tell the index of a label or a word from a name that only ends like one.

DP-1   NP-SBJ-1   NP=2   NP_i   t-1   *T*-1   him_{i/*j}   DP₁      but not COVID-19 or file_1
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple
from unicodedata import normalize

TRACE = re.compile(r"t|e|_+|\*|\*[A-Z]+\*")
CATEGORY = re.compile(
    r"(?:[A-Za-z]{0,7}P|[A-Z]{1,3}|S[A-Z]{3,4}|FRAG|v|Ad[jv]|Agr|Aux|Comp|Det|Infl|Neg|Spec)"
    r"['’′]*(?![^\W_])"
)

_INDEXED = re.compile(
    r"(.+?)(?:([-=])([0-9]{1,4}(?:=[0-9]{1,4})?)|(_)"
    r"([0-9]{1,2}|\*?[a-z](?:[,/]\*?[a-z])*|[ijk]{2,3})|_\{([^{}]+)\})"
)
_LOWERED = re.compile(r"(?<=[^\s₀-₉ᵢⱼₖ])[₀-₉ᵢⱼₖ]+$")
_SILENT = re.compile(rf"{TRACE.pattern}|PRO|pro|Op|OP|∅")


class Indexed(NamedTuple):
    name: str
    subscript: str  # a gapping index keeps its sign: =2


def _typed(name: str) -> str:
    """DP₁ is DP_{1}."""
    return _LOWERED.sub(lambda index: f"_{{{normalize('NFKC', index[0])}}}", name)


def indexed_names(names: Iterable[tuple[str, bool]]) -> dict[tuple[str, bool], Indexed]:
    """Split those of one tree's names that have an index. Each comes with whether it is a word."""
    found = {key: match for key in set(names) if (match := _INDEXED.fullmatch(_typed(key[0])))}
    split = {
        key: Indexed(match[1], "=" * (match[2] == "=") + (match[3] or match[5] or match[6]))
        for key, match in found.items()
    }
    bearers = defaultdict(set)
    for name, index in split.values():
        bearers[index].add(name)
    traced = {index for name, index in split.values() if TRACE.fullmatch(name)}

    def is_index(match: re.Match[str], name: str, index: str, is_word: bool) -> bool:
        if match[6] or (_SILENT.fullmatch(name) and not (match[2] and name == "e")):
            return True
        if match[4]:
            return not is_word or index.lstrip("*")[0] in "ijk" or len(bearers[index]) > 1
        return not is_word and (index in traced or CATEGORY.match(name) is not None)

    return {key: each for key, each in split.items() if is_index(found[key], *each, key[1])}
