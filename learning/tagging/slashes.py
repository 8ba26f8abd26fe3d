"""Read word/TAG or word_TAG. The last separator of a token counts, so `and/or/CC` is one word.

A line is a sentence. Where each line has one token, or Penn's [ brackets ] mark noun phrases,
a sentence runs to a blank line or a row of equals signs. Penn's files also end one at the tag of a
full stop, and have a blank line between two noun phrases.
"""

import re
from collections.abc import Iterator

from gramlog.base.errors import GramlogError, Source
from gramlog.learning.tagging.sentences import SentenceOrError, TaggedSentence, cut_at_stops

_SEPARATORS = "/_|"
_MARKS = "<s>", "</s>"
_CLOSERS = "''", ")", "-RRB-", "."  # the tags that may follow a full stop in its sentence
_DIVIDER = re.compile(r"\s*(={4,}\s*)?")
_CHUNK = re.compile(r"^\[[^\S\n].*[^\S\n]\][^\S\n]*$", re.MULTILINE)


def separator_of(source: Source) -> str | None:
    """Find the character that most tokens have between a word and a tag."""
    lines = [line for line in source.sample.split("\n") if not _is_aside(line, "/_|")]
    tokens = [token for line in lines for token in line.split() if token not in ("[", "]", *_MARKS)]
    counts = {mark: sum(mark in token[1:-1] for token in tokens) for mark in _SEPARATORS}
    best = max(counts, key=counts.__getitem__)
    return best if 2 * counts[best] > len(tokens) else None


def _is_aside(line: str, separators: str) -> bool:
    """A comment, a divider or Penn's copyright notice."""
    if line.startswith("#"):
        return not any(mark in line.split()[0] for mark in separators)
    return line.startswith("*x*") or _DIVIDER.fullmatch(line) is not None


def read_slashes(source: Source, separator: str) -> Iterator[SentenceOrError]:
    rows = [
        (number, line.split())
        for number, line in enumerate(source.lines, 1)
        if not _is_aside(line, separator)
    ]
    is_chunked = _CHUNK.search(source.text) is not None
    is_vertical, ends = all(len(tokens) == 1 for _, tokens in rows), set[int]()
    if is_vertical and not any(_DIVIDER.fullmatch(source.lines[n]) for n, _ in rows[:-1]):
        spelt = [tokens[0].rpartition(separator)[0] for _, tokens in rows]
        ends = {part.stop for part in cut_at_stops(spelt, source)}
        is_vertical = len(ends) > 1 or spelt[-1:] == ["."]  # else it is a list of words
    words: list[str] = []
    tags: list[str] = []
    fault, first, has_stopped = None, 0, False
    for index, (number, tokens) in enumerate(rows, 1):
        first = first or number
        for token in tokens:
            if token in _MARKS:
                continue
            word, _, tag = token.rpartition(separator)
            if has_stopped and tag not in _CLOSERS and token != "]":
                yield fault or TaggedSentence(tuple(words), tuple(tags), source, first)
                words, tags, fault, first, has_stopped = [], [], None, number, False
            has_stopped |= is_chunked and bool(word) and tag == "."
            if (word and tag and word[-1] != "\\") or (word == "\\" and tag):
                words.append(word.replace("\\/", "/"))
                tags.append(tag)
            elif not (fault or (is_chunked and token in ("[", "]"))):
                fault = _fault(source, number, token, separator)
        later, following = rows[index] if index < len(rows) else (0, [""])
        parts_phrases = tokens[-1] == "]" and following[0] == "[" and later == number + 2
        goes_on = later == number + 1 or (parts_phrases and not source.lines[number].strip())
        if index in ends or not (goes_on and (is_chunked or is_vertical)):
            if fault or words:
                yield fault or TaggedSentence(tuple(words), tuple(tags), source, first)
            words, tags, fault, first, has_stopped = [], [], None, 0, False


def _fault(source: Source, number: int, token: str, separator: str) -> GramlogError:
    found = re.search(rf"(?<!\S){re.escape(token)}(?!\S)", source.lines[number - 1])
    lacking = "word" if token[0] == separator and token[-1] != separator else "tag"
    message = f'the token "{token}" has no {lacking}; write word{separator}TAG'
    return GramlogError(message, source.at(number, found.start() + 1 if found else None))
