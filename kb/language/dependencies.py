"""The predicates of some clauses: which clauses define each, and which others those use."""

from collections.abc import Iterable, Mapping, Sequence

from gramlog.kb.language.terms import Clause, atoms


def by_head(clauses: Iterable[Clause]) -> dict[str, list[Clause]]:
    found: dict[str, list[Clause]] = {}
    for clause in clauses:
        found.setdefault(clause.head.predicate, []).append(clause)
    return found


def used_by(definitions: Mapping[str, Sequence[Clause]], name: str) -> list[str]:
    clauses = definitions.get(name, ())
    return [atom.predicate for clause in clauses if clause.body for atom in atoms(clause.body)]


def arities(clauses: Iterable[Clause]) -> dict[str, int]:
    found = (atom for clause in clauses for atom in (clause.head, *atoms(clause.body)))
    return {atom.predicate: len(atom.args) for atom in found}
