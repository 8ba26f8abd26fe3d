"""Turn the costs of arcs into fractions, so that a cycle whose costs cancel weighs exactly 1.

No fraction is exp(-cost), and rounding each arc alone would leave 0.1 + 0.2 - 0.3 a hair from 1.
So each state gets a potential, as in Johnson's shortest paths: the least cost of a path to it. An
arc's cost is a difference of potentials, whose roundings cancel round any cycle, and a rest that is
not negative. On a cycle that costs nothing, every rest is 0.
"""

from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache
from math import gcd, lcm

from gramlog.base.graphs import components, cycles
from gramlog.grammars.finite_state.arcs import Arc, leaving
from gramlog.grammars.pmcfg import ONE

_OF_FLOATS = Context(prec=16)
_CYCLE_DIGITS = 40  # a cost with all of a float's digits may nearly cancel a rule's weight
_HIGHEST_POWER = 64


def weight_of_cost(cost: float) -> Fraction:
    return Fraction(_OF_FLOATS.exp(Decimal(-cost))) if cost else ONE


def cycle_weights(arcs: Sequence[Arc]) -> dict[Arc, Fraction]:
    """Weigh the arcs that lie on cycles. The float 0.1 means 1/10, as it would in a file."""
    if not any(arc.cost for arc in arcs):
        return {}
    onward = leaving(arcs)
    groups = components(list(onward), lambda state: (arc.target for arc in onward[state]))
    cycle_of = {state: number for number, states in enumerate(groups) for state in states}
    written = {a: Fraction(repr(a.cost)) for a in arcs if cycle_of[a.source] == cycle_of[a.target]}
    scale = lcm(*{cost.denominator for cost in written.values()})
    costs = {arc: int(cost * scale) for arc, cost in written.items()}
    weight = cache(lambda cost: _precise_weight(Fraction(cost, scale)))
    if (level := _potentials(costs)) is None:
        # A cycle has negative cost, which the grammar may make up for with another cycle.
        unit = gcd(*costs.values())
        if max(map(abs, costs.values())) <= _HIGHEST_POWER * unit:
            return {arc: weight(unit) ** (cost // unit) for arc, cost in costs.items()}
        level = _potentials({arc: cost for arc, cost in costs.items() if arc.word is None}) or {}
    weights = {}
    for arc, cost in costs.items():
        before, after = level.get(arc.source, 0), level.get(arc.target, 0)
        weights[arc] = weight(cost + before - after) * weight(after) / weight(before)
    return weights


def _precise_weight(cost: Fraction) -> Fraction:
    """Keep the digits of its distance from 1, and give opposite costs reciprocal weights."""
    size = Context(prec=2 * _CYCLE_DIGITS).divide(abs(cost.numerator), cost.denominator)
    digits = _CYCLE_DIGITS - min(size.adjusted(), 0)
    weight = Fraction(Context(prec=digits).exp(size.copy_negate()))
    return weight if cost >= 0 else 1 / weight


def _potentials(costs: dict[Arc, int]) -> dict[int, int] | None:
    """Give each state's least cost of a path, where it is negative; None if a cycle's cost is."""
    onward = leaving(costs)
    least: dict[int, int] = {}
    parents: dict[int, list[int]] = {}
    lowered, work = dict.fromkeys(onward), 0
    while lowered:
        sources, lowered = lowered, {}
        for arc in (arc for source in sources for arc in onward[source]):
            work += 1
            if (offer := least.get(arc.source, 0) + costs[arc]) < least.get(arc.target, 0):
                least[arc.target], parents[arc.target] = offer, [arc.source]
                lowered[arc.target] = None
        if work >= len(costs):  # so the search for a cycle takes no longer than the rounds do
            work = 0
            if any(cycles(parents, lambda state: parents.get(state, ()))):
                return None
    return least
