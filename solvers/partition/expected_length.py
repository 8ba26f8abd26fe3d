"""The mean length of a sentence, over the derivations that finish.

    L(A) = sum over its rules of  p(rule) (its words + the sum of L over its children)

Where Z is known only between bounds, so is p. The system is then solved with the low ends and with
the high ends, which agree unless the grammar is nearly critical.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate

from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.solvers.partition.bounds import (
    DOWN,
    INFINITE,
    UP,
    Bounds,
    Value,
    is_moderate,
    is_tight,
    middle,
)
from gramlog.solvers.partition.equations import START, probabilities
from gramlog.solvers.partition.numeric import Solution, quick_solution
from gramlog.solvers.partition.system import Term, expectations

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
    if all(z[number[name]] == 1 for name in alive) and all(
        type(rule.weight) is Fraction for rule in rules
    ):
        return _mean(grammar, rules, [rule.weight for rule in rules], digits)
    shares = probabilities(rules, number, z, working_digits)
    low = _mean(grammar, rules, [_end(share, DOWN) for share in shares], digits)
    if low is INFINITE or all(isinstance(share, Fraction) for share in shares):
        return low
    high = _mean(grammar, rules, [_end(share, UP) for share in shares], digits)
    if high is INFINITE:
        return INFINITE if START in solution.assumed else None
    bounds = Bounds(middle(low, 2 * digits), middle(high, 2 * digits))
    return bounds if is_tight(bounds, digits - 1) else None


def _end(share: Value, direction: str) -> Fraction:
    if isinstance(share, Fraction):
        return share
    end = share.high if direction == UP else share.low
    return Fraction(end) if is_moderate(end) else _NEGLIGIBLE * (direction == UP)


def _mean(grammar: Pmcfg, rules: Sequence[Rule], shares: Sequence[Fraction], digits: int) -> Value:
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
    return quick_solution(system, digits, [root]).values[root]
