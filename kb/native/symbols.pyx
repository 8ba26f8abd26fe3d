"""Constants as machine words: the integer n is 2n, and the n-th string is 2n + 1."""

from gramlog.kb.language.terms import LARGEST_INTEGER
from gramlog.kb.language.values import overflow

from cpython.long cimport PyLong_AsLongLongAndOverflow

cdef int64_t LARGEST = LARGEST_INTEGER


cdef class Symbols:
    """A run's symbols extend those of its plan, `base`, which they leave as they are."""

    def __init__(self, Symbols base=None):
        self.base = base
        self.first = len(base.texts) if base is not None else 0
        self.codes, self.texts = {}, []

    cpdef int64_t encode(self, constant) except? -1:
        cdef int too_large
        cdef int64_t number
        if isinstance(constant, int):
            number = PyLong_AsLongLongAndOverflow(constant, &too_large)
            if too_large or not -LARGEST <= number <= LARGEST:
                raise overflow()
            return 2 * number
        code = self.codes.get(constant)
        if code is None and self.base is not None:
            code = self.base.codes.get(constant)
        if code is None:
            code = self.codes[constant] = 2 * (self.first + len(self.texts)) + 1
            self.texts.append(constant)
        return code

    cdef object decode(self, int64_t code):
        cdef int64_t number = code >> 1
        if not code & 1:
            return number
        return self.texts[number - self.first] if number >= self.first else self.base.texts[number]

    cdef list in_order(self):
        """List the numbers of the strings, sorted by their text."""
        texts = self.base.texts + self.texts
        return sorted(range(len(texts)), key=texts.__getitem__)
