"""Facts of any arity: one set that keeps their order of arrival, and hash indexes over it.

All predicates share the two tables, so a run pays for the facts that it derives and not for the
size of its program. Both tables use open addressing.
"""

from gramlog.base.errors import LimitError

from libc.string cimport memcpy, memset

from gramlog.kb.native.budget cimport carve

cdef enum:
    FIRST_SIZE = 256

cdef size_t MOST_CELLS = 1 << 30  # offsets and the sizes of buckets are 32 bits wide


cdef extern from *:
    """
    #if defined(__linux__)
    #include <sys/mman.h>
    #endif
    static void gramlog_use_huge_pages(void* data, size_t size) {
    #if defined(MADV_HUGEPAGE)
        if (size >= 4 << 20)
            madvise((void*)((uintptr_t)data & ~(uintptr_t)4095), size, MADV_HUGEPAGE);
    #endif
    }
    """
    void _use_huge_pages "gramlog_use_huge_pages"(void* data, size_t size) noexcept nogil


cdef void* _table(Budget budget, size_t size) except NULL nogil:
    """A table is read at random, so with small pages most reads would also miss the TLB."""
    cdef void* table = budget.allocate(size)
    _use_huge_pages(table, size)
    return table


cdef inline size_t _next_size(size_t size) noexcept nogil:
    """While a table is small, room costs less than moving its entries."""
    return max((4 if size < 4096 else 2) * size, <size_t>FIRST_SIZE)


cdef int64_t add_fact(
    Budget budget, FactSet* facts, const int64_t* fact, int arity
) except -1 nogil:
    """Add the fact unless it is there, and give its number."""
    return _add(budget, facts, fact, arity, hash_of(fact, arity))


cdef int defer_fact(
    Budget budget, FactSet* facts, Batch* batch, const int64_t* fact, int arity
) except -1 nogil:
    cdef uint32_t hash = hash_of(fact, arity)
    cdef int column
    if batch.cells.length + arity + 3 > batch.cells.capacity:
        budget.widen(&batch.cells, batch.cells.length + arity + 3, sizeof(int64_t))
    cdef int64_t* entry = <int64_t*>batch.cells.data + batch.cells.length
    entry[0], entry[1] = arity, hash
    for column in range(arity + 1):
        entry[column + 2] = fact[column]
    batch.cells.length += arity + 3
    batch.count += 1
    if facts.size:
        fetch(facts.slots + (hash & (facts.size - 1)))
    return 0


cdef int add_batch(Budget budget, FactSet* facts, Batch* batch) except -1 nogil:
    """Add the facts that wait, in their order, and say how many are new."""
    cdef const int64_t* entry = <int64_t*>batch.cells.data
    cdef uint32_t before = facts.count
    cdef uint64_t slot
    cdef int _
    for _ in range(batch.count if facts.size else 0):
        slot = facts.slots[entry[1] & (facts.size - 1)]
        if slot >> 32 == <uint64_t>entry[1]:
            fetch(<int64_t*>facts.cells.data + <uint32_t>slot)
        entry += entry[0] + 3
    entry = <int64_t*>batch.cells.data
    for _ in range(batch.count):
        _add(budget, facts, entry + 2, entry[0], entry[1])
        entry += entry[0] + 3
    batch.cells.length = batch.count = 0
    return facts.count - before


cdef inline int64_t _add(
    Budget budget, FactSet* facts, const int64_t* fact, int arity, uint32_t hash
) except -1 nogil:
    cdef size_t offset = facts.cells.length
    cdef int column
    if facts.count >= room_in(facts.size):
        facts.slots = grown_slots(budget, facts.slots, &facts.size, facts.count)
    cdef uint64_t* slot = fact_slot(facts, fact, arity, hash)
    if slot[0]:
        return number_of(<int64_t*>facts.cells.data + (<uint32_t>slot[0] - 1))
    if offset + arity + 1 > facts.cells.capacity:
        if offset + arity > MOST_CELLS:
            with gil:
                raise LimitError("reached the limit of 8 GB of facts in hash tables")
        budget.widen(&facts.cells, offset + arity + 1, sizeof(int64_t))
    cdef int64_t* copy = <int64_t*>facts.cells.data + offset
    copy[0] = <uint64_t>facts.count << 32 | predicate_of(fact)
    for column in range(1, arity + 1):
        copy[column] = fact[column]
    facts.cells.length += arity + 1
    slot[0] = <uint64_t>hash << 32 | (offset + 1)
    facts.count += 1
    return facts.count - 1


cdef int reserve_facts(Budget budget, FactSet* facts, size_t count, int arity) except -1 nogil:
    """Make room for so many more in one step."""
    cdef size_t length = min(facts.cells.length + count * (arity + 1), MOST_CELLS)
    if facts.count + count >= room_in(facts.size):
        facts.slots = grown_slots(budget, facts.slots, &facts.size, facts.count + count)
    return budget.widen(&facts.cells, length, sizeof(int64_t)) if length > facts.cells.capacity else 0


cdef uint64_t* grown_slots(Budget budget, uint64_t* old, size_t* size, size_t count) except NULL nogil:
    """Move the slots, which hold a hash in their high half, to a table for over so many."""
    cdef size_t larger = _next_size(size[0]), place, at
    while room_in(larger) <= count:
        larger *= 2
    cdef uint64_t* slots = <uint64_t*>_table(budget, larger * sizeof(uint64_t))
    for place in range(size[0]):
        if old[place]:
            at = (old[place] >> 32) & (larger - 1)
            while slots[at]:
                at = (at + 1) & (larger - 1)
            slots[at] = old[place]
    budget.release(old)
    size[0] = larger
    return slots


cdef void clear_facts(Budget budget, FactSet* facts) noexcept nogil:
    if facts.size > FIRST_SIZE:  # so that one large use does not slow down all later ones
        budget.release(facts.slots)
        facts.slots, facts.size = NULL, 0
    elif facts.count:
        memset(facts.slots, 0, facts.size * sizeof(uint64_t))
    facts.cells.length = facts.count = 0


cdef int file_fact(
    Budget budget, Buckets* buckets, uint64_t key, const int64_t* fact, int arity
) except -1 nogil:
    cdef uint32_t width = arity + 1, column
    cdef int64_t* wider
    if buckets.count >= buckets.size // 2:
        _grow_buckets(budget, buckets)
    cdef Bucket* bucket = bucket_slot(buckets.slots, buckets.size, key)
    if bucket.count + width > bucket.capacity:
        bucket.capacity = 2 * bucket.count + width
        wider = <int64_t*>carve(budget, bucket.capacity * sizeof(int64_t))
        if bucket.count:
            memcpy(wider, bucket.facts, bucket.count * sizeof(int64_t))
        else:
            buckets.count += 1
        bucket.key, bucket.facts = key, wider
    for column in range(width):
        bucket.facts[bucket.count + column] = fact[column]
    bucket.count += width
    return 0


cdef int _grow_buckets(Budget budget, Buckets* buckets) except -1 nogil:
    cdef size_t size = _next_size(buckets.size), old
    cdef Bucket* slots = <Bucket*>_table(budget, size * sizeof(Bucket))
    for old in range(buckets.size):
        if buckets.slots[old].count:
            bucket_slot(slots, size, buckets.slots[old].key)[0] = buckets.slots[old]
    budget.release(buckets.slots)
    buckets.slots, buckets.size = slots, size
    return 0
