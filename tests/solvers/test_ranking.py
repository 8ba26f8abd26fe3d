"""The ranker of distinct outputs, with numbers for outputs, against a list of all derivations."""

import math
import random
from itertools import islice, product
from typing import NamedTuple

from pytest import approx

from gramlog.solvers.forest.explicit import Component, Edge, ExplicitForest
from gramlog.solvers.language.ranking import DistinctOutputs


class Add(NamedTuple):
    number: int
    log_weight: float
    is_helper: bool = False

    def apply(self, outputs):
        return (self.number + sum(outputs),)


def ranker(edges, operations, cyclic=False):
    components = [Component(range(node, node + 1), cyclic) for node in range(len(edges))]
    return DistinctOutputs(ExplicitForest(edges, components), operations, lambda outputs: None)


def derivations(edges, operations):
    found = []
    for own in edges:
        found.append([])
        for tag, children in own:
            for parts in product([operations[tag]], *(found[child] for child in children)):
                found[-1].append(Add(sum(p.number for p in parts), sum(p[1] for p in parts)))
    return found[-1]


def test_each_output_comes_once_in_the_order_of_its_best_derivation(effort):
    draw = random.Random(0)
    for _ in range(20 * effort):
        operations = {tag: Add(draw.randrange(3), draw.uniform(-3, 1)) for tag in range(5)}
        edges = [
            [
                Edge(draw.randrange(5), tuple(draw.choices(range(node), k=node and size)))
                for size in (draw.randrange(3), 2)
            ]
            for node in range(4)
        ]
        for node in range(1, 4):  # the root leads to every node of a forest
            edges[node].append(Edge(0, (node - 1,)))
        logs = {}
        for each in derivations(edges, operations):
            logs.setdefault(each.number, []).append(each.log_weight)
        search = ranker(edges, operations)
        outputs, bests = zip(*search, strict=True)
        assert sorted(outputs) == sorted(logs)
        assert bests == approx([max(logs[output]) for output in outputs])
        assert bests == approx(sorted(bests, reverse=True))
        for output, (count, total) in zip(outputs, search.totals(), strict=True):
            assert count == len(logs[output])
            assert total == approx(math.log(sum(map(math.exp, logs[output]))))


def test_a_cycle_that_gains_weight_gives_the_smallest_first():
    search = ranker([[Edge(0, ()), Edge(1, (0,))]], {0: Add(0, 0.0), 1: Add(1, 0.5)}, cyclic=True)
    assert not search.has_best
    assert [output for output, _ in islice(search, 3)] == [0, 1, 2]
