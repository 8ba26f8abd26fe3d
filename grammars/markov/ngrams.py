"""A back-off n-gram model. A context backs off only for a word that it does not list.

    p(w | u v) = p(u v w) if that is listed, and else backoff(u v) p(w | v)

So it is a deterministic automaton, whose state is the longest context that makes a difference.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import chain, repeat
from typing import cast

from gramlog.base.collector import collector_paused
from gramlog.grammars.markov.chain import END, START, Chain, State, state_name, weighted_rule
from gramlog.grammars.pmcfg import Ref, Rule

UNKNOWN = "<unk>"
LOG_ZERO = -99.0  # as ARPA files have it

_REST = Ref(0, 0)


class NgramModel(Chain):
    format = "arpa"
    rank = 1
    counts_end = True

    def __init__(self, logs: list[dict[str, float]], backoffs: dict[str, float]) -> None:
        """Logs are to base 10, in a table for each order. A key is words with spaces between.

        An n-gram that begins a longer one has a back-off weight, if only 0, and so is a state.
        """
        self.logs, self.backoffs = logs, backoffs
        self.words = frozenset(logs[0]) - {START, END}
        self.has_end = END in logs[0]
        self.start = self._state((START,))
        self._unknown = next((each for each in (UNKNOWN, "<UNK>") if each in self.words), None)

    def terminal(self, word: str) -> str:
        return word if word in self.words else self._unknown or word

    def _state(self, history: State) -> State:
        history = history[max(len(history) + 1 - len(self.logs), 0) :]
        while history and " ".join(history) not in self.backoffs:
            history = history[1:]
        return history

    def log_probability(self, context: State, word: str) -> float:
        total = 0.0
        for first in range(len(context) + 1):
            rest = context[first:]
            if (log := self.logs[len(rest)].get(" ".join((*rest, word)))) is not None:
                return total + log
            total += self.backoffs.get(" ".join(rest), 0.0)
        return -math.inf

    def arcs(self, state: State, word: str) -> list[tuple[State, float]]:
        weight = 10 ** self.log_probability(state, word) if word in self.words else 0
        return [(self._state((*state, word)), weight)] if weight else []

    def stop(self, state: State) -> float:
        return 10 ** self.log_probability(state, END) if self.has_end else 1.0

    @cached_property
    @collector_paused()
    def _listed(self) -> dict[str, dict[str, float]]:
        """The probabilities that each context lists."""
        rows: dict[str, dict[str, float]] = defaultdict(dict)
        for table in self.logs:
            for ngram, log in table.items():
                context, _, word = ngram.rpartition(" ")
                if word != START:
                    rows[context][word] = 10**log
        return dict(rows)

    def _levels(self, state: State) -> Iterator[tuple[dict[str, float], float]]:
        """Yield each row that the state can back off to, with the weight of getting there."""
        weight = 1.0
        for first in range(len(state) + 1):
            context = " ".join(state[first:])
            yield self._listed.get(context, {}), weight
            if not (weight := weight * 10 ** self.backoffs.get(context, 0.0)):
                return

    def following(self, states: Mapping[State, float]) -> dict[str, float]:
        found: dict[str, float] = {}
        for state, share in states.items():  # there is at most one
            for row, weight in reversed(list(self._levels(state))):
                scale = share * weight
                found |= {word: scale * each for word, each in row.items()}
        found.pop(END, None)
        return found if all(found.values()) else {w: each for w, each in found.items() if each}

    def states(self) -> list[State]:
        contexts = (tuple(each.split(" ")) for each in self.backoffs)
        return [(), *(each for each in contexts if END not in each and START not in each[1:])]

    def totals(self) -> Iterator[tuple[str, float]]:
        """Sum each context's listed probabilities, and those that it gets by backing off."""
        sums: dict[State, float] = {}
        for state in sorted(self.states(), key=len):
            context, shorter = " ".join(state), self._state(state[1:])
            row = self._listed.get(context, {})
            sums[state] = math.fsum(row.values())
            if state:
                taken = math.fsum([10 ** self.log_probability(shorter, word) for word in row])
                sums[state] += 10 ** self.backoffs[context] * (sums[shorter] - taken)
            yield state_name(state), sums[state]

    @cached_property
    def size(self) -> int:
        backing = sum(log > -math.inf for log in self.backoffs.values())
        return sum(map(len, self.logs)) + (backing + 1) * len(self.logs[0])

    def rules(self) -> Iterator[Rule]:
        agenda, seen = [self.start], {self.start}
        for state in agenda:
            yield from self.stop_rules(state)
            for word in self.following({state: 1.0}):
                target = self._state((*state, word))
                yield from self.arc_rules(state, word, target)
                if target not in seen:
                    seen.add(target)
                    agenda.append(target)

    def arc_rules(self, state: State, word: str, target: State) -> tuple[Rule, ...]:
        weight = 10 ** self.log_probability(state, word)
        return (
            weighted_rule(
                state_name(state), (state_name(target),), ((word, _REST),), weight, (state, word)
            ),
        )

    def reweighted(self, rules: Iterable[Rule]) -> "NgramModel":
        """Each state then lists all its words, and never backs off."""
        logs = [dict.fromkeys(table, -math.inf) for table in self.logs]
        for each in rules:
            state, word = cast(tuple[State, str], each.origin)
            if each.weight and (self.has_end or word != END or each.weight != 1):
                logs[0].setdefault(word, -math.inf)
                logs[len(state)][" ".join((*state, word))] = math.log10(each.weight)
        return NgramModel(logs, dict.fromkeys(self.backoffs, -math.inf))

    def dumps(self) -> str:
        counts = (f"ngram {order}={len(table)}\n" for order, table in enumerate(self.logs, 1))
        pieces = ["\\data\\\n", *counts]
        for order, table in enumerate(self.logs, 1):
            line, columns = "%.14g\t%s", [_finite(table.values()), table]
            if order < len(self.logs):
                line += "\t%.14g"
                columns.append(_finite(map(self.backoffs.get, table, repeat(0.0))))
            cells = tuple(chain.from_iterable(zip(*columns, strict=True)))
            pieces += [f"\n\\{order}-grams:\n", (f"{line}\n" * len(table)) % cells]
        return "".join([*pieces, "\n\\end\\\n"])


def _finite(logs: Iterable[float]) -> Iterable[object]:
    return [log if log > LOG_ZERO else LOG_ZERO for log in logs]
