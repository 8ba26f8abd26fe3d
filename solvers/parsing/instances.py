"""Get a forest from an engine that only gives facts, by making each instance a fact.

S(I,K) :- NP(I,J), VP(J,K).        instance 7(I,K,J) :- NP(I,J), VP(J,K).
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.compiler.deduction import BUILT_IN
from gramlog.kb.language.terms import Atom, Clause, Row, atoms, variables
from gramlog.kb.model import Model
from gramlog.solvers.forest.listed_forest import ListedForest


class Instances:
    def __init__(self, clauses: Sequence[Clause]) -> None:
        self._tagged = [clause for clause in clauses if clause.tag >= 0]
        names = Names(BUILT_IN)
        for name in {atom.predicate for each in clauses for atom in atoms((each.head, *each.body))}:
            names.reserve(name)
        self.clauses = [
            Clause(Atom(names.fresh(f"instance {n}"), (*dict.fromkeys(variables(body)),)), body)
            for n, (_, body, *_) in enumerate(self._tagged)
        ]

    def hypergraph(self, model: Model, root: tuple[str, Row], limits: Limits) -> ListedForest:
        nodes = {clause.head.predicate for clause in self._tagged}
        edges: dict[tuple[str, Row], list[tuple[Any, ...]]] = defaultdict(list)
        for clause, (instance, *_) in zip(self._tagged, self.clauses, strict=True):
            parts = [clause.head, *(a for a in atoms(clause.body) if a.predicate in nodes)]
            for row in model.rows(instance.predicate):
                values: dict[Any, Any] = dict(zip(instance.args, row, strict=True))
                head, *children = (
                    (p, tuple([values.get(a, a) for a in args])) for p, args in parts
                )
                edges[head].append((clause.tag, *children))
        return ListedForest({fact: sorted(each) for fact, each in edges.items()}, root, limits)
