"""Read a file of judgements, and find a grammar's verdict on each.

the dog barks              must be accepted
* dog the barks            must be rejected
2 : tea and tea and tea    must have so many trees; the count may be `infinite`
# a comment
"""

import math
import re
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple, Protocol

from gramlog.base.errors import GramlogError, Source
from gramlog.solvers.parsing.batches import in_order

_COUNTED = re.compile(r"([0-9]{1,4000}|infinite)\s*:(?:\s+|$)(.*)")

Verdict = Literal["accepted", "rejected"] | int | float


class Judgement(NamedTuple):
    line: int
    sentence: str
    expected: Verdict


class Parses(Protocol):
    def __bool__(self) -> bool: ...

    def count(self) -> int | float: ...


def verdicts(
    source: Source, parse: Callable[[str], Parses], jobs: int
) -> Iterator[tuple[Judgement, Verdict]]:
    def verdict(case: Judgement) -> Verdict:
        try:
            forest = parse(case.sentence)
            if not isinstance(case.expected, str):
                return forest.count()
        except GramlogError as error:
            raise type(error)(error.message, error.place or source.at(case.line)) from None
        return "accepted" if forest else "rejected"

    lines = ((number, line.strip()) for number, line in enumerate(source.lines, 1))
    cases = [
        _judgement(number, line) for number, line in lines if line and not line.startswith("#")
    ]
    if not cases:
        raise GramlogError("this suite has no sentence", source.at(1))
    return zip(cases, in_order(verdict, cases, jobs), strict=True)


def _judgement(number: int, line: str) -> Judgement:
    expected: Verdict = "accepted"
    if counted := _COUNTED.fullmatch(line):
        expected, line = math.inf if counted[1] == "infinite" else int(counted[1]), counted[2]
    elif line.startswith("*"):
        expected, line = "rejected", line[1:]
    return Judgement(number, "" if line.strip() == '""' else " ".join(line.split()), expected)
