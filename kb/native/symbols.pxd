from libc.stdint cimport int64_t, uint32_t, uint64_t

from gramlog.kb.native.budget cimport Budget, Vector

cdef struct Text:  # in UTF-8
    const char* letters
    size_t length


cdef class Symbols:
    cdef Symbols base
    cdef Budget budget
    cdef size_t first, count  # the number of the first string that is not the base's, and of all
    cdef Vector letters
    cdef Vector ends  # of each string in `letters`
    cdef uint64_t* slots  # half a hash, and one more than the string's place in `ends`
    cdef size_t size
    cdef list decoded
    cdef size_t ranked  # how many strings the two arrays below cover
    cdef uint32_t* ranks  # by number, the string's place in the order of code points
    cdef uint32_t* in_order  # by that place, its number

    cpdef int64_t encode(self, constant) except? -1
    cdef object decode(self, int64_t code)
    cdef int64_t intern(self, Text text) except -1 nogil
    cdef int64_t* codes_of(self, Symbols other, Budget budget) except NULL
    cdef int rank(self) except -1


cdef inline Text text_of(Symbols symbols, size_t number) noexcept nogil:
    if number < symbols.first:
        return own_text(symbols.base, number)
    return own_text(symbols, number - symbols.first)


cdef inline Text own_text(Symbols symbols, size_t place) noexcept nogil:
    cdef const size_t* ends = <size_t*>symbols.ends.data
    cdef size_t start = ends[place - 1] if place else 0
    return Text(symbols.letters.data + start, ends[place] - start)


cdef inline bint precedes(Symbols symbols, int64_t left, int64_t right) except -1 nogil:
    """Integers come before strings."""
    if not (left & right & 1):
        return right & 1 if (left | right) & 1 else left < right
    if symbols.ranked < symbols.count:
        with gil:
            symbols.rank()
    return symbols.ranks[left >> 1] < symbols.ranks[right >> 1]
