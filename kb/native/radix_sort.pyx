"""Sort records of machine words, from the least digit to the greatest."""

from libc.string cimport memcpy, memset

from gramlog.kb.native.budget cimport spend

cdef enum:
    FEW = 32  # so few are sorted by insertion
    WIDEST_DIGIT = 11  # bits; its counters fit in the first cache


cdef int sort_records(Budget budget, uint64_t* records, size_t count, int width, int keys) except -1 nogil:
    """A record has `width` words, and the first `keys` of them decide its place."""
    if count <= FEW:
        return _insert_each(records, count, width, keys)
    cdef uint64_t* spare = <uint64_t*>budget.resize(NULL, count * width * sizeof(uint64_t))
    cdef uint64_t* source = records
    cdef uint64_t* target = spare
    cdef uint64_t varying
    cdef int key, shift, bits = WIDEST_DIGIT if count > 4096 else 7
    cdef size_t at
    for key in range(keys - 1, -1, -1):
        varying, shift = 0, 0
        for at in range(count):
            varying |= source[at * width + key] ^ source[key]
        while shift < 64 and varying >> shift:
            if not varying >> shift & 1:
                shift += 1
                continue
            _distribute(source, target, count, width, key, shift, bits)
            source, target = target, source
            shift += bits
            spend(budget, count * width)
    if source != records:
        memcpy(records, source, count * width * sizeof(uint64_t))
    budget.release(spare)
    return 0


cdef void _distribute(
    const uint64_t* source, uint64_t* target, size_t count, int width, int key, int shift, int bits
) noexcept nogil:
    cdef size_t starts[1 << WIDEST_DIGIT]
    cdef size_t at, digit, place, total = 0, mask = (1 << bits) - 1
    cdef int word
    memset(starts, 0, (mask + 1) * sizeof(size_t))
    for at in range(count):
        starts[source[at * width + key] >> shift & mask] += 1
    for digit in range(mask + 1):
        starts[digit], total = total, total + starts[digit]
    for at in range(count):
        digit = source[key] >> shift & mask
        place = starts[digit] * width
        starts[digit] += 1
        target[place] = source[0]
        for word in range(1, width):
            target[place + word] = source[word]
        source += width


cdef int _insert_each(uint64_t* records, size_t count, int width, int keys) noexcept nogil:
    cdef uint64_t* record
    cdef size_t at
    cdef int word
    for at in range(1, count):
        record = records + at * width
        while record > records and _precedes(record, record - width, keys):
            for word in range(width):
                record[word], record[word - width] = record[word - width], record[word]
            record -= width
    return 0


cdef inline bint _precedes(const uint64_t* first, const uint64_t* second, int keys) noexcept nogil:
    cdef int key
    for key in range(keys):
        if first[key] != second[key]:
            return first[key] < second[key]
    return False
