"""The rows of one predicate, as codes side by side. It reads as a sequence of tuples.

Facts pass in this form from a file to the engine, and from the engine to a file. Only its maker
changes a table: whoever is given one takes a copy first.
"""

from gramlog.kb.language.terms import Var

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from libc.stdint cimport INT64_MAX, INT64_MIN, uint64_t
from libc.string cimport memmove

from gramlog.kb.native.budget cimport spend
from gramlog.kb.native.radix_sort cimport sort_records

cdef struct Field:  # how a column is packed into a key for sorting: integers, and then strings
    int64_t least
    uint64_t integers  # how many lie between the least and the greatest
    uint64_t mask
    int word, shift


cdef class FactTable:
    def __init__(self, int width, limits, rows=(), Symbols symbols=None):
        """A copy of another table shares its symbols."""
        if symbols is None:
            symbols = rows.symbols if isinstance(rows, FactTable) else Symbols(limits)
        self.width, self.budget, self.symbols = width, Budget(limits), symbols
        self.extend(rows)

    cdef int64_t* add_rows(self, size_t count) except NULL nogil:
        """Give the first of so many new rows, for the caller to fill."""
        cdef size_t length = (self.count + count) * self.width
        if length >= self.cells.capacity:
            self.budget.widen(&self.cells, length + 1, sizeof(int64_t))
        self.count += count
        return row_at(self, self.count - count)

    def __len__(self):
        return self.count

    def __getitem__(self, index):
        numbers = range(self.count)[index]
        return [_row(self, each) for each in numbers] if type(index) is slice else _row(self, numbers)

    def __iter__(self):
        cdef size_t number
        for number in range(self.count):
            yield _row(self, number)

    def __eq__(self, other):
        return list(self) == other

    def extend(self, rows, most=None):
        cdef int64_t* cell
        if isinstance(rows, FactTable):
            _copy_rows(self, rows, len(range(len(rows))[:most]))
            return
        for row in rows if most is None else rows[:most]:
            if len(row) != self.width:
                raise ValueError(f"{row!r} does not have its predicate's arity")
            cell = self.add_rows(1)
            for constant in row:
                cell[0] = self.symbols.encode(constant)
                cell += 1
            spend(self.budget, 20)

    def add_columns(self, columns, size_t count):
        """Each column is a list of constants, or a buffer of 64-bit integers that are in range."""
        cdef int64_t* rows = self.add_rows(count)
        cdef Py_buffer view
        cdef size_t number
        cdef int at
        if len(columns) != self.width or any([<size_t>len(column) != count for column in columns]):
            raise ValueError("the columns do not fit the table")
        for at, column in enumerate(columns):
            if type(column) is list:
                for number in range(count):
                    rows[number * self.width + at] = self.symbols.encode(column[number])
                continue
            PyObject_GetBuffer(column, &view, PyBUF_SIMPLE)
            for number in range(min(count, view.len // sizeof(int64_t))):
                rows[number * self.width + at] = 2 * (<int64_t*>view.buf)[number]
            PyBuffer_Release(&view)

    def remove_first(self):
        if self.count:
            self.count -= 1
            memmove(self.cells.data, row_at(self, 1), self.count * self.width * sizeof(int64_t))

    def select(self, terms, kept):
        """Keep the rows that match the terms, and of each the values of the `kept` variables."""
        cdef int column, width = len(kept)
        cdef size_t number, count = 0
        if len(terms) != self.width or len(set(kept)) < width:
            raise ValueError("the terms do not fit the table")
        cdef int* twins = <int*>self.budget.allocate(2 * self.width * sizeof(int))  # -1: a constant
        cdef int* sources = twins + self.width
        cdef int64_t* constants = <int64_t*>self.budget.allocate(2 * self.width * sizeof(int64_t))
        cdef int64_t* row = constants + self.width
        for column, term in enumerate(terms):
            twins[column] = terms.index(term) if type(term) is Var else -1
            constants[column] = 0 if type(term) is Var else self.symbols.encode(term)
        for column in range(width):
            sources[column] = terms.index(kept[column])
        for number in range(self.count):
            for column in range(self.width):
                row[column] = row_at(self, number)[column]
                if row[column] != (constants[column] if twins[column] < 0 else row[twins[column]]):
                    break
            else:
                for column in range(width):
                    (<int64_t*>self.cells.data)[count * width + column] = row[sources[column]]
                count += 1
        self.width, self.count = width, count

    def sort(self):
        """Put the rows in order, integers before strings, and drop those that come again."""
        if self.count < 2 or self.width == 0:
            self.count = self.count > 0
            return
        cdef Field* fields = <Field*>self.budget.allocate(self.width * sizeof(Field))
        cdef uint64_t* key = <uint64_t*>self.budget.allocate(self.width * sizeof(uint64_t))
        cdef int words = _lay_out(self, fields)
        _pack(self, fields, words, key)
        sort_records(self.budget, <uint64_t*>self.cells.data, self.count, words, words)
        _drop_repeats(self, words)
        _unpack(self, fields, words, key)

    def column(self, int column):
        """Give a column of integers as their 64-bit bytes, and any other as a list."""
        cdef size_t number
        if any(self.texts(column, 0)):
            return [self.symbols.decode(row_at(self, number)[column]) for number in range(self.count)]
        integers = bytearray(self.count * sizeof(int64_t))
        cdef int64_t* target = <int64_t*><char*>integers
        for number in range(self.count):
            target[number] = row_at(self, number)[column] >> 1
        return integers

    def texts(self, int column, size_t start):
        """Yield each string of a column with the number of its row, from that row on."""
        cdef size_t number
        if not 0 <= column < self.width:
            raise IndexError(column)
        for number in range(start, self.count):
            if row_at(self, number)[column] & 1:
                yield number, self.symbols.decode(row_at(self, number)[column])

    def occurrences(self, constant):
        cdef int64_t code = self.symbols.encode(constant)
        cdef size_t at, found = 0
        for at in range(self.count * self.width):
            found += (<int64_t*>self.cells.data)[at] == code
        return found


def with_stated(stated, facts):
    """Add the rows that a program states to those that are given, and change neither."""
    joined = {name: rows if type(rows) in (list, FactTable) else list(rows) for name, rows in facts.items()}
    for name, rows in stated.items():
        given = joined.get(name)
        if given and type(given) is FactTable:
            joined[name] = FactTable(given.width, (<FactTable>given).budget.limits, given)
            joined[name].extend(rows)
        else:
            joined[name] = [*rows, *given] if given else rows if type(rows) is list else list(rows)
    return joined


cdef tuple _row(FactTable table, size_t number):
    cdef tuple row = PyTuple_New(table.width)
    cdef int column
    for column in range(table.width):
        constant = table.symbols.decode(row_at(table, number)[column])
        Py_INCREF(constant)
        PyTuple_SET_ITEM(row, column, constant)
    return row


cdef int _copy_rows(FactTable table, FactTable other, size_t count) except -1:
    cdef size_t at
    cdef int64_t* codes = NULL
    if count and other.width != table.width:
        raise ValueError("the tables differ in width")
    if other.symbols is not table.symbols:
        codes = table.symbols.codes_of(other.symbols, table.budget)
    cdef int64_t* cells = table.add_rows(count)
    for at in range(count * table.width):
        cells[at] = translated((<int64_t*>other.cells.data)[at], codes)
    table.budget.release(codes)
    return 0


cdef int _lay_out(FactTable table, Field* fields) except -1:
    """Give each column the bits that it needs, the last column the lowest. Count the words."""
    cdef int column, bits, word = 0, used = 0
    cdef int64_t code, least, greatest, has_strings
    cdef uint64_t largest
    cdef size_t number
    for column in range(table.width - 1, -1, -1):
        least, greatest, has_strings = INT64_MAX, INT64_MIN, 0
        for number in range(table.count):
            code = row_at(table, number)[column]
            has_strings |= code & 1
            if not code & 1:
                least, greatest = min(least, code >> 1), max(greatest, code >> 1)
        if has_strings:
            table.symbols.rank()
        fields[column].least = least
        fields[column].integers = greatest - least + 1 if least <= greatest else 0
        largest = fields[column].integers + has_strings * table.symbols.count - 1
        bits = max((<object>largest).bit_length(), 1)
        if used + bits > 64:
            word, used = word + 1, 0
        fields[column].word, fields[column].shift, fields[column].mask = word, used, ~0ULL >> (64 - bits)
        used += bits
    for column in range(table.width):
        fields[column].word = word - fields[column].word
    return word + 1


cdef void _pack(FactTable table, const Field* fields, int words, uint64_t* key) noexcept:
    """Put keys in the place of the rows. No key is longer than its row."""
    cdef size_t number
    cdef int64_t code
    cdef uint64_t value
    cdef int column, word
    for number in range(table.count):
        for column in range(table.width):
            code = row_at(table, number)[column]
            if code & 1:
                value = fields[column].integers + table.symbols.ranks[code >> 1]
            else:
                value = (code >> 1) - fields[column].least
            key[fields[column].word] |= value << fields[column].shift
        for word in range(words):
            (<uint64_t*>table.cells.data)[number * words + word] = key[word]
            key[word] = 0


cdef void _drop_repeats(FactTable table, int words) noexcept:
    cdef uint64_t* keys = <uint64_t*>table.cells.data
    cdef size_t number, last = 0
    cdef uint64_t difference
    cdef int word
    for number in range(1, table.count):
        difference = 0
        for word in range(words):
            difference |= keys[number * words + word] ^ keys[last * words + word]
            keys[(last + 1) * words + word] = keys[number * words + word]
        last += difference != 0
    table.count = last + 1


cdef void _unpack(FactTable table, const Field* fields, int words, uint64_t* key) noexcept:
    cdef size_t number = table.count
    cdef uint64_t value
    cdef int column, word
    while number:
        number -= 1
        for word in range(words):
            key[word] = (<uint64_t*>table.cells.data)[number * words + word]
        for column in range(table.width):
            value = key[fields[column].word] >> fields[column].shift & fields[column].mask
            if value < fields[column].integers:
                row_at(table, number)[column] = 2 * (fields[column].least + <int64_t>value)
            else:
                value = table.symbols.in_order[value - fields[column].integers]
                row_at(table, number)[column] = 2 * value + 1
