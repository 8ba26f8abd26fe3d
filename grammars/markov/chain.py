"""A probabilistic automaton whose arcs are worked out on demand, as there are too many to list."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import ClassVar

from gramlog.grammars.pmcfg import Component, Rule

START, END = "<s>", "</s>"

State = tuple[str, ...]
"""The last words, or the last tags."""

Probability = float | Fraction


class Chain(ABC):
    """Its words are terminals: `terminal` gives the one that stands for a word of a sentence."""

    format: ClassVar[str]
    rank: ClassVar[int]  # the most nonterminals in the body of one of its rules
    counts_end: ClassVar[bool] = False  # in its perplexity, the end of a sentence is a word
    start: State
    words: frozenset[str]
    has_end = True  # without an end state, the sentences of each length sum to 1

    @abstractmethod
    def terminal(self, word: str) -> str: ...

    @abstractmethod
    def arcs(self, state: State, word: str) -> list[tuple[State, float]]:
        """List the states to which the word leads with a probability above 0."""

    @abstractmethod
    def stop(self, state: State) -> Probability: ...

    @abstractmethod
    def following(self, states: Mapping[State, float]) -> dict[str, float]:
        """Give the weight of each word that can come next, from the weights of some states."""

    @abstractmethod
    def totals(self) -> Iterator[tuple[str, float]]:
        """Name each distribution, and give its sum."""

    @abstractmethod
    def states(self) -> Iterable[State]:
        """List at least those that can be reached."""

    @property
    @abstractmethod
    def size(self) -> int:
        """An upper bound on the number of rules."""

    @abstractmethod
    def rules(self) -> Iterator[Rule]:
        """Lower all of it, with one derivation for each path."""

    @abstractmethod
    def arc_rules(self, state: State, word: str, target: State) -> tuple[Rule, ...]:
        """Give those of `rules` that an arc uses, from the top down."""

    @abstractmethod
    def reweighted(self, rules: Iterable[Rule]) -> "Chain":
        """Make a chain from the rules that `rules` gave, with their new weights."""

    @abstractmethod
    def dumps(self) -> str: ...

    def tag(self, nonterminal: str) -> str:
        """Give the label that a tree shows over a word."""
        return nonterminal

    def stop_rules(self, state: State) -> tuple[Rule, ...]:
        weight = self.stop(state)
        return (
            (weighted_rule(state_name(state), (), ((),), weight, (state, END)),) if weight else ()
        )

    def rules_along(self, words: Sequence[str]) -> Iterator[Rule]:
        """Give the rules that this sentence can use."""
        states, seen = [self.start], set()
        for word in words:
            arcs = [(at, word, to) for at in states for to, _ in self.arcs(at, word)]
            for arc in arcs:
                if arc not in seen:
                    seen.add(arc)
                    yield from self.arc_rules(*arc)
            states = list(dict.fromkeys(to for _, _, to in arcs))
        for state in states:
            yield from self.stop_rules(state)


def state_name(state: State) -> str:
    return " ".join(("after", *state)) if state else "no context"


def weighted_rule(
    head: str,
    body: tuple[str, ...],
    components: tuple[Component, ...],
    weight: Probability,
    origin: object,
) -> Rule:
    if isinstance(weight, Fraction):
        return Rule(head, body, components, weight, origin=origin)
    return Rule(head, body, components, Fraction(f"{weight:.15g}"), 0, True, origin)
