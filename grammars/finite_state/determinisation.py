"""Make an automaton with no costs and no empty arc deterministic and minimal.

The intersection is at least cubic in the states, so each one that is saved matters. The alphabet is
open: a state has an arc for each word that it names, and maybe one for all the others.
"""

from collections import defaultdict
from collections.abc import Iterable, Set
from typing import NamedTuple

from gramlog.base.graphs import reachable
from gramlog.base.limits import Limits
from gramlog.grammars.finite_state.arcs import AnyWord, Arc, leaving

_NOWHERE = -1


class _State(NamedTuple):
    is_final: bool
    after: dict[str, int]
    otherwise: int


def deterministic(
    arcs: Iterable[Arc], start: int, final: Set[int], limits: Limits
) -> tuple[list[Arc], set[int]]:
    """Wildcards must exclude no word. Give the arcs and the final states; the start becomes 0."""
    table = _subsets(arcs, start, final, limits)
    blocks = _equivalent(table)
    merged = {blocks[number]: _renamed(state, blocks) for number, state in enumerate(table)}

    def targets(block: int) -> list[int]:
        return [t for t in (*merged[block].after.values(), merged[block].otherwise) if t >= 0]

    numbers = {block: number for number, block in enumerate(reachable([blocks[0]], targets))}
    result = []
    for block, number in numbers.items():
        _, after, otherwise = merged[block]
        result += [Arc(number, numbers[target], word) for word, target in after.items()]
        if otherwise != _NOWHERE:
            result.append(Arc(number, numbers[otherwise], AnyWord(frozenset(after))))
    return result, {number for block, number in numbers.items() if merged[block].is_final}


def _subsets(arcs: Iterable[Arc], start: int, final: Set[int], limits: Limits) -> list[_State]:
    onward = leaving(arcs)
    subsets = [frozenset([start])]
    numbers = {subsets[0]: 0, frozenset(): _NOWHERE}
    table, work = [], 0

    def number(subset: frozenset[int]) -> int:
        if subset not in numbers:
            numbers[subset] = len(subsets)
            subsets.append(subset)
        return numbers[subset]

    for subset in subsets:
        named: dict[str, set[int]] = defaultdict(set)
        anyhow: set[int] = set()
        for arc in (arc for state in subset for arc in onward[state]):
            (named[arc.word] if isinstance(arc.word, str) else anyhow).add(arc.target)
        after = {word: number(frozenset(named[word] | anyhow)) for word in sorted(named)}
        table.append(_State(not final.isdisjoint(subset), after, number(frozenset(anyhow))))
        if (work := work + len(after) + len(subset)) > limits.rules:
            raise limits.reached("rules", "to count each match once, the pattern needs more arcs")
    return table


def _renamed(state: _State, blocks: list[int]) -> _State:
    otherwise = _NOWHERE if state.otherwise == _NOWHERE else blocks[state.otherwise]
    after = {word: blocks[t] for word, t in state.after.items() if blocks[t] != otherwise}
    return _State(state.is_final, after, otherwise)


def _equivalent(table: list[_State]) -> list[int]:
    """Split blocks until their states agree (Moore 1956), first by the way to a final state.

    That first split spares a long row of words as many rounds as it has states.
    """
    sources = defaultdict(list)
    for number, state in enumerate(table):
        for target in (*state.after.values(), state.otherwise):
            sources[target].append(number)
    distance = {number: 0 for number, state in enumerate(table) if state.is_final}
    for target in reachable(list(distance), sources.__getitem__):
        for source in sources[target]:
            distance.setdefault(source, distance[target] + 1)
    blocks, count = [distance[number] for number in range(len(table))], 0
    while count < len(set(blocks)):
        count = len(set(blocks))
        kinds: dict[object, int] = {}
        renamed = (_renamed(state, blocks) for state in table)
        blocks = [
            kinds.setdefault((block, tuple(state.after.items()), state.otherwise), len(kinds))
            for block, state in zip(blocks, renamed, strict=True)
        ]
    return blocks
