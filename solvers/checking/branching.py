"""What a grammar does on average: how fast derivations branch, and how long sentences are."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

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
from gramlog.solvers.partition.equations import START, Equations, probability
from gramlog.solvers.partition.numeric import Solution, quick_solution
from gramlog.solvers.partition.spectral_radius import compare_radius, spectral_radius
from gramlog.solvers.partition.system import System, Term, blocks, expectations, is_rational

_DIGITS = 12
_NEGLIGIBLE = Fraction(1, 10**19_000)  # an upper bound on any decimal that is too small to convert


def branching(system: System) -> tuple[Decimal, int | None]:
    """Give the spectral radius of the expectation matrix, and if proved, the sign of it less 1."""
    rational = is_rational(system)
    if not rational:
        with precision(50, UP):
            system = [[(Fraction(as_decimal(c)), used) for c, used in terms] for terms in system]
    whole = expectations(system)
    radius, sign = Decimal(0), -1
    for block in blocks(system, [START]):
        if block.cyclic:
            place = {variable: index for index, variable in enumerate(block.variables)}
            matrix = [{place[v]: e for v, e in whole[row].items() if v in place} for row in place]
            own = spectral_radius(matrix)
            radius = max(radius, own)
            is_clear = rational and abs(float(own) - 1) > 1e-9
            sign = max(sign, (1 if own > 1 else -1) if is_clear else compare_radius(matrix))
    return radius, sign if rational or sign < 0 else None


def expected_length(
    grammar: Pmcfg, rules: Sequence[Rule], equations: Equations, solution: Solution, digits: int
) -> Value | None:
    """Average over finished derivations. None means that Z is not known well enough."""
    number, z = equations.number, solution.values
    alive = {name for name, variable in number.items() if z.get(variable, 0) != 0}
    rules = [rule for rule in rules if rule.head in alive and alive.issuperset(rule.body)]
    if all(z[number[name]] == 1 for name in alive) and all(
        type(rule.weight) is Fraction for rule in rules
    ):
        return _mean(grammar, rules, [rule.weight for rule in rules])
    shares = [probability(rule, number, z, 3 * digits) for rule in rules]
    if all(isinstance(share, Fraction) for share in shares):
        return _mean(grammar, rules, [_end(share, DOWN) for share in shares])
    low, high = (_mean(grammar, rules, [_end(s, way) for s in shares]) for way in (DOWN, UP))
    if low is INFINITE or (high is INFINITE and START in solution.assumed):
        return INFINITE
    if high is INFINITE:
        return None
    bounds = Bounds(middle(low, 2 * _DIGITS), middle(high, 2 * _DIGITS))
    return bounds if is_tight(bounds, _DIGITS - 1) else None


def _end(share: Value, direction: str) -> Fraction:
    if isinstance(share, Fraction):
        return share
    end = share.high if direction == UP else share.low
    return Fraction(end) if is_moderate(end) else _NEGLIGIBLE * (direction == UP)


def _mean(grammar: Pmcfg, rules: Sequence[Rule], shares: Sequence[Fraction]) -> Value:
    """Each component has a length of its own, since rules may copy and delete. A word is 1."""
    word, *ends = accumulate(grammar.fanouts.values(), initial=0)
    first = {name: end + 1 for name, end in zip(grammar.fanouts, [0, *ends], strict=False)}
    uses: list[list[Term]] = [[] for _ in range(ends[-1] + 1)]
    for rule, share in zip(rules, shares, strict=True):
        for variable, component in enumerate(rule.components, first[rule.head]):
            items = [
                word if isinstance(item, str) else first[rule.body[item[0]]] + item[1]
                for item in component
            ]
            uses[variable].append((share, tuple(items)))
    system: list[list[Term]] = [
        [(entry, (variable,)) for variable, entry in row.items()] for row in expectations(uses)
    ]
    system[word] = [(Fraction(1), ())]
    root = first[grammar.start]
    return quick_solution(system, _DIGITS, [root]).values[root]
