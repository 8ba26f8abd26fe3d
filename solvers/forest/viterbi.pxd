from libc.stdint cimport int32_t, uint32_t

from gramlog.kb.native.budget cimport Vector
from gramlog.solvers.forest.walk cimport Walk
from gramlog.solvers.forest.wide cimport ZERO, Weights

cdef struct Choice:  # of a node in a cycle: the loop that its best derivation ends with, if any
    size_t component
    int32_t tag  # -1 if it ends with an edge from outside
    uint32_t left, right


cdef class Viterbi(Walk):
    cdef Weights weights
    cdef double* scores  # by slot
    cdef uint32_t* choice_of  # by slot, one more than a place in `choices`; NULL with no cycle
    cdef Vector choices, rounds
    cdef double noise
    cdef bint has_unbounded
    cdef readonly bint doubtful
    cdef readonly bint may_gain  # some loop has two children, or weighs more than 1


cdef inline double score_of(const double* logs, int32_t tag, double children) noexcept nogil:
    """Zero is a finite, vastly negative score: it outweighs "unbounded", and still beats "none"."""
    return max(logs[tag], ZERO) + children

cdef double log_weight(double score) noexcept nogil
