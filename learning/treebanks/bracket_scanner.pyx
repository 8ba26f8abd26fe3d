"""Turn the text of bracketed trees into their nodes, children first.

Only a plain space, a tab or a line end parts words: real treebanks have thin spaces in theirs.
This reads whole treebanks, so it is native; grammars/tree_reader.py reads a single `Tree`.
"""

from gramlog.learning.treebanks.nodes import TreebankNode
from gramlog.grammars.treebank.punctuation import is_mark

from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ, PyUnicode_Substring

cdef extern from "Python.h":
    object PyType_GenericAlloc(type kind, Py_ssize_t items)

cdef struct Text:
    unsigned int kind
    void* data
    Py_ssize_t length

cdef type Node = TreebankNode
cdef list _recent = [""] * 4096  # labels and words come again and again, and can share a string


def scan(str source):
    """Give the nodes of each tree. Raise ValueError if the brackets do not make trees."""
    cdef Text text = Text(PyUnicode_KIND(source), PyUnicode_DATA(source), len(source))
    cdef list trees = [], nodes = [], children = [], above = []
    cdef Py_ssize_t at = 0, end, word_start, word_end, closing
    while (at := _past_space(&text, at)) < text.length:
        if _at(&text, at) == "(":
            at = _past_space(&text, at + 1)
            end = _past_name(&text, at)
            label = _piece(source, &text, at, end)
            word_start = _past_space(&text, end)
            word_end = _past_word(&text, word_start)
            closing = _past_space(&text, word_end)
            if word_end == word_start or _at(&text, closing) != ")":
                above.append(label)
                above.append(children)
                children, at = [], end
                continue
            node, at = _node(label, (), _piece(source, &text, word_start, word_end)), closing + 1
        else:
            end = max(_past_word(&text, at), at + 1)
            if not above:
                raise ValueError(f'"{source[at:end][:40]}" stands outside the brackets of any tree')
            if _at(&text, at) == ")":
                siblings, label = above.pop(), above.pop()
                bare_mark = not children and is_mark(label)  # (.) is a word that is its own tag
                node, children = _node(label, children, label if bare_mark else None), siblings
            else:
                node = _node("", (), _piece(source, &text, at, end))
            at = end
        nodes.append(node)
        if above:
            children.append(node)
        else:
            trees.append(nodes)
            nodes = []
    if above:
        raise ValueError("a bracket is never closed")
    return trees


cdef object _node(label, children, word):
    """Do what the constructor does, without a call into Python."""
    node = PyType_GenericAlloc(Node, 0)
    node.label, node.children, node.word, node.functions = label, children, word, ()
    return node


cdef str _piece(str source, const Text* text, Py_ssize_t start, Py_ssize_t end):
    cdef size_t slot = 0
    cdef Py_ssize_t at
    for at in range(start, end):
        slot = slot * 31 + <size_t>_at(text, at)
    slot &= 4095
    cdef str known = <str>_recent[slot]
    if len(known) == end - start:
        for at in range(start, end):
            if known[at - start] != _at(text, at):
                break
        else:
            return known
    _recent[slot] = known = PyUnicode_Substring(source, start, end)
    return known


cdef inline Py_UCS4 _at(const Text* text, Py_ssize_t at) noexcept:
    return PyUnicode_READ(text.kind, text.data, at) if at < text.length else <Py_UCS4>"("


cdef inline Py_ssize_t _past_space(const Text* text, Py_ssize_t at) noexcept:
    while _at(text, at).isspace():
        at += 1
    return at


cdef inline Py_ssize_t _past_name(const Text* text, Py_ssize_t at) noexcept:
    cdef Py_UCS4 character
    while (character := _at(text, at)) not in "()" and not character.isspace():
        at += 1
    return at


cdef inline Py_ssize_t _past_word(const Text* text, Py_ssize_t at) noexcept:
    cdef Py_ssize_t end = at
    cdef Py_UCS4 character
    while _past_name(text, at) > at:
        end = at = _past_name(text, at)
        while (character := _at(text, at)).isspace() and character not in " \t\n":
            at += 1
    return end
