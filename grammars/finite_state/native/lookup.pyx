"""Look words up by backtracking, from UTF-8 to UTF-8.

This is the quick way for the usual word, which has few paths. It gives up on any other, and the
caller composes instead. Flag diacritics have negative numbers on the upper tape.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, rint
from libc.stdlib cimport qsort
from libc.string cimport memchr, memcmp, memcpy

from gramlog.grammars.finite_state.native.nets cimport (
    EMPTY, SAME, UNKNOWN, Arc, Keys, Net, Vector, filled, first_reading, ints, push, push_int,
)

cdef enum:
    PATIENCE = 20_000  # steps for a word, and
    PATIENCE_A_SYMBOL = 20

cdef struct Move:
    Arc* arc
    int read, written, features  # symbols read once it is taken; bytes written before it
    double cost

cdef struct Found:
    const char* text
    int begin, size
    double cost


cdef int by_text(const void* one, const void* other) noexcept nogil:
    cdef const Found* a = <const Found*>one
    cdef const Found* b = <const Found*>other
    return a.size - b.size if a.size != b.size else memcmp(a.text, b.text, a.size)


cdef int by_cost(const void* one, const void* other) noexcept nogil:
    cdef double a = rint((<const Found*>one).cost * 1e9), b = rint((<const Found*>other).cost * 1e9)
    return by_text(one, other) if a == b else -1 if a < b else 1


cdef inline int append(Vector text, const char* more, Py_ssize_t size) except -1:
    if text.length + size > text.capacity:
        text.reserve(text.length + size)
    memcpy(text.data + text.length, more, size)
    text.length += size
    return 0


cdef inline int mark_size(const unsigned char* text, Py_ssize_t left) noexcept:
    """Give the bytes of the combining mark that begins here, if one does."""
    cdef int code
    if left >= 2 and (text[0] == 0xCC or (text[0] == 0xCD and text[1] < 0xB0)):
        return 2
    if left < 3 or text[0] & 0xF0 != 0xE0:
        return 0
    code = (text[0] & 15) << 12 | (text[1] & 63) << 6 | text[2] & 63
    return 3 * (0x1AB0 <= code < 0x1B00 or 0x1DC0 <= code < 0x1E00 or 0x20D0 <= code < 0x2100
                or 0xFE20 <= code < 0xFE30)


cdef class Lookup:
    cdef Net net
    cdef object after_flag
    cdef Keys branches, flag_moves  # the trie of the alphabet: a node and a byte
    cdef int[256] roots
    cdef Vector node_symbols, node_has_branches, flag_results, spellings, spelling_ends
    cdef Vector symbols, cuts, moves, output, texts, found

    def __init__(self, Net net not None, dict readable, dict spellings, after_flag):
        cdef int[2] key
        cdef int i, node
        cdef unsigned char byte
        self.net, self.after_flag = net, after_flag
        self.branches, self.flag_moves, self.flag_results = Keys(), Keys(), filled(0, 0)
        self.node_symbols, self.node_has_branches = filled(0, 0), filled(0, 0)
        self.symbols, self.cuts = filled(0, 0), filled(0, 0)
        self.moves, self.found = Vector(sizeof(Move)), Vector(sizeof(Found))
        self.output, self.texts, self.spellings = Vector(1), Vector(1), Vector(1)
        for spelling, symbol in readable.items():
            node = -1
            for byte in <bytes?>spelling:
                if node >= 0:
                    ints(self.node_has_branches)[node] = True
                key[0], key[1] = node, byte
                node = self.branches.number(key, 2, True)
                if node == self.node_symbols.length:
                    push_int(self.node_symbols, EMPTY)
                    push_int(self.node_has_branches, False)
            if node >= 0:
                ints(self.node_symbols)[node] = symbol
        for i in range(256):
            key[0], key[1] = -1, i
            self.roots[i] = self.branches.number(key, 2, False)
        self.spelling_ends = filled(1, 0)
        for i in range(1 + max([SAME] + [label[1] for label in net.labels()])):
            spelling = spellings.get(i, b"")
            append(self.spellings, spelling, len(spelling))
            push_int(self.spelling_ends, self.spellings.length)

    cdef int longest(self, const unsigned char* text, int size, int* symbol) except -1:
        """Give the bytes of the longest symbol that begins here, or 0."""
        cdef int[2] key
        cdef int best = 0, read = 1, node = self.roots[text[0]]
        while node >= 0:
            if ints(self.node_symbols)[node] != EMPTY:
                best, symbol[0] = read, ints(self.node_symbols)[node]
            if read == size or not ints(self.node_has_branches)[node]:
                break
            key[0], key[1] = node, text[read]
            node, read = self.branches.number(key, 2, False), read + 1
        return best

    cdef int cut(self, const unsigned char* text, int size) except -1:
        """A diacritic that the alphabet lacks makes an unknown symbol of the one that bears it."""
        cdef int at = 0, taken, symbol = UNKNOWN, other
        self.symbols.length = self.cuts.length = 0
        while at < size:
            push_int(self.cuts, at)
            taken = self.longest(text + at, size - at, &symbol)
            at += taken or 1
            if not taken:
                symbol = UNKNOWN
                while at < size and text[at] & 0xC0 == 0x80:
                    at += 1
            while mark_size(text + at, size - at) and not self.longest(text + at, size - at, &other):
                symbol, at = UNKNOWN, at + mark_size(text + at, size - at)
            push_int(self.symbols, symbol)
        return push_int(self.cuts, at)

    cdef int features_after(self, int features, int flag) except -2:
        cdef int[2] key = [features, flag]
        cdef int move = self.flag_moves.number(key, 2, False), result
        if move >= 0:
            return ints(self.flag_results)[move]
        result = self.after_flag(features, -flag)
        self.flag_moves.number(key, 2, True)
        push_int(self.flag_results, result)
        return result

    cdef int search(self, const char* text, int size) except -1:
        """Fill `found`, best first. Give false if that takes too long."""
        self.cut(<const unsigned char*>text, size)
        cdef Net net = self.net
        cdef int i, state = 0, low, high, features, length = self.symbols.length
        cdef long long patience = PATIENCE + PATIENCE_A_SYMBOL * <long long>size
        cdef Move now = Move(NULL, 0, 0, 0, 0)
        cdef Arc* arc
        cdef int* span
        self.moves.length = self.output.length = self.texts.length = self.found.length = 0
        while patience > 0:
            if now.read == length and net.final[state] < INFINITY:
                (<Found*>push(self.found))[0] = Found(
                    NULL, self.texts.length, self.output.length, now.cost + net.final[state]
                )
                append(self.texts, self.output.data, self.output.length)
                patience -= self.output.length // 4
            for i in range(net.first[state], net.first[state + 1]):
                arc = &net.arc[i]
                if arc.upper > EMPTY:
                    break
                features = self.features_after(now.features, arc.upper) if arc.upper else now.features
                if features >= 0:
                    patience -= 1
                    (<Move*>push(self.moves))[0] = Move(
                        arc, now.read, self.output.length, features, now.cost + arc.cost
                    )
            if now.read < length:
                low = ints(self.symbols)[now.read]
                high = SAME if low == UNKNOWN else low
                for i in range(first_reading(net, state, low), net.first[state + 1]):
                    arc = &net.arc[i]
                    if arc.upper > high:
                        break
                    patience -= 1
                    (<Move*>push(self.moves))[0] = Move(
                        arc, now.read + 1, self.output.length, now.features, now.cost + arc.cost
                    )
            if not self.moves.length:
                self.rank()
                return True
            self.moves.length -= 1
            now = (<Move*>self.moves.data)[self.moves.length]
            state, self.output.length = now.arc.target, now.written
            if now.arc.lower == SAME:
                span = ints(self.cuts) + now.read - 1
                append(self.output, text + span[0], span[1] - span[0])
            else:
                span = ints(self.spelling_ends) + now.arc.lower
                append(self.output, self.spellings.data + span[0], span[1] - span[0])
        return False

    cdef void rank(self) noexcept:
        """Keep each text once, with its least cost."""
        cdef Found* found = <Found*>self.found.data
        cdef int i, kept = 1
        for i in range(self.found.length):
            found[i].text = self.texts.data + found[i].begin
        if self.found.length < 2:
            return
        qsort(found, self.found.length, sizeof(Found), by_text)
        for i in range(1, self.found.length):
            if by_text(&found[kept - 1], &found[i]):
                found[kept], kept = found[i], kept + 1
            else:
                found[kept - 1].cost = min(found[kept - 1].cost, found[i].cost)
        self.found.length = kept
        if self.net.is_weighted:
            qsort(found, kept, sizeof(Found), by_cost)

    def split(self, bytes text not None):
        self.cut(text, len(text))
        return [text[ints(self.cuts)[i]:ints(self.cuts)[i + 1]] for i in range(self.symbols.length)]

    def outputs(self, bytes text not None):
        if not self.search(text, len(text)):
            return None
        cdef Found* found = <Found*>self.found.data
        return [(found[i].text[:found[i].size], found[i].cost) for i in range(self.found.length)]

    def table(self, bytes lines not None, Py_ssize_t begin, Py_ssize_t most, column):
        """Answer lines as flookup does, until one needs composition or a megabyte is written.

        Give the text, where the first unanswered line begins, and whether each had an output.
        """
        cdef const char* data = lines
        cdef const char* end
        cdef Vector text = Vector(1)
        cdef Found* found
        cdef Py_ssize_t i, size
        cdef bint all_found = True
        while 0 <= begin < len(lines) and text.length < 1 << 20:
            PyErr_CheckSignals()
            end = <const char*>memchr(data + begin, 10, len(lines) - begin)
            size = end - (data + begin) if end else len(lines) - begin
            if size and not self.search(data + begin, size):
                break
            found = <Found*>self.found.data
            for i in range(min(most, self.found.length) if size else 0):
                append(text, data + begin, size)
                append(text, b"\t", 1)
                append(text, found[i].text, found[i].size)
                if column is not None:
                    cell = column(found[i].cost)
                    append(text, cell, len(cell))
                append(text, b"\n", 1)
            if size and not self.found.length:
                all_found = False
                append(text, data + begin, size)
                append(text, b"\t+?\n", 4)
            append(text, b"\n", 1)
            begin += size + 1
        return text.data[:text.length], begin, all_found
