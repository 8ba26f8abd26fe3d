from libc.stdint cimport uint64_t

from gramlog.kb.native.budget cimport Budget

cdef int sort_records(Budget budget, uint64_t* records, size_t count, int width, int keys) except -1 nogil
