"""The distinct readings of a sentence, one at a time.

Parses are interpreted in their order for as long as they bring new readings. Where many mean the
same, or there is no end to them, each node of the forest gets the set of its values instead.
"""

import math
from collections.abc import Hashable, Iterable, Iterator
from itertools import product

from gramlog.base.errors import emit
from gramlog.base.limits import Limits
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.semantics.composition import Composition, Meaning
from gramlog.solvers.parsing.chart import Chart

_PATIENCE = 50  # parses in a row that bring nothing new
_COST_OF_A_VALUE = 25  # in steps of reduction

_Row = dict[tuple[Hashable, ...], list[Derivation]]  # a helper node stands for several children


def readings(
    chart: Chart, parses: Iterable[Derivation], composition: Composition, limits: Limits
) -> Iterator[tuple[Meaning, Derivation]]:
    seen: set[Meaning] = set()
    clash = None

    def new(derivation: Derivation) -> Iterator[tuple[Meaning, Derivation]]:
        nonlocal clash
        values = composition.values(derivation)
        for meaning in composition.readings(values[derivation]):
            if meaning not in seen:
                if not clash and (clash := composition.clash(meaning, values)):
                    emit(clash)  # no error, as NLTK gives such readings
                seen.add(meaning)
                yield meaning, derivation

    idle = 0
    for rank, derivation in enumerate(parses):
        before = len(seen)
        yield from new(derivation)
        idle = idle + 1 if len(seen) == before else 0
        is_endless = rank == limits.nesting and chart.count == math.inf
        if is_endless or idle > _PATIENCE or rank > _PATIENCE + 10 * len(seen):
            for each in _one_of_each_value(chart, composition, limits):
                yield from new(each)
            break
    if composition.failure and not seen:
        raise composition.failure


def _one_of_each_value(chart: Chart, composition: Composition, limits: Limits) -> list[Derivation]:
    steps, rules = chart.parser.steps, chart.parser.grammar.rules
    with chart.lock:
        forest = chart.explicit(range(len(steps)))
    rows: list[_Row] = [{} for _ in forest.edges]
    work = 0

    def visit(node: int, is_cyclic: bool) -> None:
        nonlocal work
        for tag, children in forest.edges[node]:
            rule, order = steps[tag]
            for parts in product(*(list(rows[child].items()) for child in children)):
                work += _COST_OF_A_VALUE if is_cyclic else 1
                if work > limits.reductions:
                    cause = "the readings are endless, or too many; ask for the first few with -k"
                    raise limits.reached("reductions", cause)
                values = [value for part in parts for value in part[0]]
                below = [each for part in parts for each in part[1]]
                if rule >= 0:
                    if order is not None:
                        values, below = [values[n] for n in order], [below[n] for n in order]
                    values = [composition.value(rules[rule], values, node)]
                    below = [Derivation(rules[rule], below)]
                rows[node].setdefault(tuple(values), below)

    for nodes, is_cyclic in forest.components:
        size = -1
        while size < (size := sum(len(rows[node]) for node in nodes)):
            for node in nodes:
                visit(node, is_cyclic)
            if not is_cyclic:
                break
    return [below[0] for below in rows[-1].values()]
