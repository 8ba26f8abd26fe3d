"""Inside weights in lanes of plain floats.

Weights shrink or grow about geometrically with the length of a span, so one power of two for each
word keeps them in range, and costs no digit. If one leaves it all the same, the pass is given up.
"""

from libc.math cimport INFINITY, fabs, log2, round

from gramlog.kb.native.budget cimport push
from gramlog.kb.native.chain_diagonals cimport Cycle, Level, slots_of
from gramlog.solvers.forest.lanes cimport (
    SUM, Operands, begin_level, left_range, list_cycle, multiply, new_lanes, operands, watch_range
)
from gramlog.solvers.forest.walk cimport Loop, Member
from gramlog.solvers.forest.wide cimport narrow

cdef enum:
    DRIFT = 256  # in bits, that the largest weight of a level may be from 1
    LEVELS_BETWEEN_CHECKS = 4


cdef bint sum_lanes(Walk walk, Weights weights, Wide* wides, Scaled* scaled) except -1 nogil:
    """Tell whether it succeeded. The walk solves each cycle in `wides`."""
    cdef size_t length
    if not weights.are_plain:
        return False
    scaled[0] = Scaled(new_lanes(walk.budget, walk.graph.size), 0)
    watch_range()
    for length in range(<size_t>walk.graph.diagonals.size):
        _sum_level(walk, walk.graph.diagonals, weights, wides, scaled, length, 0)
        if length % LEVELS_BETWEEN_CHECKS == 1:
            _rescale(walk.graph.diagonals, scaled, length)
        if walk.abandoned or left_range():
            return False
    for length in range(<size_t>walk.graph.diagonals.size if walk.graph.shift else 0):
        _sum_level(walk, walk.graph.diagonals, weights, wides, scaled, length, walk.graph.shift)
        if walk.abandoned or left_range():
            return False
    return True


cdef int _sum_level(
    Walk walk, DiagonalRun run, Weights weights, Wide* wides, Scaled* scaled, size_t length,
    uint32_t shift,
) except -1 nogil:
    """With a `shift`, take the marked nodes of a Derivative."""
    cdef const Level* level = run.levels + length
    cdef const Cycle* cycle
    cdef Operands given = operands(run, scaled.lanes, weights.plain)
    cdef size_t first = level.product, at, start
    cdef bint has_input = level.derived_slot > level.slot
    cdef double one = narrow(Wide(1, scaled.scale * length)) if has_input else 1
    begin_level(run, scaled.lanes + shift, length, 0, 0 if shift else one)
    given.heads = slots_of(run, length)
    for at in range(level.cycle, level[1].cycle):
        cycle = <Cycle*>run.cycles.data + at
        _sum_products(walk, given, first, cycle.products, shift)
        first = cycle.products
        for start in range(run.size - length):
            if not walk.abandoned and list_cycle(walk, run, cycle, length, start):
                _solve(walk, scaled, wides, length, shift)
    return _sum_products(walk, given, first, level[1].product, shift)


cdef int _sum_products(
    Walk walk, Operands given, size_t first, size_t end, uint32_t shift
) except -1 nogil:
    if shift == 0:
        return multiply(walk.budget, walk.graph.diagonals, SUM, &given, first, end)
    cdef Operands[3] terms
    cdef size_t at, term
    given.out += shift
    terms[0] = terms[1] = terms[2] = given
    terms[0].left += shift
    terms[1].right += shift
    terms[2].weights += walk.graph.tags
    for at in range(first, end):
        for term in range(3):
            multiply(walk.budget, walk.graph.diagonals, SUM, terms + term, at, at + 1)
    return 0


cdef int _solve(
    Walk walk, Scaled* scaled, Wide* wides, size_t length, uint32_t shift
) except -1 nogil:
    if shift:
        _mark_cycle(walk, shift)
    widen_cycle(walk, scaled, wides, length)
    cdef const Member* members = <Member*>walk.members.data
    cdef Wide value
    cdef size_t at
    walk.visit_cycle(members, walk.members.length, <Loop*>walk.loops.data, walk.loops.length)
    for at in range(walk.members.length):
        value = wides[members[at].node]
        value.exponent += scaled.scale * length
        scaled.lanes[members[at].node] = narrow(value)
        walk.abandoned |= value.exponent == INFINITY
    return 0


cdef int _mark_cycle(Walk walk, uint32_t shift) except -1 nogil:
    """Put the cycle of the marked nodes in the place of the plain one."""
    cdef size_t at
    cdef Loop loop
    cdef Member* members = <Member*>walk.members.data
    for at in range(walk.members.length):
        members[at].node = members[at].twin = members[at].node + shift
    for at in range(walk.loops.length):
        loop = (<Loop*>walk.loops.data)[at]
        (<Loop*>walk.loops.data)[at] = Loop(
            loop.tag + walk.graph.tags, loop.left, loop.right, loop.head, -1, -1
        )
        (<Loop*>push(walk.budget, &walk.loops, sizeof(Loop)))[0] = Loop(
            loop.tag, loop.left + shift, loop.right, loop.head, loop.left_member, -1
        )
        (<Loop*>push(walk.budget, &walk.loops, sizeof(Loop)))[0] = Loop(
            loop.tag, loop.left, loop.right + shift, loop.head, -1, loop.right_member
        )
    return 0


cdef void widen_cycle(Walk walk, const Scaled* scaled, Wide* wides, size_t length) noexcept nogil:
    """Copy the weights that the walk's cycle reads. Each is of this level or of an empty span."""
    cdef const Loop* loop
    cdef uint32_t level = walk.graph.diagonals.levels[length].slot, shift = walk.graph.shift, slot
    cdef uint32_t[3] slots
    cdef size_t at, side
    for at in range(walk.loops.length):
        loop = <Loop*>walk.loops.data + at
        slots = [(<Member*>walk.members.data)[loop.head].node, loop.left, loop.right]
        for side in range(3):
            slot = slots[side] - shift if slots[side] >= shift else slots[side]
            wides[slots[side]] = unscaled(
                scaled.lanes[slots[side]], scaled.scale * length if slot >= level else 0
            )


cdef void _rescale(DiagonalRun run, Scaled* scaled, size_t length) noexcept nogil:
    cdef double largest = 0, step, factor
    cdef size_t slot, shorter
    for slot in range(run.levels[length].derived_slot, run.levels[length + 1].slot):
        largest = max(largest, scaled.lanes[slot])
    if largest == 0 or not DRIFT < fabs(log2(largest)) < 1024:
        return
    step = round(-log2(largest) / length)
    scaled.scale += step
    for shorter in range(1, length + 1 if step else 0):
        factor = narrow(Wide(1, step * shorter))
        for slot in range(run.levels[shorter].slot, run.levels[shorter + 1].slot):
            scaled.lanes[slot] *= factor
