"""Measure a grammar: its fan-out, its rank, whether it is well-nested, and how hard it is to parse.

S(x1 y1 x2 y2) <- A(x1, x2), B(y1, y2)      fan-out 2, rank 2, ill-nested, time n^5

A rule's exponent counts the components of its head and of its children, after binarisation.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gramlog.base.graphs import reachable
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.grammars.binarisation import binarise
from gramlog.grammars.pmcfg import Component, Pmcfg, Ref, Rule, refs
from gramlog.grammars.useful import by_head

_Ordered = tuple[str, tuple[int, ...]]  # a nonterminal, and an order of its components


class Complexity(NamedTuple):
    fanout: int  # the most components of a nonterminal
    rank: int  # the most children of a rule
    well_nested: bool  # no two children ever interleave, as in x1 y1 x2 y2
    exponent: int  # a sentence of n words has O(n^exponent) instances of any binarised rule


def measure(pmcfg: Pmcfg, limits: Limits = DEFAULT_LIMITS) -> Complexity:
    """Measure all the rules as written, useful or not."""
    written = {(len(rule.body), rule.components) for rule in pmcfg.rules}
    shapes = {(rank, tuple(map(_with_words_alike, components))) for rank, components in written}
    rank = max((rank for rank, _ in shapes), default=0)
    exponent = max((join.exponent for shape in shapes for join in binarise(*shape)), default=1)
    if rank and pmcfg.deduction == "bilexical":  # a span's two ends, and each child's head word
        exponent = max(exponent, rank + 2)
    return Complexity(max(pmcfg.fanouts.values()), rank, _is_well_nested(pmcfg, limits), exponent)


def _with_words_alike(component: Component) -> Component:
    return tuple("w" if isinstance(item, str) else item for item in component)


def _is_well_nested(pmcfg: Pmcfg, limits: Limits) -> bool:
    """Try each rule as written, and in every order in which other rules put its components."""
    if max(pmcfg.fanouts.values()) == 1:
        return True
    rules_of = by_head(pmcfg.rules)
    as_written = dict.fromkeys((head, tuple(range(pmcfg.fanouts[head]))) for head in rules_of)
    well_nested, reordered = True, 0

    def children(use: _Ordered) -> Iterator[_Ordered]:
        nonlocal well_nested, reordered
        if not well_nested:
            return
        head, order = use
        if use not in as_written:
            reordered += len(rules_of.get(head, ()))
        if reordered > limits.rules:
            raise limits.reached("rules", f"the components of {head} come in too many orders")
        for rule in rules_of.get(head, ()):
            uses = _first_uses(rule, order)
            if _interleave([ref.child for ref in uses]):
                well_nested = False
                return
            orders: dict[int, list[int]] = defaultdict(list)
            for ref in uses:
                orders[ref.child].append(ref.component)
            for child, components in orders.items():
                if len(components) > 1:
                    yield rule.body[child], tuple(components)

    reachable(as_written, children)
    return well_nested


def _first_uses(rule: Rule, order: Iterable[int]) -> list[Ref]:
    return list(dict.fromkeys(refs(rule.components[index] for index in order)))


def _interleave(children: Sequence[int]) -> bool:
    """A child that has begun must be the latest unfinished one when it goes on."""
    total = Counter(children)
    left, unfinished = total.copy(), []
    for child in children:
        if left[child] == total[child]:
            unfinished.append(child)
        elif unfinished[-1] != child:
            return True
        left[child] -= 1
        if not left[child]:
            unfinished.pop()
    return False
