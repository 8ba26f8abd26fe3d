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
from gramlog.grammars.finite_state.automaton import AnyWord, Arc, Automaton
from gramlog.grammars.finite_state.determinisation import deterministic

_START = 0


class _Place(NamedTuple):
    state: int
    word: str | AnyWord


class _Part(NamedTuple):
    """What a piece of the pattern may begin and end with, and what may follow what inside it."""

    may_be_empty: bool
    first: tuple[_Place, ...]
    last: tuple[_Place, ...]
    links: list[tuple[tuple[_Place, ...], tuple[_Place, ...]]]  # handed on to the enclosing piece


def _single(token: Token, word: str | AnyWord) -> _Part:
    place = (_Place((token.start_pos or 0) + 1, word),)
    return _Part(False, place, place, [])


@v_args(inline=True)
class _Parts(Transformer[Token, Any]):
    def start(self, part: _Part) -> _Part:
        return part

    def word(self, token: Token) -> _Part:
        return _single(token, AnyWord() if token == "_" else str(token))

    def quoted(self, token: Token) -> _Part:
        if len(token) == 2:
            return self.sequence()
        return _single(token, token[1:-1])

    def any_string(self, token: Token) -> _Part:
        return self.star(_single(token, AnyWord()))

    def optional(self, part: _Part) -> _Part:
        return part._replace(may_be_empty=True)

    def plus(self, part: _Part) -> _Part:
        part.links.append((part.last, part.first))
        return part

    def star(self, part: _Part) -> _Part:
        return self.optional(self.plus(part))

    def choice(self, *parts: _Part) -> _Part:
        return _Part(
            any(part.may_be_empty for part in parts),
            tuple(place for part in parts for place in part.first),
            tuple(place for part in parts for place in part.last),
            [link for part in parts for link in part.links],
        )

    def sequence(self, *parts: _Part) -> _Part:
        whole = _Part(True, (), (), [])
        for part in parts:
            whole.links.extend([*part.links, (whole.last, part.first)])
            whole = _Part(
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


_SYNTAX = Syntax(Path(__file__).with_name("pattern.lark"), _Parts(), {"WORD": "a word"}, _diagnose)


def read_pattern(source: Source, limits: Limits) -> Automaton:
    whole: _Part = _SYNTAX.parse(source)
    links: Iterable[tuple[Iterable[_Place], Iterable[_Place]]]
    links = dict.fromkeys([((_Place(_START, ""),), whole.first), *whole.links])
    arcs = []
    for befores, afters in links:
        arcs += [Arc(before.state, *after) for before in befores for after in afters]
        if len(arcs) > limits.rules:
            raise limits.reached("rules", "the pattern needs more arcs than that")
    final = {place.state for place in whole.last} | ({_START} if whole.may_be_empty else set())
    arcs, final = deterministic(arcs, _START, final, limits)
    return Automaton(arcs, 0, sorted(final), " ".join(source.text.split()))
