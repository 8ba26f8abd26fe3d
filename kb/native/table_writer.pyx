"""Write a table of facts as text, with no Python object for a row or a cell.

    the frame "X = ", ", Y = ", "\\n" and the row (3, "Ann")        X = 3, Y = 'Ann'
"""

from libc.stdint cimport int64_t, uint64_t, uint8_t

from gramlog.kb.native.budget cimport Budget, Vector
from gramlog.kb.native.fact_store cimport CACHED_SLOTS, fetch
from gramlog.kb.native.fact_table cimport FactTable, row_at
from gramlog.kb.native.symbols cimport Symbols, Text, text_of

cdef enum:
    CHUNK = 1 << 16  # bytes
    ROWS_AHEAD = 8
    LONGEST_INTEGER = 20
    LONGEST_KEYWORD = 3

cdef enum Kind:
    NAME    # such as dog_2: ASCII, with a small letter first, and too long for a keyword
    PHRASE  # other visible ASCII with spaces only inside, and no quote or backslash
    ODD


def written(FactTable table, frame, spell):
    """Yield the text in pieces. Each row is the strings of the frame, with its cells between them.

    `spell` writes a string. It is asked once for each odd one. All names are taken to get the
    same quotes or none, and so are all phrases.
    """
    cdef _Writer writer = _Writer(table, frame, spell)
    cdef size_t number = 0
    while number < table.count:
        writer.text.length = 0
        while number < table.count and writer.text.length < CHUNK:
            if table.symbols.count > CACHED_SLOTS and number + 2 * ROWS_AHEAD < table.count:
                _look_ahead(table, number)
            _write_row(writer, number)
            number += 1
        yield writer.text.data[:writer.text.length].decode("utf-8", "surrogatepass")


cdef class _Writer:
    cdef FactTable table
    cdef Budget budget
    cdef Vector text
    cdef Symbols kept  # holds the letters of the frame and the quotes
    cdef Text* frame
    cdef Text* quotes  # by kind
    cdef object spell
    cdef dict spelt

    def __init__(self, FactTable table, frame, spell):
        if len(frame) != table.width + 1:
            raise ValueError("the frame does not fit the table")
        self.table, self.spell, self.spelt = table, spell, {}
        self.budget, self.kept = Budget(table.budget.limits), Symbols()
        quotes = [spell(sample).partition(sample)[0] for sample in ("name", "A phrase")]
        codes = [self.kept.encode(piece) for piece in [*quotes, *frame]]
        self.quotes = <Text*>self.budget.allocate(len(codes) * sizeof(Text))
        self.frame = self.quotes + len(quotes)
        for at, code in enumerate(codes):
            self.quotes[<size_t>at] = text_of(self.kept, code >> 1)


cdef inline void _look_ahead(FactTable table, size_t number) noexcept:
    """Sorted rows meet their strings in no order. Fetch where each lies, and later its letters."""
    cdef int64_t code
    cdef int column
    for column in range(table.width):
        code = row_at(table, number + 2 * ROWS_AHEAD)[column]
        if code & 1 and <size_t>code >> 1 >= table.symbols.first:
            fetch(<size_t*>table.symbols.ends.data + ((code >> 1) - table.symbols.first))
        code = row_at(table, number + ROWS_AHEAD)[column]
        if code & 1:
            fetch(text_of(table.symbols, code >> 1).letters)


cdef int _write_row(_Writer writer, size_t number) except -1:
    cdef const int64_t* row = row_at(writer.table, number)
    cdef int column
    for column in range(writer.table.width):
        _put(writer, writer.frame[column])
        if row[column] & 1:
            _put_string(writer, row[column])
        else:
            _put_integer(writer, row[column] >> 1)
    return _put(writer, writer.frame[writer.table.width])


cdef inline int _put(_Writer writer, Text text) except -1:
    cdef size_t at
    if writer.text.length + text.length >= writer.text.capacity:
        writer.budget.widen(&writer.text, writer.text.length + text.length + 1, 1)
    cdef char* target = writer.text.data + writer.text.length
    for at in range(text.length):
        target[at] = text.letters[at]
    writer.text.length += text.length
    return 0


cdef inline int _put_integer(_Writer writer, int64_t number) except -1:
    cdef char digits[LONGEST_INTEGER]
    cdef uint64_t rest = -number if number < 0 else number
    cdef int start = LONGEST_INTEGER
    while rest or start == LONGEST_INTEGER:
        start -= 1
        digits[start] = c'0' + rest % 10
        rest //= 10
    if number < 0:
        start -= 1
        digits[start] = c'-'
    return _put(writer, Text(&digits[start], LONGEST_INTEGER - start))


cdef int _put_string(_Writer writer, int64_t code) except -1:
    cdef Text text = text_of(writer.table.symbols, code >> 1)
    cdef Kind kind = _kind(text)
    cdef bytes spelt
    if kind != ODD:
        _put(writer, writer.quotes[<int>kind])
        _put(writer, text)
        return _put(writer, writer.quotes[<int>kind])
    if (spelt := writer.spelt.get(code)) is None:
        spelt = writer.spell(writer.table.symbols.decode(code)).encode("utf-8", "surrogatepass")
        writer.spelt[code] = spelt
    return _put(writer, Text(spelt, len(spelt)))


cdef inline Kind _kind(Text text) noexcept:
    cdef size_t at
    cdef uint8_t letter
    if text.length <= LONGEST_KEYWORD or c' ' in (text.letters[0], text.letters[text.length - 1]):
        return ODD
    cdef bint is_name = c'a' <= text.letters[0] <= c'z'
    for at in range(text.length):
        letter = text.letters[at]
        if not (c'a' <= letter | 32 <= c'z' or c'0' <= letter <= c'9' or letter == c'_'):
            if not c' ' <= letter <= c'~' or letter in b"'\"\\":
                return ODD
            is_name = False
    return NAME if is_name else PHRASE
