from libc.stdint cimport uint32_t

from gramlog.solvers.forest.cycles cimport System
from gramlog.solvers.forest.scaled_inside cimport Scaled
from gramlog.solvers.forest.walk cimport Walk
from gramlog.solvers.forest.wide cimport Weights, Wide


cdef class Inside(Walk):
    cdef Weights weights
    cdef Wide* values  # by slot; beside lanes, only where they have been copied
    cdef Scaled scaled
    cdef System system

    cdef Wide value(self, uint32_t slot) noexcept nogil
