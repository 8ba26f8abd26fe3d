"""The facts of chains along a string, by the length of their spans.

They are derived with no guards, so they answer only where guards are known to change nothing. Any
other question has the bit rows swept after all.
"""

from gramlog.kb.native.chains import sweep

from libc.stdint cimport int64_t

from gramlog.kb.native.bit_rows cimport bit_for
from gramlog.kb.native.budget cimport Budget
from gramlog.kb.native.chain_pairs cimport pair_plan
from gramlog.kb.native.chain_tables cimport ChainProgram


cdef class DiagonalRun(ChainRun):
    def __init__(self, ChainProgram program, list arcs, list seeds, list values, Budget budget):
        ChainRun.__init__(self, program, arcs, seeds, values, budget)
        self.plan = pair_plan(program)

    def holds(self, predicate, start, end):
        relation = self.program.layout.relations.get(predicate)
        if relation is None or start not in self.places or end not in self.places:
            return False
        cdef int first = self.places[start], length = self.places[end] - first
        if not (self.plan.unguarded or predicate == self.program.goal and length == self.size - 1):
            return self.bit_rows().holds(predicate, start, end)
        cdef uint32_t slot = slots_of(self, length)[<int>relation] if length >= 0 else 0
        return slot != 0 and is_fact(self, slot + first)

    def rows(self, predicate):
        return self.bit_rows().rows(predicate)

    cdef int list_pairs(
        self, int relation, const int64_t* codes, Budget budget, Vector* cells
    ) except -1:
        return self.bit_rows().list_pairs(relation, codes, budget, cells)

    cdef ChainRun bit_rows(self):
        if self.swept is None:
            self.swept = sweep(self.program, *self.given, Budget(self.budget.limits))
        return self.swept

    cdef bint has_loop(self, const Chain* loop, uint32_t position) noexcept nogil:
        cdef size_t word = (position >> 6) * self.program.dynamic_guards + loop.start_guard
        return self.plan.is_raised[loop.start_guard] or self.guards[word] & bit_for(position) != 0

    cdef uint32_t length_at(self, uint32_t slot) noexcept nogil:
        cdef uint32_t low = 0, count = self.size, half
        while count > 1:
            half = count // 2
            low += half if self.levels[low + half].slot <= slot else 0
            count -= half
        return low
