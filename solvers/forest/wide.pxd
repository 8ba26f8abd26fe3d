from libc.math cimport INFINITY, M_LN2, ldexp, log

from gramlog.kb.native.budget cimport Budget

# A number that neither underflows nor overflows: mantissa * 2 ** exponent. The exponent moves in
# steps of 512, and only when it must, so that most sums have like exponents and cost one addition.
# Infinity has an infinite exponent, and zero times infinity is zero.
cdef struct Wide:
    double mantissa
    double exponent

cdef extern from *:  # the score of a weight of 0, as viterbi.pxd explains
    const double ZERO "(-1e250)"


cdef class Weights:
    cdef Budget budget
    cdef readonly size_t count
    cdef double* logs
    cdef Wide* wides
    cdef double* scores  # the logs, with ZERO for that of 0
    cdef double* plain
    cdef bint has_zero, are_plain  # `plain` holds them all

cdef Wide rescale(Wide number) noexcept nogil
cdef Wide add_unlike(Wide first, Wide second) noexcept nogil


cdef inline Wide tidy(Wide number) noexcept nogil:
    """Bring the mantissa within 2 ** ±480, where a product and a long sum of such are safe."""
    return number if 4e-145 < number.mantissa < 3e144 else rescale(number)


cdef inline Wide plus(Wide first, Wide second) noexcept nogil:
    """The result needs `tidy` before it is multiplied."""
    if first.exponent == second.exponent:
        return Wide(first.mantissa + second.mantissa, first.exponent)
    return add_unlike(first, second)


cdef inline Wide product(Wide first, Wide second) noexcept nogil:
    """The result may be added, but needs `tidy` before it is multiplied."""
    return Wide(first.mantissa * second.mantissa, first.exponent + second.exponent)


cdef inline Wide times(Wide first, Wide second) noexcept nogil:
    return tidy(product(first, second))


cdef inline Wide inverse(Wide number) noexcept nogil:
    return Wide(1 / number.mantissa, -number.exponent)


cdef inline double narrow(Wide number) noexcept nogil:
    return ldexp(number.mantissa, <int>max(-4096.0, min(4096.0, number.exponent)))


cdef inline double logarithm(Wide number) noexcept nogil:
    return log(number.mantissa) + number.exponent * M_LN2 if number.mantissa else -INFINITY
