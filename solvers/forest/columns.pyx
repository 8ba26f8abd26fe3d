"""The inside weights of a left-to-right program, one position at a time, so that it can resume.

    head(I,K) :- left(I,K).                  a copy
    head(I,K) :- left(I,J), right(J,K).      a join

No fact is empty, and the head of a copy has a higher number than its body. So the facts that end at
K follow from earlier columns alone, in order: the latest start first, and then by relation. A
column never changes, and any number of others may go on from it.
"""

from heapq import heappop, heappush

from libc.stdint cimport int32_t, int64_t, uint64_t

from gramlog.kb.native.bit_rows cimport bit_for, lowest_bit
from gramlog.kb.native.budget cimport Budget, Vector, count_fact, push, spend
from gramlog.solvers.forest.wide cimport (
    Weights, Wide, inverse, logarithm, narrow, plus, product, tidy, times,
)

cdef struct Use:  # a clause, filed under its left relation
    int32_t head, right
    Wide weight

cdef struct Fact:
    int32_t relation, start  # the start is a place in the column's `starts`
    Wide value


cdef class ClauseTable:
    cdef Budget budget
    cdef size_t heads
    cdef size_t* first  # by left relation, where its uses begin
    cdef Use* uses

    def __init__(self, size_t lefts, size_t heads, list clauses, limits):
        """A clause is (left, right, head, weight), with -1 for the right of a copy."""
        clauses = sorted(clauses)
        cdef Weights weights = Weights([clause[3] for clause in clauses])
        cdef size_t at, left
        self.budget, self.heads = Budget(limits), heads
        self.first = <size_t*>self.budget.allocate((lefts + 1) * sizeof(size_t))
        self.uses = <Use*>self.budget.allocate(len(clauses) * sizeof(Use))
        for at, (left, right, head, _) in enumerate(clauses):
            self.uses[at] = Use(head, right, weights.wides[at])
            self.first[left + 1] += 1
        for at in range(lefts):
            self.first[at + 1] += self.first[at]


cdef class Cell:
    """The facts of one span, while they are added up."""

    cdef Column start
    cdef size_t words
    cdef uint64_t* present
    cdef Wide* values  # set only where present


cdef Cell _new_cell(Budget budget, size_t relations, Column start):
    cdef Cell cell = Cell.__new__(Cell)
    cell.start, cell.words = start, relations // 64 + 1
    cell.present = <uint64_t*>budget.allocate(cell.words * sizeof(uint64_t))
    cell.values = <Wide*>budget.resize(NULL, relations * sizeof(Wide))
    return cell


cdef inline void _add(Cell cell, int32_t relation, Wide value) noexcept:
    if cell.present[relation >> 6] & bit_for(relation):
        value = plus(cell.values[relation], value)
    cell.present[relation >> 6] |= bit_for(relation)
    cell.values[relation] = value


cdef inline void _copy(ClauseTable table, int32_t left, Wide value, Cell cell) noexcept:
    cdef size_t at
    for at in range(table.first[left], table.first[left + 1]):
        _add(cell, table.uses[at].head, product(value, table.uses[at].weight))


