"""Outside weights: how much the total grows with each node's inside weight.

They are the inside pass run backwards (Eisner 2016). Inside times outside, over the total, is how
often a derivation is expected to use the node; the same sum over a tag's edges counts its uses.
"""

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset

from gramlog.kb.native.bit_rows cimport lowest_bit
from gramlog.kb.native.chain_diagonals cimport Cycle, DiagonalRun, Level, slots_of
from gramlog.solvers.forest.cycles cimport System, linearise, solve
from gramlog.solvers.forest.hypergraph cimport Bundle
from gramlog.solvers.forest.inside cimport Inside
from gramlog.solvers.forest.lanes cimport (
    OUTSIDE, Operands, left_range, list_cycle, multiply, new_lanes, operands, watch_range
)
from gramlog.solvers.forest.scaled_inside cimport unscaled, widen_cycle
from gramlog.solvers.forest.walk cimport Loop, Member, Walk
from gramlog.solvers.forest.wide cimport (
    Wide, inverse, logarithm, narrow, plus, product, tidy, times
)


cdef class Outside(Walk):
    cdef Inside inside
    cdef Walk finished
    cdef Wide* values  # by slot; the two slots of a node add up
    cdef double* lanes  # or these: times the inside lanes, they give the expected uses
    cdef Wide per_total
    cdef Wide* uses  # by tag
    cdef System system

    def __init__(self, Inside inside, Walk finished):
        """The total must be positive and finite. `finished`, or `inside`, gives the order."""
        Walk.__init__(self, inside.graph)
        self.inside, self.finished = inside, finished
        self.uses = <Wide*>self.budget.allocate(inside.weights.count * sizeof(Wide))
        self.per_total = inverse(inside.value(self.graph.root))
        if finished is inside and inside.scaled.lanes != NULL:
            with nogil:
                _pass_down_lanes(self, self.graph.diagonals)
            if not self.abandoned:
                return
            self.lanes, self.finished = NULL, Walk(self.graph).finish()
            memset(self.uses, 0, inside.weights.count * sizeof(Wide))
            self.budget.release(self.values)
        cdef const uint32_t* order = <uint32_t*>self.finished.order.data
        cdef size_t at
        self.values = <Wide*>self.budget.allocate(self.graph.size * sizeof(Wide))
        self.values[self.graph.root] = Wide(1, 0)
        with nogil:
            for at in range(self.finished.order.length if inside.scaled.lanes != NULL else 0):
                inside.values[order[at]] = inside.value(order[at])
            self.downward(self.finished)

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
        if self.lanes != NULL:
            return _posteriors_in_lanes(self, self.graph.diagonals, least)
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


cdef int _pass_down_lanes(Outside walk, DiagonalRun run) except -1 nogil:
    """Abandon the walk if a weight leaves the range of floats."""
    cdef Operands given = operands(run, walk.inside.scaled.lanes, walk.inside.weights.plain)
    cdef const Level* level
    cdef const Cycle* cycle
    cdef size_t length, end, at, start, size = walk.graph.size
    walk.values = <Wide*>walk.budget.resize(NULL, size * sizeof(Wide))  # for the cycles
    given.uses = <double*>walk.budget.allocate(walk.inside.weights.count * sizeof(double))
    given.out = walk.lanes = new_lanes(walk.budget, size)
    memset(walk.lanes, 0, (size + 4) * sizeof(double))
    watch_range()
    walk.lanes[walk.graph.root] = 1 / given.left[walk.graph.root]
    for length in reversed(range(<size_t>run.size)):
        level, given.heads = run.levels + length, slots_of(run, length)
        end = level[1].product
        for at in reversed(range(level.cycle, level[1].cycle)):
            cycle = <Cycle*>run.cycles.data + at
            multiply(walk.budget, run, OUTSIDE, &given, cycle.products, end)
            end = cycle.products
            for start in range(run.size - length):
                if not walk.abandoned and list_cycle(walk, run, cycle, length, start):
                    _solve_in_lanes(walk, run, length)
        multiply(walk.budget, run, OUTSIDE, &given, level.product, end)
        if walk.abandoned or left_range():
            walk.abandoned = True
            return 0
    for at in range(walk.inside.weights.count):
        walk.uses[at] = plus(walk.uses[at], tidy(Wide(given.uses[at], 0)))
    return 0


cdef list _posteriors_in_lanes(Outside walk, DiagonalRun run, double least):
    cdef size_t length, slot
    cdef double uses
    found = []
    for length in range(<size_t>run.size):
        for slot in range(run.levels[length].derived_slot, run.levels[length + 1].slot):
            uses = walk.lanes[slot] * walk.inside.scaled.lanes[slot]
            if uses > max(least, 0.0):
                found.append((walk.graph.fact(slot), uses))
    return found


cdef int _solve_in_lanes(Outside walk, DiagonalRun run, size_t length) except -1 nogil:
    cdef const Member* members = <Member*>walk.members.data
    cdef const Loop* loops = <Loop*>walk.loops.data
    cdef Wide total = inverse(walk.per_total), share
    cdef uint32_t level = run.levels[length].slot
    cdef double exponent = walk.inside.scaled.scale * length
    cdef size_t at
    widen_cycle(walk, &walk.inside.scaled, walk.inside.values, length)
    for at in range(walk.loops.length):
        walk.values[loops[at].left] = walk.values[loops[at].right] = Wide(0, 0)
    for at in range(walk.members.length):
        share = unscaled(walk.lanes[members[at].node], -exponent)
        walk.values[members[at].node] = times(total, share)
        walk.lanes[members[at].node] = 0
    walk.visit_cycle(members, walk.members.length, loops, walk.loops.length)
    for at in range(walk.members.length):
        _move_to_lane(walk, members[at].node, exponent)
    for at in range(walk.loops.length):
        _move_to_lane(walk, loops[at].left, exponent if loops[at].left >= level else 0)
        _move_to_lane(walk, loops[at].right, exponent if loops[at].right >= level else 0)
    return 0


cdef inline void _move_to_lane(Outside walk, uint32_t slot, double exponent) noexcept nogil:
    cdef Wide share
    if walk.values[slot].mantissa and slot:
        share = times(tidy(walk.values[slot]), walk.per_total)
        walk.lanes[slot] += narrow(Wide(share.mantissa, share.exponent - exponent))
        walk.values[slot] = Wide(0, 0)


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
