from libc.stdint cimport int32_t, int64_t, uint32_t

from gramlog.kb.native.budget cimport Budget, Vector
from gramlog.kb.native.fact_store cimport Batch, Buckets, FactSet
from gramlog.kb.native.join_calls cimport Calls
from gramlog.kb.native.join_steps cimport JoinProgram
from gramlog.kb.native.symbols cimport Symbols

cdef struct Instance:  # of a tagged clause; the others are numbers of facts, or -1
    int32_t head, tag, left, right


cdef class JoinRun:
    cdef JoinProgram program
    cdef Budget budget
    cdef Symbols symbols
    cdef FactSet facts
    cdef Batch batch
    cdef Buckets buckets
    cdef char* has_facts  # by predicate, whether one is processed: most of a grammar never is
    cdef Vector instances
    cdef size_t cursor  # the offset of the first fact that is not yet processed
    cdef size_t ahead  # the same, of the first whose buckets are not yet fetched
    cdef int64_t current  # the number of the last that is
    cdef int64_t* registers
    cdef int64_t* draft  # a fact that is being put together
    cdef int32_t* matched  # by depth, the number of the fact that the step there is on
    cdef int64_t computed_left
    cdef readonly bint overflowed
    cdef Calls calls
    cdef FactSet collected
    cdef uint32_t* offsets  # by number; this and the rest are made on first use
    cdef uint32_t* earlier  # by number, one more than that of the predicate's previous fact
    cdef uint32_t* latest

    cdef int load(self, name, rows, dict translations) except -1
    cdef int catalogue(self) except -1
    cdef int64_t* fact(self, uint32_t number) noexcept nogil
    cdef tuple row(self, const int64_t* fact)
