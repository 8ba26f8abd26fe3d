"""Decide in fractions whether a forest has a best derivation, where a cycle weighs nearly 1.

S -> S [1 + 10^-30] | 'a' [1]      each tree of "a" has a better one

A lattice's costs count as the decimals that were written, so a cycle that costs 0.1, 0.2 and -0.3
weighs exactly 1.
"""

import math
from collections.abc import Callable
from fractions import Fraction

from gramlog.base.errors import LimitError
from gramlog.base.graphs import cycles, reachable
from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.forest.hypergraph import Hypergraph
from gramlog.solvers.forest.viterbi import Viterbi
from gramlog.solvers.forest.wide import Weights
from gramlog.solvers.partition.bounds import bits, enclosed
from gramlog.solvers.partition.system import Block, System, blocks, pruned

_NOISES = (1e-12, 1e-11, 1e-10, 1e-8, 1e-6)
_VISIBLY_HEAVY = 1 + 1e-12  # a weight whose log is above 0 in floats too
_IRRATIONAL_DIGITS = 400
_MOST_BITS = 1_000_000


def settled(
    doubtful: Viterbi,
    graph: Hypergraph,
    weights: Weights,
    grammar: Pmcfg,
    explicit: Callable[[], ExplicitForest],
) -> Viterbi:
    """Give scores that are infinite exactly when some cycle weighs more than 1."""
    fractions = [_at_most(rule.weight) for rule in grammar.rules]
    heavy = [weight for weight in fractions if weight.numerator > weight.denominator]
    if not heavy or (min(heavy) > _VISIBLY_HEAVY and not doubtful.may_gain):
        return doubtful
    system = [
        [(fractions[rule] if rule >= 0 else Fraction(1), children) for rule, children in edges]
        for edges in explicit().edges
    ]
    if _is_unbounded(pruned(system)):
        doubtful.mark_unbounded()
        return doubtful
    if doubtful.best < math.inf:
        return doubtful
    for noise in _NOISES:
        if (viterbi := Viterbi(graph, weights, noise)).best < math.inf:
            return viterbi
    raise _too_long()


def _at_most(weight: Weight) -> Fraction:
    """Round an irrational weight down, so that sqrt(2) and its inverse never weigh more than 1."""
    value = enclosed(weight, _IRRATIONAL_DIGITS)
    return value if isinstance(value, Fraction) else Fraction(value.low)


def _is_unbounded(system: System) -> bool:
    """No term is zero, so the root is unbounded if any cycle below it weighs more than 1."""
    below_root = blocks(system, [len(system) - 1])
    cyclic = (node for block in below_root if block.cyclic for node in block.variables)
    needed = set(reachable(cyclic, lambda node: (c for _, used in system[node] for c in used)))
    best: dict[int, Fraction] = {}
    wanted = (block for block in below_root if block.variables[0] in needed)
    return not all(_comes_to_rest(system, block, best) for block in wanted)


def _comes_to_rest(system: System, block: Block, best: dict[int, Fraction]) -> bool:
    """Improve `best` in rounds. A cycle weighs more than 1 if the last improvements go round it."""
    chosen: dict[int, tuple[int, ...]] = {}
    while True:
        improved = False
        for node in block.variables:
            for weight, children in system[node]:
                if all(child in best for child in children):
                    offer = math.prod((best[child] for child in children), start=weight)
                    if bits(offer) > _MOST_BITS:
                        raise _too_long()
                    if offer > best.get(node, 0):
                        best[node], chosen[node], improved = offer, children, True
        if not (improved and block.cyclic):
            return True
        if any(cycles(chosen, lambda node: chosen.get(node, ()))):
            return False


def _too_long() -> LimitError:
    return LimitError(
        "reached the limit on the size of a number: a cycle of rules weighs nearly 1, and its "
        "exact weight has too many digits to tell which tree is best"
    )
