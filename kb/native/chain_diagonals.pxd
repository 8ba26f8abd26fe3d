from libc.stdint cimport int32_t, uint32_t, uint64_t

from gramlog.kb.native.budget cimport Vector
from gramlog.kb.native.chain_pairs cimport PairPlan
from gramlog.kb.native.chain_run cimport ChainRun
from gramlog.kb.native.chain_tables cimport Chain

# A diagonal is the facts of one relation over spans of one length, and has a slot for each start.
# Only the diagonals that have a fact exist. Those of one length make a level, and lie side by side.
# The slots before the first level stand for a missing child.

cdef struct Split:  # the slots of the children of the span that starts at 0
    uint32_t left, right

cdef struct Product:  # each of these rules has each of these splits, at some of these starts
    uint32_t first_split, split_count, first_rule, rule_count, low, high

cdef struct Link:  # a step within a cycle
    int32_t rule
    Split children

cdef struct Cycle:  # of the same span; it comes after the products that lead into it
    size_t products, first_link, link_count

cdef struct Level:  # where its parts begin; the diagonals of the input come first
    uint32_t slot, derived_slot, stride
    size_t diagonal, product, cycle


cdef class DiagonalRun(ChainRun):
    cdef PairPlan plan
    cdef ChainRun swept
    cdef Vector inputs  # the views that have facts; input n counts as relation `derived + n`
    cdef size_t relations
    cdef Level* levels  # by length, and one more
    cdef uint32_t* slots  # by length and then by relation; 0 for no diagonal
    cdef uint64_t* lengths  # by relation, a bit for each diagonal but the one of length 0
    cdef uint64_t* mirrored  # the same, with length n at bit `size - n`
    cdef size_t width  # of those, in words
    cdef Vector bits  # by slot
    cdef Vector owners  # the relation of each diagonal
    cdef Vector splits, products, links, cycles  # all the joins that were made, children first

    cdef bint has_loop(self, const Chain* loop, uint32_t position) noexcept nogil
    cdef uint32_t length_at(self, uint32_t slot) noexcept nogil


cdef inline uint64_t window(const uint64_t* bits, size_t first) noexcept nogil:
    """Give 64 bits, from any place."""
    return bits[first >> 6] >> (first & 63) | bits[(first >> 6) + 1] << 1 << (63 - (first & 63))


cdef inline bint is_fact(DiagonalRun run, uint32_t slot) noexcept nogil:
    return (<uint64_t*>run.bits.data)[slot >> 6] >> (slot & 63) & 1


cdef inline uint32_t* slots_of(DiagonalRun run, size_t length) noexcept nogil:
    return run.slots + length * run.relations


cdef inline uint64_t split_lengths(
    DiagonalRun run, size_t left, size_t right, size_t length, size_t index
) noexcept nogil:
    """Give those of 64 lengths at which `left` has a diagonal, and `right` has one for the rest."""
    return run.lengths[left * run.width + index] & window(
        run.mirrored + right * run.width, run.size - length + 64 * index
    )
