"""The best tags of a sentence (Viterbi 1967), with no beam.

Tag 0 is the mark at both ends. A state is the number of the last tag, or of the last two.
"""

from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.math cimport INFINITY

cdef Py_ssize_t MOST_WORDS_KEPT = 500_000


cdef struct Cell:
    double score
    Py_ssize_t back
    int before, tag  # `before` is 0 in a bigram model


cdef struct Emission:
    double tag, score


cdef class _Trellis:
    cdef Cell* cells
    cdef Py_ssize_t room

    cdef int reserve(self, Py_ssize_t count) except -1:
        if count > self.room:
            grown = <Cell*>PyMem_Realloc(self.cells, 2 * count * sizeof(Cell))
            if grown == NULL:
                raise MemoryError
            self.cells, self.room = grown, 2 * count
        return 0

    def __dealloc__(self):
        PyMem_Free(self.cells)


cdef class Viterbi:
    cdef tuple tags
    cdef bint is_trigram
    cdef object transitions, emissions
    cdef dict rows, lexicon

    def __init__(self, tags, is_trigram, transitions, emissions):
        """The functions give doubles: a state's log weight for each tag, and a word's Emissions."""
        self.tags, self.is_trigram = tuple(tags), is_trigram
        self.transitions, self.emissions = transitions, emissions
        self.rows, self.lexicon = {}, {}

    cdef const double* row(self, Cell* cell) except NULL:
        state = cell.before * len(self.tags) + cell.tag
        row = self.rows.get(state)
        if row is None:  # the first one stays, as another thread may be reading it
            row = self.rows.setdefault(state, self.transitions(state))
        return <const double*><const char*><bytes>row

    def best(self, words):
        cdef _Trellis trellis = _Trellis()
        cdef Py_ssize_t first = 0, end = 1, top, at, count
        cdef const Emission* emitted
        cdef const double* row
        cdef Cell* cells
        cdef double score
        cdef bytes packed
        trellis.reserve(256)
        trellis.cells[0] = Cell(0, -1, 0, 0)
        for word in words:
            packed = self.lexicon.get(word)
            if packed is None:
                packed = self.emissions(word)
                if len(self.lexicon) < MOST_WORDS_KEPT:
                    self.lexicon[word] = packed
            emitted, count = <const Emission*><const char*>packed, len(packed) // sizeof(Emission)
            if count == 0:
                return None
            top = self.extend(trellis, first, end, emitted, count)
            first, end = end, top
        cells, top, score = trellis.cells, -1, -INFINITY
        for at in range(first, end):
            row = self.row(cells + at)
            if cells[at].score + row[0] > score:
                top, score = at, cells[at].score + row[0]
        if top < 0:
            return None
        found = []
        while top:
            found.append(self.tags[cells[top].tag])
            top = cells[top].back
        found.reverse()
        return tuple(found), score

    cdef Py_ssize_t extend(
        self, _Trellis trellis, Py_ssize_t first, Py_ssize_t end, const Emission* emitted,
        Py_ssize_t count,
    ) except -1:
        """Add a column after that from `first` to `end`. Cells with one last tag lie together."""
        cdef Py_ssize_t groups = 1, group = -1, at, k
        cdef const double* row
        cdef Cell* cell
        cdef double score
        for at in range(first + 1, end if self.is_trigram else 0):
            groups += trellis.cells[at].tag != trellis.cells[at - 1].tag
        trellis.reserve(end + groups * count)
        cdef Cell* cells = trellis.cells
        for at in range(first, end):
            if at == first or (self.is_trigram and cells[at].tag != cells[at - 1].tag):
                group += 1
                for k in range(count):
                    cells[end + k * groups + group] = Cell(
                        -INFINITY, at, cells[at].tag * self.is_trigram, <int>emitted[k].tag
                    )
            row = self.row(cells + at)
            for k in range(count):
                cell = cells + end + k * groups + group
                score = cells[at].score + row[cell.tag] + emitted[k].score
                if score > cell.score:
                    cell.score, cell.back = score, at
        return end + groups * count
