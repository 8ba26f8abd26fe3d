from libc.stdint cimport int32_t, uint32_t, uint64_t

from gramlog.kb.native.budget cimport Vector
from gramlog.kb.native.chain_diagonals cimport DiagonalRun

cdef struct Arc:
    int32_t length, relation, start

cdef struct Diagonal:
    uint64_t starts  # the first 64
    uint32_t slot

cdef struct Work:  # of one run, with relations numbered as in it
    Vector arcs, pairs, steps  # the arcs longest first
    Diagonal* diagonals  # by relation and then by length, which is how a join reads them
    size_t words  # of a diagonal of this level
    uint64_t* level  # by relation, the starts that it has at this length
    uint64_t* found  # the starts of one product

cdef int fill_level(DiagonalRun run, Work* work, size_t length) except -1 nogil
