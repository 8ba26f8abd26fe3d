"""The result of testing a grammar against a file of judgements."""

from collections.abc import Callable
from dataclasses import dataclass

from gramlog.base.errors import Source
from gramlog.solvers.parsing.judgements import Parses, Verdict, verdicts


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


def run_suite(source: Source, parse: Callable[[str], Parses], jobs: int) -> SuiteResult:
    outcomes = list(verdicts(source, parse, jobs))
    failures = [Failure(*case, found) for case, found in outcomes if found != case.expected]
    return SuiteResult(len(outcomes) - len(failures), failures)
