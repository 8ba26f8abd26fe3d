from libc.stdint cimport int32_t, uint64_t

from gramlog.kb.native.budget cimport Budget

# head(I,K), raised(J) :- start_guard(I), left(I,J), middle_guard(J), right(J,K).
# A part that a clause lacks is -1, or for a guard 0, which always holds.
cdef struct Chain:
    int32_t start_guard, left, middle_guard, right, head, raised, tag

cdef struct Chains:  # those of owner n lie from first[n] to first[n + 1]
    int32_t* first
    Chain* items


cdef class ChainProgram:
    cdef Budget budget
    cdef readonly object layout
    cdef public object goal  # a relation whose derivations over all the input no guard bars
    cdef object pairs
    cdef int derived  # relations from this number on are input
    cdef int dynamic_guards, static_words
    cdef int32_t* end_guards
    cdef Chains copies, joins, scans  # by left relation; scans, whose right is input, sorted by it
    cdef Chains consequences  # by dynamic guard
    cdef Chains implications  # by static guard
    cdef Chains inner, reading_first, reading_last  # tagged, by head; the last two sorted by input
    cdef dict closures
    cdef int32_t* stack

    cdef int imply(self, tuple seeds, uint64_t* holds) except -1


cdef inline bint has(const uint64_t* holds, int32_t guard) noexcept nogil:
    return holds[guard >> 6] >> (guard & 63) & 1


cdef inline const Chain* first_with(
    const Chain* low, const Chain* high, int32_t relation, bint on_left
) noexcept nogil:
    """Search sorted chains for the first whose left, or right, is not below this relation."""
    cdef const Chain* middle
    while low < high:
        middle = low + (high - low) // 2
        if (middle.left if on_left else middle.right) < relation:
            low = middle + 1
        else:
            high = middle
    return low
