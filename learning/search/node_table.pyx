"""Many trees as one table of nodes, parents first, and the pairs of nodes that stand in a relation.

A word is a node of its own. Nodes with one label, or with one word, are of one kind, and a mask
has a byte for each kind. A list of nodes is an array of their rows in the table.
"""

from gramlog.grammars.tree import bracket_safe

from cpython cimport array
from libc.stdint cimport INT32_MAX, int64_t

import array

cdef struct Node:
    int kind, tree
    int number  # in its tree
    int parent, last  # rows: of its parent or -1, and of the last node in its subtree
    int place, arity  # among its parent's children, and the number of its own
    int start, end, words  # its words lie between two positions, and fill them if it has no gap
    int left, right  # the same for order, which counts a node without children as a word

_FIELDS = "kind tree number parent last place arity start end words left right".split()

cdef enum Relation:
    PARENT, DOMINATES, SISTER, NEXT_SISTER, PRECEDES, ADJACENT

PAIRS = ("parent", "dominates", "sister", "next_sister", "precedes", "adjacent")


cdef class Kinds:
    """`texts` has each kind's label or word, and `are_words` tells which it is."""

    cdef readonly list texts
    cdef readonly bytearray are_words
    cdef dict of_labels, of_words

    def __init__(self):
        self.texts, self.are_words, self.of_labels, self.of_words = [], bytearray(), {}, {}

    cdef int of(self, text, bint is_word) except -1:
        cdef dict known = self.of_words if is_word else self.of_labels
        kind = known.get(text)
        if kind is None:
            kind = known[text] = len(self.texts)
            self.texts.append(text)
            self.are_words.append(is_word)
        return kind


