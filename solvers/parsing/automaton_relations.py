"""What a query sees of an automaton: its states are the positions, and costs play no part.

`word(W,I,J)` holds if empty arcs and then one that reads W lead from I to J. `length(N)` holds of
each state at which a sentence can end.
"""

from collections.abc import Set

from gramlog.base.errors import GramlogError
from gramlog.base.graphs import reachable
from gramlog.grammars.finite_state.arcs import AnyWord, leaving
from gramlog.grammars.finite_state.automaton import Automaton, states
from gramlog.kb.language.terms import Row
from gramlog.solvers.parsing.intersection import Intersector
from gramlog.solvers.parsing.query_relations import QueryRelations


def automaton_facts(
    intersector: Intersector, relations: QueryRelations, needed: Set[str], automaton: Automaton
) -> dict[str, list[Row]]:
    if intersector.matcher and not intersector.matcher.are_fixed(a.word for a in automaton.arcs):
        raise GramlogError(
            "a query on a pattern or a lattice needs terminals that are single fixed words"
        )
    if not _is_a_row(automaton):
        intersector.require_no_copying("a query on an automaton with more than one path")
    onward, every = leaving(automaton.arcs), states(automaton)
    vocabulary = sorted(intersector.formalism.pmcfg.words)
    arcs: dict[tuple[str, int, int], None] = {}
    ends = []
    for state in every:
        near = reachable([state], lambda at: (a.target for a in onward[at] if a.word is None))
        if not automaton.final.keys().isdisjoint(near):
            ends.append(state)
        for _, target, word, _ in (arc for at in near for arc in onward[at]):
            words = (
                [w for w in vocabulary if w not in word.but]
                if isinstance(word, AnyWord)
                else [word]
            )
            arcs.update(dict.fromkeys((each, state, target) for each in words if each))
        if len(arcs) > intersector.limits.facts:
            raise intersector.limits.reached("facts", "the automaton's empty arcs make more")
    terminals = {word: intersector.terminal_of(word) for word, _, _ in arcs}
    found: dict[str, dict[Row, None]] = {}
    # The clauses begin at position 0, so each initial state has its turn there.
    for start in automaton.initial or [max(every, default=0) + 1]:
        names = [start, *(state for state in every if state != start)]
        place = {state: position for position, state in enumerate(names)}
        rows: list[Row] = [(terminals[word], place[i], place[j]) for word, i, j in arcs]
        facts = relations.facts_over(needed, rows, [place[end] for end in ends], names)
        for name, own in facts.items():
            found.setdefault(name, {}).update(dict.fromkeys(arcs if name == "word" else own))
    return {name: list(own) for name, own in found.items()}


def _is_a_row(automaton: Automaton) -> bool:
    """Tell whether it is one chain of words, with no loop."""
    onward = leaving(automaton.arcs)
    visited = reachable(automaton.initial, lambda state: (arc.target for arc in onward[state]))
    return (
        len(automaton.initial) == 1
        and len(visited) == len(automaton.arcs) + 1
        and all(len(onward[state]) <= 1 for state in visited)
        and not any(isinstance(arc.word, AnyWord) for arc in automaton.arcs)
    )
