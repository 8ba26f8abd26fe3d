"""The result of testing a grammar against a file of judgements."""

from collections.abc import Callable
from dataclasses import astuple, dataclass, fields
from typing import Any

from gramlog.base.errors import Source, warn
from gramlog.base.frames import data_frame
from gramlog.base.stored import stored
from gramlog.forest import Forest
from gramlog.solvers.parsing.judgements import Verdict, verdicts
from gramlog.unknown_words import UnknownWords, unknown_among


@stored("Failure")
@dataclass(frozen=True)
class Failure:
    """The `line` and `sentence` of a case that failed, with what was `expected` and `found`.

    Those two are "accepted", "rejected" or a number of trees; for a machine, also its outputs.
    """

    line: int
    sentence: str
    expected: Verdict
    found: Verdict


@stored("SuiteResult")
@dataclass(frozen=True)
class SuiteResult:
    """The number of cases that `passed`, and the list of `failures`. With none, it is true."""

    passed: int
    failures: list[Failure]

    @property
    def failed(self) -> int:
        """The number of failures."""
        return len(self.failures)

    def __bool__(self) -> bool:
        return not self.failures

    def to_pandas(self) -> Any:
        """Give a DataFrame with a row for each failure."""
        return data_frame(map(astuple, self.failures), [each.name for each in fields(Failure)])


def run_suite(source: Source, parse: Callable[[str], Forest], jobs: int) -> SuiteResult:
    passed, failures, misspelt, doubtful = 0, [], [], []
    for (line, sentence, expected), found, forest in verdicts(source, parse, jobs):
        if found != expected:
            failures.append(Failure(line, " ".join(sentence.split()), expected, found))
            doubtful.append(sentence)
            continue
        passed += 1
        if found == "rejected" and (word := _unknown_at_fault(forest)):
            misspelt.append((line, word))
            doubtful.append(sentence)
    if misspelt:
        line, word = misspelt[0]
        others = f" (one of {len(misspelt):,} such lines)" * (len(misspelt) > 1)
        message = (
            f'this is rejected only for the unknown word "{word}"{others}; '
            "if that is meant, write `0 :` for the star"
        )
        place = source.at(line, source.lines[line - 1].find(word) + 1)
        warn(message, place)
    UnknownWords(forest._compiled).tell_of(doubtful)  # a suite is never empty
    return SuiteResult(passed, failures)


def _unknown_at_fault(forest: Forest) -> str | None:
    """Find an unknown word before which all is well: the line then tests no rule."""
    if not unknown_among(forest._compiled, forest.words) or not (rejection := forest.rejection):
        return None
    if rejection.position is None:
        return next(iter(rejection.unknown), None)
    at_fault = rejection.words[rejection.position : rejection.position + 1]
    return next((word for word in at_fault if word in rejection.unknown), None)
