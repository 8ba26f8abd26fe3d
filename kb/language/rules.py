"""Clauses that are known to be safe and stratified, and the part of them that a goal needs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import cast

from gramlog.base.collector import collector_paused
from gramlog.base.errors import Source
from gramlog.base.graphs import reachable
from gramlog.base.limits import Limits
from gramlog.kb.language.dependencies import by_head, used_by
from gramlog.kb.language.reader import Goal, read_program
from gramlog.kb.language.safety import check_arities, check_heads, check_safety
from gramlog.kb.language.strata import strata
from gramlog.kb.language.terms import Clause, Row, weight_of


@dataclass
class Slice:
    """Some predicates and their clauses. Engines take plain facts faster apart from the rules."""

    predicates: Sequence[str]
    rules: list[Clause] = field(default_factory=list)
    stated: dict[str, dict[Row, Clause]] = field(default_factory=dict)


@dataclass(frozen=True)
class Rules:
    clauses: tuple[Clause, ...]
    goals: tuple[Goal, ...]
    source: Source | None
    arities: Mapping[str, int]

    @cached_property
    def by_head(self) -> dict[str, list[Clause]]:
        return by_head(self.clauses)

    @cached_property
    def is_weighted(self) -> bool:
        return any(map(weight_of, self.clauses))

    def slice(self, roots: Iterable[str]) -> Slice:
        """Keep the predicates that the roots depend on."""
        part = Slice(reachable(roots, partial(used_by, self.by_head)))
        for name in part.predicates:
            for clause in self.by_head.get(name, ()):
                if is_plain_fact(clause):
                    part.stated.setdefault(name, {}).setdefault(cast(Row, clause.head.args), clause)
                else:
                    part.rules.append(clause)
        return part


def is_plain_fact(clause: Clause) -> bool:
    return not clause.body and not any(isinstance(arg, tuple) for arg in clause.head.args)


def read_rules(source: Source, limits: Limits) -> Rules:
    with collector_paused():
        return checked_rules(*read_program(source, limits), source)


def checked_rules(
    clauses: Sequence[Clause],
    goals: Sequence[Goal] = (),
    source: Source | None = None,
    external: Mapping[str, int] | None = None,
) -> Rules:
    """No clause may define a predicate that is `external`."""
    check_heads(clauses, source, external or {})
    arities = check_arities(clauses, source, external or {})
    for clause in (*clauses, *(goal.clause for goal in goals)):
        check_safety(clause, source)
    strata(clauses, source)
    return Rules(tuple(clauses), tuple(goals), source, arities)
