"""Test a grammar against a file of judgements.

the dog barks              must be accepted
* dog the barks            must be rejected
2 : tea and tea and tea    must have so many trees; the count may be `infinite`
# a comment
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from gramlog.base.errors import GramlogError, Source
from gramlog.forest import Forest
from gramlog.solvers.parsing.batches import in_order

_COUNTED = re.compile(r"([0-9]{1,4000}|infinite)\s*:(?:\s+|$)(.*)")

Verdict = Literal["accepted", "rejected"] | int | float


class _Case(NamedTuple):
    line: int
    sentence: str
    expected: Verdict


@dataclass(frozen=True)
class Failure:
    """`expected` and `found` are "accepted", "rejected", or a number of trees."""

    line: int
    sentence: str
    expected: Verdict
    found: Verdict


@dataclass(frozen=True)
class SuiteResult:
    """It is truthy if every case passed."""

    passed: int
    failures: list[Failure]

    @property
    def failed(self) -> int:
        return len(self.failures)

    def __bool__(self) -> bool:
        return not self.failures


def run_suite(source: Source, parse: Callable[[str], Forest], jobs: int) -> SuiteResult:
    def verdict(case: _Case) -> Verdict:
        try:
            forest = parse(case.sentence)
            if not isinstance(case.expected, str):
                return forest.count()
        except GramlogError as error:
            raise type(error)(error.message, error.place or source.at(case.line)) from None
        return "accepted" if forest else "rejected"

    lines = ((number, line.strip()) for number, line in enumerate(source.lines, 1))
    cases = [_case(number, line) for number, line in lines if line and not line.startswith("#")]
    if not cases:
        raise GramlogError("this suite has no sentence", source.at(1))
    outcomes = zip(cases, in_order(verdict, cases, jobs), strict=True)
    failures = [Failure(*case, found) for case, found in outcomes if found != case.expected]
    return SuiteResult(len(cases) - len(failures), failures)


def _case(number: int, line: str) -> _Case:
    expected: Verdict = "accepted"
    if counted := _COUNTED.fullmatch(line):
        expected, line = math.inf if counted[1] == "infinite" else int(counted[1]), counted[2]
    elif line.startswith("*"):
        expected, line = "rejected", line[1:]
    return _Case(number, "" if line.strip() == '""' else " ".join(line.split()), expected)