cdef class NodeTable:
    cdef readonly Kinds kinds
    cdef readonly array.array roots
    cdef array.array cells
    cdef Node* nodes
    cdef int count
    cdef bytearray positioned  # by tree

    def __init__(self, Kinds kinds):
        self.kinds, self.positioned = kinds, bytearray()
        self.cells, self.roots = array.array("i"), array.array("q")

    def __len__(self):
        return self.count

    def add(self, root, bint positioned):
        """Add a tree of `TreebankNode`s."""
        cdef int first = self.count, row, parent = -1, words = 0, ends = 0
        cdef list pending = [root]  # None closes a bracket
        _append(self.roots, first)
        self.positioned.append(positioned)
        while pending:
            node = pending.pop()
            if node is None:
                parent = self._close(parent)
                continue
            label, word = node.label, node.word
            if word is None or label:
                parent = self._open(self.kinds.of(label, False), parent, first)
            if word is None:
                pending.append(None)
                children = node.children
                for row in range(len(children) - 1, -1, -1):
                    pending.append(children[row])
                if not children and not positioned:
                    self._cover(parent, words, words, ends)
                    ends += 1
                continue
            row = self._open(self.kinds.of(word, True), parent, first)
            if positioned:
                words = ends = node.position
            self._cover(row, words, words + 1, ends)
            words, ends = words + 1, ends + 1
            self._close(row)
            if label:
                parent = self._close(parent)

    cdef int _open(self, int kind, int parent, int first) except -1:
        cdef int place = 0, row = self.count
        array.resize_smart(self.cells, (row + 1) * (sizeof(Node) // sizeof(int)))
        self.nodes, self.count = <Node*>self.cells.data.as_ints, row + 1
        if parent >= 0:
            place = self.nodes[parent].arity
            self.nodes[parent].arity += 1
        self.nodes[row] = Node(
            kind, len(self.roots) - 1, row - first, parent, row, place, 0,
            INT32_MAX, -1, 0, INT32_MAX, -1,
        )
        return row

    cdef void _cover(self, int row, int start, int end, int left) noexcept:
        cdef Node* node = self.nodes + row
        node.start, node.end, node.words, node.left, node.right = start, end, end - start, left, left + 1

    cdef int _close(self, int row) noexcept:
        cdef Node* node = self.nodes + row
        cdef Node* above
        node.last = self.count - 1
        if node.parent >= 0:
            above = self.nodes + node.parent
            above.start, above.end = min(above.start, node.start), max(above.end, node.end)
            above.left, above.right = min(above.left, node.left), max(above.right, node.right)
            above.words += node.words
        return node.parent

    def size(self, int tree):
        cdef int root = self.roots.data.as_longlongs[tree]
        return self.nodes[root].last + 1 - root

    def chosen(self, const unsigned char[::1] mask):
        cdef array.array rows = array.array("q")
        cdef int row
        for row in range(self.count):
            if mask[self.nodes[row].kind]:
                _append(rows, row)
        return rows

    def column(self, str field, const int64_t[::1] rows):
        cdef int offset = _FIELDS.index(field)
        cdef array.array values = array.clone(self.roots, len(rows), False)
        cdef Py_ssize_t at
        for at in range(len(rows)):
            values.data.as_longlongs[at] = (<int*>(self.nodes + rows[at]))[offset]
        return values

    def pairs(self, str name, const int64_t[::1] firsts, const unsigned char[::1] mask, most):
        """List the first and the second nodes of one of `PAIRS`. Stop soon after `most` pairs."""
        cdef Relation relation = <Relation><int>PAIRS.index(name)
        cdef array.array left = array.array("q"), right = array.array("q")
        cdef Py_ssize_t at, limit = min(most, 1 << 30)
        cdef int row, other, last
        cdef Node* node
        for at in range(len(firsts)):
            row = firsts[at]
            node = self.nodes + row
            if relation <= DOMINATES:
                other, last = row + 1, node.last
            elif node.parent < 0:
                continue
            elif relation <= NEXT_SISTER:
                other, last = node.parent + 1, self.nodes[node.parent].last
            else:
                other, last = row - node.number, self.nodes[row - node.number].last
            while other <= last:
                if mask[self.nodes[other].kind] and _holds(relation, node, self.nodes + other):
                    _append(left, row)
                    _append(right, other)
                other = 1 + (self.nodes[other].last if relation in (PARENT, SISTER, NEXT_SISTER) else other)
            if len(left) > limit:
                break
        return left, right

    def flat(self, int tree, int number):
        """Give a subtree as `unflattened` takes it. A positioned word is as in discbracket."""
        cdef list items = []
        cdef int top = self.roots.data.as_longlongs[tree] + number, row
        cdef Node* node
        for row in range(top, self.nodes[top].last + 1):
            node = self.nodes + row
            text = self.kinds.texts[node.kind]
            if self.kinds.are_words[node.kind]:
                items.append(f"{node.start}={text}" if self.positioned[tree] else text)
            else:
                items.append((text,))
            items += [None] * self._closings(row, top)
        return tuple(items)

    def text(self, int tree, int number):
        """Write a subtree as `str` writes a `Tree`. Making one would take longer than the search."""
        cdef list parts = []
        cdef int top = self.roots.data.as_longlongs[tree] + number, row
        cdef Node* node
        cdef str text
        for row in range(top, self.nodes[top].last + 1):
            node = self.nodes + row
            text = str(self.kinds.texts[node.kind])
            if self.kinds.are_words[node.kind]:
                parts.append(f" {node.start}=" if self.positioned[tree] else " ")
            else:
                parts.append(" (")
            parts.append(bracket_safe(text) if "(" in text or ")" in text else text)
            if not node.arity:
                if not self.kinds.are_words[node.kind]:
                    parts.append(" ")
                parts.append(")" * self._closings(row, top))
        return "".join(parts)[1:]

    cdef int _closings(self, int row, int top) except -1:
        """Count the brackets that close after a node, in the subtree at `top`."""
        cdef int count = 0, above = row
        if self.kinds.are_words[self.nodes[row].kind]:
            above = self.nodes[row].parent
        while above >= top and self.nodes[above].last == row:
            count, above = count + 1, self.nodes[above].parent
        return count


cdef inline bint _holds(Relation relation, const Node* first, const Node* second) noexcept:
    """The second is known to lie under the first, beside it or in its tree, as the relation asks."""
    if relation == SISTER:
        return first != second
    if relation == NEXT_SISTER:
        return second.place == first.place + 1
    if relation == PRECEDES:
        return 0 <= first.right <= second.left < second.right
    return relation != ADJACENT or first.right == second.left


cdef inline int _append(array.array values, int64_t value) except -1:
    cdef Py_ssize_t length = len(values)
    array.resize_smart(values, length + 1)
    values.data.as_longlongs[length] = value
    return 0
