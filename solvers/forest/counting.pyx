"""The exact number of derivations.

One walk in floating point gives small counts exactly and large ones roughly. A large count is then
taken modulo enough numbers to fix it, sixteen in a walk, and put together by the Chinese remainder
theorem. That takes fixed room for each node, and time linear in the digits.
"""

import math

from gramlog.base.errors import LimitError

from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t

from gramlog.kb.native.bit_rows cimport lowest_bit
from gramlog.solvers.forest.hypergraph cimport LEAVES, Bundle, Hypergraph
from gramlog.solvers.forest.inside cimport Inside
from gramlog.solvers.forest.walk cimport Loop, Member, Walk
from gramlog.solvers.forest.wide cimport Weights, Wide, logarithm, narrow

cdef enum:
    LANES = 16

MOST_DIGITS = 100_000
_LARGEST_MODULUS = (1 << 28) - 1  # so that 192 products and a remainder fit in 64 bits


def count(Hypergraph graph, Weights ones):
    return counts(graph, ones, [graph.root])[0]


def counts(Hypergraph graph, Weights ones, slots):
    """Count the derivations of each of these nodes, which the root must lead to."""
    cdef _Estimate estimate = _Estimate(graph, ones, slots == [graph.root])
    if estimate.abandoned:
        return [math.inf]
    found, large, bits = {}, [], 0
    for slot in slots:
        size = logarithm(estimate.value(slot)) / math.log(2)
        if narrow(estimate.value(slot)) < 2.0 ** 53:
            found[slot] = int(narrow(estimate.value(slot)))
        elif size == math.inf:
            found[slot] = math.inf
        else:
            found[slot], bits = 0, max(bits, size + 2)
            large.append(slot)
    del estimate
    if bits * math.log10(2) > MOST_DIGITS:
        raise LimitError(f"reached the limit of {MOST_DIGITS:,} digits in a count of trees")
    modulus, candidate = 1, _LARGEST_MODULUS
    while modulus.bit_length() <= bits:
        moduli, covered = [], modulus
        while len(moduli) < LANES:
            if pow(2, candidate - 1, candidate) == 1 and math.gcd(candidate, covered) == 1:
                moduli.append(candidate)
                covered *= candidate
            candidate -= 2
        for each, *remainders in zip(moduli, *map(_Remainders(graph, moduli).of, large)):
            inverse = pow(modulus % each, -1, each)
            for slot, remainder in zip(large, remainders):
                found[slot] += (remainder - found[slot]) * inverse % each * modulus
            modulus *= each
    return [found[slot] for slot in slots]


cdef class _Estimate(Inside):
    cdef bint root_alone  # then one cycle settles it

    def __init__(self, Hypergraph graph, Weights ones, bint root_alone):
        self.root_alone = root_alone
        Inside.__init__(self, graph, ones)

    cdef int visit_cycle(
        self, const Member* members, size_t count, const Loop* loops, size_t loop_count
    ) except -1 nogil:
        cdef size_t at
        self.abandoned = self.root_alone
        for at in range(count):
            self.values[members[at].node] = self.values[members[at].twin] = Wide(1, INFINITY)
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

    def of(self, size_t slot):
        cdef const uint32_t* values = self.values + slot * LANES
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
