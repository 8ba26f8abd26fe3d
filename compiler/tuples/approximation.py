"""Approximate a grammar by a CFG, and write clauses that keep to the spans which that allows.

    A(x y1, y2) <- B(x), C(y1, y2) [w]          A.0 -> B.0 C.0 [√w]         A.1 -> C.1 [√w]

    A(I,K,L,M) :- B(I,J), C(J,K,L,M), near_A.0(I,K), near_A.1(L,M).

Each component becomes a nonterminal (Barthélemy, Boullier, Deschamp and de la Clergerie 2001). The
components of a rule share its weight, so every derivation has one in the CFG that weighs no less.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from gramlog.base.graphs import components
from gramlog.base.limits import Limits
from gramlog.base.logs import log_of
from gramlog.base.names import Names
from gramlog.compiler.deduction import BUILT_IN, DeductionSystem
from gramlog.compiler.productions import HELPER, Productions, Symbol
from gramlog.compiler.tuples.bottom_up import BottomUp
from gramlog.compiler.tuples.clauses import root_clauses
from gramlog.compiler.tuples.copies import Copies
from gramlog.compiler.tuples.normal_form import normal_form
from gramlog.compiler.tuples.predicates import categories, name_predicates
from gramlog.grammars.pmcfg import Component, Pmcfg, Ref, Rule, copies
from gramlog.kb.language.terms import Atom, Comparison


class Approximation(NamedTuple):
    coarse: Pmcfg
    logs: list[float]  # the log weight of each of its rules
    guards: dict[str, str]  # for each of its nonterminals, the input that allows a span of it
    fine: DeductionSystem  # it has the tags of `translate`


def can_approximate(pmcfg: Pmcfg) -> bool:
    """A copy would be weighed twice, and an empty component has no span to test."""
    weights = {id(rule.weight): rule.weight for rule in pmcfg.rules}.values()
    if not all(type(weight) is Fraction and 0 < weight <= 1 for weight in weights):
        return False
    return all(all(shape) and not copies(shape) for shape in {r.components for r in pmcfg.rules})


def approximate(pmcfg: Pmcfg, limits: Limits) -> Approximation:
    productions, starts, ordered, _ = normal_form(pmcfg, limits)
    names = Names(BUILT_IN)
    predicates = name_predicates(productions, pmcfg.fanouts, names)
    parts = {s: [f"{name}.{k}" for k in range(s.fanout)] for s, name in predicates.items()}
    guards: dict[str, str] = {}
    for cycle in _unary_cycles(productions):
        if len(cycle) == 1:
            guards |= {part: names.fresh(f"near_{part}") for part in parts[cycle[0]]}
        else:  # it is allowed whole or not at all, as its members decide how ties are broken
            shared = names.fresh(f"near_{predicates[cycle[0]]}")
            guards |= {part: shared for symbol in cycle for part in parts[symbol]}

    clauses, writer = root_clauses(starts, predicates), BottomUp(predicates, Copies(names))
    steps = [HELPER] * len(clauses)
    for head, own in productions.items():
        for production in own:
            [clause] = writer.clauses(head, production, len(steps))
            if production.body or head.fanout > 1:  # a row of words is in few places anyway
                ends = clause.head.args
                near = [Atom(guards[p], ends[2 * k : 2 * k + 2]) for k, p in enumerate(parts[head])]
                gaps = zip(ends[1:-1:2], ends[2::2], strict=True) if ordered else ()
                in_order = [Comparison("<=", end, start) for end, start in gaps]
                clause = clause._replace(body=(*clause.body, *in_order, *near))
            clauses.append(clause)
            steps.append(production.step)
    fine = DeductionSystem(tuple(clauses), tuple(steps), categories(predicates))
    logs = _split_rules(pmcfg, productions, parts)
    rules = tuple([Rule(head, body, (items,)) for head, body, items in logs])
    coarse = Pmcfg(parts[starts[0]][0] if starts else pmcfg.start, rules)
    return Approximation(coarse, list(logs.values()), guards, fine)


def _split_rules(
    pmcfg: Pmcfg, productions: Productions, parts: Mapping[Symbol, list[str]]
) -> dict[tuple[str, tuple[str, ...], Component], float]:
    """Give each rule of the CFG the greatest log weight that any production has for it."""
    logs: dict[tuple[str, tuple[str, ...], Component], float] = {}
    for head, own in productions.items():
        for body, rows, (rule, _) in own:
            share = log_of(pmcfg.rules[rule].weight if rule >= 0 else 1) / (len(rows) or 1)
            for part, row in zip(parts[head], rows, strict=True):
                children: list[str] = []
                items: list[str | Ref] = []
                for item in row:
                    if isinstance(item, str):
                        items.append(item)
                    else:
                        items.append(Ref(len(children), 0))
                        children.append(parts[body[item.child]][item.component])
                if children != [part] or len(items) > 1:
                    key = part, tuple(children), tuple(items)
                    logs[key] = max(share, logs.get(key, share))
    return logs


def _unary_cycles(productions: Productions) -> list[list[Symbol]]:
    """Group the symbols that can derive each other over the same words."""

    def only_children(head: Symbol) -> list[Symbol]:
        return [
            child
            for body, rows, _ in productions[head]
            for child in body
            if child.fanout == sum(map(len, rows))
        ]

    return list(components(productions, only_children))
