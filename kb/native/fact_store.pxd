from libc.stdint cimport int64_t, uint32_t, uint64_t

from gramlog.kb.native.budget cimport Budget, Vector

# A fact is a run of cells: a header, then its arguments. The header holds the predicate in its low
# half, and in its high half the fact's number, which counts facts in the order of their arrival.

cdef struct FactSet:  # all zero when empty
    Vector cells
    uint64_t* slots  # half a hash, and one more than the fact's offset in `cells`
    size_t size
    uint32_t count

cdef struct Bucket:  # copies of the facts that share a key, side by side for a quick scan
    uint64_t key
    int64_t* facts
    uint32_t count  # of cells
    uint32_t capacity

cdef struct Buckets:  # of all indexes together; all zero when empty
    Bucket* slots
    size_t size
    size_t count

cdef struct Batch:  # facts that wait to be added, while the memory that they need is fetched
    Vector cells  # of each its arity, its hash and the fact
    int count

cdef enum:
    BATCH_SIZE = 32
    CACHED_SLOTS = 1 << 15  # a larger table is worth fetching from ahead of need

cdef extern from *:
    """
    #if defined(__GNUC__)
    #define gramlog_fetch(address) __builtin_prefetch(address)
    #else
    #define gramlog_fetch(address) ((void)(address))
    #endif
    """
    void fetch "gramlog_fetch"(const void* address) noexcept nogil

cdef int64_t add_fact(Budget budget, FactSet* facts, const int64_t* fact, int arity) except -1 nogil
cdef int defer_fact(
    Budget budget, FactSet* facts, Batch* batch, const int64_t* fact, int arity
) except -1 nogil
cdef int add_batch(Budget budget, FactSet* facts, Batch* batch) except -1 nogil
cdef int reserve_facts(Budget budget, FactSet* facts, size_t count, int arity) except -1 nogil
cdef uint64_t* grown_slots(Budget budget, uint64_t* old, size_t* size, size_t count) except NULL nogil
cdef void clear_facts(Budget budget, FactSet* facts) noexcept nogil
cdef int file_fact(
    Budget budget, Buckets* buckets, uint64_t key, const int64_t* fact, int arity
) except -1 nogil


cdef inline size_t room_in(size_t size) noexcept nogil:
    """Past the cache, a few more probes of neighbouring slots cost less than a larger table."""
    return size // 4 * 3 if size > CACHED_SLOTS else size // 2


cdef inline uint32_t predicate_of(const int64_t* fact) noexcept nogil:
    return <uint32_t>fact[0]


cdef inline uint32_t number_of(const int64_t* fact) noexcept nogil:
    return <uint64_t>fact[0] >> 32


cdef inline uint64_t mix(uint64_t hash, int64_t value) noexcept nogil:
    """For a given `hash` this is one to one in `value`."""
    hash = (hash * 0xD6E8FEB86659FD93ULL + <uint64_t>value) * 0x9E3779B97F4A7C15ULL
    return hash ^ (hash >> 32)


# Lookups stand here so that the joins can inline them.

cdef inline uint32_t hash_of(const int64_t* fact, int arity) noexcept nogil:
    cdef uint64_t mixed = predicate_of(fact)
    cdef int column
    for column in range(1, arity + 1):
        mixed = mix(mixed, fact[column])
    return <uint32_t>mixed


cdef inline uint64_t* fact_slot(
    FactSet* facts, const int64_t* fact, int arity, uint32_t hash
) noexcept nogil:
    """Find the slot that holds this fact, or the empty one where it belongs."""
    cdef const int64_t* other
    cdef int column
    cdef size_t at = hash & (facts.size - 1)
    while facts.slots[at]:
        if facts.slots[at] >> 32 == hash:
            other = <int64_t*>facts.cells.data + (<uint32_t>facts.slots[at] - 1)
            if predicate_of(other) == predicate_of(fact):
                for column in range(1, arity + 1):
                    if other[column] != fact[column]:
                        break
                else:
                    break
        at = (at + 1) & (facts.size - 1)
    return facts.slots + at


cdef inline int64_t* find_fact(FactSet* facts, const int64_t* fact, int arity) noexcept nogil:
    cdef uint64_t slot = fact_slot(facts, fact, arity, hash_of(fact, arity))[0] if facts.size else 0
    return <int64_t*>facts.cells.data + (<uint32_t>slot - 1) if slot else NULL


cdef inline Bucket* bucket_slot(Bucket* slots, size_t size, uint64_t key) noexcept nogil:
    cdef size_t at = key & (size - 1)
    while slots[at].count and slots[at].key != key:
        at = (at + 1) & (size - 1)
    return slots + at


cdef inline Bucket* find_bucket(Buckets* buckets, uint64_t key) noexcept nogil:
    """A key is a hash, so whoever scans a bucket checks each fact."""
    cdef Bucket* bucket = bucket_slot(buckets.slots, buckets.size, key) if buckets.size else NULL
    return bucket if bucket != NULL and bucket.count else NULL
