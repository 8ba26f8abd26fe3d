"""Tag with a hidden Markov model: the paths of a sentence through its states."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from gramlog.grammars.markov.chain import State
from gramlog.grammars.markov.hmm import Hmm
from gramlog.grammars.markov.viterbi import Viterbi
from gramlog.grammars.tagging.model import TagLattice, TagModel, TagSequence
from gramlog.grammars.treebank.word_classes import ANY_WORD


class HmmTagger(TagModel):
    def __init__(self, model: Hmm) -> None:
        self._model, self._viterbi = model, Viterbi(model)
        self._shown = {tag: model.tag(tag) for tag in model.emissions}

    def __reduce__(self) -> tuple[object, ...]:
        return HmmTagger, (self._model,)

    def knows(self, word: str) -> bool:
        return word in self._model.words and not word.startswith(ANY_WORD[:-1])

    def emits(self, word: str) -> bool:
        return self._model.terminal(word) in self._model.words

    def best(self, words: Sequence[str]) -> TagSequence | None:
        found = self._viterbi.best(words)
        return TagSequence(*found) if found else None

    def ranked(self, words: Sequence[str]) -> Iterator[TagSequence]:
        """Of several that tie, that of `best` comes first."""
        if (best := self.best(words)) is None:
            return
        yield best
        from gramlog.grammars.finite_state.best_paths import best_paths
        from gramlog.grammars.finite_state.native.nets import Builder
        from gramlog.grammars.finite_state.symbols import number as symbol_of

        arcs, final = self.lattice(words)
        # The prefix keeps a tag from being a symbol with a special sense.
        symbols = {tag: symbol_of(f"tag {tag}") for tag in self._shown.values()}
        tags = {symbol: tag for tag, symbol in symbols.items()}
        built = Builder(1 + max((target for _, target, _, _ in arcs), default=0))
        for source, target, tag, cost in arcs:
            built.arc(source, target, symbols[tag], symbols[tag], cost)
        for state, cost in final.items():
            built.end(state, cost)
        for labels, cost in best_paths(built.finish(frozenset(tags))):
            if (found := tuple(tags[symbol] for symbol, _ in labels)) != best.tags:
                yield TagSequence(found, -cost)

    def lattice(self, words: Sequence[str]) -> TagLattice:
        """Arcs come in the order of their words."""
        model, arcs = self._model, []
        column, count = {model.start: 0}, 1
        for word in map(model.terminal, words):
            reached: dict[State, int] = {}
            for state, source in column.items():
                for target, weight in model.arcs(state, word):
                    made = reached.setdefault(target, count + len(reached))
                    arcs.append((source, made, self._shown[target[-1]], -math.log(weight)))
            column, count = reached, count + len(reached)
        stops = ((number, model.stop(state)) for state, number in column.items())
        return TagLattice(arcs, {number: -math.log(stop) for number, stop in stops if stop})

    def posteriors(self, words: Sequence[str]) -> list[dict[str, float]]:
        """The forward-backward algorithm."""
        arcs, final = self.lattice(words)
        forward = defaultdict(lambda: -math.inf, {0: 0.0})
        backward = defaultdict(lambda: -math.inf, {state: -cost for state, cost in final.items()})
        places = {0: 0}
        for source, target, _, cost in arcs:
            forward[target] = _log_add(forward[target], forward[source] - cost)
            places[target] = places[source] + 1
        for source, target, _, cost in reversed(arcs):
            backward[source] = _log_add(backward[source], backward[target] - cost)
        found: list[dict[str, float]] = [{} for _ in words]
        for source, target, tag, cost in arcs:
            if backward[target] > -math.inf:
                row, log = found[places[source]], forward[source] - cost + backward[target]
                row[tag] = min(row.get(tag, 0) + math.exp(log - backward[0]), 1.0)
        return found


def _log_add(first: float, second: float) -> float:
    low, high = (first, second) if first < second else (second, first)
    return high if low == -math.inf else high + math.log1p(math.exp(low - high))
