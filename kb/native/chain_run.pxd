from libc.stdint cimport int64_t, uint8_t, uint64_t

from gramlog.kb.native.bit_rows cimport Lines, Word, WordList
from gramlog.kb.native.budget cimport Budget, Vector
from gramlog.kb.native.chain_tables cimport ChainProgram

# A fact passes through three nested sets of its column's Word: filed <= bits <= seen.
#
#   seen    It is derived. Until it is in `bits`, its word is on the column's agenda, `fresh`.
#   bits    It is in its row too, and has served as a right child, of each waiter in that row, and
#           as an only child. Until it is filed, its word is in `unfiled`.
#   filed   It has served as a left child, of each fact in the row that it needs, and has left a
#           waiter there for the facts to come.
#
# So an instance whose left child is filed and whose right child is in `bits` has its head in `seen`,
# if its guards hold, and the run is over when the three sets are equal. Static guards depend on the
# input alone, and are set first. A dynamic guard waits in `raised`, and then in `late` if facts
# that start at its position came before it: those are replayed. Where an end guard fails, `seen`
# is all ones from the start, so that nothing is ever new there.

cdef struct Position:
    Lines rows, columns
    uint64_t* holds  # the static guards
    Word* fresh  # the agenda of this column
    WordList* started  # the words of rows that have processed facts
    WordList* input_rows  # heads of lines
    WordList* input_columns


cdef class ChainRun:
    cdef ChainProgram program
    cdef Budget budget
    cdef list values  # the constant that each position stands for
    cdef dict places
    cdef tuple given  # the arcs, seeds and values; None if some arcs came placed
    cdef int64_t fact_count
    cdef int size
    cdef Position* positions
    cdef uint64_t* guards  # by 64 positions and then by dynamic guard
    cdef uint64_t* pending  # the positions whose agenda may hold something
    cdef uint8_t* is_late
    cdef Vector unfiled, raised, late
    cdef dict columns_by_relation

    cdef ChainRun bit_rows(self)
    cdef int list_pairs(self, int relation, const int64_t* codes, Budget budget, Vector* cells) except -1


cdef inline uint64_t* guards_at(ChainRun run, size_t index) noexcept nogil:
    return run.guards + index * run.program.dynamic_guards
