from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from gramlog.kb.native.bit_rows cimport lowest_bit
from gramlog.solvers.forest.hypergraph cimport Bundle
from gramlog.solvers.forest.wide cimport Wide

cdef extern from "kernels.h" nogil:
    bint has_vectors()
    double vector_best_sum(const void*, size_t, const double*, const double*, double)
    bint vector_sum_alike(const void*, size_t, const double*, const double*, double*)

cdef bint vectors


cdef inline double best_sum(
    const Bundle* bundles, size_t count, const double* scores, const double* logs, double zero
) noexcept nogil:
    cdef double best = -INFINITY, inner
    cdef uint64_t mask
    cdef size_t at
    cdef int bit
    if vectors:
        return vector_best_sum(bundles, count, scores, logs, zero)
    for at in range(count):
        mask, inner = bundles[at].mask, -INFINITY
        while mask:
            bit = lowest_bit(mask)
            mask &= mask - 1
            inner = max(inner, scores[bundles[at].left + bit] + scores[bundles[at].right + bit])
        best = max(best, max(logs[bundles[at].tag], zero) + inner)
    return best


cdef inline bint sum_alike(
    const Bundle* bundles, size_t count, const Wide* values, const Wide* weights, Wide* total
) noexcept nogil:
    """Sum the edges with vectors, if they share an exponent and no term that matters underflows."""
    if count == 0 or bundles.mask == 0 or not vectors:
        return False
    cdef int bit = lowest_bit(bundles.mask)
    cdef Wide sum = Wide(0, weights[bundles.tag].exponent)
    sum.exponent += values[bundles.left + bit].exponent + values[bundles.right + bit].exponent
    if not vector_sum_alike(bundles, count, <double*>values, <double*>weights, <double*>&sum):
        return False
    if 1e-200 < sum.mantissa < 1e200:
        total[0] = sum
    return 1e-200 < sum.mantissa < 1e200
