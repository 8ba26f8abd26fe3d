"""Derive the facts of one length from those of all shorter ones, with all starts in each join.

    head[length] |= left[middle] & right[length - middle] >> middle

The joins that find something are recorded, for the forest to repeat with weights.
"""

from libc.string cimport memset

from gramlog.kb.native.bit_rows cimport bit_count, bit_for, highest_bit, lowest_bit
from gramlog.kb.native.budget cimport push, spend
from gramlog.kb.native.chain_diagonals cimport (
    Cycle, Level, Link, Product, Split, slots_of, split_lengths, window
)
from gramlog.kb.native.chain_pairs cimport Pair, Rule, Step
from gramlog.kb.native.chain_tables cimport Chain


cdef int fill_level(DiagonalRun run, Work* work, size_t length) except -1 nogil:
    cdef const Arc* arcs = <Arc*>work.arcs.data
    cdef const Chain* loop
    cdef Split no_children = Split(0, 0)
    cdef size_t at, start, spans = run.size - length
    work.words = (spans + 63) // 64
    if length == 0:
        run.levels[0].slot = 64 * (work.words + 1)
        _extend_bits(run, run.levels[0].slot)
        memset(run.bits.data, 0xFF, run.levels[0].slot // 8)
    memset(work.level, 0, run.relations * work.words * sizeof(uint64_t))
    while work.arcs.length and <size_t>arcs[work.arcs.length - 1].length == length:
        work.arcs.length -= 1
        start = arcs[work.arcs.length].start
        work.level[arcs[work.arcs.length].relation * work.words + (start >> 6)] |= bit_for(start)
    for at in range(run.plan.loops.length if length == 0 else 0):
        loop = (<const Chain**>run.plan.loops.data)[at]
        for start in range(spans):
            if run.has_loop(loop, start):
                work.level[loop.head * work.words + (start >> 6)] |= bit_for(start)
                _record(run, no_children, at, start, start + 1)
    if run.size <= 64:
        _join_pairs(run, work, length, True)
    else:
        _join_pairs(run, work, length, False)
    _close(run, work, length)
    _store(run, work, length)
    _record_steps(run, work, length)
    run.levels[length + 1].product = run.products.length
    run.levels[length + 1].cycle = run.cycles.length
    return spend(run.budget, (run.relations + work.steps.length) * work.words)


cdef inline int _join_pairs(DiagonalRun run, Work* work, size_t length, bint is_short) except -1 nogil:
    """The compiler makes a copy of this without the loops over words, for a short input."""
    cdef const Rule* rules = <Rule*>run.plan.rules.data
    cdef const Pair* pair
    cdef uint64_t* level = work.level
    cdef uint64_t first_word
    cdef uint64_t* found = &first_word if is_short else work.found
    cdef size_t words = 1 if is_short else work.words, at, word, rule, count
    cdef Split* splits
    for at in range(work.pairs.length):
        pair = <Pair*>work.pairs.data + at
        if run.splits.length + length > run.splits.capacity:
            if run.splits.length + length >> 32:
                run.budget.refuse("memory")
            run.budget.widen(&run.splits, run.splits.length + length, sizeof(Split))
        splits = <Split*>run.splits.data + run.splits.length
        if is_short:
            count = _split_short(run, work, pair, length, splits, found)
        else:
            count = _split_long(run, work, pair, length, splits, found)
            spend(run.budget, length * words)
        if count == 0:
            continue
        for rule in range(<size_t>pair.first_rule, <size_t>(pair.first_rule + pair.rule_count)):
            for word in range(words):
                level[rules[rule].head * words + word] |= found[word]
        (<Product*>push(run.budget, &run.products, sizeof(Product)))[0] = Product(
            run.splits.length, count, pair.first_rule, pair.rule_count,
            _first_bit(found), _last_bit(found, words) + 1,
        )
        run.splits.length += count
    return spend(run.budget, work.pairs.length * length + run.plan.rules.length * words)


cdef inline size_t _split_short(
    DiagonalRun run, const Work* work, const Pair* pair, size_t length, Split* splits,
    uint64_t* found,
) noexcept nogil:
    """List and count the splits that some span has, and set `found` to the starts of those."""
    cdef const Diagonal* left = work.diagonals + pair.left * run.size
    cdef const Diagonal* right = work.diagonals + pair.right * run.size + length
    cdef uint64_t middles = split_lengths(run, pair.left, pair.right, length, 0), starts, every = 0
    cdef size_t count = 0, middle
    while middles:
        middle = lowest_bit(middles)
        middles &= middles - 1
        starts = left[middle].starts & (right - middle).starts >> middle
        splits[count].left, splits[count].right = left[middle].slot, (right - middle).slot + middle
        count += starts != 0
        every |= starts
    found[0] = every
    return count


cdef size_t _split_long(
    DiagonalRun run, const Work* work, const Pair* pair, size_t length, Split* splits,
    uint64_t* found,
) noexcept nogil:
    cdef const uint64_t* bits = <uint64_t*>run.bits.data
    cdef uint64_t last = ~0ULL >> (64 * work.words - (run.size - length)), middles, starts, every
    cdef size_t count = 0, words = work.words, index, word, middle, left, right
    memset(found, 0, words * sizeof(uint64_t))
    for index in range(length // 64 + 1):
        middles = split_lengths(run, pair.left, pair.right, length, index)
        while middles:
            middle, every = 64 * index + lowest_bit(middles), 0
            middles &= middles - 1
            left = work.diagonals[pair.left * run.size + middle].slot
            right = work.diagonals[pair.right * run.size + length - middle].slot + middle
            for word in range(words):
                starts = window(bits, left + 64 * word) & window(bits, right + 64 * word)
                starts &= last if word + 1 == words else ~0ULL
                found[word] |= starts
                every |= starts
            splits[count].left, splits[count].right = left, right
            count += every != 0
    return count


cdef inline size_t _first_bit(const uint64_t* bits) noexcept nogil:
    cdef size_t word = 0
    while bits[word] == 0:
        word += 1
    return 64 * word + lowest_bit(bits[word])


cdef inline size_t _last_bit(const uint64_t* bits, size_t words) noexcept nogil:
    while bits[words - 1] == 0:
        words -= 1
    return 64 * (words - 1) + highest_bit(bits[words - 1])


cdef inline uint32_t _sibling(DiagonalRun run, const Step* step, size_t length) noexcept nogil:
    """Give its slot for the span that starts at 0, or 0 if it has no diagonal."""
    cdef uint32_t slot = run.slots[step.sibling]
    return slot if step.sibling_first or slot == 0 else slot + length


cdef inline bint _find_starts(
    DiagonalRun run, Work* work, const Step* step, size_t length
) noexcept nogil:
    """Set `found` to the starts at which the step's body holds, and tell whether there are any."""
    cdef uint64_t starts, any_start = 0
    cdef size_t word
    for word in range(work.words):
        starts = work.level[step.child * work.words + word]
        if starts == 0 or step.sibling < 0:
            pass
        elif length == 0:
            starts &= work.level[step.sibling * work.words + word]
        elif run.slots[step.sibling]:
            starts &= window(<uint64_t*>run.bits.data, _sibling(run, step, length) + 64 * word)
        else:
            starts = 0
        work.found[word] = starts
        any_start |= starts
    return any_start != 0


cdef inline size_t _component_end(const Work* work, size_t first) noexcept nogil:
    cdef const Step* steps = <Step*>work.steps.data
    cdef size_t end = first + 1
    while end < work.steps.length and steps[end].component == steps[first].component:
        end += 1
    return end


cdef inline bint _is_within(DiagonalRun run, int32_t relation, int32_t component) noexcept nogil:
    return 0 <= relation < run.program.derived and run.plan.component_of[relation] == component


cdef int _close(DiagonalRun run, Work* work, size_t length) except -1 nogil:
    """Take the steps of each component, and again while those of a cycle give something new."""
    cdef const Step* steps = <Step*>work.steps.data
    cdef size_t first = 0, end, at, word
    cdef uint64_t* head
    cdef bint grew, cyclic
    while first < work.steps.length:
        end, grew, cyclic = _component_end(work, first), False, False
        for at in range(first, end):
            cyclic |= _is_within(run, steps[at].child, steps[at].component)
            if _find_starts(run, work, steps + at, length):
                head = work.level + (<Rule*>run.plan.rules.data)[steps[at].rule].head * work.words
                for word in range(work.words):
                    grew |= work.found[word] & ~head[word] != 0
                    head[word] |= work.found[word]
        spend(run.budget, end - first)
        if not (grew and cyclic):
            first = end
    return 0


cdef int _extend_bits(DiagonalRun run, size_t slots) except -1 nogil:
    cdef size_t words = slots // 64 + 3
    if slots >> 31:
        run.budget.refuse("memory")
    if words > run.bits.capacity:
        run.budget.widen(&run.bits, words, sizeof(uint64_t))
    while run.bits.length < words:
        (<uint64_t*>run.bits.data)[run.bits.length] = 0
        run.bits.length += 1
    return 0


cdef int _store(DiagonalRun run, const Work* work, size_t length) except -1 nogil:
    cdef Level* level = run.levels + length
    cdef size_t slot = level.slot, inputs = run.inputs.length, at, relation, word, facts
    cdef const uint64_t* starts
    cdef uint64_t* bits
    level.stride = (run.size - length + 3) // 4 * 4
    for at in range(run.relations):
        relation = run.program.derived + at if at < inputs else at - inputs
        starts, facts = work.level + relation * work.words, 0
        if at == inputs:
            level.derived_slot = slot
        for word in range(work.words):
            facts += bit_count(starts[word])
        if facts == 0:
            continue
        _extend_bits(run, slot + level.stride)
        bits = <uint64_t*>run.bits.data + (slot >> 6)
        for word in range(work.words):
            bits[word] |= starts[word] << (slot & 63)
            bits[word + 1] |= starts[word] >> 1 >> (63 - (slot & 63))
        (<int32_t*>push(run.budget, &run.owners, sizeof(int32_t)))[0] = relation
        slots_of(run, length)[relation] = slot
        work.diagonals[relation * run.size + length] = Diagonal(starts[0], slot)
        slot += level.stride
        if length:
            run.lengths[relation * run.width + (length >> 6)] |= bit_for(length)
            word = relation * run.width + ((run.size - length) >> 6)
            run.mirrored[word] |= bit_for(run.size - length)
        run.budget.facts_left -= facts if at >= inputs else 0
    level[1].slot, level[1].diagonal = slot, run.owners.length
    return run.budget.refuse("facts") if run.budget.facts_left < 0 else 0


cdef int _record(DiagonalRun run, Split split, size_t rule, size_t low, size_t high) except -1 nogil:
    (<Product*>push(run.budget, &run.products, sizeof(Product)))[0] = Product(
        run.splits.length, 1, rule, 1, low, high
    )
    (<Split*>push(run.budget, &run.splits, sizeof(Split)))[0] = split
    return 0


cdef int _record_steps(DiagonalRun run, Work* work, size_t length) except -1 nogil:
    cdef const Step* step
    cdef size_t first = 0, end, at, links
    cdef uint32_t child, sibling
    cdef Link* link
    cdef Split split
    while first < work.steps.length:
        end, links = _component_end(work, first), run.links.length
        for at in range(first, end):
            step = <Step*>work.steps.data + at
            # Two empty children make two steps of one instance.
            if length == 0 and step.sibling_first or not _find_starts(run, work, step, length):
                continue
            child = slots_of(run, length)[step.child]
            sibling = _sibling(run, step, length) if step.sibling >= 0 else 0
            split.left, split.right = child, sibling
            if step.sibling_first:
                split.left, split.right = sibling, child
            if _is_within(run, step.child, step.component) or (
                length == 0 and _is_within(run, step.sibling, step.component)
            ):
                link = <Link*>push(run.budget, &run.links, sizeof(Link))
                link.rule, link.children = step.rule, split
            else:
                _record(
                    run, split, step.rule, _first_bit(work.found),
                    _last_bit(work.found, work.words) + 1,
                )
        if run.links.length > links:
            (<Cycle*>push(run.budget, &run.cycles, sizeof(Cycle)))[0] = Cycle(
                run.products.length, links, run.links.length - links
            )
        first = end
    return 0
