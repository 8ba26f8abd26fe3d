"""The forest in bit rows. It stores no edge: a row AND a column are the split points of a clause.

Start and middle guards mask the split points. An end guard needs no test: it is the same for all
the clauses of a head, so it holds wherever the head does.
"""

from libc.stdint cimport int32_t, uint32_t, uint64_t

from gramlog.kb.native.bit_rows cimport (
    Lines, Word, WordList, bit_for, find_word, highest_bit, index_of, lowest_bit, relation_of,
    word_key,
)
from gramlog.kb.native.budget cimport Budget, Vector, push, spend
from gramlog.kb.native.chain_run cimport ChainRun, Position
from gramlog.kb.native.chain_tables cimport Chain, ChainProgram, Chains, first_with, has
from gramlog.solvers.forest.hypergraph cimport LEAVES, Bundle, Hypergraph


cdef class RowForest(Hypergraph):
    def __init__(self, ChainRun run, predicate, start, end, bint redundant_guards=False):
        """The root is the fact `predicate(start, end)`, which must hold."""
        run = run.bit_rows()
        self.run, self.limits = run, run.budget.limits
        self.budget = Budget(self.limits)
        cdef int first = run.places[start], last = run.places[end]
        cdef uint32_t relation = run.program.layout.relations[predicate]
        with nogil:
            _assign_slots(self)
            if not redundant_guards and _has_guards(self.run.program):
                _transpose_static_guards(self)
        cdef Word* word = find_word(&run.positions[first].rows, word_key(relation, last >> 6))
        self.root = word.slot + (last & 63)

    cdef uint32_t twin(self, uint32_t slot) noexcept nogil:
        cdef const Word* word = self.owners[slot]
        cdef Position* other = self.run.positions + far_end(word, slot)
        cdef const Lines* lines = &other.columns if slot < self.first_column else &other.rows
        cdef uint64_t key = word_key(relation_of(word), word.position >> 6)
        return find_word(lines, key).slot + (word.position & 63)

    cdef tuple fact(self, uint32_t node):
        cdef const Word* word = self.owners[node]
        row = self.run.values[word.position], self.run.values[far_end(word, node)]
        return self.run.program.layout.names[relation_of(word)], row

    cdef int list_edges(self, Budget budget, uint32_t node, Vector* bundles) except -1 nogil:
        cdef const Word* word = self.owners[node]
        cdef uint32_t head = relation_of(word), end = far_end(word, node)
        cdef const Position* first = self.run.positions + word.position
        cdef const Position* last = self.run.positions + end
        cdef const Chains* inner = &self.run.program.inner
        cdef const Chain* chain
        cdef size_t before = bundles.length
        cdef int32_t at
        for at in range(inner.first[head], inner.first[head + 1]):
            chain = inner.items + at
            if chain.left >= 0:
                _add_edges(self, budget, bundles, chain, first, last, end)
            elif first == last and _allowed_splits(self, chain, first, end >> 6) & bit_for(end):
                _add_bundle(budget, bundles, 1, 0, 0, chain.tag, 0)
        cdef const Chains* on_left = &self.run.program.reading_first
        cdef const Chains* on_right = &self.run.program.reading_last
        cdef size_t inner_end = bundles.length
        _add_reading(self, budget, bundles, on_left, head, first, last, end, True)
        _add_reading(self, budget, bundles, on_right, head, first, last, end, False)
        if bundles.length > inner_end or self.run.size > 64:
            sort_bundles(<Bundle*>bundles.data + before, bundles.length - before)
        return spend(budget, inner.first[head + 1] - inner.first[head] + 16)


cdef int _assign_slots(RowForest forest) except -1 nogil:
    """Give each word of a derived relation slots from its lowest bit to its highest."""
    cdef Vector owners = Vector(NULL, LEAVES, 0)
    cdef int at
    for at in range(forest.run.size):
        _assign_lines(forest, &forest.run.positions[at].rows, &owners)
    forest.first_column = owners.length
    for at in range(forest.run.size):
        _assign_lines(forest, &forest.run.positions[at].columns, &owners)
    forest.owners, forest.size = <Word**>owners.data, owners.length
    return 0


cdef int _assign_lines(RowForest forest, const Lines* lines, Vector* owners) except -1 nogil:
    cdef size_t bucket, slot, end
    cdef Word* word
    for bucket in range(<size_t>lines.mask + 1):
        word = lines.buckets[bucket]
        while word != NULL:
            if word.bits and relation_of(word) < <uint32_t>forest.run.program.derived:
                end = owners.length + highest_bit(word.bits) - lowest_bit(word.bits) + 1
                if end > owners.capacity:
                    if end >> 31:
                        forest.budget.refuse("memory")
                    forest.budget.widen(owners, end, sizeof(Word*))
                word.slot = owners.length - lowest_bit(word.bits)
                for slot in range(owners.length, end):
                    (<Word**>owners.data)[slot] = word
                owners.length = end
            word = word.collision
    return spend(forest.budget, lines.mask)


cdef bint _has_guards(ChainProgram program) noexcept nogil:
    cdef const Chains* groups[3]
    cdef int group, at
    groups[0], groups[1], groups[2] = &program.inner, &program.reading_first, &program.reading_last
    for group in range(3):
        for at in range(groups[group].first[program.derived]):
            if groups[group].items[at].start_guard or groups[group].items[at].middle_guard:
                return True
    return False


