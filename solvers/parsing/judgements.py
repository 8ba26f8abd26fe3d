"""Read a file of judgements, and find a grammar's verdict on each.

the dog barks              must be accepted
* dog the barks            must be rejected
2 : tea and tea and tea    must have so many trees; the count may be `infinite`
# a comment
"""

import math
import re
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple, Protocol, TypeVar

from gramlog.base.errors import GramlogError, Source
from gramlog.solvers.parallel.threads import in_order

_COUNTED = re.compile(r"([0-9]{1,4000}|infinite)\s*:(?:\s+|$)(.*)")

Verdict = Literal["accepted", "rejected"] | int | float


class Judgement(NamedTuple):
    line: int
    sentence: str
    expected: Verdict


class Parses(Protocol):
    def __bool__(self) -> bool: ...

    def count(self) -> int | float: ...


P = TypeVar("P", bound=Parses)


def verdicts(
    source: Source, parse: Callable[[str], P], jobs: int
) -> Iterator[tuple[Judgement, Verdict, P]]:
    def verdict(case: Judgement) -> tuple[Judgement, Verdict, P]:
        try:
            forest = parse(case.sentence)
            if not isinstance(case.expected, str):
                return case, forest.count(), forest
        except GramlogError as error:
            raise type(error)(error.message, error.place or source.at(case.line)) from None
        return case, "accepted" if forest else "rejected", forest

    lines = ((number, line.strip()) for number, line in enumerate(source.lines, 1))
    cases = [
        _judgement(number, line) for number, line in lines if line and not line.startswith("#")
    ]
    if not cases:
        raise GramlogError("this suite has no sentence", source.at(1))
    return in_order(verdict, cases, jobs)


def _judgement(number: int, line: str) -> Judgement:
    expected: Verdict = "accepted"
    if counted := _COUNTED.fullmatch(line):
        expected, line = math.inf if counted[1] == "infinite" else int(counted[1]), counted[2]
    elif line.startswith(("*", "∗", "＊")):
        expected, line = "rejected", line[1:]
    return Judgement(number, "" if line.strip() == '""' else line.strip(), expected)
