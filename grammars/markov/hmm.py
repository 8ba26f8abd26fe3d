"""A hidden Markov model. Its state is the last tag or two, and each tag emits a word.

    after N -> V after V [0.7]        V -> 'sail' [0.6]

Transitions and emissions are rules of their own, so inside-outside on them is Baum-Welch.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast

from gramlog.base.graphs import reachable
from gramlog.grammars.markov.chain import (
    END,
    START,
    Chain,
    Probability,
    State,
    state_name,
    weighted_rule,
)
from gramlog.grammars.markov.hmm_writer import write_hmm
from gramlog.grammars.pmcfg import Rule, in_order
from gramlog.grammars.treebank.word_classes import terminal

Row = dict[str, Probability]

HIGHEST_ORDER = 3


@dataclass(eq=False)
class Hmm(Chain):
    format = "hmm"
    rank = 2

    transitions: dict[State, Row]
    emissions: dict[str, Row]
    mixture: tuple[Probability, ...] = ()  # for no context, the last tag, and the last two
    unknown: str = "none"  # the scheme of word classes
    split: str = ""  # with "^", IN^of is the tag IN with transitions of its own
    _rows: dict[State, Row] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        self.start = (START,) * max([1, *map(len, self.transitions)])
        self.has_end = any(END in row for row in self.transitions.values())
        self.lexicon: dict[str, Row] = {}
        for tag, row in self.emissions.items():
            for word, weight in row.items():
                if weight:
                    self.lexicon.setdefault(word, {})[tag] = weight
        self.words = frozenset(self.lexicon)

    def terminal(self, word: str) -> str:
        return terminal(word, self.words, self.unknown)

    def tag(self, nonterminal: str) -> str:
        return (self.split and nonterminal.partition(self.split)[0]) or nonterminal

    def shares(self, state: State) -> list[tuple[State, Probability]]:
        """Weigh each context of a state by interpolation, or with no mixture take the longest."""
        contexts = [c for n in range(len(state) + 1) if (c := state[n:]) in self.transitions]
        if self.mixture and (total := sum(self.mixture[len(each)] for each in contexts)):
            return [(each, self.mixture[len(each)] / total) for each in contexts]
        return [(each, 1) for each in contexts[:1]]

    def row(self, state: State) -> Row:
        if (row := self._rows.get(state)) is not None:
            return row
        row = {}
        for context, share in reversed(self.shares(state)):
            for tag, weight in self.transitions[context].items():
                row[tag] = row.get(tag, 0) + share * weight
        return self._rows.setdefault(state, {tag: each for tag, each in row.items() if each})

    def arcs(self, state: State, word: str) -> list[tuple[State, float]]:
        row, tags = self.row(state), self.lexicon.get(word, {})
        return [(after(state, t), float(row[t] * each)) for t, each in tags.items() if t in row]

    def stop(self, state: State) -> Probability:
        return self.row(state).get(END, 0) if self.has_end else 1

    def following(self, states: Mapping[State, float]) -> dict[str, float]:
        tags: dict[str, float] = defaultdict(float)
        for state, share in states.items():
            for tag, weight in self.row(state).items():
                tags[tag] += share * weight
        words: dict[str, float] = defaultdict(float)
        for tag, share in tags.items():
            for word, weight in self.emissions.get(tag, {}).items():
                words[word] += share * weight
        return {word: weight for word, weight in words.items() if weight}

    def states(self) -> list[State]:
        return reachable(
            [self.start], lambda state: (after(state, t) for t in self.row(state) if t != END)
        )

    def totals(self) -> Iterator[tuple[str, float]]:
        yield from (
            (state_name(each), math.fsum(self.row(each).values())) for each in self.states()
        )
        yield from ((tag, math.fsum(row.values())) for tag, row in self.emissions.items())

    @cached_property
    def size(self) -> int:
        transitions: int = (len(self.emissions) + 1) ** (len(self.start) + 1)
        return transitions + sum(map(len, self.emissions.values()))

    def rules(self) -> Iterator[Rule]:
        for state in self.states():
            yield from self.stop_rules(state)
            yield from (self._transition(state, tag) for tag in self.row(state) if tag != END)
        for word, tags in self.lexicon.items():
            yield from (self._emission(tag, word) for tag in tags)

    def arc_rules(self, state: State, word: str, target: State) -> tuple[Rule, ...]:
        return self._transition(state, target[-1]), self._emission(target[-1], word)

    def _transition(self, state: State, tag: str) -> Rule:
        body = tag, state_name(after(state, tag))
        return weighted_rule(
            state_name(state), body, in_order(2), self.row(state)[tag], (state, tag)
        )

    def _emission(self, tag: str, word: str) -> Rule:
        return weighted_rule(tag, (), ((word,),), self.emissions[tag][word], (tag, word))

    def reweighted(self, rules: Iterable[Rule]) -> "Hmm":
        transitions: dict[State, Row] = {}
        emissions: dict[str, Row] = {}
        for each in rules:
            given, outcome = cast(tuple[State | str, str], each.origin)
            if isinstance(given, str):
                emissions.setdefault(given, {})[outcome] = float(each.weight)
            elif each.weight and (self.has_end or outcome != END or each.weight != 1):
                transitions.setdefault(given, {})[outcome] = float(each.weight)
        return replace(self, transitions=transitions, emissions=emissions, mixture=())

    def dumps(self) -> str:
        return write_hmm(self.transitions, self.emissions, self.mixture, self.unknown, self.split)


def after(state: State, tag: str) -> State:
    return (*state[1:], tag)
