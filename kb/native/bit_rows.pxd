from libc.stdint cimport int32_t, uint32_t, uint64_t

from gramlog.kb.native.budget cimport Budget

cdef extern from *:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static __inline int lowest_bit(unsigned __int64 bits)
        { unsigned long at; _BitScanForward64(&at, bits); return (int)at; }
    static __inline int highest_bit(unsigned __int64 bits)
        { unsigned long at; _BitScanReverse64(&at, bits); return (int)at; }
    #else
    #define lowest_bit(bits) __builtin_ctzll(bits)
    #define highest_bit(bits) (63 - __builtin_clzll(bits))
    #endif
    """
    int lowest_bit(uint64_t bits) noexcept nogil
    int highest_bit(uint64_t bits) noexcept nogil

# A row of the relation r at I is the set of all K with r(I,K); a column at K is the set of all I.
# Either is a line. Only the words of a line that are in use exist, and its word 0, which heads it.

cdef struct Word:
    uint64_t key  # the relation, and in the high half which 64 positions the word is for
    Word* collision
    uint64_t seen  # of a column: derived, or all ones if a guard bars them; of a row: processed
    uint64_t bits  # the facts; in a column, during a run, those processed as right children
    void* link  # of a column: the next word on the agenda; of a row's head: its Waiters
    uint64_t filed  # of a column: processed as left children
    Word* next  # in the line, in no order
    int32_t position
    uint32_t slot  # for the forest: where the value of bit 0 would lie

cdef struct Lines:  # the rows, or the columns, of all relations at one position
    Word** buckets
    uint32_t mask
    uint32_t count

cdef struct WordList:
    Word* word
    WordList* rest

cdef void empty_lines(Lines* lines) noexcept nogil
cdef Word* new_word(Budget budget, Lines* lines, uint64_t key, int position) except NULL nogil
cdef WordList* prepend(Budget budget, Word* word, WordList* rest) except NULL nogil


cdef inline uint64_t word_key(uint32_t relation, uint32_t index) noexcept nogil:
    return <uint64_t>index << 32 | relation


cdef inline uint32_t relation_of(const Word* word) noexcept nogil:
    return <uint32_t>word.key


cdef inline uint32_t index_of(const Word* word) noexcept nogil:
    return word.key >> 32


cdef inline uint64_t bit_for(uint32_t position) noexcept nogil:
    return 1ULL << (position & 63)


cdef inline int bit_count(uint64_t bits) noexcept nogil:
    """The compiler's own is a call, where it may not count on the instruction."""
    bits -= bits >> 1 & 0x5555555555555555ULL
    bits = (bits & 0x3333333333333333ULL) + (bits >> 2 & 0x3333333333333333ULL)
    return ((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL >> 56


cdef inline Word** bucket_for(const Lines* lines, uint64_t key) noexcept nogil:
    # Relations are numbered densely, so in a full table they are their own perfect hash.
    return lines.buckets + ((key + (key >> 32) * 40503) & lines.mask)


cdef inline Word* find_word(const Lines* lines, uint64_t key) noexcept nogil:
    cdef Word* word = bucket_for(lines, key)[0]
    while word != NULL and word.key != key:
        word = word.collision
    return word


cdef inline Word* get_word(
    Budget budget, Lines* lines, uint64_t key, int position
) except NULL nogil:
    cdef Word* word = find_word(lines, key)
    return word if word != NULL else new_word(budget, lines, key, position)