cdef int _transpose_static_guards(RowForest forest) except -1 nogil:
    """The run has the guards of each position; a mask needs the positions of each guard."""
    cdef size_t width = 64 * forest.run.program.static_words, at, guard
    forest.static_guards = <uint64_t*>forest.budget.allocate(
        (forest.run.size // 64 + 1) * width * sizeof(uint64_t)
    )
    for at in range(<size_t>forest.run.size):
        for guard in range(width):
            if has(forest.run.positions[at].holds, guard):
                forest.static_guards[(at >> 6) * width + guard] |= bit_for(at)
        spend(forest.budget, width)
    return 0


cdef inline uint64_t _allowed_splits(
    RowForest forest, const Chain* chain, const Position* first, size_t index
) noexcept nogil:
    """Give those of 64 middle positions at which the guards hold, for a span from `first`."""
    if forest.static_guards == NULL:
        return ~0ULL
    cdef size_t start = first - forest.run.positions
    cdef const uint64_t* dynamic = (
        forest.run.guards + (start >> 6) * forest.run.program.dynamic_guards
    )
    if not dynamic[chain.start_guard] & bit_for(start):
        return 0
    return forest.static_guards[index * 64 * forest.run.program.static_words + chain.middle_guard]


cdef inline int _add_bundle(
    Budget budget, Vector* bundles, uint64_t mask, uint32_t left, uint32_t right, int32_t tag,
    uint32_t order,
) except -1 nogil:
    if mask:
        (<Bundle*>push(budget, bundles, sizeof(Bundle)))[0] = Bundle(mask, left, right, tag, order)
    return 0


cdef inline int _add_edges(
    RowForest forest, Budget budget, Vector* bundles, const Chain* chain, const Position* first,
    const Position* last, uint32_t end,
) except -1 nogil:
    """An input word keeps slot 0, so its facts are leaves."""
    cdef const Word* row
    cdef uint64_t mask
    if chain.right < 0:
        row = find_word(&first.rows, word_key(chain.left, end >> 6))
        if row != NULL:
            mask = row.bits & bit_for(end) & _allowed_splits(forest, chain, first, end >> 6)
            _add_bundle(budget, bundles, mask, row.slot, 0, chain.tag, 0)
        return 0
    row = find_word(&first.rows, chain.left)
    cdef const Word* column = find_word(&last.columns, chain.right) if row != NULL else NULL
    if column == NULL:
        return 0
    mask = row.bits & column.bits & _allowed_splits(forest, chain, first, 0)
    _add_bundle(budget, bundles, mask, row.slot, column.slot, chain.tag, 0)
    if row.next != NULL and column.next != NULL:
        _add_far_edges(forest, budget, bundles, chain, first, last, row.next, column.next)
    return 0


cdef int _add_far_edges(
    RowForest forest, Budget budget, Vector* bundles, const Chain* chain, const Position* first,
    const Position* last, const Word* rows, const Word* columns,
) except -1 nogil:
    """Go along the shorter line, and look each of its words up in the other."""
    cdef const Word* row = rows
    cdef const Word* column = columns
    while row != NULL and column != NULL:
        row, column = row.next, column.next
    cdef bint along_row = row == NULL
    cdef const Word* word = rows if along_row else columns
    cdef uint64_t mask
    while word != NULL:
        if along_row:
            row, column = word, find_word(&last.columns, word_key(chain.right, index_of(word)))
        else:
            row, column = find_word(&first.rows, word_key(chain.left, index_of(word))), word
        if row != NULL and column != NULL:
            mask = row.bits & column.bits & _allowed_splits(forest, chain, first, index_of(word))
            _add_bundle(budget, bundles, mask, row.slot, column.slot, chain.tag, index_of(word))
        word = word.next
    return 0


cdef inline int _add_reading(
    RowForest forest, Budget budget, Vector* bundles, const Chains* chains, uint32_t head,
    const Position* first, const Position* last, uint32_t end, bint on_left,
) except -1 nogil:
    """Start from the input, as a head may have a clause for every word of a large lexicon."""
    cdef const Chain* low = chains.items + chains.first[head]
    cdef const Chain* high = chains.items + chains.first[head + 1]
    cdef const WordList* inputs = first.input_rows if on_left else last.input_columns
    cdef const Chain* chain
    cdef int32_t relation
    while low < high and inputs != NULL:
        relation = relation_of(inputs.word)
        chain = first_with(low, high, relation, on_left)
        while chain < high and (chain.left if on_left else chain.right) == relation:
            _add_edges(forest, budget, bundles, chain, first, last, end)
            chain += 1
        inputs = inputs.rest
    return 0


cdef void sort_bundles(Bundle* bundles, size_t count) noexcept nogil:
    """By insertion, as they are nearly in order."""
    cdef size_t at, place
    cdef Bundle bundle
    for at in range(1, count):
        bundle, place = bundles[at], at
        while place and _rank(bundles + place - 1) > _rank(&bundle):
            bundles[place] = bundles[place - 1]
            place -= 1
        bundles[place] = bundle


cdef inline uint64_t _rank(const Bundle* bundle) noexcept nogil:
    return <uint64_t>bundle.tag << 32 | bundle.order
