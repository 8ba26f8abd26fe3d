"""Put into square brackets the weights that a file has elsewhere, so that its parser finds them.

    tea :: N (0.7)      tea :: N 0.7      0.7 tea :: N      tea :: N # 0.7

A number that could also be a word or a comment is a weight only if every entry has one there.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from gramlog.base.errors import GramlogWarning, Source
from gramlog.base.wording import with_count
from gramlog.grammars.notation.recognition import bare_code
from gramlog.grammars.notation.weights import NUMBER, WEIGHT_NAME

_NUMBER = rf"(?!-[0-9]+(?![0-9.])){NUMBER}%?"  # -1 may be a feature
_NAMED = rf"(?i:(?:{WEIGHT_NAME}) ?= ?)?(?P<number>{_NUMBER})"
_WEIGHT = rf"(?:(?P<round>\( ?)|(?P<angle><))?{_NAMED}(?(round) ?\))(?(angle)>)"
_AT_END = re.compile(rf"(?:\s*(?<!:)[:@]\s*|[,;]\s+|\s+|(?<=\))){_WEIGHT}\Z")
_AT_START = re.compile(rf"(?P<square>\[)?{_WEIGHT}(?(square)\])\s+")
_IN_COMMENT = re.compile(rf"[^\S\n]*#[^\S\n]*{_WEIGHT}[^\S\n]*$", re.MULTILINE)
_IN_BRACKETS = re.compile(r"[\s)]\[[^\[\]]*\]\.?\Z")
_ANY_NUMBER = re.compile(r"[0-9](?<![\w\[./'][0-9])|\.[0-9](?<![0-9\[]\.[0-9])|\[(?<!.\[)[0-9.]")
_LONGEST = 200  # characters of a weight, with what parts it from its entry


class EntryPattern(NamedTuple):
    """How a notation's entries look in the text that `bare_code` gives."""

    entry: str  # finds each, with whatever stands beside it
    whole: str  # matches one that lacks nothing but a weight
    ends_in_words: bool = False


class _Found(NamedTuple):
    number: str
    start: int
    end: int
    entry_end: int  # where its brackets belong


def bracket_weights(
    source: Source, pattern: EntryPattern, code: str | None = None
) -> tuple[Source, list[GramlogWarning]]:
    """Give the source with its weights in brackets. All else keeps its line and column."""
    if not _ANY_NUMBER.search(source.text):
        return source, []
    code = code or bare_code(source)
    is_whole = re.compile(pattern.whole).fullmatch
    spans = [
        (found.end() - len(found[0].lstrip()), found.start() + len(found[0].rstrip()))
        for found in re.finditer(pattern.entry, code, re.MULTILINE)
    ]
    at_ends, at_starts, in_comments = list[_Found](), list[_Found](), list[_Found]()
    for start, end in spans:
        near_end = max(start, end - _LONGEST)
        if (m := _AT_END.search(code, near_end, end)) and is_whole(code, start, m.start()):
            at_ends.append(_Found(m["number"], m.start(), end, m.start()))
        elif not _IN_BRACKETS.search(code, near_end, end):
            if (m := _AT_START.match(code, start, end)) and is_whole(code, m.end(), end):
                at_starts.append(_Found(m["number"], start, m.end(), end))
            if m := _IN_COMMENT.match(source.text, end):
                in_comments.append(_Found(m["number"], end, m.end(), end))
    if at_ends and not pattern.ends_in_words:
        return _rewritten(source, at_ends), []
    for found in (at_ends, at_starts, in_comments):
        if len(found) == len(spans) and not all(each.number.isdigit() for each in found):
            return _rewritten(source, found), []
    before_words = [each for each in at_starts if code[each.end] not in ":∷"]
    return source, _doubts(source, at_ends or before_words, len(spans))


def _rewritten(source: Source, weights: Sequence[_Found]) -> Source:
    text, parts, done = source.text, [], 0
    for number, start, end, entry_end in weights:
        weight = f"{number[:-1]}/100" if number.endswith("%") else number
        moved_over = " " * (end - start) + text[end:entry_end] if entry_end > start else ""
        parts += [text[done:start], moved_over, f" [{weight}]"]
        done = max(end, entry_end)
    return Source(source.name, "".join(parts) + text[done:])


def _doubts(source: Source, found: Sequence[_Found], entries: int) -> list[GramlogWarning]:
    if not len(found) == entries > 1:
        found = [each for each in found if not each.number.isdigit()]
    if not found:
        return []
    number = found[0].number
    place = source.at_offset(source.text.index(number, found[0].start))
    message = f"{number} is read as a word, not as a weight: put a weight in [ ], or quote the word"
    return [GramlogWarning(with_count(message, len(found)), place)]
