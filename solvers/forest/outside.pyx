"""Outside weights: how much the total grows with each node's inside weight.

They are the inside pass run backwards (Eisner 2016). Inside times outside, over the total, is how
often a derivation is expected to use the node; the same sum over a tag's edges counts its uses.
"""

from libc.stdint cimport uint32_t, uint64_t

from gramlog.kb.native.bit_rows cimport lowest_bit
from gramlog.solvers.forest.cycles cimport System, linearise, solve
from gramlog.solvers.forest.hypergraph cimport Bundle
from gramlog.solvers.forest.inside cimport Inside
from gramlog.solvers.forest.walk cimport Loop, Member, Walk
from gramlog.solvers.forest.wide cimport (
    Wide, inverse, logarithm, narrow, plus, product, tidy, times
)


cdef class Outside(Walk):
    cdef Inside inside
    cdef Walk finished
    cdef Wide* values  # by slot; the two slots of a node add up
    cdef Wide per_total
    cdef Wide* uses  # by tag
    cdef System system

    def __init__(self, Inside inside, Walk finished):
        """The total must be positive and finite. `finished` gives the order."""
        Walk.__init__(self, inside.graph)
        self.inside, self.finished = inside, finished
        self.values = <Wide*>self.budget.allocate(self.graph.size * sizeof(Wide))
        self.uses = <Wide*>self.budget.allocate(inside.weights.count * sizeof(Wide))
        self.values[self.graph.root] = Wide(1, 0)
        self.per_total = inverse(inside.values[self.graph.root])
        with nogil:
            self.downward(finished)

    @property
    def trusted(self):
        """False if floating point cannot be trusted with some cycle."""
        return not self.abandoned

    def nodes(self):
        """List the log inside and log outside weight of each node, in the order of the walk."""
        cdef const uint32_t* order = <uint32_t*>self.finished.order.data
        return [
            (logarithm(self.inside.values[order[at]]), logarithm(self.values[order[at]]))
            for at in range(self.finished.order.length)
        ]

    def posteriors(self, double least):
        """List the fact and the expected uses of each node that has more than `least`."""
        cdef const uint32_t* order = <uint32_t*>self.finished.order.data
        cdef Wide through
        cdef size_t at
        found = []
        for at in range(self.finished.order.length):
            through = times(self.inside.values[order[at]], self.values[order[at]])
            if narrow(times(through, self.per_total)) > least:
                found.append((self.graph.fact(order[at]), narrow(times(through, self.per_total))))
        return found

    def expected_uses(self):
        cdef size_t tag, count = self.inside.weights.count
        return {tag: narrow(self.uses[tag]) for tag in range(count) if self.uses[tag].mantissa}

    def log_uses(self):
        cdef size_t tag, count = self.inside.weights.count
        return {tag: logarithm(self.uses[tag]) for tag in range(count) if self.uses[tag].mantissa}

    cdef int visit_node(self, const Member* member, const Bundle* bundles) except -1 nogil:
        cdef Wide outside = _gather(self, member), above, inner
        cdef const Wide* inside = self.inside.values
        cdef uint64_t mask
        cdef uint32_t left, right
        cdef size_t at
        if outside.mantissa == 0:
            return 0
        for at in range(member.count):
            mask, inner = bundles[at].mask, Wide(0, 0)
            above = times(outside, self.inside.weights.wides[bundles[at].tag])
            while mask:
                left = bundles[at].left + lowest_bit(mask)
                right = bundles[at].right + lowest_bit(mask)
                mask &= mask - 1
                _pass_down(self.values + left, above, inside[right])
                _pass_down(self.values + right, above, inside[left])
                inner = plus(inner, product(inside[left], inside[right]))
            _count_use(self, bundles[at].tag, above, tidy(inner))
        return 0

    cdef int visit_cycle(
        self, const Member* members, size_t count, const Loop* loops, size_t loop_count
    ) except -1 nogil:
        cdef const Wide* inside = self.inside.values
        cdef const Wide* weights = self.inside.weights.wides
        cdef const Loop* loop
        cdef Wide above
        cdef size_t at
        self.abandoned = True
        if not linearise(
            self.budget, &self.system, count, loops, loop_count, inside, weights, True
        ):
            return 0
        for at in range(count):
            self.system.vector[at] = _gather(self, members + at)
        self.abandoned = not solve(self.budget, &self.system)
        for at in range(count):
            self.values[members[at].node] = self.system.vector[at]
        for at in range(loop_count):
            loop = loops + at
            above = times(self.system.vector[loop.head], weights[loop.tag])
            if loop.left_member < 0:
                _pass_down(self.values + loop.left, above, inside[loop.right])
            if loop.right_member < 0:
                _pass_down(self.values + loop.right, above, inside[loop.left])
            _count_use(self, loop.tag, above, times(inside[loop.left], inside[loop.right]))
        return 0


cdef inline void _pass_down(Wide* child, Wide above, Wide sibling) noexcept nogil:
    child[0] = plus(child[0], product(above, sibling))


cdef inline Wide _gather(Outside walk, const Member* member) noexcept nogil:
    """Move all of a node's weight to its own slot."""
    if member.twin != member.node:
        walk.values[member.node] = plus(walk.values[member.node], walk.values[member.twin])
        walk.values[member.twin] = Wide(0, 0)
    walk.values[member.node] = tidy(walk.values[member.node])
    return walk.values[member.node]


cdef inline void _count_use(Outside walk, int tag, Wide above, Wide below) noexcept nogil:
    cdef Wide share = times(times(above, below), walk.per_total)
    walk.uses[tag] = plus(walk.uses[tag], share)
