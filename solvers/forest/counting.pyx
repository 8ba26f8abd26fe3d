"""The exact number of derivations.

One walk in floating point gives small counts exactly and large ones roughly. A large count is then
taken modulo enough numbers to fix it, sixteen in a walk, and put together by the Chinese remainder
theorem. That takes fixed room for each node, and time linear in the digits.
"""

import math

from gramlog.base.errors import LimitError

from libc.stdint cimport uint32_t, uint64_t

from gramlog.kb.native.bit_rows cimport lowest_bit
from gramlog.solvers.forest.hypergraph cimport LEAVES, Bundle, Hypergraph
from gramlog.solvers.forest.inside cimport Inside
from gramlog.solvers.forest.walk cimport Loop, Member, Walk
from gramlog.solvers.forest.wide cimport Weights, logarithm, narrow

cdef enum:
    LANES = 16

MOST_DIGITS = 100_000
_LARGEST_MODULUS = (1 << 28) - 1  # so that 192 products and a remainder fit in 64 bits


def count(Hypergraph graph, Weights ones):
    cdef _Estimate estimate = _Estimate(graph, ones)
    if estimate.abandoned:
        return math.inf
    if narrow(estimate.value(graph.root)) < 2.0 ** 53:
        return int(narrow(estimate.value(graph.root)))
    bits = logarithm(estimate.value(graph.root)) / math.log(2) + 2
    del estimate
    if bits * math.log10(2) > MOST_DIGITS:
        raise LimitError(f"reached the limit of {MOST_DIGITS:,} digits in a count of trees")
    total, modulus, candidate = 0, 1, _LARGEST_MODULUS
    while modulus.bit_length() <= bits:
        moduli, covered = [], modulus
        while len(moduli) < LANES:
            if pow(2, candidate - 1, candidate) == 1 and math.gcd(candidate, covered) == 1:
                moduli.append(candidate)
                covered *= candidate
            candidate -= 2
        for each, remainder in zip(moduli, _Remainders(graph, moduli).of_root()):
            total += (remainder - total) * pow(modulus % each, -1, each) % each * modulus
            modulus *= each
    return total


cdef class _Estimate(Inside):
    cdef int visit_cycle(
        self, const Member* members, size_t count, const Loop* loops, size_t loop_count
    ) except -1 nogil:
        self.abandoned = True
        return 0


cdef class _Remainders(Walk):
    cdef uint32_t[LANES] moduli
    cdef uint32_t* values  # by slot and then by lane

    def __init__(self, Hypergraph graph, moduli):
        Walk.__init__(self, graph)
        self.moduli = moduli
        self.values = <uint32_t*>self.budget.resize(NULL, graph.size * sizeof(self.moduli))
        cdef int at
        for at in range(LEAVES * LANES):
            self.values[at] = 1
        with nogil:
            self.upward()

    def of_root(self):
        cdef const uint32_t* values = self.values + <size_t>self.graph.root * LANES
        return [values[lane] for lane in range(<size_t>LANES)]

    cdef int visit_node(self, const Member* member, const Bundle* bundles) except -1 nogil:
        cdef uint64_t[LANES] totals
        cdef const uint32_t* left
        cdef const uint32_t* right
        cdef uint64_t mask
        cdef size_t at, terms = 0
        cdef int lane
        for lane in range(LANES):
            totals[lane] = 0
        for at in range(member.count):
            mask = bundles[at].mask
            while mask:
                left = self.values + <size_t>(bundles[at].left + lowest_bit(mask)) * LANES
                right = self.values + <size_t>(bundles[at].right + lowest_bit(mask)) * LANES
                mask &= mask - 1
                terms += 1
                for lane in range(LANES):
                    totals[lane] += <uint64_t>left[lane] * right[lane]
            if terms >= 128 or at + 1 == member.count:
                terms = 0
                for lane in range(LANES):
                    totals[lane] %= self.moduli[lane]
        for lane in range(LANES):
            self.values[<size_t>member.node * LANES + lane] = totals[lane]
            self.values[<size_t>member.twin * LANES + lane] = totals[lane]
        return 0
