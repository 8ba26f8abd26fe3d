"""The value of an intersection in a semiring, in terms of the grammar's own rules."""

from dataclasses import replace
from typing import Any

from gramlog.base.errors import GramlogError
from gramlog.grammars.pmcfg import Rule
from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.parsing.intersection import Intersection

_ARC = Rule("arc", (), ((),))


def in_semiring(intersection: Intersection, semiring: object, budget: float) -> Any:
    """A semiring meets the grammar's own rules, and a rule `arc` for each cost."""
    from gramlog.solvers.semirings import evaluate

    parser, chart, automaton = intersection
    if semiring in ("rational", "sympy") and any(r.weight != 1 for r in automaton.kinds.values()):
        raise GramlogError(
            f"the {semiring} semiring is exact, but the costs of this automaton are rounded "
            "logarithms; use the inside or the log semiring"
        )
    rules = [rule.origin or _as_arc(rule) for rule in parser.grammar.rules]
    labels = [number if number >= 0 and rules[number] else -1 for number, _ in parser.steps]
    shown = replace(parser.grammar, rules=tuple(rule or _ARC for rule in rules))  # type: ignore[misc]
    forest = chart.explicit(labels) if chart else ExplicitForest([], [])
    return evaluate(forest, shown, semiring, budget)


def _as_arc(rule: Rule) -> Rule | None:
    return _ARC._replace(weight=rule.weight) if rule.weight != 1 else None
