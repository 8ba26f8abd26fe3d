"""Floating-point numbers with an exponent of any size, and the weights of tags as such numbers."""

from gramlog.base.limits import Limits

from libc.math cimport frexp, log1p, round

cdef enum:
    STEP = 512


cdef Wide rescale(Wide number) noexcept nogil:
    cdef int exponent
    if number.mantissa == 0 or number.exponent == INFINITY:
        return Wide(1, INFINITY) if number.mantissa else Wide(0, 0)
    frexp(number.mantissa, &exponent)
    cdef int shift = STEP * <int>round(exponent / <double>STEP)
    return Wide(ldexp(number.mantissa, -shift), number.exponent + shift)


cdef Wide add_unlike(Wide first, Wide second) noexcept nogil:
    if first.mantissa == 0 or second.mantissa == 0:
        return first if first.mantissa else second
    if first.exponent < second.exponent:
        first, second = second, first
    first.mantissa += narrow(Wide(second.mantissa, second.exponent - first.exponent))
    return first


cdef class Weights:
    def __init__(self, fractions):
        """Take a rational number for each tag."""
        self.budget, self.count = Budget(Limits(memory=1 << 40)), len(fractions)
        self.logs = <double*>self.budget.allocate(self.count * sizeof(double))
        self.wides = <Wide*>self.budget.allocate(self.count * sizeof(Wide))
        self.scores = <double*>self.budget.allocate(self.count * sizeof(double))
        self.plain = <double*>self.budget.allocate(self.count * sizeof(double))
        self.are_plain = True
        cdef size_t tag, first
        cdef dict first_tags = {}  # most weights are those of earlier tags, often as one object
        cdef list alive = list(fractions)  # so that no two have one id
        for tag, fraction in enumerate(alive):
            first = first_tags.setdefault(<size_t><void*>fraction, tag)
            if first == tag:
                ratio = fraction.as_integer_ratio()
                first = first_tags.setdefault(ratio, tag)
            if first != tag:
                self.wides[tag], self.logs[tag] = self.wides[first], self.logs[first]
                self.scores[tag], self.plain[tag] = self.scores[first], self.plain[first]
                continue
            above, below = ratio
            shift = (above.bit_length() - below.bit_length() + STEP // 2) // STEP * STEP
            shift *= bool(above)
            mantissa = above / (below << shift) if shift >= 0 else (above << -shift) / below
            self.wides[tag] = Wide(mantissa, shift)
            self.logs[tag] = logarithm(self.wides[tag])
            if shift == 0 and 0.5 < mantissa < 2:  # rounding first would lose the digits near 1
                self.logs[tag] = log1p((above - below) / below)
            self.scores[tag], self.plain[tag] = max(self.logs[tag], ZERO), narrow(self.wides[tag])
            self.has_zero |= not above
            self.are_plain &= -STEP <= self.wides[tag].exponent <= STEP

    @staticmethod
    def of_logs(logs):
        """Make weights that serve only to rank derivations."""
        cdef Weights weights = Weights([1] * len(logs))
        cdef size_t tag
        for tag, value in enumerate(logs):
            weights.logs[tag], weights.scores[tag] = value, max(<double>value, ZERO)
            weights.has_zero |= value == -INFINITY
        return weights
