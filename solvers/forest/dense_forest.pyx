"""The forest in bit rows, where most relations hold at most positions.

The words of rows and columns are copied to plain tables, so trying a clause is two loads and an AND
with no branch. Its edges are those of a RowForest, in the same order. Where guards need a test,
they are listed as in a RowForest, and the tables serve only the layers.
"""

from libc.stdint cimport int32_t, uint32_t, uint64_t

from gramlog.kb.native.bit_rows cimport Word, highest_bit, index_of, relation_of
from gramlog.kb.native.budget cimport Budget, Vector, spend
from gramlog.kb.native.chain_tables cimport Chain, Chains
from gramlog.kb.native.chains cimport ChainRun
from gramlog.solvers.forest.hypergraph cimport LEAVES, Bundle, Node
from gramlog.solvers.forest.row_forest cimport RowForest, far_end, sort_bundles

cdef enum:
    ENTRIES_PER_WORD = 16  # a table this empty takes thrice the room of its words

cdef struct Table:  # by position, then by 64 positions of the other end, then by relation
    uint64_t* bits
    uint32_t* slots


def is_dense(ChainRun run):
    cdef size_t words = 0, entries = 2 * <size_t>run.size * (run.size // 64 + 1)
    cdef int at
    for at in range(run.size):
        words += run.positions[at].rows.count + run.positions[at].columns.count
    return run.forward and entries * <double>run.program.derived <= ENTRIES_PER_WORD * words


cdef class DenseForest(RowForest):
    cdef Table rows, columns
    cdef size_t relations, words

    def __init__(self, ChainRun run, predicate, start, end, bint redundant_guards=False):
        RowForest.__init__(self, run, predicate, start, end, redundant_guards)
        self.relations, self.words, self.layers = run.program.derived, run.size // 64 + 1, run.size
        with nogil:
            _fill(self, &self.rows, LEAVES, self.first_column)
            _fill(self, &self.columns, self.first_column, self.size)

    cdef uint32_t twin(self, uint32_t slot) noexcept nogil:
        cdef const Word* word = self.owners[slot]
        cdef const Table* other = &self.columns if slot < self.first_column else &self.rows
        cdef size_t entry = _entries(self, far_end(word, slot), word.position >> 6)
        return other.slots[entry + relation_of(word)] + (word.position & 63)

    cdef int list_layer(self, Budget budget, uint32_t end, Vector* nodes) except -1 nogil:
        """A layer is a column, with its narrowest spans first."""
        cdef size_t start, relation, column, row, length = nodes.length
        cdef Node* node
        for start in reversed(range(<size_t>end + 1)):
            if length + self.relations > nodes.capacity:
                budget.widen(nodes, length + self.relations, sizeof(Node))
            column, row = _entries(self, end, start >> 6), _entries(self, start, end >> 6)
            for relation in range(self.relations):
                node = <Node*>nodes.data + length
                node.slot = self.rows.slots[row + relation] + (end & 63)
                node.twin = self.columns.slots[column + relation] + (start & 63)
                length += self.columns.bits[column + relation] >> (start & 63) & 1
        nodes.length = length
        return spend(budget, end * self.relations)

    cdef int list_edges(self, Budget budget, uint32_t node, Vector* bundles) except -1 nogil:
        if self.static_guards != NULL:
            return RowForest.list_edges(self, budget, node, bundles)
        cdef const Word* word = self.owners[node]
        cdef size_t head = relation_of(word), start = word.position, end = far_end(word, node)
        cdef const Chains* inner = &self.run.program.inner
        cdef const Chain* first = inner.items + inner.first[head]
        cdef const Chain* last = inner.items + inner.first[head + 1]
        cdef size_t words = (end >> 6) - (start >> 6) + 1
        cdef size_t before = bundles.length, most = (last - first) * words
        if before + most > bundles.capacity:
            budget.widen(bundles, before + most, sizeof(Bundle))
        cdef Bundle* out = <Bundle*>bundles.data + before
        if words == 1:
            bundles.length += _try_clauses(self, first, last, start, end, 1, out) - out
        else:
            bundles.length += _try_clauses(self, first, last, start, end, words, out) - out
        if self.add_reading(budget, node, bundles):
            sort_bundles(<Bundle*>bundles.data + before, bundles.length - before)
        return spend(budget, most + 16)


cdef inline size_t _entries(DenseForest forest, size_t position, size_t index) noexcept nogil:
    return (position * forest.words + index) * forest.relations


cdef int _fill(DenseForest forest, Table* table, size_t slot, size_t end) except -1 nogil:
    cdef size_t entry = _entries(forest, forest.run.size, 0)
    cdef const Word* word
    table.bits = <uint64_t*>forest.budget.allocate(entry * sizeof(uint64_t))
    table.slots = <uint32_t*>forest.budget.allocate(entry * sizeof(uint32_t))
    while slot < end:
        word = forest.owners[slot]
        entry = _entries(forest, word.position, index_of(word)) + relation_of(word)
        table.bits[entry], table.slots[entry] = word.bits, word.slot
        slot = word.slot + highest_bit(word.bits) + 1
    return 0


cdef inline Bundle* _try_clauses(
    DenseForest forest, const Chain* chain, const Chain* last, size_t start, size_t end,
    size_t words, Bundle* out,
) noexcept nogil:
    """Write a bundle for each clause and word, but keep only those with edges.

    The compiler makes a copy of this without the inner loop, for a span within one word.
    """
    cdef size_t row = _entries(forest, start, start >> 6)
    cdef size_t column = _entries(forest, end, start >> 6)
    cdef size_t step = forest.relations, index, left, right
    cdef Table rows = forest.rows, columns = forest.columns
    cdef uint64_t mask
    while chain < last:
        left, right = row + chain.left, column + chain.right
        if chain.right >= 0:
            for index in range(words):
                mask = rows.bits[left] & columns.bits[right]
                out[0] = Bundle(
                    mask, rows.slots[left], columns.slots[right], chain.tag, (start >> 6) + index
                )
                out += mask != 0
                left, right = left + step, right + step
        elif chain.left >= 0:
            left += (words - 1) * step
            mask = rows.bits[left] & 1ULL << (end & 63)
            out[0] = Bundle(mask, rows.slots[left], 0, chain.tag, 0)
            out += mask != 0
        else:
            out[0] = Bundle(1, 0, 0, chain.tag, 0)
            out += start == end
        chain += 1
    return out
