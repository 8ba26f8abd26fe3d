"""evalb's parameter files: a keyword and its value on each line.

DELETE_LABEL ,
EQ_LABEL ADVP PRT
"""

import re
from collections import defaultdict
from dataclasses import dataclass

from gramlog.base.errors import GramlogError, Source, did_you_mean, warn
from gramlog.grammars.tree import bracket_safe
from gramlog.learning.treebanks.nodes import ROOT_LABELS

Pairs = frozenset[tuple[str, str]]


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The defaults are those that evalb has before it reads a file."""

    max_errors: int = 11  # evalb lets one more pass than its MAX_ERROR, which is 10
    cutoff: int = 40
    labelled: bool = True
    discontinuous_only: bool = False
    deleted: frozenset[str] = frozenset()  # tags go with their words, and phrases leave theirs
    deleted_words: frozenset[str] = frozenset()
    deleted_for_length: frozenset[str] = frozenset()
    quotes: frozenset[str] = frozenset()
    equal_labels: Pairs = frozenset()  # each in both orders
    equal_words: Pairs = frozenset()
    by_gold_tags: bool = False  # the gold tree alone says what is deleted, by tag or by word


STANDARD = Parameters(
    deleted=ROOT_LABELS | {"-NONE-", ",", ":", "``", "''", ".", "$,", "$.", "$[", "$-LRB-"},
    deleted_for_length=frozenset({"-NONE-"}),
    equal_labels=frozenset({("ADVP", "PRT"), ("PRT", "ADVP")}),
    by_gold_tags=True,
)
"""Collins's parameters, with the roots and punctuation of more treebanks.

Unlike evalb, they do not score an unlabelled root.
"""

_NUMBERS = ("DEBUG", "MAX_ERROR", "CUTOFF_LEN", "LABELED", "DISC_ONLY")
_NAMES = ("DELETE_LABEL", "DELETE_WORD", "DELETE_LABEL_FOR_LENGTH", "QUOTE_LABEL")
_PAIRS = ("EQ_LABEL", "EQ_WORD")
_NUMBER = re.compile(r"[0-9]{1,18}(?=\s|#|$)")


def read_parameters(source: Source) -> Parameters:
    numbers: dict[str, int] = {}
    names: dict[str, set[str]] = defaultdict(set)
    pairs: dict[str, set[tuple[str, str]]] = defaultdict(set)
    unknown = []
    for line, text in enumerate(source.lines, 1):
        keyword, *values = text.split() or ["#"]
        if keyword in _NUMBERS:
            if not (number := _NUMBER.match(" ".join(values))):
                raise GramlogError(f"{keyword} takes a whole number", source.at(line))
            numbers[keyword] = int(number[0])
        elif keyword in _NAMES:
            if len(values) > 1:
                raise GramlogError(f"{keyword} takes one value on each line", source.at(line))
            names[keyword] |= {"".join(values), bracket_safe("".join(values))}
        elif keyword in _PAIRS:
            if len(values) != 2:
                raise GramlogError(f"{keyword} takes two values", source.at(line))
            pairs[keyword] |= {(values[0], values[1]), (values[1], values[0])}
        elif not keyword.startswith("#"):
            unknown.append((keyword, source.at(line)))
    if unknown and not (numbers or names or pairs):
        raise GramlogError("this is not a parameter file of evalb's", unknown[0][1])
    if not (numbers or names or pairs):
        warn(f"{source.name} sets no parameter")
    for keyword, place in unknown:
        hint = did_you_mean(keyword, _NUMBERS + _NAMES + _PAIRS)
        message = f"the keyword {keyword} is unknown, and is ignored{hint}"
        warn(message, place)
    return Parameters(
        max_errors=numbers["MAX_ERROR"] + 1 if "MAX_ERROR" in numbers else Parameters.max_errors,
        cutoff=numbers.get("CUTOFF_LEN", Parameters.cutoff),
        labelled=bool(numbers.get("LABELED", 1)),
        discontinuous_only=bool(numbers.get("DISC_ONLY", 0)),
        deleted=frozenset(names["DELETE_LABEL"]),
        deleted_words=frozenset(names["DELETE_WORD"]),
        deleted_for_length=frozenset(names["DELETE_LABEL_FOR_LENGTH"]),
        quotes=frozenset(names["QUOTE_LABEL"]),
        equal_labels=frozenset(pairs["EQ_LABEL"]),
        equal_words=frozenset(pairs["EQ_WORD"]),
    )
