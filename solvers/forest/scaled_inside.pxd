from libc.stdint cimport uint32_t

from gramlog.kb.native.chain_diagonals cimport DiagonalRun
from gramlog.solvers.forest.walk cimport Walk
from gramlog.solvers.forest.wide cimport Weights, Wide, tidy

cdef struct Scaled:  # a span of length n holds its weight times 2 ** (n * scale)
    double* lanes  # by slot; NULL if the walk had to take the nodes one by one
    double scale

cdef bint sum_lanes(Walk walk, Weights weights, Wide* wides, Scaled* scaled) except -1 nogil
cdef void widen_cycle(Walk walk, const Scaled* scaled, Wide* wides, size_t length) noexcept nogil


cdef inline Wide unscaled(double value, double exponent) noexcept nogil:
    return tidy(Wide(value, -exponent))
