"""Weighted finite automata over words. A weight is given as a cost: its negative natural log."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from gramlog.base.errors import GramlogError
from gramlog.base.files import StrPath, composed, read_source, text_source
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.grammars.finite_state.arcs import LARGEST_STATE, AnyWord, Arc, Machine, checked_cost

States = int | Iterable[int] | Mapping[int, float]


class Automaton:
    """A lattice or a pattern, which a grammar can parse in place of a sentence. It never changes.

    An arc is `(source, target, word)` or `(source, target, word, cost)`, and its word is None if
    it is empty. `initial` and `final` are a state, several, or a mapping from states to costs.
    """

    def __init__(
        self, arcs: Iterable[Sequence[Any]], initial: States, final: States, name: str = "automaton"
    ) -> None:
        if not isinstance(arcs, Iterable):
            raise GramlogError(f"expected a list of arcs, not {arcs!r}")
        self.arcs = tuple(arc for arc in map(_arc, arcs) if arc.cost < math.inf)
        self.initial, self.final, self.name = _costs(initial), _costs(final), name

    @staticmethod
    def load(
        path: StrPath,
        *,
        symbols: StrPath | None = None,
        columns: str | None = None,
        encoding: str | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> "Automaton":
        """Read the AT&T text format. `symbols` is the table for labels that are numbers.

        `columns` is "acceptor", or the side of a transducer to take: "input" or "output".
        """
        from gramlog.grammars.finite_state.att import read_att, read_symbols

        table = None if symbols is None else read_symbols(read_source(symbols, limits, encoding))
        source = read_source(path, limits, encoding)
        return Automaton(*read_att(source, table, columns, limits), source.name)

    @staticmethod
    def loads(text: str, *, columns: str | None = None) -> "Automaton":
        from gramlog.grammars.finite_state.att import read_att

        source = text_source(text)
        return Automaton(*read_att(source, None, columns), source.name)

    @staticmethod
    def pattern(text: str, *, limits: Limits = DEFAULT_LIMITS) -> "Automaton":
        """It has one path for each sentence that matches, as `the _ (barks|sleeps) ...`."""
        from gramlog.grammars.finite_state.pattern import read_pattern

        source = text_source(text, "<pattern>")
        return Automaton(*read_pattern(source, limits), " ".join(source.text.split()))

    def dumps(self, words: Iterable[str] | None = None) -> str:
        """Write OpenFst's text format. A pattern's wildcards need the `words` to stand for."""
        from gramlog.grammars.finite_state.att import write_att

        return write_att(with_one_start(self), words)

    def _meaning(self) -> tuple[object, ...]:
        arcs = sorted(self.arcs, key=lambda arc: (arc[:2], _spelling(arc.word), arc.cost))
        return tuple(arcs), frozenset(self.initial.items()), frozenset(self.final.items())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Automaton) and self._meaning() == other._meaning()

    def __hash__(self) -> int:
        return hash(self._meaning())

    def __repr__(self) -> str:
        return f'<Automaton "{self.name}", states: {len(states(self)):,}, arcs: {len(self.arcs):,}>'


def _spelling(word: str | AnyWord | None) -> tuple[str, ...]:
    return ("", *sorted(word.but)) if isinstance(word, AnyWord) else (word,) if word else ()


def _arc(arc: Sequence[Any]) -> Arc:
    if isinstance(arc, str) or not isinstance(arc, Sequence) or len(arc) not in (3, 4):
        raise GramlogError(f"an arc is (source, target, word) and maybe a cost, not {arc!r}")
    source, target, word, cost = (*arc, 0.0)[:4]
    if isinstance(word, str):
        word = composed(word) or None
    elif not isinstance(word, AnyWord | None):
        raise GramlogError(f"the word of an arc is a string or None, not {word!r}")
    return Arc(_state(source), _state(target), word, checked_cost(cost))


def _state(state: Any) -> int:
    if not isinstance(state, Integral) or not 0 <= int(state) <= LARGEST_STATE:
        raise GramlogError(f"a state is a whole number from 0, not {state!r}")
    return int(state)


def _costs(given: States) -> dict[int, float]:
    if not isinstance(given, Mapping):
        given = dict.fromkeys(map(_state, given if isinstance(given, Iterable) else [given]), 0.0)
    costs = {_state(state): checked_cost(cost) for state, cost in given.items()}
    return {state: cost for state, cost in costs.items() if cost < math.inf}


def states(automaton: Automaton) -> list[int]:
    ends = (state for arc in automaton.arcs for state in arc[:2])
    return sorted({*automaton.initial, *automaton.final, *ends})


def with_one_start(automaton: Automaton) -> Machine:
    """Unless it has one initial state that costs nothing, add a state with empty arcs to each."""
    if list(automaton.initial.values()) == [0]:
        return Machine(automaton.arcs, next(iter(automaton.initial)), automaton.final)
    start = max(states(automaton), default=-1) + 1
    entries = (Arc(start, state, None, cost) for state, cost in automaton.initial.items())
    return Machine([*entries, *automaton.arcs], start, automaton.final)
