"""Leave sentences out of an automaton, by its product with a deterministic one."""

from collections.abc import Callable, Iterable

from gramlog.grammars.finite_state.arcs import AnyWord, Arc, leaving
from gramlog.grammars.finite_state.automaton import Automaton

_Label = str | AnyWord | None

_OFF = -1  # the node of a trie for all that leaves it


def without(automaton: Automaton, sentences: Iterable[tuple[str, ...]]) -> Automaton:
    """Give the product with the complement of the sentences' trie."""
    trie: dict[int, dict[str, int]] = {_OFF: {}, 0: {}}
    ends = set()
    for sentence in sentences:
        node = 0
        for word in sentence:
            node = trie[node].setdefault(word, len(trie))
            trie.setdefault(node, {})
        ends.add(node)

    def steps(label: _Label, node: int) -> list[tuple[_Label, int]]:
        if isinstance(label, AnyWord):
            along = [(word, after) for word, after in trie[node].items() if word not in label.but]
            return [*along, (AnyWord(label.but.union(trie[node])), _OFF)]
        return [(label, node if label is None else trie[node].get(label, _OFF))]

    return _product(automaton, steps, ends)


def at_most(automaton: Automaton, words: int) -> Automaton:
    def steps(label: _Label, read: int) -> list[tuple[_Label, int]]:
        return [(None, read)] if label is None else [(label, read + 1)] if read < words else []

    return _product(automaton, steps, set())


def _product(
    automaton: Automaton,
    steps: Callable[[_Label, int], list[tuple[_Label, int]]],
    unwanted: set[int],
) -> Automaton:
    """The other automaton begins at 0, is deterministic, and is final but for `unwanted`."""
    onward = leaving(automaton.arcs)
    pairs = [(state, 0) for state in automaton.initial]
    numbers = {pair: number for number, pair in enumerate(pairs)}
    arcs = []
    for source, (state, node) in enumerate(pairs):
        for _, target, label, cost in onward[state]:
            for step, after in steps(label, node):
                if (target, after) not in numbers:
                    numbers[target, after] = len(pairs)
                    pairs.append((target, after))
                arcs.append(Arc(source, numbers[target, after], step, cost))
    final = {
        number: automaton.final[state]
        for (state, node), number in numbers.items()
        if state in automaton.final and node not in unwanted
    }
    return Automaton(arcs, dict(enumerate(automaton.initial.values())), final, automaton.name)
