from libc.stdint cimport int32_t, uint32_t, uint64_t

from gramlog.kb.native.budget cimport Budget, Vector
from gramlog.solvers.forest.hypergraph cimport Bundle, Hypergraph

cdef struct Member:  # of a component
    uint32_t node, twin
    size_t first, count  # of its bundles

cdef struct Loop:  # an edge with a child in its head's own component
    int32_t tag
    uint32_t left, right  # slots
    int32_t head, left_member, right_member  # places in the component; -1 for a child outside it

cdef struct Stretch:
    size_t first, count


cdef class Walk:
    cdef Hypergraph graph
    cdef Budget budget
    cdef uint64_t* done  # by slot
    cdef uint32_t* places  # by slot, for a node on the stack, one more than its place there
    cdef Vector members, bundles, frames, loops
    cdef Vector order, cycles  # the nodes as they were finished, and where cycles lie among them
    cdef bint abandoned

    cdef int visit_node(self, const Member* member, const Bundle* bundles) except -1 nogil
    cdef int visit_cycle(
        self, const Member* members, size_t count, const Loop* loops, size_t loop_count
    ) except -1 nogil
    cdef int upward(self) except -1 nogil
    cdef int downward(self, Walk finished) except -1 nogil
