"""Weighted finite automata over words. A weight is given as a cost: its negative natural log."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple

from gramlog.base.errors import GramlogError
from gramlog.base.files import StrPath, composed, read_source, text_source
from gramlog.base.graphs import components, reachable
from gramlog.base.limits import DEFAULT_LIMITS, Limits

LARGEST_COST = 100_000
LARGEST_STATE = 2**53

States = int | Iterable[int] | Mapping[int, float]


class AnyWord(NamedTuple):
    """The label of an arc that reads each word of the grammar, but for these."""

    but: frozenset[str] = frozenset()


class Arc(NamedTuple):
    source: int
    target: int
    word: str | AnyWord | None  # None reads nothing
    cost: float = 0.0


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
        encoding: str | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> "Automaton":
        """Read OpenFst's text format. `symbols` is the table for labels that are numbers."""
        from gramlog.grammars.finite_state.att import read_att, read_symbols

        table = None if symbols is None else read_symbols(read_source(symbols, limits, encoding))
        return read_att(read_source(path, limits, encoding), table)

    @staticmethod
    def loads(text: str) -> "Automaton":
        from gramlog.grammars.finite_state.att import read_att

        return read_att(text_source(text))

    @staticmethod
    def pattern(text: str, *, limits: Limits = DEFAULT_LIMITS) -> "Automaton":
        """It has one path for each sentence that matches, as `the _ (barks|sleeps) ...`."""
        from gramlog.grammars.finite_state.pattern import read_pattern

        return read_pattern(text_source(text, "<pattern>"), limits)

    def dumps(self, words: Iterable[str] | None = None) -> str:
        """Write OpenFst's text format. A pattern's wildcards need the `words` to stand for."""
        from gramlog.grammars.finite_state.att import write_att

        return write_att(self, words)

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


def checked_cost(cost: Any) -> float:
    number: Any = cost if isinstance(cost, Real) else math.nan
    if not (number == math.inf or abs(number) <= LARGEST_COST):
        raise GramlogError(
            f"a cost is a number from -{LARGEST_COST} to {LARGEST_COST}, or infinity, not {cost}"
        )
    return float(cost) + 0.0  # no negative zero


def _costs(given: States) -> dict[int, float]:
    if not isinstance(given, Mapping):
        given = dict.fromkeys(map(_state, given if isinstance(given, Iterable) else [given]), 0.0)
    costs = {_state(state): checked_cost(cost) for state, cost in given.items()}
    return {state: cost for state, cost in costs.items() if cost < math.inf}


def states(automaton: Automaton) -> list[int]:
    ends = (state for arc in automaton.arcs for state in arc[:2])
    return sorted({*automaton.initial, *automaton.final, *ends})


def leaving(arcs: Iterable[Arc]) -> defaultdict[int, list[Arc]]:
    by_source = defaultdict(list)
    for arc in arcs:
        by_source[arc.source].append(arc)
    return by_source


def with_one_start(automaton: Automaton) -> tuple[Automaton, int]:
    """Unless it has one initial state that costs nothing, add a state with empty arcs to each."""
    if list(automaton.initial.values()) == [0]:
        return automaton, next(iter(automaton.initial))
    start = max(states(automaton), default=-1) + 1
    entries = (Arc(start, state, None, cost) for state, cost in automaton.initial.items())
    return Automaton([*entries, *automaton.arcs], start, automaton.final, automaton.name), start


def useful_arcs(arcs: Sequence[Arc], start: int, finals: Iterable[int]) -> list[Arc]:
    """Keep the arcs that lie on a path from the start to a final state."""
    onward = leaving(arcs)
    backward = leaving(Arc(arc.target, arc.source, None) for arc in arcs)
    useful = set(reachable([start], lambda state: (arc.target for arc in onward[state])))
    useful &= set(reachable(finals, lambda state: (arc.target for arc in backward[state])))
    return [arc for arc in arcs if arc.source in useful and arc.target in useful]


def in_order(arcs: Iterable[Arc], start: int) -> list[int]:
    """List the states that the start reaches, so that only arcs in cycles lead backward."""
    onward = leaving(arcs)
    cycles = list(components([start], lambda state: (a.target for a in reversed(onward[state]))))
    return [state for cycle in reversed(cycles) for state in cycle]
