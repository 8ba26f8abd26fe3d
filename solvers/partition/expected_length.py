"""The mean length of a sentence, over the derivations that finish.

    L(A) = sum over its rules of  p(rule) (its words + the sum of L over its children)

Where Z is known only between bounds, so is p. If one solve within those bounds fails, the system is
solved with the low ends and with the high ends, which agree unless the grammar is nearly critical.
A large, tangled grammar is first tried in floats.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from typing import Any

from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.solvers.partition.bounds import (
    DOWN,
    INFINITE,
    UP,
    Bounds,
    Value,
    as_decimal,
    is_moderate,
    is_tight,
    middle,
    precision,
)
from gramlog.solvers.partition.equations import START, probabilities
from gramlog.solvers.partition.numeric import Solution, first_attempt, quick_solution
from gramlog.solvers.partition.system import Term, fills_in, mean_matrix

_WORD = -1  # in place of a variable
_FLOAT_DIGITS = 12
_NEGLIGIBLE = Fraction(1, 10**19_000)  # an upper bound on any decimal that is too small to convert


def expected_length(
    grammar: Pmcfg,
    rules: Sequence[Rule],
    number: Mapping[str, int],
    solution: Solution,
    digits: int,
    working_digits: int,
) -> Value | None:
    """Z must be positive and finite. None means that it is not known well enough."""
    z = solution.values
    alive = {name for name, variable in number.items() if z.get(variable, 0) != 0}
    rules = [r for r in rules if r.weight and r.head in alive and alive.issuperset(r.body)]
    shares: Sequence[Value] = [rule.weight for rule in rules]
    if any(z[number[name]] != 1 for name in alive) or any(type(s) is not Fraction for s in shares):
        is_for_floats = digits <= _FLOAT_DIGITS and fills_in(solution.system)
        if is_for_floats and (length := _in_floats(grammar, rules, number, z, digits - 1)):
            return Bounds(Decimal(length), Decimal(length))
        shares = probabilities(rules, number, z, working_digits)
    uses, root = _uses(grammar, rules, shares)
    is_exact = all(type(share) is Fraction for share in shares)
    if not is_exact and (found := first_attempt(_terms(uses), digits, [root])):
        return found.values[root]

    def bound(direction: str) -> Value:
        with precision(working_digits + 10, direction):
            system = [_equation(row, direction) for row in uses]
        return quick_solution(system, digits, [root]).values[root]

    low = bound(DOWN)
    if low is INFINITE or is_exact:
        return low
    high = bound(UP)
    if high is INFINITE:
        return INFINITE if START in solution.assumed else None
    bounds = Bounds(middle(low, 2 * digits), middle(high, 2 * digits))
    return bounds if is_tight(bounds, digits - 1) else None


def _in_floats(
    grammar: Pmcfg,
    rules: Sequence[Rule],
    number: Mapping[str, int],
    z: Mapping[int, Value],
    digits: int,
) -> float | None:
    from gramlog.solvers.partition.float_newton import linear_in_floats

    with precision(20):
        totals = {name: float(as_decimal(z[v])) for name, v in number.items() if z.get(v, 0) != 0}
    largest = 1e200 ** (1 / max(len(rule.body) + 1 for rule in rules))  # so that products fit
    if not all(1 / largest < total < largest for total in totals.values()):
        return None
    shares = [
        math.prod(map(totals.__getitem__, rule.body)) / totals[rule.head] * float(rule.weight)
        for rule in rules
    ]
    uses, root = _uses(grammar, rules, shares)
    return linear_in_floats(_terms(uses), root, digits)


def _terms(uses: Sequence[Sequence[Term]]) -> list[list[Term]]:
    return [[(p, () if i == _WORD else (i,)) for p, items in row for i in items] for row in uses]


def _uses(
    grammar: Pmcfg, rules: Sequence[Rule], shares: Sequence[Any]
) -> tuple[list[list[Term]], int]:
    """For each component, list each rule's share and what it joins. Give the start's number too.

    A component has a length of its own, since rules may copy and delete.
    """
    *starts, size = accumulate(grammar.fanouts.values(), initial=0)
    first = dict(zip(grammar.fanouts, starts, strict=True))
    uses: list[list[Term]] = [[] for _ in range(size)]
    for rule, share in zip(rules, shares, strict=True):
        for variable, component in enumerate(rule.components, first[rule.head]):
            items = [
                _WORD if isinstance(item, str) else first[rule.body[item[0]]] + item[1]
                for item in component
            ]
            uses[variable].append((share, tuple(items)))
    return uses, first[grammar.start]


def _equation(uses: Sequence[Term], direction: str) -> list[Term]:
    """Add exact shares exactly, so that a critical cycle is seen to be so, and round the others."""
    [entries] = mean_matrix([[use for use in uses if type(use[0]) is Fraction]])
    rounded: dict[int, Decimal] = defaultdict(Decimal)
    for share, items in uses:
        if type(share) is not Fraction:
            end = share.high if direction == UP else share.low
            for item in items:
                rounded[item] += end
    for item, end in rounded.items():
        entry = Fraction(end) if is_moderate(end) else _NEGLIGIBLE * (direction == UP)
        entries[item] = entries[item] + entry if item in entries else entry
    return [(entry, () if item == _WORD else (item,)) for item, entry in entries.items()]
