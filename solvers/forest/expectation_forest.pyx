"""The expectation semiring (Eisner 2002) as a forest, so that the inside pass serves for it too.

Beside each node stands a marked one, whose derivations have exactly one marked edge. If a marked edge
weighs its weight times a cost, the marked node sums each derivation's weight times its total cost.

    A <- B C        A' <- B' C  |  B C'  |  B C, by the marked edge
"""

from libc.stdint cimport int32_t, uint32_t

from gramlog.kb.native.bit_rows cimport lowest_bit
from gramlog.kb.native.budget cimport Budget, Vector, push
from gramlog.solvers.forest.hypergraph cimport LEAVES, Bundle, Hypergraph
from gramlog.solvers.forest.inside cimport Inside
from gramlog.solvers.forest.wide cimport logarithm


cdef class Derivative(Hypergraph):
    cdef Hypergraph plain

    def __init__(self, Hypergraph plain, int32_t tags):
        """A marked edge has its tag plus `tags`. The root is marked."""
        self.plain, self.tags, self.shift = plain, tags, (plain.size // LEAVES + 1) * LEAVES
        self.limits, self.budget = plain.limits, Budget(plain.limits)
        self.diagonals = plain.diagonals
        if plain.size >= (1U << 31) - 2 * LEAVES:
            self.budget.refuse("memory")
        self.size, self.root = self.shift + plain.size, self.shift + plain.root

    cdef uint32_t twin(self, uint32_t slot) noexcept nogil:
        if slot < self.shift:
            return self.plain.twin(slot)
        return self.plain.twin(slot - self.shift) + self.shift

    cdef tuple fact(self, uint32_t node):
        return self.plain.fact(node % self.shift)

    cdef int list_edges(self, Budget budget, uint32_t node, Vector* bundles) except -1 nogil:
        """They are not in order, which only ranking needs."""
        if node < self.shift:
            return self.plain.list_edges(budget, node, bundles)
        cdef size_t first = bundles.length, at
        cdef Bundle edge
        self.plain.list_edges(budget, node - self.shift, bundles)
        for at in range(first, bundles.length):
            edge = (<Bundle*>bundles.data)[at]
            (<Bundle*>bundles.data)[at].tag += self.tags
            if edge.mask and edge.left + lowest_bit(edge.mask) >= LEAVES:
                _add(budget, bundles, edge, self.shift, 0)
            if edge.mask and edge.right + lowest_bit(edge.mask) >= LEAVES:
                _add(budget, bundles, edge, 0, self.shift)
        return 0


cdef inline int _add(
    Budget budget, Vector* bundles, Bundle edge, uint32_t left, uint32_t right
) except -1 nogil:
    edge.left += left
    edge.right += right
    (<Bundle*>push(budget, bundles, sizeof(Bundle)))[0] = edge
    return 0


def below_root(Inside inside):
    """List the root's edges, each of one child: the tag, the child's fact and its log weight."""
    cdef Budget budget = Budget(inside.graph.limits)
    cdef Vector bundles = Vector(NULL, 0, 0)
    cdef Bundle bundle
    cdef uint32_t child
    cdef size_t at
    inside.graph.list_edges(budget, inside.graph.root, &bundles)
    found = []
    for at in range(bundles.length):
        bundle = (<Bundle*>bundles.data)[at]
        while bundle.mask:
            child = bundle.left + lowest_bit(bundle.mask)
            bundle.mask &= bundle.mask - 1
            found.append((bundle.tag, inside.graph.fact(child), logarithm(inside.value(child))))
    return found
