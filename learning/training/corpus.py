"""Read a training corpus: a sentence on each line, perhaps after the number of times it occurs.

1430 I know that the girl who get -ed the right answer be -s clever

Numbers that count up, as in `1.`, `2.`, `3.`, are numbering. A table may have a column of counts.
"""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Place, notify, warn
from gramlog.base.tables.stimuli import Stimulus

_COUNT = re.compile(r"([0-9]{1,3}(,[0-9]{3})+|[0-9]+)(\.[0-9]*)?([eE][-+]?[0-9]+)?|\.[0-9]+")
_NUMBERING = re.compile(r"[(\[]?([0-9]{1,9})([a-z]?[.):\]]+|[a-z])?")
_COUNT_HEADINGS = ("count", "counts", "frequency", "freq")
_FEWEST_BARE_NUMBERS = 3  # `1` and `2` are as likely to be counts
_MOST = 1e100  # so that no sum of counts overflows


class Example(NamedTuple):
    words: tuple[str, ...]
    times: float
    origin: str  # where it first occurs, for messages


class CorpusLine(NamedTuple):
    text: str
    times: float
    origin: str


def corpus_lines(
    stimuli: Iterable[Stimulus], name: str, counts: bool | None, is_word: Callable[[str], bool]
) -> list[CorpusLine]:
    """Unless `counts` decides, a first number is a count if the grammar could not parse it.

    If every line begins with a number, one such number makes them all counts.
    """
    lines = [each for each in stimuli if each.text.strip()]
    if lines and lines[0].row is not None:
        written = _column_of_counts(lines, name, counts)
    elif not counts and _is_numbered(lines, is_word):
        notify(
            f"the numbers in {name} count up, and are read as numbering; for counts, use --counts"
        )
        written = {}
        lines = [_without_first_word(each) if _number_of(each) else each for each in lines]
    else:
        written = _leading_counts(lines, name, counts, is_word)
        lines = [_without_first_word(each) if each.line in written else each for each in lines]
    found = []
    for line, text, _ in lines:
        count = written.get(line, "1")
        times = float(count.replace(",", "")) if _COUNT.fullmatch(count) else math.nan
        if not is_count(times):
            message = "expected the number of times that this sentence occurs, from 0 to 1e100"
            raise GramlogError(message, Place(name, line, 1, f"{count} {text}"))
        found.append(CorpusLine("" if text.strip() == '""' else text, times, f"{name}:{line}"))
    return found


def _without_first_word(line: Stimulus) -> Stimulus:
    return line._replace(text="".join(line.text.split(maxsplit=1)[1:]))


def _number_of(line: Stimulus) -> re.Match[str] | None:
    return _NUMBERING.fullmatch(line.text.split()[0])


def _is_numbered(lines: Sequence[Stimulus], is_word: Callable[[str], bool]) -> bool:
    """Bare numbers go up by one. With a mark, as in `4.` or `(4b)`, they may skip or repeat.

    Some lines, such as a title, may have none.
    """
    found = list(filter(None, map(_number_of, lines)))
    firsts = [match[0] for match in found]
    if 2 * len(found) <= len(lines) or all(map(is_word, firsts)):
        return False
    steps = {int(after[1]) - int(before[1]) for before, after in pairwise(found)}
    if not all(match[2] for match in found):
        return steps == {1} and len(found) >= _FEWEST_BARE_NUMBERS
    starts_again = all(int(b[1]) > int(a[1]) or b[1] == "1" for a, b in pairwise(found))
    could_be_counts = all(map(_COUNT.fullmatch, firsts))
    return not could_be_counts or (starts_again and found[0][1] == "1") or min(steps, default=0) > 0


def _leading_counts(
    lines: Sequence[Stimulus], name: str, counts: bool | None, is_word: Callable[[str], bool]
) -> dict[int, str]:
    starts = {each.line: each.text.split(maxsplit=1) for each in lines}
    if counts is not None:
        return {line: start[0] for line, start in starts.items() if counts}
    numbered = {
        n: start[0] for n, start in starts.items() if start[1:] and _COUNT.fullmatch(start[0])
    }
    counted = {line: first for line, first in numbered.items() if not is_word(first)}
    if len(numbered) < len(lines):
        if counted:
            line, first = next(iter(counted.items()))
            message = (
                f"{first} is read as a count, as is the first number of {len(counted):,} of "
                f"{len(lines):,} lines; to read them as words, use --no-counts"
            )
            place = Place(name, line, 1, " ".join(starts[line]))
            notify(message, place)
        return counted
    if counted:
        notify(f"each line of {name} begins with a number, which is read as a count (--counts)")
    elif lines:
        message = (
            f"every line of {name} begins with a number, which is read as a word "
            "because the grammar has it; choose with --counts or --no-counts"
        )
        warn(message)
    return numbered if counted else {}


def _column_of_counts(rows: Sequence[Stimulus], name: str, counts: bool | None) -> dict[int, str]:
    heading = next((each for each in rows[0].row or () if each.lower() in _COUNT_HEADINGS), None)
    if heading is None and counts:
        raise GramlogError(f"--counts needs a column headed count, and {name} has none")
    if heading is None or counts is False:
        return {}
    if counts is None:
        notify(f'the column "{heading}" of {name} is read as counts; --no-counts leaves it out')
    return {line: row[heading] for line, _, row in rows if row}


def is_count(times: object) -> bool:
    return isinstance(times, int | float) and 0 <= times <= _MOST


def distinct(examples: list[Example]) -> list[Example]:
    """Merge repeats, so that each sentence is parsed once a round, and drop what never occurs."""
    merged: dict[tuple[str, ...], Example] = {}
    for example in examples:
        if first := merged.get(example.words):
            example = first._replace(times=first.times + example.times)
        if example.times:
            merged[example.words] = example
    return list(merged.values())
