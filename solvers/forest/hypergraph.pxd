from libc.stdint cimport int32_t, uint32_t, uint64_t

from gramlog.kb.native.budget cimport Budget, Vector
from gramlog.kb.native.chain_diagonals cimport DiagonalRun

# Values lie in slots. A node has one slot as a left child, by which it is known, and a twin slot as
# a right child, so that the children of neighbouring edges lie side by side on both sides.

cdef enum:
    LEAVES = 64  # the slots below this stand for no child, and hold the semiring's one

cdef struct Bundle:  # for each bit k of the mask, an edge with children left + k and right + k
    uint64_t mask
    uint32_t left, right
    int32_t tag
    uint32_t order  # among the bundles of one tag


cdef class Hypergraph:
    cdef readonly object limits
    cdef Budget budget
    cdef uint32_t size, root
    cdef DiagonalRun diagonals  # None unless its slots are theirs, so that lanes can weigh it
    cdef uint32_t shift  # of a Derivative, from a slot to the marked one; else 0
    cdef int32_t tags  # likewise, from a tag

    cdef int list_edges(self, Budget budget, uint32_t node, Vector* bundles) except -1 nogil
    cdef uint32_t twin(self, uint32_t slot) noexcept nogil
    cdef tuple fact(self, uint32_t node)
