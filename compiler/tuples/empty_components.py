"""Split each symbol by which of its components are empty, and give those no span.

    A(x, '') <- B(x)      A[0;empty 1](x) <- B(x)

An empty span fits at every position, so k of them would multiply each item by n^k. Afterwards every
span holds a word, and a symbol that is all empty is a predicate with no argument.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from gramlog.base.limits import Limits
from gramlog.base.saturation import deduce
from gramlog.compiler.lookahead import FirstAndFollow
from gramlog.compiler.productions import Production, Productions, Symbol, rename
from gramlog.compiler.tuples.growth import GrowthBudget
from gramlog.grammars.pmcfg import Component, Ref

_FEW_CASES = 20_000
_CASES_EACH = 4  # so a grammar of fan-out 2 is always split

_Pattern = tuple[int, ...]  # the indices of the spans that hold a word
_Inference = tuple[tuple[Symbol, _Pattern], Production]


class _Squeezed(NamedTuple):
    pattern: _Pattern
    components: tuple[Component, ...]


def is_costly_to_split(productions: Productions) -> bool:
    """Estimate the cases, as if components that may be empty were so independently."""
    sets = FirstAndFollow([(head, each) for head, own in productions.items() for each in own])
    cases = sum(
        len(productions[symbol]) << sum(sets.is_nullable(symbol, k) for k in range(symbol.fanout))
        for symbol in sets.symbols
    )
    return cases > max(_FEW_CASES, _CASES_EACH * sum(map(len, productions.values())))


def split_by_emptiness(
    productions: Productions, limits: Limits
) -> tuple[Productions, dict[Symbol, list[Symbol]]]:
    """Give the new productions, and the cases into which each old symbol falls."""
    shapes = cache(_squeezed)
    budget = GrowthBudget(productions, limits, "can be empty in too many combinations")
    users: dict[Symbol, list[tuple[Symbol, Production, int]]] = defaultdict(list)
    for head, own in productions.items():
        for production in own:
            for place, child in enumerate(production.body):
                users[child].append((head, production, place))
    cases: dict[Symbol, dict[_Pattern, Symbol]] = {symbol: {} for symbol in productions}

    def inference(head: Symbol, old: Production, patterns: tuple[_Pattern, ...]) -> _Inference:
        budget.spend(head)
        pattern, components = shapes(old.components, patterns)
        body = [cases[child][each] for child, each in zip(old.body, patterns, strict=True)]
        return (head, pattern), Production(tuple(body), components, old.step)

    def consequences(item: tuple[Symbol, _Pattern]) -> Iterator[_Inference]:
        symbol, pattern = item
        cases[symbol][pattern] = _case(symbol, pattern)
        for head, production, place in users[symbol]:
            options: list[Iterable[_Pattern]] = [cases[child] for child in production.body]
            if place and production.body[0] is symbol:  # the pair with itself was made at place 0
                options[0] = list(options[0])[:-1]
            options[place] = [pattern]
            for patterns in product(*options):
                yield inference(head, production, patterns)

    axioms = (inference(h, p, ()) for h, own in productions.items() for p in own if not p.body)
    chart = deduce(axioms, consequences, lambda _: True)
    split = {cases[symbol][pattern]: own for (symbol, pattern), own in chart.items()}
    return split, {symbol: list(own.values()) for symbol, own in cases.items()}


def _case(symbol: Symbol, pattern: _Pattern) -> Symbol:
    lost = (k for index, run in enumerate(symbol.runs) if index not in pattern for k in run)
    runs = tuple([symbol.runs[index] for index in pattern])
    return Symbol(symbol.name, runs, tuple(sorted([*symbol.empty, *lost])), symbol.is_helper)


def _squeezed(components: tuple[Component, ...], patterns: tuple[_Pattern, ...]) -> _Squeezed:
    renamed = {
        Ref(child, old): Ref(child, new)
        for child, pattern in enumerate(patterns)
        for new, old in enumerate(pattern)
    }
    kept = [rename(items, renamed) for items in components]
    return _Squeezed(tuple(k for k, items in enumerate(kept) if items), tuple(filter(None, kept)))
