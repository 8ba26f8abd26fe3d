"""The total weight of each node's derivations.

A cycle of unary steps is a linear system. Empty rules can make it quadratic, and then Newton's
method solves it from below (Esparza, Kiefer and Luttenberger 2010): what a step leaves unsolved is
just the loops' quadratic terms in that step, so nothing is subtracted.
"""

from libc.math cimport INFINITY, M_LN2, exp, floor
from libc.stdint cimport uint32_t, uint64_t

from gramlog.kb.native.bit_rows cimport lowest_bit
from gramlog.solvers.forest.cycles cimport linearise, solve
from gramlog.solvers.forest.hypergraph cimport LEAVES, Bundle, Hypergraph
from gramlog.solvers.forest.kernels cimport sum_alike
from gramlog.solvers.forest.scaled_inside cimport sum_lanes, unscaled
from gramlog.solvers.forest.walk cimport Loop, Member
from gramlog.solvers.forest.wide cimport inverse, logarithm, narrow, plus, product, tidy, times

cdef double NEGLIGIBLE = 1e-18


cdef class Inside(Walk):
    def __init__(self, Hypergraph graph, Weights weights):
        Walk.__init__(self, graph)
        self.weights = weights
        self.values = <Wide*>self.budget.resize(NULL, (graph.size + LEAVES) * sizeof(Wide))
        cdef int slot
        for slot in range(LEAVES):
            self.values[slot] = Wide(1, 0)
        with nogil:
            if graph.diagonals is None or not sum_lanes(self, weights, self.values, &self.scaled):
                self.scaled.lanes = NULL
                self.upward()

    cdef Wide value(self, uint32_t slot) noexcept nogil:
        if self.scaled.lanes == NULL:
            return self.values[slot]
        cdef uint32_t plain = slot - self.graph.shift if slot >= self.graph.shift else slot
        cdef double exponent = self.scaled.scale * self.graph.diagonals.length_at(plain)
        return unscaled(self.scaled.lanes[slot], exponent)

    @property
    def total(self):
        """The root's log weight, or None if floating point cannot be trusted with some cycle."""
        return None if self.abandoned else logarithm(self.value(self.graph.root))

    def adopt(self, Walk finished, logs):
        """Take the log weights that another solver found, in the order of a finished walk."""
        cdef uint32_t node
        cdef size_t at
        cdef double value
        cdef Wide wide
        for at, value in enumerate(logs):
            node, wide = (<uint32_t*>finished.order.data)[at], Wide(0, 0)
            if value == INFINITY:
                wide = Wide(1, INFINITY)
            elif value != -INFINITY:
                wide.exponent = 512 * floor(value / M_LN2 / 512 + 0.5)
                wide.mantissa = exp(value - wide.exponent * M_LN2)
            self.values[node] = self.values[self.graph.twin(node)] = wide
        self.abandoned = False

    cdef int visit_node(self, const Member* member, const Bundle* bundles) except -1 nogil:
        cdef const Wide* left
        cdef const Wide* right
        cdef Wide total = Wide(0, 0), inner
        cdef uint64_t mask
        cdef size_t at
        if sum_alike(bundles, member.count, self.values, self.weights.wides, &total):
            self.values[member.node] = self.values[member.twin] = tidy(total)
            return 0
        for at in range(member.count):
            mask = bundles[at].mask
            if mask:
                left, right = self.values + bundles[at].left, self.values + bundles[at].right
                inner = product(left[lowest_bit(mask)], right[lowest_bit(mask)])
                mask &= mask - 1
                while mask:
                    inner = plus(inner, product(left[lowest_bit(mask)], right[lowest_bit(mask)]))
                    mask &= mask - 1
                total = plus(total, product(tidy(inner), self.weights.wides[bundles[at].tag]))
        self.values[member.node] = self.values[member.twin] = tidy(total)
        return 0

    cdef int visit_cycle(
        self, const Member* members, size_t count, const Loop* loops, size_t loop_count
    ) except -1 nogil:
        self.abandoned = not _newton(self, members, count, loops, loop_count)
        return 0


cdef bint _newton(
    Inside walk, const Member* members, size_t count, const Loop* loops, size_t loop_count
) except -1 nogil:
    """Start from what the edges from outside give, which is the first step."""
    cdef System* system = &walk.system
    cdef const Wide* weights = walk.weights.wides
    cdef const Loop* loop
    cdef Wide term
    cdef bint first = True, settled = False
    cdef size_t at
    while not settled:
        if not linearise(
            walk.budget, system, count, loops, loop_count, walk.values, weights, False
        ):
            return False
        settled = True
        for at in range(loop_count):
            loop = loops + at
            if loop.left_member >= 0 and loop.right_member >= 0:
                settled = False
            if first:
                term = times(walk.values[loop.left], walk.values[loop.right])
            elif loop.left_member >= 0 and loop.right_member >= 0:
                term = times(system.spare[loop.left_member], system.spare[loop.right_member])
            else:
                continue
            term = plus(system.vector[loop.head], product(term, weights[loop.tag]))
            system.vector[loop.head] = tidy(term)
        if not solve(walk.budget, system):
            return False
        settled |= _take_step(walk, members, count)
        first = False
    return True


cdef bint _take_step(Inside walk, const Member* members, size_t count) noexcept nogil:
    """Tell whether it was too small to matter."""
    cdef bint negligible = True
    cdef Wide old, step
    cdef size_t at
    for at in range(count):
        old, step = walk.values[members[at].node], walk.system.vector[at]
        walk.system.spare[at] = step
        walk.values[members[at].node] = walk.values[members[at].twin] = tidy(plus(old, step))
        if step.mantissa and old.exponent != INFINITY:
            negligible &= old.mantissa != 0 and narrow(product(step, inverse(old))) < NEGLIGIBLE
    return negligible
