"""The weights of an intersection's spans, and its value in a semiring, in the grammar's terms."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from gramlog.base.errors import GramlogError
from gramlog.compiler.rewrites import is_auxiliary
from gramlog.grammars.cfg.helper_symbols import is_helper
from gramlog.grammars.pmcfg import Rule
from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.parsing.intersection import Intersection
from gramlog.solvers.parsing.query_relations import pooled

_ARC = Rule("arc", (), ((),))


def span_weights(intersection: Intersection) -> list[tuple[tuple[Any, ...], float, float]]:
    """Give each nonterminal between two states, with its log inside and log outside weight."""
    parser, chart, automaton = intersection
    nodes = defaultdict(list)
    for (predicate, row), logs in chart.inside_outside if chart else ():
        category = parser.categories.get(predicate)
        if category and not (is_auxiliary(category.nonterminal) or is_helper(category.nonterminal)):
            label = parser.grammar.label(category.nonterminal)
            nodes[(label, *(automaton.states[int(position)] for position in row))].append(logs)
    return [(span, *pooled(nodes[span])) for span in sorted(nodes)]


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
