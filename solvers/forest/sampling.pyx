"""Draw a derivation in proportion to its weight: from the root down, each edge by its share."""

from gramlog.solvers.forest.kbest import check_tree_size

from libc.stdint cimport int32_t, uint32_t, uint64_t

from gramlog.kb.native.bit_rows cimport lowest_bit
from gramlog.kb.native.budget cimport Budget, Vector
from gramlog.solvers.forest.hypergraph cimport LEAVES, Bundle
from gramlog.solvers.forest.inside cimport Inside
from gramlog.solvers.forest.wide cimport Wide, inverse, narrow, times

cdef struct Edge:
    int32_t tag
    uint32_t left, right


def sample(Inside inside, random):
    """List (tag, number of children) in preorder. `random` gives floats from 0 up to 1."""
    cdef Budget budget = Budget(inside.graph.limits)
    cdef Vector bundles = Vector(NULL, 0, 0)
    cdef Edge edge
    cdef uint32_t node
    steps, pending = [], [inside.graph.root]
    while pending:
        node, bundles.length = pending.pop(), 0
        inside.graph.list_edges(budget, node, &bundles)
        edge = _choose(inside, node, &bundles, random())
        steps.append((edge.tag, (edge.left >= LEAVES) + (edge.right >= LEAVES)))
        if edge.right >= LEAVES:
            pending.append(inside.graph.twin(edge.right))
        if edge.left >= LEAVES:
            pending.append(edge.left)
        if len(steps) % 65536 == 0:
            check_tree_size(len(steps), budget.limits)
    return steps


cdef Edge _choose(Inside inside, uint32_t node, const Vector* bundles, double draw) noexcept:
    """If rounding lets the draw pass every edge, take the last that has weight."""
    cdef Wide per_total = inverse(inside.value(node)), weight, share
    cdef const Bundle* bundle
    cdef Edge edge, chosen = Edge(0, 0, 0)
    cdef uint64_t mask
    cdef size_t at
    for at in range(bundles.length):
        bundle = <Bundle*>bundles.data + at
        mask, weight = bundle.mask, times(inside.weights.wides[bundle.tag], per_total)
        while mask:
            edge = Edge(bundle.tag, bundle.left + lowest_bit(mask), bundle.right + lowest_bit(mask))
            mask &= mask - 1
            share = times(weight, times(inside.value(edge.left), inside.value(edge.right)))
            if share.mantissa:
                chosen = edge
                draw -= narrow(share)
                if draw < 0:
                    return chosen
    return chosen
