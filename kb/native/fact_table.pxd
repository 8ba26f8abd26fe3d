from libc.stdint cimport int64_t

from gramlog.kb.native.budget cimport Budget, Vector
from gramlog.kb.native.symbols cimport Symbols


cdef class FactTable:
    cdef Budget budget
    cdef readonly Symbols symbols
    cdef readonly int width
    cdef size_t count  # of rows
    cdef Vector cells

    cdef int64_t* add_rows(self, size_t count) except NULL nogil


cdef inline int64_t* row_at(FactTable table, size_t number) noexcept nogil:
    return <int64_t*>table.cells.data + number * table.width


cdef inline int64_t translated(int64_t code, const int64_t* codes) noexcept nogil:
    """`codes` come from `Symbols.codes_of`, or are NULL where the symbols are the same."""
    return codes[code >> 1] if code & 1 and codes != NULL else code
