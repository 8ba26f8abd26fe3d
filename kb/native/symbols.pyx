"""Constants as machine words: the integer n is 2n, and the n-th string is 2n + 1.

Strings lie end to end in UTF-8, whose bytes sort as code points do. One becomes a Python object
only when Python asks for it.
"""

from gramlog.base.limits import Limits
from gramlog.kb.language.terms import LARGEST_INTEGER
from gramlog.kb.language.values import overflow

from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeUTF8
from libc.string cimport memcmp, memcpy

from gramlog.kb.native.budget cimport push, spend
from gramlog.kb.native.fact_store cimport fetch, grown_slots, mix, room_in
from gramlog.kb.native.radix_sort cimport sort_records

cdef enum:
    KEY_LETTERS = 7  # a key for sorting holds so many bytes, and then how many of them there are
    TEXTS_AHEAD = 8

cdef struct Tie:  # strings that agree in their first `depth` bytes
    size_t start, count, depth

cdef int64_t LARGEST = LARGEST_INTEGER
cdef object UNLIMITED = Limits(memory=1 << 40)


cdef class Symbols:
    """A run's symbols extend those of its plan, `base`, which they leave as they are."""

    def __init__(self, limits=UNLIMITED, Symbols base=None):
        self.base, self.budget, self.decoded = base, Budget(limits), []
        self.first = self.count = base.count if base is not None else 0

    cpdef int64_t encode(self, constant) except? -1:
        cdef int too_large
        cdef int64_t number
        cdef Py_ssize_t length
        cdef const char* letters
        if isinstance(constant, int):
            number = PyLong_AsLongLongAndOverflow(constant, &too_large)
            if too_large or not -LARGEST <= number <= LARGEST:
                raise overflow()
            return 2 * number
        try:
            letters = PyUnicode_AsUTF8AndSize(constant, &length)
        except UnicodeEncodeError:  # half of a surrogate pair
            spelt = constant.encode("utf-8", "surrogatepass")
            letters, length = spelt, len(spelt)
        return self.intern(Text(letters, length))

    cdef object decode(self, int64_t code):
        cdef int64_t number = code >> 1
        if not code & 1:
            return number
        if <size_t>number < self.first:
            return self.base.decode(code)
        number -= self.first
        if number >= len(self.decoded):
            self.decoded += [None] * (<Py_ssize_t>self.ends.length - len(self.decoded))
        cdef Text text
        if self.decoded[number] is None:
            text = own_text(self, number)
            self.decoded[number] = PyUnicode_DecodeUTF8(text.letters, text.length, "surrogatepass")
        return self.decoded[number]

    cdef int64_t intern(self, Text text) except -1 nogil:
        cdef uint32_t hash = _hash(text)
        cdef uint64_t* slot
        if self.first:
            slot = _slot(self.base, text, hash)
            if slot[0]:
                return 2 * <int64_t><uint32_t>slot[0] - 1
        if self.ends.length >= room_in(self.size):
            self.slots = grown_slots(self.budget, self.slots, &self.size, self.ends.length)
        slot = _slot(self, text, hash)
        if not slot[0]:
            if self.letters.length + text.length >= self.letters.capacity:
                self.budget.widen(&self.letters, self.letters.length + text.length + 1, 1)
            (<size_t*>push(self.budget, &self.ends, sizeof(size_t)))[0] = self.letters.length + text.length
            memcpy(self.letters.data + self.letters.length, text.letters, text.length)
            self.letters.length += text.length
            slot[0] = <uint64_t>hash << 32 | self.ends.length
            self.count += 1
        return 2 * <int64_t>(self.first + <uint32_t>slot[0]) - 1

    cdef int64_t* codes_of(self, Symbols other, Budget budget) except NULL:
        """Give a block with the code that each of the other's strings has here."""
        cdef size_t number, count = other.count
        cdef int64_t* codes = <int64_t*>budget.resize(NULL, count * sizeof(int64_t))
        if self.ends.length + count >= room_in(self.size):
            self.slots = grown_slots(self.budget, self.slots, &self.size, self.ends.length + count)
        for number in range(count):
            if number + TEXTS_AHEAD < count:
                fetch(self.slots + (_hash(text_of(other, number + TEXTS_AHEAD)) & (self.size - 1)))
            codes[number] = self.intern(text_of(other, number))
        return codes

    cdef int rank(self) except -1:
        """Bring `ranks` and `in_order` up to date."""
        cdef size_t place, count = self.count
        if self.ranked == count:
            return 0
        cdef Budget scratch = Budget(self.budget.limits)
        cdef const uint64_t* records = _sorted_records(self, count, scratch)
        self.ranks = <uint32_t*>self.budget.resize(self.ranks, count * sizeof(uint32_t))
        self.in_order = <uint32_t*>self.budget.resize(self.in_order, count * sizeof(uint32_t))
        for place in range(count):
            self.in_order[place] = records[2 * place + 1]
            self.ranks[records[2 * place + 1]] = place
        self.ranked = count
        return 0


cdef inline uint32_t _hash(Text text) noexcept nogil:
    cdef uint64_t hash = text.length, word = 0
    cdef size_t at = 0
    while at + 8 <= text.length:
        memcpy(&word, text.letters + at, 8)
        hash = mix(hash, word)
        at += 8
    while at < text.length:
        word = word << 8 | <unsigned char>text.letters[at]
        at += 1
    return <uint32_t>mix(hash, word)


cdef inline uint64_t* _slot(Symbols symbols, Text text, uint32_t hash) noexcept nogil:
    """Find the slot that holds this string, or the empty one where it belongs."""
    cdef size_t at = hash & (symbols.size - 1)
    cdef Text other
    while symbols.slots[at]:
        if symbols.slots[at] >> 32 == hash:
            other = own_text(symbols, <uint32_t>symbols.slots[at] - 1)
            if other.length == text.length and memcmp(other.letters, text.letters, text.length) == 0:
                break
        at = (at + 1) & (symbols.size - 1)
    return symbols.slots + at


cdef uint64_t* _sorted_records(Symbols symbols, size_t count, Budget budget) except NULL:
    """Sort pairs of a key and a number by the first few bytes, and each tie by the next few."""
    cdef uint64_t* records = <uint64_t*>budget.resize(NULL, 2 * count * sizeof(uint64_t))
    cdef Vector ties = Vector(NULL, 0, 0)
    cdef Tie tie
    cdef size_t at, start
    for at in range(count):
        records[2 * at + 1] = at
    (<Tie*>push(budget, &ties, sizeof(Tie)))[0] = Tie(0, count, 0)
    while ties.length:
        ties.length -= 1
        tie = (<Tie*>ties.data)[ties.length]
        for at in range(tie.start, tie.start + tie.count):
            records[2 * at] = _key(text_of(symbols, records[2 * at + 1]), tie.depth)
        sort_records(budget, records + 2 * tie.start, tie.count, 2, 1)
        start = tie.start
        for at in range(tie.start + 1, tie.start + tie.count + 1):
            if at == tie.start + tie.count or records[2 * at] != records[2 * start]:
                if at - start > 1:
                    (<Tie*>push(budget, &ties, sizeof(Tie)))[0] = Tie(start, at - start, tie.depth + KEY_LETTERS)
                start = at
        spend(budget, 8 * tie.count)
    return records


cdef inline uint64_t _key(Text text, size_t depth) noexcept nogil:
    cdef size_t at, length = min(text.length - depth, <size_t>KEY_LETTERS)
    cdef uint64_t key = length
    for at in range(length):
        key |= <uint64_t><unsigned char>text.letters[depth + at] << 8 * (KEY_LETTERS - at)
    return key
