from libc.stdint cimport int32_t, int64_t

from gramlog.kb.native.budget cimport Budget
from gramlog.kb.native.fact_store cimport FactSet
from gramlog.kb.native.symbols cimport Symbols

cpdef enum Operation:  # with what `subject` and `detail` mean to each
    ROOT
    MATCH      # the fact that is being processed
    SCAN       # predicate, index
    PROBE      # predicate; every argument is known
    NO_SCAN    # negations of the two above
    NO_PROBE
    CHOOSE     # run only the child, a SCAN, that has the fewest facts to go through
    SWITCH     # go on with the child whose subject is the operand's value
    CASE
    COMPARE    # a Sign
    COMPUTE    # an Operator; the operands are two inputs and a register
    AGGREGATE  # a Function, and the root of the steps that collect its tuples
    COLLECT
    CALL       # a function, and how many of the operands are its arguments
    EMIT       # predicate, tag

cpdef enum Role:
    CONSTANT
    READ
    WRITE
    IGNORE

cpdef enum Sign:  # a bit for each outcome that passes
    LESS = 1
    EQUAL = 2
    GREATER = 4

cpdef enum Operator:
    ADD
    SUBTRACT
    MULTIPLY
    DIVIDE
    MODULO

cpdef enum Function:
    COUNT
    SUM
    MIN
    MAX

cdef struct Operand:
    Role role
    int64_t value  # a constant's code, or a register

cdef struct Step:
    Operation operation
    int32_t detail
    int64_t subject
    bint older  # skip the fact that is being processed: an earlier atom's trigger finds this match
    bint endless  # of EMIT: the clause computes numbers in a recursion
    int32_t left, right  # of EMIT: the depths at which the edge's children matched, or -1
    int32_t arity, child_count
    Operand* operands
    Step* children  # all run, each time that the step succeeds

cdef struct Index:
    int32_t width
    int32_t* columns

cdef struct Predicate:
    int32_t arity, first_index, index_count

cdef bint compute(
    int operator, int64_t left, int64_t right, int64_t* result, bint* overflowed
) noexcept nogil
cdef bint aggregate(
    int function, const FactSet* tuples, Symbols symbols, int64_t* result, bint* overflowed
) except -1 nogil


cdef class JoinProgram:
    cdef Budget budget
    cdef Symbols symbols
    cdef dict numbers
    cdef list names, strata, functions
    cdef Predicate* predicates
    cdef Index* indexes
    cdef Step* steps
    cdef int registers, depth, widest