cdef class Column:
    """Of the facts that end at a position, those that may be of use later."""

    cdef int64_t position, facts_so_far, bytes_so_far
    cdef tuple starts  # earlier columns; Python frees a deep chain of tuples without recursion
    cdef bytes facts  # by start
    cdef bytes from_first  # a bit for each relation that holds from the first column to this one

    def __init__(self):
        """Make a first column."""
        self.starts, self.facts, self.from_first = (), b"", b""

    def read(self, ClauseTable copies):
        """Copy the facts once more. Give the log of all that comes of it, and each head's share."""
        cdef Budget budget = Budget(copies.budget.limits)
        cdef Cell cell = _new_cell(budget, copies.heads, None)
        cdef const Fact* facts = <const Fact*><const char*>self.facts
        cdef Wide total = Wide(0, 0)
        cdef size_t at
        for at in range(len(self.facts) // sizeof(Fact)):
            _copy(copies, facts[at].relation, facts[at].value, cell)
        heads = [at for at in range(copies.heads) if cell.present[at >> 6] & bit_for(at)]
        for at in heads:
            total = tidy(plus(total, cell.values[at]))
        return logarithm(total), {
            at: narrow(product(tidy(cell.values[at]), inverse(total))) for at in heads
        }


cdef class ColumnProgram:
    cdef ClauseTable copies, joins
    cdef int32_t* guards
    cdef char* is_kept

    def __init__(self, ClauseTable copies, ClauseTable joins, list guards, kept):
        """A relation r may start only where `guards[r]` ends from the first column, or that is -1.

        Columns keep the left relations of joins, and those that are `kept` for reading.
        """
        self.copies, self.joins = copies, joins
        self.guards = <int32_t*>joins.budget.allocate(joins.heads * sizeof(int32_t))
        self.is_kept = <char*>joins.budget.allocate(joins.heads)
        cdef size_t at
        for at in range(joins.heads):
            self.guards[at], self.is_kept[at] = guards[at], joins.first[at] < joins.first[at + 1]
        for at in kept:
            self.is_kept[at] = True

    def advance(self, Column last, inputs):
        """Give the next column. Each input holds from the last to it, and is only ever copied."""
        cdef Budget budget = Budget(self.joins.budget.limits)
        budget.facts_left -= last.facts_so_far
        cdef Column column = Column()
        cdef Cell cell = _new_cell(budget, self.joins.heads, last)
        cdef Vector facts = Vector(NULL, 0, 0)
        cdef size_t before
        cdef int64_t allowed = budget.facts_left
        for relation in inputs:
            _copy(self.copies, relation, Wide(1, 0), cell)
        cells, agenda, starts = {-last.position: cell}, [-last.position], []
        while agenda:
            cell, before = cells.pop(heappop(agenda)), facts.length
            _close(self, budget, cell, len(starts), &facts)
            if facts.length > before:
                starts.append(cell.start)
            if cell.start.position == 0:
                column.from_first = (<char*>cell.present)[: cell.words * sizeof(uint64_t)]
            _join(self.joins, budget, cell, cells, agenda)
            budget.release(cell.values)
            budget.release(cell.present)
        column.position, column.starts = last.position + 1, tuple(starts)
        column.facts = facts.data[: facts.length * sizeof(Fact)] if facts.length else b""
        column.facts_so_far = last.facts_so_far + allowed - budget.facts_left
        column.bytes_so_far = last.bytes_so_far + len(column.facts) + len(column.from_first)
        if column.bytes_so_far > budget.bytes_left:
            budget.refuse("memory")
        return column


cdef int _close(
    ColumnProgram program, Budget budget, Cell cell, int32_t start, Vector* facts
) except -1:
    """Drop what the guards bar, and copy the rest. Every join into the cell has been made."""
    cdef const uint64_t* holds = <const uint64_t*><const char*>cell.start.from_first
    cdef bint holds_any = len(cell.start.from_first)
    cdef uint64_t done
    cdef int32_t relation, guard
    cdef size_t word
    for word in range(cell.words):
        done = 0
        while cell.present[word] & ~done:
            relation = 64 * word + lowest_bit(cell.present[word] & ~done)
            done |= bit_for(relation)
            guard = program.guards[relation]
            if guard >= 0 and not (holds_any and holds[guard >> 6] & bit_for(guard)):
                cell.present[word] ^= bit_for(relation)
                continue
            count_fact(budget)
            cell.values[relation] = tidy(cell.values[relation])
            _copy(program.copies, relation, cell.values[relation], cell)
            if program.is_kept[relation]:
                (<Fact*>push(budget, facts, sizeof(Fact)))[0] = Fact(
                    relation, start, cell.values[relation]
                )
    return spend(budget, cell.words)


cdef int _join(ClauseTable joins, Budget budget, Cell right, dict cells, list agenda) except -1:
    """Join a closed cell with the facts that end where it starts."""
    cdef Column middle = right.start
    cdef const Fact* left = <const Fact*><const char*>middle.facts
    cdef const Use* use
    cdef Cell cell = None
    cdef int32_t start = -1
    cdef size_t at
    for _ in range(len(middle.facts) // sizeof(Fact)):
        for at in range(joins.first[left.relation], joins.first[left.relation + 1]):
            use = joins.uses + at
            if right.present[use.right >> 6] & bit_for(use.right):
                if start != left.start:
                    start = left.start
                    cell = _cell_from(budget, joins.heads, middle.starts[start], cells, agenda)
                _add(cell, use.head, product(times(left.value, use.weight), right.values[use.right]))
        spend(budget, joins.first[left.relation + 1] - joins.first[left.relation] + 1)
        left += 1
    return 0


cdef Cell _cell_from(Budget budget, size_t relations, Column start, dict cells, list agenda):
    key = -start.position
    if key not in cells:
        cells[key] = _new_cell(budget, relations, start)
        heappush(agenda, key)
    return cells[key]
