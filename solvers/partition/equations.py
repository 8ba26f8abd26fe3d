"""The polynomial system of a grammar, whose least solution is its partition function.

S -> S S [q] | 'a' [1-q]        Z(S) = q Z(S)^2 + (1 - q)
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from operator import truediv
from typing import Any

from gramlog.base.arguments import require_whole
from gramlog.base.errors import GramlogError
from gramlog.grammars.notation.weights import Weight, as_weight
from gramlog.grammars.pmcfg import ONE, Pmcfg, Rule
from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.partition.bounds import DOWN, UP, Bounds, Value, as_decimal, precision
from gramlog.solvers.partition.system import System, total

START = 0

_MOST_DIGITS = 3000


@dataclass(frozen=True)
class Equations:
    number: dict[str, int]  # of each nonterminal's variable, in order; the start symbol is first
    system: System

    @property
    def names(self) -> list[str]:
        return list(self.number)


def equations(start: str, rules: Iterable[Rule]) -> Equations:
    """Words weigh 1, so rules with the same children, in any order, make one term."""
    rules = list(rules)
    heads, children = (rule.head for rule in rules), (c for rule in rules for c in rule.body)
    number = {name: index for index, name in enumerate(dict.fromkeys([start, *heads, *children]))}
    rows: list[dict[tuple[int, ...], list[Weight]]] = [defaultdict(list) for _ in number]
    for rule in rules:
        if rule.weight:
            variables = tuple(sorted(map(number.__getitem__, rule.body)))
            rows[number[rule.head]][variables].append(rule.weight)
    system = [[(as_weight(total(each)), used) for used, each in row.items()] for row in rows]
    return Equations(number, system)


def forest_system(forest: ExplicitForest, grammar: Pmcfg) -> System:
    """The variables are the nodes, and their least solution is their inside weights."""
    rules = grammar.rules
    return [
        [(rules[rule].weight if rule >= 0 else ONE, children) for rule, children in edges]
        for edges in forest.edges
    ]


def probabilities(
    rules: Sequence[Rule], number: Mapping[str, int], z: Mapping[int, Value], digits: int
) -> list[Value]:
    """Give w Z(children) / Z(head), each rule's share of its head's finite, positive weight."""
    shares: dict[int, Value] = {}
    inexact: dict[int, tuple[list[Any], Value]] = {}
    totals = {name: z[v] for name, v in number.items() if v in z and z[v] != 1}
    for place, rule in enumerate(rules):
        children = list(rule.body)
        if rule.head in children:
            children.remove(rule.head)
            divisor: Value = ONE
        else:
            divisor = totals.get(rule.head, ONE)
        factors: list[Any] = [rule.weight, *(totals[c] for c in children if c in totals)]
        if type(divisor) is Fraction and all(type(factor) is Fraction for factor in factors):
            product: Fraction = prod(factors[1:], start=rule.weight)
            shares[place] = product if divisor is ONE else product / divisor
        else:
            inexact[place] = factors, divisor
    ends = []
    for direction, opposite in ((DOWN, UP), (UP, DOWN)):
        with precision(digits + 10, opposite):
            divisors = [as_decimal(divisor) for _, divisor in inexact.values()]
        with precision(digits + 10, direction):
            products = (prod(map(as_decimal, factors)) for factors, _ in inexact.values())
            ends.append(list(map(truediv, products, divisors)))
    shares.update(zip(inexact, map(Bounds, *ends), strict=True))
    return [shares[place] for place in range(len(rules))]


def simplified(weight: Weight) -> Weight:
    """Put a formula in lowest terms. Only then is sympy loaded."""
    if isinstance(weight, Fraction):
        return weight
    from gramlog.solvers.partition.symbolic.lowest_terms import tidy_cases

    return as_weight(tidy_cases(weight))


def require_numbers(grammar: Pmcfg) -> None:
    """Refuse a grammar that has a parameter with no value, at the first rule that mentions one."""
    if not grammar.parameters:
        return
    for rule in grammar.rules:
        if not isinstance(rule.weight, Fraction) and rule.weight.free_symbols:
            name = min(map(str, rule.weight.free_symbols))
            raise GramlogError(
                f"a number is needed here, but the parameter {name} has no value; give it one "
                f"with --set {name}=0.4, or subs({name}=0.4)",
                grammar.place(rule),
            )


def require_digits(digits: int) -> int:
    return require_whole("digits", digits, 1, _MOST_DIGITS)
