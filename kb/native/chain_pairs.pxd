from libc.stdint cimport int32_t, uint8_t

from gramlog.kb.native.budget cimport Budget, Vector
from gramlog.kb.native.chain_tables cimport Chain, ChainProgram

cdef struct Rule:
    int32_t head, tag

cdef struct Pair:  # of children, with the rules that have them; -1 for no child
    int32_t left, right, first_rule, rule_count

cdef struct Step:  # a rule whose child spans as much as its head: any sibling is empty
    int32_t child, sibling, rule
    bint sibling_first
    int32_t component  # of the head


cdef class PairPlan:
    cdef Budget budget
    cdef Vector rules, pairs
    cdef Vector steps  # by component, children first, and then by tag
    cdef Vector loops  # the clauses that have no child, as Chain*
    cdef int32_t* component_of  # by derived relation
    cdef uint8_t* is_raised  # by dynamic guard: some clause derives it
    cdef bint all_tagged  # every clause of a relation is
    cdef bint unguarded  # but for the one guard of a loop, which follows from the input

cdef PairPlan pair_plan(ChainProgram program)
