"""The best tags of a sentence (Viterbi 1967), with no beam.

Tag 0 is the mark at both ends. A state is the number of the last tag, or of the last two.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.math cimport INFINITY, log

from gramlog.grammars.markov.chain import END, START

cdef Py_ssize_t MOST_WORDS_KEPT = 500_000


cdef struct Cell:
    double score
    Py_ssize_t back
    int before, tag  # `before` is 0 in a bigram model


cdef struct Emission:
    double score
    int tag


@cython.final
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


@cython.final
cdef class Viterbi:
    """Rows and words are packed on first use. A row then stays, as another thread may read it."""

    cdef object model
    cdef bint is_trigram
    cdef Py_ssize_t size
    cdef tuple tags, shown
    cdef const double*** rows  # by the tag before, and then by the last one; NULL until used
    cdef list blocks  # own the memory of `rows`
    cdef dict numbers, shares, vectors, lexicon

    def __init__(self, model):
        self.model, self.is_trigram = model, len(model.start) > 1
        self.tags = (START, *model.emissions)
        self.shown, self.size = tuple(map(model.tag, self.tags)), len(self.tags)
        self.numbers = {tag: number for number, tag in enumerate(self.tags)} | {END: 0}
        self.blocks, self.shares, self.vectors, self.lexicon = [], {}, {}, {}
        self.rows = <const double***>self.kept(bytes(self.size * sizeof(void*)))

    cdef void* kept(self, bytes block) except NULL:
        self.blocks.append(block)
        return <char*>block

    cdef inline const double* row(self, Cell* cell) except NULL:
        if self.rows[cell.before] == NULL or self.rows[cell.before][cell.tag] == NULL:
            self.add_row(cell.before, cell.tag)
        return self.rows[cell.before][cell.tag]

    cdef int add_row(self, int before, int tag) except -1:
        state = (self.tags[before], self.tags[tag]) if self.is_trigram else (self.tags[tag],)
        cdef void* row = self.kept(self.log_weights(state))
        if self.rows[before] == NULL:
            self.rows[before] = <const double**>self.kept(bytes(self.size * sizeof(void*)))
        self.rows[before][tag] = <const double*>row
        return 0

    cdef bytes log_weights(self, tuple state):
        """A context's share depends only on which of the state's contexts are listed."""
        cdef list vectors = [self.vector(state[first:]) for first in range(len(state) + 1)]
        listed = tuple([each is not None for each in vectors])
        if listed not in self.shares:
            self.shares[listed] = [
                (len(state) - len(context), float(share))
                for context, share in self.model.shares(state)
            ]
        cdef bytes row = bytes(self.size * sizeof(double))
        cdef double* weights = <double*><char*>row
        cdef const double* vector
        cdef double share_of_vector
        cdef Py_ssize_t tag
        for first, share_of_vector in self.shares[listed]:
            vector = <const double*><const char*><bytes>vectors[first]
            for tag in range(self.size):
                weights[tag] += share_of_vector * vector[tag]
        if not self.model.has_end:
            weights[0] = 1
        for tag in range(self.size):
            weights[tag] = log(weights[tag]) if weights[tag] else -INFINITY
        return row

    cdef bytes vector(self, tuple context):
        cdef bytes vector = self.vectors.get(context)
        if vector is None and (row := self.model.transitions.get(context)) is not None:
            vector = bytes(self.size * sizeof(double))
            for tag, weight in row.items():
                (<double*><char*>vector)[<Py_ssize_t>self.numbers[tag]] = weight
            self.vectors[context] = vector
        return vector

    cdef bytes emissions(self, word):
        cdef bytes packed = self.lexicon.get(word)
        if packed is not None:
            return packed
        lexicon = self.model.lexicon
        cdef dict tags = lexicon.get(word) or lexicon.get(self.model.terminal(word), {})
        packed = PyBytes_FromStringAndSize(NULL, len(tags) * sizeof(Emission))
        cdef Emission* emission = <Emission*><char*>packed
        for tag, weight in tags.items():
            emission[0] = Emission(log(weight), self.numbers[tag])
            emission += 1
        if len(self.lexicon) < MOST_WORDS_KEPT:
            self.lexicon[word] = packed
        return packed

    def best(self, words):
        cdef _Trellis trellis = _Trellis()
        cdef Py_ssize_t first = 0, end = 1, top = -1, at, count
        cdef const Emission* emitted
        cdef double score = -INFINITY, ended
        cdef bytes packed
        cdef list found = []
        trellis.reserve(256)
        trellis.cells[0] = Cell(0, -1, 0, 0)
        for word in words:
            packed = self.emissions(word)
            emitted, count = <const Emission*><const char*>packed, len(packed) // sizeof(Emission)
            if count == 0:
                return None
            first, end = end, self.extend(trellis, first, end, emitted, count)
            if end == first + 1:  # all paths meet, so the tags up to here are settled
                self.trace(trellis.cells, first, found)
                trellis.cells[0], first, end = trellis.cells[first], 0, 1
        for at in range(first, end):
            ended = trellis.cells[at].score + self.row(trellis.cells + at)[0]
            if ended > score:
                top, score = at, ended
        if top < 0:
            return None
        self.trace(trellis.cells, top, found)
        return tuple(found), score

    cdef int trace(self, Cell* cells, Py_ssize_t at, list found) except -1:
        """Add the tags of the best path from cell 0 to this one."""
        cdef Py_ssize_t later = 0, earlier
        while at:  # turn the links round, to follow them from the start
            earlier = cells[at].back
            cells[at].back, later, at = later, at, earlier
        while later:
            found.append(self.shown[cells[later].tag])
            later = cells[later].back
        return 0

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
                        -INFINITY, at, cells[at].tag * self.is_trigram, emitted[k].tag
                    )
            row = self.row(cells + at)
            for k in range(count):
                cell = cells + end + k * groups + group
                score = cells[at].score + row[cell.tag] + emitted[k].score
                if score > cell.score:
                    cell.score, cell.back = score, at
        return end + groups * count
