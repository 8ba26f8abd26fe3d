"""Get a forest from an engine that only gives facts, by making each instance a fact.

S(I,K) :- NP(I,J), VP(J,K).        instance 7(I,K,J) :- NP(I,J), VP(J,K).
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.compiler.deduction import BUILT_IN
from gramlog.kb.language.binding import given_values
from gramlog.kb.language.terms import Atom, Clause, Row, Var, atoms
from gramlog.kb.model import Model
from gramlog.solvers.forest.listed_forest import ListedForest


class Instances:
    def __init__(self, clauses: Sequence[Clause]) -> None:
        self._tagged = [clause for clause in clauses if clause.tag >= 0]
        names = Names(BUILT_IN)
        for name in {atom.predicate for each in clauses for atom in atoms((each.head, *each.body))}:
            names.reserve(name)
        self.clauses = [
            Clause(Atom(names.fresh(f"instance {n}"), _bound_by(each)), each.body)
            for n, each in enumerate(self._tagged)
        ]

    def hypergraph(
        self,
        model: Model,
        root: tuple[str, Row],
        limits: Limits,
        leaves: Iterable[tuple[str, Row, int]] = (),
    ) -> ListedForest:
        """`leaves` are given facts, each with the tag of an edge that has no children."""
        nodes = {clause.head.predicate for clause in self._tagged}
        edges: dict[tuple[str, Row], list[tuple[Any, ...]]] = defaultdict(list)
        for predicate, row, tag in leaves:
            edges[predicate, row].append((tag,))
        for clause, (instance, *_) in zip(self._tagged, self.clauses, strict=True):
            parts = [
                clause.head,
                *(a for a in clause.body if type(a) is Atom and a.predicate in nodes),
            ]
            for row in model.rows(instance.predicate):
                values: dict[Any, Any] = dict(zip(instance.args, row, strict=True))
                head, *children = (
                    (p, tuple([values.get(a, a) for a in args])) for p, args in parts
                )
                edges[head].append((clause.tag, *children))
        return ListedForest({fact: _in_order(each) for fact, each in edges.items()}, root, limits)


def _in_order(edges: list[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
    try:
        return sorted(edges)
    except TypeError:  # a column holds both numbers and strings
        return sorted(edges, key=lambda edge: (edge[0], repr(edge)))


def _bound_by(clause: Clause) -> tuple[Var, ...]:
    return tuple({variable: None for part in clause.body for variable in given_values(part)})
