"""Find the weights of a file that has none in square brackets. The whole file decides.

    NP -> tea (0.7)      NP -> tea 0.7      NP -> tea : 0.7      NP -> tea # 0.7

A number is a weight if every rule has one in the same way. `Digit -> 0 | 1` has words, and
numbers that go 1, 2, 3 number the rules.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from gramlog.base.errors import GramlogError, GramlogWarning
from gramlog.grammars.cfg.statements import Alternative, Group, Part, Statements, within
from gramlog.grammars.notation.faults import no_weight
from gramlog.grammars.notation.rule_weights import RuleWeights
from gramlog.grammars.notation.spelling import QUOTED_WORD, is_quoted
from gramlog.grammars.notation.weights import NUMBER, WEIGHT_NAME, counts_up

_NAME = rf"(?i:(?:{WEIGHT_NAME})\s*[=:]?\s*)"
_NUMBER = re.compile(rf"{_NAME}?({NUMBER}%?)")
_MARKS = (":", ";", ",", "@", "=", "//", "%", "/", "--")
_MARKED = re.compile(rf"(.*?)[:;@]({NUMBER})|<({NUMBER})>|,({NUMBER})")
_COMMENT = re.compile(
    rf"(?<!\w)(?:{QUOTED_WORD})|(?<!\S)#\s*{_NAME}?\(?({NUMBER}%?)\)?\s*(?:#.*)?$|(?<!\S)#.*"
)


class _Found(NamedTuple):
    number: str
    rest: list[Part]
    layout: str  # "bare", "marked" or "comment"


def take_loose_weights(statements: Statements, weights: RuleWeights, expected: bool) -> None:
    """`expected` says that the name or format of the file promises weights."""
    alternatives = statements.alternatives
    heads = {each.head for each in alternatives}
    _join_at_bars(alternatives, heads)
    at_ends = [_at_end(each.parts, heads) for each in alternatives]
    for found in (at_ends, _in_comments(statements), [_at_start(a, heads) for a in alternatives]):
        complete = [each for each in found if each]
        if all(found) and _Decision(statements, complete, weights).carry_out(expected):
            return
    _report_strays(statements, at_ends, expected)


def _join_at_bars(alternatives: list[Alternative], heads: set[str]) -> None:
    """If every line is like `NP -> tea | 0.7`, the bar sets off a weight and is no choice."""
    pairs = list(zip(alternatives[::2], alternatives[1::2], strict=False))
    if not 2 < len(alternatives) == 2 * len({a.line for a, b in pairs if a.line == b.line}):
        return
    numbers = [len(b.parts) == 1 and _number(b.parts[0], heads) for _, b in pairs]
    is_weighted = all(numbers) and not all(str(number).isdigit() for number in numbers)
    if is_weighted and not any(_at_end(a.parts, heads) for a, _ in pairs):
        alternatives[:] = [a._replace(parts=a.parts + b.parts) for a, b in pairs]


def _number(part: Part | None, heads: set[str]) -> str | None:
    found = _NUMBER.fullmatch(part) if isinstance(part, str) and part not in heads else None
    return found[1] if found else None


def _at_end(parts: list[Part], heads: set[str]) -> _Found | None:
    if not parts or (isinstance(parts[-1], str) and parts[-1] in heads):
        return None
    *rest, last = parts
    if isinstance(last, Group):
        inside = list(within([last]))[1:]
        text = "".join(each if isinstance(each, str) else "(" for each in inside)
        is_alone = len(last.alternatives) == 1 and not last.operator
        is_one = len(inside) == 1 or not text.isdigit()
        number = _number(text, heads) if is_alone and is_one else None
        return _Found(number, rest, "marked") if number else None
    if last == ")" and rest[-2:-1] == ["("] and (number := _number(rest[-1], heads)):
        return _Found(number, rest[:-2], "marked")
    if number := _number(last, heads):
        if rest and isinstance(mark := rest[-1], str) and mark not in heads:
            if mark in _MARKS:
                return _Found(number, rest[:-1], mark)
            if mark[-1] in ":;," and not is_quoted(mark):
                return _Found(number, [*rest[:-1], mark[:-1]], mark[-1])
        return _Found(number, rest, "bare")
    if not is_quoted(last) and (marked := _MARKED.fullmatch(last)):
        number = marked[2] or marked[3] or marked[4]
        return _Found(number, [*rest, marked[1]] if marked[1] else rest, "marked")
    return None


def _at_start(alternative: Alternative, heads: set[str]) -> _Found | None:
    found = _at_end(alternative.parts[:1], heads)
    if not found or found.rest or (found.number.isdigit() and found.layout != "bare"):
        return None
    return found._replace(rest=alternative.parts[1:])


def _in_comments(statements: Statements) -> list[_Found | None]:
    """A comment can weigh only a rule that has its line to itself."""
    sharing = Counter(each.line for each in statements.alternatives)
    found: list[_Found | None] = []
    for each in statements.alternatives:
        text = statements.source.lines[each.line - 1]
        numbers = _COMMENT.findall(text) if "#" in text else []
        is_weight = numbers and numbers[-1] and sharing[each.line] == 1
        found.append(_Found(numbers[-1], each.parts, "comment") if is_weight else None)
    return found


class _Decision:
    """Decides whether the numbers that stand beside all the rules are weights."""

    def __init__(self, statements: Statements, found: list[_Found], weights: RuleWeights) -> None:
        self._statements, self._found, self._weights = statements, found, weights
        self._numbers = [each.number for each in found]
        layouts = {each.layout for each in found}
        self._layout = layouts.pop() if len(layouts) == 1 else "bare"
        if self._layout == "bare":  # then what seemed a mark is a word: Punct -> , 0.5
            self._found = [
                _Found(each.number, alternative.parts[:-1], "bare")
                if each.layout in _MARKS
                else each
                for each, alternative in zip(found, statements.alternatives, strict=True)
            ]

    def carry_out(self, expected: bool) -> bool:
        """Take the numbers as weights, or warn. Return False if they are plainly words."""
        symbols = [s for each in self._found for s in within(each.rest) if isinstance(s, str)]
        is_sure = expected or (self._layout != "comment" and any(map(is_quoted, symbols)))
        is_bare = self._layout == "bare"
        if is_bare and not symbols:
            return False
        if not all(number.isdigit() for number in self._numbers):
            self._take()
            if is_bare and not is_sure and not self._looks_weighted():
                self._warn("are read as weights, not as words: put a weight in [ ], or quote words")
        elif not is_bare and len(self._numbers) > 2 and counts_up(self._numbers):
            if self._layout != "comment":
                self._take(as_weights=False)
                self._warn("count up, so they are read as the rules' numbers: put weights in [ ]")
        elif is_sure or (self._layout == ":" and len(self._numbers) > 1):
            self._take()
        elif is_bare and (any(map(str.isdigit, symbols)) or not all(f.rest for f in self._found)):
            return False  # S -> 0 S 1 | 0 1
        elif len(self._numbers) > 1:
            reading = "comments" if self._layout == "comment" else "words"
            self._warn(
                f"are read as {reading}, not as weights: put weights in [ ], or name the file .pcfg"
                + "; to keep them as words, quote every word" * (reading == "words")
            )
        return True

    def _looks_weighted(self) -> bool:
        alternatives = self._statements.alternatives
        total = sum(each.weight[0] for each in alternatives if each.weight)
        return len({each.head for each in alternatives}) > 1 or abs(total - 1) < 0.02

    def _take(self, as_weights: bool = True) -> None:
        alternatives = self._statements.alternatives
        for index, (number, rest, _) in enumerate(self._found):
            text = f"{number[:-1]}/100" if number.endswith("%") else number
            weight = self._weights.known.get(text)
            if as_weights and not weight:
                place = self._statements.place(number, alternatives[index].line)
                weight = self._weights.read(text, place.line, place.column)
            alternatives[index] = alternatives[index]._replace(parts=rest, weight=weight)

    def _warn(self, message: str) -> None:
        place = self._statements.place(self._numbers[0], self._statements.alternatives[0].line)
        self._statements.warnings.append(
            GramlogWarning(f"the numbers beside the rules {message}", place)
        )


def _report_strays(
    statements: Statements, at_ends: Sequence[_Found | None], expected: bool
) -> None:
    """Speak of numbers that look like weights, though some rules lack one."""
    alternatives = statements.alternatives
    pairs = list(zip(alternatives, at_ends, strict=True))
    likely = [(a, f) for a, f in pairs if f and f.rest and not f.number.lstrip("-").isdigit()]
    lacking = [alternative for alternative, found in pairs if not found]
    if expected and lacking and len(likely) > len(lacking):
        message = no_weight(lacking[0].line, likely[0][0].line)
        raise GramlogError(message, statements.place_of(lacking[0]))
    reading = "a word"
    if not likely:
        reading = "a comment"
        lines = (statements.source.lines[each.line - 1] for each in alternatives)
        comments = ((_COMMENT.findall(text) or [""])[-1] if "#" in text else "" for text in lines)
        likely = [
            (each, _Found(number, [], "comment"))
            for each, number in zip(alternatives, comments, strict=True)
            if number and not number.isdigit()
        ]
        if 2 * len(likely) < len(alternatives):
            return
    if likely:
        alternative, found = likely[0]
        message = (
            f"{found.number} is read as {reading}, not as a weight, since not every rule has one: "
            "give each alternative a weight in [ ]"
            + ", or quote every word"
            * (reading == "a word")
        )
        statements.warnings.append(
            GramlogWarning(message, statements.place(found.number, alternative.line))
        )
