"""Repeat the joins of a DiagonalRun with weights, a level at a time and a lane for each start.

A slot that is no fact holds zero, so lanes need no masks. Cycles go to the walk, a span at a time.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from gramlog.kb.native.budget cimport push, spend
from gramlog.kb.native.chain_diagonals cimport Level, Link, Product, is_fact, slots_of
from gramlog.solvers.forest.kernels cimport vectors
from gramlog.solvers.forest.walk cimport Loop, Member

cdef extern from "lanes.h" nogil:
    void vector_up(bint best, const void* operands, const void* products, size_t count)
    void vector_down(const void* operands, const void* products, size_t count)

cdef enum:
    BATCH = 256  # of products, between two reports of work


cdef extern from *:
    """
    #include <stdlib.h>
    static void keep_freed_pages(void) { void* volatile block = malloc(30 << 20); free(block); }
    """
    void keep_freed_pages()

# glibc keeps as much freed memory as twice the largest block that it has seen. With less, each
# chart would wait for fresh pages as long as it takes to fill them.
keep_freed_pages()


cdef double* new_lanes(Budget budget, size_t slots) except NULL nogil:
    """They are not zeroed, and are aligned for vectors."""
    cdef size_t address = <size_t>budget.resize(NULL, (slots + 16) * sizeof(double))
    return <double*>((address + 63) // 64 * 64)


cdef Operands operands(DiagonalRun run, double* values, const double* weights) noexcept nogil:
    return Operands(
        <Split*>run.splits.data, <Rule*>run.plan.rules.data, NULL, values, values, weights, values,
        NULL,
    )


cdef void begin_level(
    DiagonalRun run, double* values, size_t length, double zero, double one
) noexcept nogil:
    """Give `one` to the facts of the input, and to missing children."""
    cdef const Level* level = run.levels + length
    cdef size_t slot, end = level[1].slot + 4
    for slot in range(level.slot if length else 0, level.derived_slot):
        values[slot] = one if is_fact(run, slot) else zero
    for slot in range(level.derived_slot, end):
        values[slot] = zero


cdef int multiply(
    Budget budget, DiagonalRun run, Pass kind, const Operands* given, size_t first, size_t end
) except -1 nogil:
    """Take some products of one level: in order, or for OUTSIDE from the last."""
    cdef const Product* batch
    cdef size_t count, at
    while first < end:
        count = min(end - first, <size_t>BATCH)
        batch = <Product*>run.products.data + (end - count if kind == OUTSIDE else first)
        if kind == OUTSIDE:
            end -= count
            if vectors:
                vector_down(given, batch, count)
            for at in range(0 if vectors else count):
                _down(given, batch + count - 1 - at)
        else:
            first += count
            if vectors:
                vector_up(kind == BEST, given, batch, count)
            for at in range(0 if vectors else count):
                _up(kind == BEST, given, batch + at)
        spend(budget, count * (batch.split_count + batch.rule_count) * (run.size // 4 + 1))
    return 0


cdef inline double _join(
    bint best, const Operands* given, const Product* product, size_t start
) noexcept nogil:
    cdef const Split* splits = given.splits + product.first_split
    cdef double total = -INFINITY if best else 0, left, right
    cdef size_t at
    for at in range(product.split_count):
        left, right = given.left[splits[at].left + start], given.right[splits[at].right + start]
        total = max(total, left + right) if best else total + left * right
    return total


cdef inline void _up(bint best, const Operands* given, const Product* product) noexcept nogil:
    cdef const Rule* rules = given.rules + product.first_rule
    cdef double* head
    cdef double total, weight
    cdef size_t start, at
    for start in range(product.low, product.high):
        total = _join(best, given, product, start)
        if total == (-INFINITY if best else 0):
            continue
        for at in range(product.rule_count):
            head = given.out + given.heads[rules[at].head] + start
            weight = given.weights[rules[at].tag]
            head[0] = max(head[0], total + weight) if best else head[0] + total * weight


cdef void _down(const Operands* given, const Product* product) noexcept nogil:
    cdef const Rule* rules = given.rules + product.first_rule
    cdef const Split* splits = given.splits + product.first_split
    cdef double total, above, share
    cdef size_t start, at
    for start in range(product.low, product.high):
        total, above = _join(False, given, product, start), 0
        for at in range(product.rule_count):
            share = given.out[given.heads[rules[at].head] + start] * given.weights[rules[at].tag]
            above += share
            given.uses[rules[at].tag] += share * total
        for at in range(product.split_count):
            given.out[splits[at].left + start] += above * given.right[splits[at].right + start]
            given.out[splits[at].right + start] += above * given.left[splits[at].left + start]


cdef size_t list_cycle(
    Walk walk, DiagonalRun run, const Cycle* cycle, size_t length, size_t start
) except? 0 nogil:
    """Set the walk's members and loops to those of one span, and count the members."""
    cdef const Link* links = <Link*>run.links.data + cycle.first_link
    cdef const Level* level = run.levels + length
    cdef uint32_t head, left, right
    cdef uint32_t* place
    cdef Rule rule
    cdef Loop* loop
    cdef Member* member
    cdef size_t at
    if walk.places == NULL:  # here by diagonal of the level
        walk.places = <uint32_t*>walk.budget.allocate(run.relations * sizeof(uint32_t))
    walk.members.length = walk.loops.length = 0
    for at in range(cycle.link_count):
        left, right = links[at].children.left + start, links[at].children.right
        right += start if right else 0
        if is_fact(run, left) and is_fact(run, right):
            rule = (<Rule*>run.plan.rules.data)[links[at].rule]
            head = slots_of(run, length)[rule.head] + start
            place = walk.places + (head - level.slot) // level.stride
            if place[0] == 0:
                member = <Member*>push(walk.budget, &walk.members, sizeof(Member))
                member[0] = Member(head, head, 0, 0)
                place[0] = walk.members.length
            loop = <Loop*>push(walk.budget, &walk.loops, sizeof(Loop))
            loop[0] = Loop(rule.tag, left, right, place[0] - 1, -1, -1)
    for at in range(walk.loops.length):
        loop = <Loop*>walk.loops.data + at
        loop.left_member = _member(walk, level, loop.left)
        loop.right_member = _member(walk, level, loop.right)
    for at in range(walk.members.length):
        walk.places[((<Member*>walk.members.data)[at].node - level.slot) // level.stride] = 0
    spend(walk.budget, 16 * cycle.link_count)
    return walk.members.length


cdef inline int32_t _member(Walk walk, const Level* level, uint32_t slot) noexcept nogil:
    if slot < level.slot:
        return -1
    return <int32_t>walk.places[(slot - level.slot) // level.stride] - 1
