"""Regular expressions over words: `the _ (barks|sleeps) ...`.

Each word or wildcard of the text is a state, known by its place there (Glushkov 1961). The
automaton is then made deterministic, so a sentence that matches in two ways has one path.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token, Transformer, v_args

from gramlog.base.errors import Source
from gramlog.base.limits import Limits
from gramlog.base.syntax import Syntax
from gramlog.grammars.finite_state.arcs import AnyWord, Arc, Machine
from gramlog.grammars.finite_state.conversion import deterministic

_START = 0


class _Position(NamedTuple):
    state: int
    word: str | AnyWord


class _Subexpression(NamedTuple):
    """What a piece of the pattern may begin and end with, and what may follow what inside it."""

    may_be_empty: bool
    first: tuple[_Position, ...]
    last: tuple[_Position, ...]
    links: list[
        tuple[tuple[_Position, ...], tuple[_Position, ...]]
    ]  # handed on to the enclosing piece


def _single(token: Token, word: str | AnyWord) -> _Subexpression:
    place = (_Position((token.start_pos or 0) + 1, word),)
    return _Subexpression(False, place, place, [])


@v_args(inline=True)
class _Glushkov(Transformer[Token, Any]):
    def start(self, part: _Subexpression) -> _Subexpression:
        return part

    def word(self, token: Token) -> _Subexpression:
        return _single(token, AnyWord() if token == "_" else str(token))

    def quoted(self, token: Token) -> _Subexpression:
        if len(token) == 2:
            return self.sequence()
        return _single(token, token[1:-1])

    def any_string(self, token: Token) -> _Subexpression:
        return self.star(_single(token, AnyWord()))

    def optional(self, part: _Subexpression) -> _Subexpression:
        return part._replace(may_be_empty=True)

    def plus(self, part: _Subexpression) -> _Subexpression:
        part.links.append((part.last, part.first))
        return part

    def star(self, part: _Subexpression) -> _Subexpression:
        return self.optional(self.plus(part))

    def choice(self, *parts: _Subexpression) -> _Subexpression:
        return _Subexpression(
            any(part.may_be_empty for part in parts),
            tuple(place for part in parts for place in part.first),
            tuple(place for part in parts for place in part.last),
            [link for part in parts for link in part.links],
        )

    def sequence(self, *parts: _Subexpression) -> _Subexpression:
        whole = _Subexpression(True, (), (), [])
        for part in parts:
            whole.links.extend([*part.links, (whole.last, part.first)])
            whole = _Subexpression(
                whole.may_be_empty and part.may_be_empty,
                whole.first + part.first if whole.may_be_empty else whole.first,
                whole.last + part.last if part.may_be_empty else part.last,
                whole.links,
            )
        return whole


def _diagnose(before: str, rest: str) -> str | None:
    mark = rest[:1]
    if not mark:
        return 'a "(" is never closed'
    if mark in "?*+":
        return f"{mark} has nothing before it to repeat; for the word itself, write '{mark}'"
    if mark == ")":
        return "this \")\" closes nothing; for the word itself, write ')'"
    if mark in "\"'“‘":
        return "this quote does not close at the end of a word; write a word like 's as \"'s\""
    return None


_SYNTAX = Syntax(
    Path(__file__).with_name("pattern.lark"), _Glushkov(), {"WORD": "a word"}, _diagnose
)


def read_pattern(source: Source, limits: Limits) -> Machine:
    whole: _Subexpression = _SYNTAX.parse(source)
    links: Iterable[tuple[Iterable[_Position], Iterable[_Position]]]
    links = dict.fromkeys([((_Position(_START, ""),), whole.first), *whole.links])
    arcs = []
    for befores, afters in links:
        arcs += [Arc(before.state, *after) for before in befores for after in afters]
        if len(arcs) > limits.rules:
            raise limits.reached("rules", "the pattern needs more arcs than that")
    final = {place.state for place in whole.last} | ({_START} if whole.may_be_empty else set())
    return deterministic(arcs, _START, final, limits)
