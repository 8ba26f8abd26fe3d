"""The forest in diagonals. Its edges are those of a RowForest, in the same order.

Best, inside and outside weights come from lanes, which list no edge. These are for all else.
"""

from libc.stdint cimport int32_t, uint32_t, uint64_t

from gramlog.kb.native.bit_rows cimport lowest_bit
from gramlog.kb.native.budget cimport Budget, Vector, spend
from gramlog.kb.native.chain_diagonals cimport DiagonalRun, Level, is_fact, slots_of, split_lengths
from gramlog.kb.native.chain_tables cimport Chain, Chains, first_with
from gramlog.solvers.forest.hypergraph cimport Bundle, Hypergraph
from gramlog.solvers.forest.row_forest cimport sort_bundles

cdef struct Fact:
    int32_t relation
    uint32_t start, length


cdef class DenseForest(Hypergraph):
    def __init__(self, DiagonalRun run, predicate, start, end):
        """The root is the fact `predicate(start, end)`, which must hold."""
        self.diagonals, self.limits = run, run.budget.limits
        self.budget, self.size = Budget(self.limits), run.levels[run.size].slot
        cdef int first = run.places[start], last = run.places[end]
        cdef int relation = run.program.layout.relations[predicate]
        self.root = slots_of(run, last - first)[relation] + first

    cdef tuple fact(self, uint32_t node):
        cdef DiagonalRun run = self.diagonals
        cdef Fact fact = _fact(run, node)
        row = run.values[fact.start], run.values[fact.start + fact.length]
        return run.program.layout.names[fact.relation], row

    cdef int list_edges(self, Budget budget, uint32_t node, Vector* bundles) except -1 nogil:
        return _list_edges(self.diagonals, budget, _fact(self.diagonals, node), bundles)


cdef inline Fact _fact(DiagonalRun run, uint32_t node) noexcept nogil:
    cdef uint32_t length = run.length_at(node)
    cdef const Level* level = run.levels + length
    cdef size_t diagonal = level.diagonal + (node - level.slot) // level.stride
    return Fact((<int32_t*>run.owners.data)[diagonal], (node - level.slot) % level.stride, length)


cdef int _list_edges(DiagonalRun run, Budget budget, Fact fact, Vector* bundles) except -1 nogil:
    cdef const Chains* inner = &run.program.inner
    cdef const Chain* chain
    cdef size_t before = bundles.length, at, count
    for at in range(<size_t>inner.first[fact.relation], <size_t>inner.first[fact.relation + 1]):
        chain = inner.items + at
        _add_edges(run, budget, bundles, fact, chain, chain.left, chain.right)
    count = bundles.length
    _add_reading(run, budget, bundles, fact, &run.program.reading_first, True)
    _add_reading(run, budget, bundles, fact, &run.program.reading_last, False)
    if bundles.length > count:
        sort_bundles(<Bundle*>bundles.data + before, bundles.length - before)
    count = inner.first[fact.relation + 1] - inner.first[fact.relation]
    return spend(budget, count * (fact.length + 1) + 16)


cdef inline int _add_reading(
    DiagonalRun run, Budget budget, Vector* bundles, Fact fact, const Chains* chains, bint on_left
) except -1 nogil:
    """Start from the input, as a head may have a clause for every word of a large lexicon."""
    cdef const Chain* chain = chains.items + chains.first[fact.relation]
    cdef const Chain* end = chains.items + chains.first[fact.relation + 1]
    cdef int32_t view, left, right
    cdef size_t at
    for at in range(run.inputs.length if chain < end else 0):
        view = (<int32_t*>run.inputs.data)[at]
        chain = first_with(chain, end, view, on_left)
        while chain < end and (chain.left if on_left else chain.right) == view:
            left = run.program.derived + at if on_left else _number(run, chain.left)
            right = chain.right if on_left else run.program.derived + at
            if left >= 0:
                _add_edges(run, budget, bundles, fact, chain, left, right)
            chain += 1
    return 0


cdef inline int32_t _number(DiagonalRun run, int32_t relation) noexcept nogil:
    """Give its number in this run, or -1 for a view that has no fact."""
    cdef size_t at
    if relation < run.program.derived:
        return relation
    for at in range(run.inputs.length):
        if (<int32_t*>run.inputs.data)[at] == relation:
            return run.program.derived + at
    return -1


cdef inline int _add_edges(
    DiagonalRun run, Budget budget, Vector* bundles, Fact fact, const Chain* chain, int32_t left,
    int32_t right,
) except -1 nogil:
    cdef size_t index
    cdef uint64_t middles
    cdef uint32_t slot, middle
    if bundles.length + fact.length + 2 > bundles.capacity:
        budget.widen(bundles, bundles.length + fact.length + 2, sizeof(Bundle))
    cdef Bundle* out = <Bundle*>bundles.data + bundles.length
    if left < 0:
        out[0] = Bundle(1, 0, 0, chain.tag, 0)
        out += fact.length == 0 and run.has_loop(chain, fact.start)
    elif right < 0:
        slot = slots_of(run, fact.length)[left]
        out[0] = Bundle(1, slot + fact.start if left < run.program.derived else 0, 0, chain.tag, 0)
        out += slot != 0 and is_fact(run, slot + fact.start)
    else:
        if run.slots[left] and slots_of(run, fact.length)[right]:
            out += _try_split(run, out, fact, chain.tag, left, right, 0)
        for index in range(<size_t>fact.length // 64 + 1):
            middles = split_lengths(run, left, right, fact.length, index)
            while middles:
                middle = 64 * index + lowest_bit(middles)
                out += _try_split(run, out, fact, chain.tag, left, right, middle)
                middles &= middles - 1
        if fact.length and run.slots[right] and slots_of(run, fact.length)[left]:
            out += _try_split(run, out, fact, chain.tag, left, right, fact.length)
    bundles.length = out - <Bundle*>bundles.data
    return 0


cdef inline bint _try_split(
    DiagonalRun run, Bundle* out, Fact fact, int32_t tag, int32_t left, int32_t right,
    uint32_t middle,
) noexcept nogil:
    """Write the edge, and tell whether it is one. Facts of the input are leaves."""
    cdef uint32_t first = slots_of(run, middle)[left] + fact.start
    cdef uint32_t second = slots_of(run, fact.length - middle)[right] + fact.start + middle
    cdef int32_t derived = run.program.derived
    out[0] = Bundle(1, first * (left < derived), second * (right < derived), tag, middle)
    return is_fact(run, first) & is_fact(run, second)
