"""Order clauses so that what is negated or aggregated is complete before it is used.

reach(Y) :- reach(X), edge(X,Y).      stratum 0
lost(X) :- node(X), not reach(X).     stratum 1
"""

from collections.abc import Iterable, Sequence

from gramlog.base.errors import GramlogError, Source
from gramlog.base.graphs import components, shortest_path
from gramlog.kb.language.places import place_of
from gramlog.kb.language.terms import (
    Aggregate,
    Arithmetic,
    Atom,
    Clause,
    Comparison,
    Not,
    atoms,
    is_negation,
)
from gramlog.kb.language.writer import write_predicate

_LONGEST_CYCLE_SHOWN = 12

Uses = dict[str, dict[str, bool]]
"""For each head, the predicates that it uses, and whether it needs each to be complete."""


def strata(clauses: Sequence[Clause], source: Source | None = None) -> list[list[Clause]]:
    """Put each clause in the earliest stratum that it can have, keeping their order within it.

    A predicate with no clause is complete from the start.
    """
    if all(not isinstance(part, Not | Aggregate) for clause in clauses for part in clause.body):
        return [list(clauses)] if clauses else []
    uses = _uses(clauses)
    level: dict[str, int] = {}
    for component in components(uses, uses.__getitem__):
        earliest = 0
        for head in component:
            for used, strict in uses[head].items():
                if used in level:
                    earliest = max(earliest, level[used] + strict)
                elif strict:
                    raise _cycle_error(clauses, uses, head, used, source)
        level.update(dict.fromkeys(component, earliest))
    layers: list[list[Clause]] = [[] for _ in range(max(level.values()) + 1)]
    for clause in clauses:
        layers[level[clause.head.predicate]].append(clause)
    return layers


def arithmetic_recursions(clauses: Sequence[Clause]) -> set[Clause]:
    """Find the recursive clauses that compute numbers. A program with none always ends."""
    candidates = [clause for clause in clauses if _computes(clause)]
    if not candidates:
        return set()
    uses = _uses(clauses)
    cycle = {
        name: n for n, names in enumerate(components(uses, uses.__getitem__)) for name in names
    }
    return {
        clause
        for clause in candidates
        if any(cycle.get(a.predicate) == cycle[clause.head.predicate] for a in atoms(clause.body))
    }


def _computes(clause: Clause) -> bool:
    terms = list(clause.head.args)
    for literal in clause.body:
        if type(literal) is Aggregate:
            return True
        if type(literal) is Comparison and literal.operator == "=":
            terms += (literal.left, literal.right)
    return Arithmetic in map(type, terms)


def _uses(clauses: Sequence[Clause]) -> Uses:
    uses: Uses = {clause.head.predicate: {} for clause in clauses}
    for clause in clauses:
        used = uses[clause.head.predicate]
        for literal in clause.body:
            if not isinstance(literal, Atom):
                used.update((a.predicate, True) for a in atoms([literal]) if a.predicate in uses)
            elif literal.predicate in uses:
                used.setdefault(literal.predicate, False)
    return uses


def _cycle_error(
    clauses: Iterable[Clause], uses: Uses, head: str, used: str, source: Source | None
) -> GramlogError:
    clause, literal = next(
        (clause, literal)
        for clause in clauses
        if clause.head.predicate == head
        for literal in clause.body
        if not isinstance(literal, Atom) and any(a.predicate == used for a in atoms([literal]))
    )
    negated = is_negation(literal)
    way_back = shortest_path(used, head, uses.__getitem__) or ()
    names = [write_predicate(name) for name in (head, *way_back)]
    names[1] = f"{'not' if negated else 'an aggregate of'} {names[1]}"
    if len(names) > _LONGEST_CYCLE_SHOWN:
        names[_LONGEST_CYCLE_SHOWN - 2 : -1] = ["..."]
    return GramlogError(
        f"{'negation' if negated else 'aggregation'} through recursion has no single meaning: "
        + " -> ".join(names),
        place_of(clause, source, used, in_body=True),
    )
