"""The facts of a run of chains, and how they are read out of the bit rows."""

from gramlog.kb.native.bit_rows cimport (
    bit_for, find_word, index_of, lowest_bit, relation_of, word_key,
)
from gramlog.kb.native.budget cimport spend
from gramlog.kb.native.chain_tables cimport has


cdef class ChainRun:
    def __init__(self, ChainProgram program, list arcs, list seeds, list values, Budget budget):
        """An arc is (relation, from, to), and a seed is (static guards, where)."""
        self.program, self.budget, self.values, self.size = program, budget, values, len(values)
        self.places = {value: place for place, value in enumerate(values)}
        self.given = arcs, seeds, values

    cdef ChainRun bit_rows(self):
        return self

    def holds(self, predicate, start, end):
        relation = self.program.layout.relations.get(predicate)
        if relation is None or start not in self.places or end not in self.places:
            return False
        cdef int first = self.places[start], last = self.places[end]
        cdef Word* word = find_word(&self.positions[last].columns, word_key(relation, first >> 6))
        return word != NULL and word.bits & bit_for(first) != 0

    def rows(self, predicate):
        layout = self.program.layout
        cdef int at, guard
        if predicate in layout.relations:
            return _pairs(self, layout.relations[predicate])
        if predicate in layout.static:
            guard = layout.static[predicate]
            holding = [at for at in range(self.size) if has(self.positions[at].holds, guard)]
        else:
            guard = layout.dynamic[predicate]
            holding = [
                at for at in range(self.size) if guards_at(self, at >> 6)[guard] & bit_for(at)
            ]
        return [(self.values[at],) for at in holding]

    cdef int list_pairs(self, int relation, const int64_t* codes, Budget budget, Vector* cells) except -1:
        """Add two cells for each fact. `codes` has the cell for each position."""
        cdef Word* word
        cdef uint64_t bits
        cdef int64_t* pair
        for address in _column_words(self, relation):
            word = <Word*><size_t>address
            bits = word.bits
            if cells.length + 128 > cells.capacity:
                budget.widen(cells, cells.length + 128, sizeof(int64_t))
            while bits:
                pair = <int64_t*>cells.data + cells.length
                pair[0], pair[1] = codes[64 * index_of(word) + lowest_bit(bits)], codes[word.position]
                cells.length += 2
                bits &= bits - 1
            spend(budget, 200)
        return 0


cdef list _column_words(ChainRun run, relation):
    cdef Word* word
    cdef size_t bucket
    cdef int at
    if run.columns_by_relation is None:
        columns = {}
        for at in range(run.size):
            for bucket in range(<size_t>run.positions[at].columns.mask + 1):
                word = run.positions[at].columns.buckets[bucket]
                while word != NULL:
                    if word.bits:
                        columns.setdefault(relation_of(word), []).append(<size_t>word)
                    word = word.collision
        run.columns_by_relation = columns
    return run.columns_by_relation.get(relation, [])


cdef list _pairs(ChainRun run, relation):
    cdef Word* word
    cdef uint64_t bits
    pairs = []
    for address in _column_words(run, relation):
        word = <Word*><size_t>address
        bits, end = word.bits, run.values[word.position]
        while bits:
            pairs.append((run.values[64 * index_of(word) + lowest_bit(bits)], end))
            bits &= bits - 1
        spend(run.budget, 200)
    return pairs
