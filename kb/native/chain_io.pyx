"""Take tables of facts to the bit rows and back, with no Python object for a fact."""

from gramlog.kb.language.terms import Var
from gramlog.kb.native.chains import sweep

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcmp

from gramlog.kb.native.budget cimport Budget, spend
from gramlog.kb.native.chain_run cimport ChainRun
from gramlog.kb.native.chain_tables cimport ChainProgram
from gramlog.kb.native.fact_table cimport FactTable, row_at
from gramlog.kb.native.symbols cimport precedes


cdef class ArcInput:
    """The input of untagged chains. Its length is the number of positions."""

    cdef ChainProgram program
    cdef Budget budget
    cdef FactTable arcs  # a view, and two constants
    cdef FactTable values  # in order
    cdef list seeds

    def __init__(self, ChainProgram program, facts, limits, most_rows=None):
        cdef size_t number
        tables = [rows for rows in facts.values() if isinstance(rows, FactTable)]
        self.program, self.budget, self.seeds = program, Budget(limits), program.layout.seeds.copy()
        self.arcs = FactTable(3, limits, (), tables[0].symbols if tables else None)
        for predicate, rows in facts.items():
            for selection in program.layout.selections.get(predicate, ()) if rows else ():
                table = FactTable(len(rows[0]), limits, (), self.arcs.symbols)
                table.extend(rows, most_rows)
                _select(self, table, selection)
        self.values = FactTable(1, limits, [seed[1:] for seed in self.seeds], self.arcs.symbols)
        cdef int64_t* ends = self.values.add_rows(2 * self.arcs.count)
        for number in range(2 * self.arcs.count):
            ends[number] = row_at(self.arcs, number // 2)[1 + number % 2]
        self.values.sort()

    def __len__(self):
        return self.values.count

    def is_within(self, int reach):
        """Tell whether each arc leads forward, by fewer than so many positions."""
        cdef size_t number
        cdef const int64_t* arc
        for number in range(self.arcs.count):
            arc = row_at(self.arcs, number)
            if not 0 <= _place(self, arc[2]) - _place(self, arc[1]) < reach:
                return False
        return True

    def run(self, Budget budget):
        cdef size_t number
        cdef const int64_t* arc
        placed = bytearray(3 * self.arcs.count * sizeof(int32_t))
        cdef int32_t* target = <int32_t*><char*>placed
        for number in range(self.arcs.count):
            arc = row_at(self.arcs, number)
            target[0], target[1], target[2] = arc[0] >> 1, _place(self, arc[1]), _place(self, arc[2])
            target += 3
        values = [value for value, in self.values]
        return sweep(self.program, [], self.seeds, values, budget, bytes(placed))


cdef int _select(ArcInput given, FactTable table, selection) except -1:
    """Sort the rows by their constants, so that Python looks each set of those up once."""
    constants_of, kept, targets = selection
    fixed = constants_of(tuple(range(table.width)))
    fixed = (fixed,) if type(fixed) is int else fixed
    terms = [Var(str(column)) for column in range(table.width)]
    table.select(terms, [terms[column] for column in (*fixed, *kept)])
    cdef size_t number, width = len(fixed)
    cdef const int64_t* row
    cdef int64_t* arc
    cdef int64_t view = -1
    cdef bint is_guard = len(kept) == 1
    if width or is_guard:
        table.sort()
    for number in range(table.count):
        row = row_at(table, number)
        if number == 0 or memcmp(row, row - table.width, width * sizeof(int64_t)):
            target = targets.get(table[number][0] if width == 1 else table[number][:width])
            view = -1 if is_guard or target is None else target
        if view >= 0:
            arc = given.arcs.add_rows(1)
            arc[0], arc[1], arc[2] = 2 * view, row[width], row[width + 1]
        elif is_guard and target:
            given.seeds.append((target, table.symbols.decode(row[width])))
    return spend(given.budget, table.count)


cdef int _place(ArcInput given, int64_t code) except -1:
    cdef const int64_t* values = row_at(given.values, 0)
    cdef size_t low = 0, count = given.values.count, half
    while count > 1:
        half = count // 2
        low += 0 if precedes(given.values.symbols, code, values[low + half]) else half
        count -= half
    return low


def pairs_of(ChainRun run, predicate, limits):
    """Give None for a predicate with one argument."""
    relation = run.program.layout.relations.get(predicate)
    if relation is None:
        return None
    cdef FactTable values = FactTable(1, limits, zip(run.values))
    cdef FactTable pairs = FactTable(2, limits, (), values.symbols)
    run.list_pairs(relation, row_at(values, 0), pairs.budget, &pairs.cells)
    pairs.count = pairs.cells.length // 2
    return pairs
