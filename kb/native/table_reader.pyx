"""Read delimited text into a table of facts, with no Python object for a row or a cell.

A cell loses the space around it, and its quotes if they enclose all of it. Any other quote is an
ordinary character, as it is a common word in a corpus. Only in CSV may a cell span lines.
"""

from gramlog.base.errors import GramlogError
from gramlog.kb.language.safety import arguments
from gramlog.kb.language.terms import LARGEST_INTEGER

from cpython.unicode cimport Py_UNICODE_ISSPACE
from libc.stdint cimport int64_t, uint64_t

from gramlog.kb.native.budget cimport Budget, Vector, push, spend
from gramlog.kb.native.fact_table cimport FactTable
from gramlog.kb.native.symbols cimport Symbols, Text

cdef struct Cell:  # offsets in the text
    size_t start, end
    bint is_quoted

cdef enum:
    MOST_DIGITS = 19

cdef uint64_t LARGEST = LARGEST_INTEGER
_SEPARATORS = {"\t": "tabs", ",": "commas", ";": "semicolons"}


cdef class TableReader:
    cdef object source
    cdef bytes data  # it ends in a line break
    cdef const unsigned char* text
    cdef size_t at, size
    cdef unsigned char separator
    cdef bint is_csv
    cdef Budget budget
    cdef Vector cells  # of the row that was read last
    cdef Vector letters  # of a cell, without its doubled quotes

    def __init__(self, source, separator, bint is_csv, limits):
        self.source, self.is_csv, self.budget = source, is_csv, Budget(limits)
        self.data = (source.text + "\n").encode("utf-8", "surrogatepass")
        self.text, self.size, self.separator = self.data, len(self.data), ord(separator)

    def read(self, arity, Symbols symbols=None):
        """With no arity, the first row sets the width."""
        cdef FactTable table = FactTable(arity or 0, self.budget.limits, (), symbols)
        cdef bint has_width = arity is not None
        cdef size_t column, width = table.width
        cdef int64_t* row
        cdef Cell* cells
        self.at = 0
        while _read_row(self):
            cells = <Cell*>self.cells.data
            while self.cells.length > (width or 1) and _is_empty(cells[self.cells.length - 1]):
                self.cells.length -= 1  # a spreadsheet's empty columns
            if width == 0 and self.cells.length == 1 and self.data[cells.start:cells.end] == b"()":
                self.cells.length = 0
            if not has_width:
                has_width, width, table.width = True, self.cells.length, self.cells.length
            if self.cells.length != width:
                raise _uneven(self, width, arity is not None)
            row = table.add_rows(1)
            for column in range(width):
                row[column] = _constant(self, cells[column], table.symbols)
            spend(self.budget, 20 * width)
        return table

    def place(self, size_t row, size_t column):
        cdef size_t _
        self.at = 0
        for _ in range(row + 1):
            _read_row(self)
        if column >= self.cells.length:
            raise IndexError(column)
        return _place(self, (<Cell*>self.cells.data)[column].start)


cdef inline bint _is_empty(Cell cell) noexcept:
    return cell.start == cell.end


cdef bint _read_row(TableReader reader) except -1:
    """Find the cells of the next row that is not blank, if there is one."""
    cdef Cell* cell
    cdef bint is_filled
    while reader.at < reader.size:
        reader.cells.length, is_filled = 0, False
        while reader.cells.length == 0 or reader.text[reader.at - 1] != c'\n':
            cell = <Cell*>push(reader.budget, &reader.cells, sizeof(Cell))
            _read_cell(reader, cell)
            is_filled |= not _is_empty(cell[0])
        if is_filled or (reader.cells.length == 1 and cell.is_quoted and not reader.is_csv):
            return True
    return False


cdef inline void _read_cell(TableReader reader, Cell* cell) noexcept:
    """Go on to just after the separator or line break that ends the cell."""
    cdef const unsigned char* text = reader.text
    cdef size_t end = reader.at
    while text[end] != reader.separator and text[end] != c'\n':
        end += 1
    cell[0] = Cell(reader.at, end, False)
    reader.at = end + 1
    _strip(text, cell)
    if cell.start < cell.end and text[cell.start] == c'"':
        _read_quoted(reader, cell)


