from libc.stdint cimport uint32_t, uint64_t

from gramlog.kb.native.bit_rows cimport Word, index_of
from gramlog.kb.native.chain_run cimport ChainRun
from gramlog.solvers.forest.hypergraph cimport Bundle, Hypergraph


cdef class RowForest(Hypergraph):
    cdef ChainRun run
    cdef Word** owners  # by slot
    cdef uint32_t first_column  # the slots of rows come before those of columns
    cdef uint64_t* static_guards  # by 64 positions, then by guard; NULL if no guard needs a test

cdef void sort_bundles(Bundle* bundles, size_t count) noexcept nogil


cdef inline uint32_t far_end(const Word* word, uint32_t slot) noexcept nogil:
    return 64 * index_of(word) + (slot - word.slot)