cdef void _read_quoted(TableReader reader, Cell* cell) noexcept:
    """Leave the cell as it is, unless its quote closes at the end of a cell."""
    cdef const unsigned char* text = reader.text
    cdef size_t close = cell.start + 1, end
    while text[close] != c'"' or text[close + 1] == c'"':
        if text[close] == c'\n' and (not reader.is_csv or close + 1 == reader.size):
            return
        close += 2 if text[close] == c'"' else 1
    end = close + 1
    while text[end] != reader.separator and text[end] != c'\n':
        end += 1
    cdef Cell rest = Cell(close + 1, end, False)
    _strip(text, &rest)
    if _is_empty(rest):
        cell[0], reader.at = Cell(cell.start + 1, close, True), end + 1
        if reader.is_csv:
            _strip(text, cell)


cdef inline void _strip(const unsigned char* text, Cell* cell) noexcept:
    cdef size_t last
    while cell.start < cell.end and _is_space(text + cell.start):
        cell.start += 1
        while text[cell.start] & 0xC0 == 0x80:
            cell.start += 1
    while cell.start < cell.end:
        last = cell.end - 1
        while text[last] & 0xC0 == 0x80:
            last -= 1
        if not _is_space(text + last):
            break
        cell.end = last


cdef inline bint _is_space(const unsigned char* letter) noexcept:
    """Take the first byte of a character in UTF-8. No space has four."""
    cdef Py_UCS4 point = letter[0]
    if letter[0] >= 0xF0:
        return False
    if letter[0] >= 0xE0:
        point = (letter[0] & 0x0F) << 12 | (letter[1] & 0x3F) << 6 | letter[2] & 0x3F
    elif letter[0] >= 0xC0:
        point = (letter[0] & 0x1F) << 6 | letter[1] & 0x3F
    return Py_UNICODE_ISSPACE(point)


cdef inline int64_t _constant(TableReader reader, Cell cell, Symbols symbols) except? -1:
    """An integer is written in the one way that it would be printed."""
    cdef const unsigned char* text = reader.text
    cdef bint is_negative = text[cell.start] == c'-'
    cdef size_t first = cell.start + is_negative, at = first
    cdef uint64_t number = 0
    while at < cell.end and c'0' <= text[at] <= c'9':
        number = 10 * number + (text[at] - c'0')
        at += 1
    if at < cell.end or at == first or (text[first] == c'0' and cell.end - cell.start > 1):
        return symbols.intern(_text(reader, cell))
    if at - first > MOST_DIGITS or number > LARGEST:
        message = f"integers end at {LARGEST_INTEGER}; add a letter to make this text"
        raise GramlogError(message, _place(reader, cell.start))
    return -2 * <int64_t>number if is_negative else 2 * <int64_t>number


cdef inline Text _text(TableReader reader, Cell cell) except *:
    cdef size_t at = cell.start
    if not cell.is_quoted or _is_empty(cell):
        return Text(<const char*>reader.text + at, cell.end - at)
    reader.letters.length = 0
    while at < cell.end:
        (<unsigned char*>push(reader.budget, &reader.letters, 1))[0] = reader.text[at]
        at += 2 if reader.text[at] == c'"' else 1
    return Text(reader.letters.data, reader.letters.length)


cdef object _uneven(TableReader reader, size_t width, bint is_stated):
    cdef size_t found = reader.cells.length
    cdef const Cell* cells = <Cell*>reader.cells.data
    wanted = f"the predicate has {arguments(width)}" if is_stated else f"the first has {width}"
    message = f"this row has {found} column{'s' * (found != 1)}, but {wanted}"
    if found == 1 < width:
        separator = chr(reader.separator)
        message += f"; columns are separated by {_SEPARATORS.get(separator, separator)}"
    return GramlogError(message, _place(reader, cells[width].start if width < found else reader.at - 1))


cdef object _place(TableReader reader, size_t offset):
    line = reader.data[reader.data.rfind(b"\n", 0, offset) + 1:offset]
    column = len(line.decode("utf-8", "surrogatepass")) + 1
    return reader.source.at(reader.data.count(b"\n", 0, offset) + 1, column)
