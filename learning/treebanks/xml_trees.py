"""Read the XML of Alpino and Lassy, which nests its nodes, and TIGER XML, which links them.

Each sentence is cut out and parsed alone. So a bad one spoils no other, files may be joined end to
end, and the parser never sees a DTD: no entity is expanded, and no other file is opened.
"""

import re
from collections.abc import Callable, Iterator
from itertools import chain, pairwise
from typing import NamedTuple
from xml.parsers import expat

from gramlog.base.errors import GramlogError, Place, Source
from gramlog.base.files import nfc
from gramlog.learning.treebanks.cleaning import one_token
from gramlog.learning.treebanks.nodes import (
    NOTHING,
    TreebankNode,
    TreebankTree,
    TreeOrError,
    bottom_up,
    category_label,
    in_word_order,
)


class _Element(NamedTuple):
    name: str
    attributes: dict[str, str]
    parent: int  # its index among the sentence's elements
    line: int

    def get(self, *keys: str) -> str:
        """Give the first of these attributes that has a value, as one token."""
        value = next(filter(None, map(self.attributes.get, keys)), "")
        return value and one_token(nfc(value))


_Build = Callable[[list[_Element], Callable[[int], Place]], TreebankTree]


def read_alpino(source: Source) -> Iterator[TreeOrError]:
    return _sentences(source, "alpino_ds", _alpino_tree)


def read_tiger(source: Source) -> Iterator[TreeOrError]:
    return _sentences(source, "graph", _tiger_tree)


def _sentences(source: Source, name: str, build: _Build) -> Iterator[TreeOrError]:
    text, closing = source.text, re.compile(rf"</{name}\s*>")
    openings = re.finditer(rf"<(?:!--.*?(?:-->|\Z)|({name})[\s>])", text, re.DOTALL)
    starts = chain((opening.start() for opening in openings if opening[1]), [len(text)])
    line, counted = 1, 0
    for start, following in pairwise(starts):
        line, counted = line + text.count("\n", counted, start), start
        end = closing.search(text, start, following)
        try:
            if not end:
                raise GramlogError(f"this <{name}> is never closed", source.at(line))
            yield build(_elements(text[start : end.end()], source, line), source.at)
        except GramlogError as error:
            yield error


def _elements(text: str, source: Source, first_line: int) -> list[_Element]:
    elements: list[_Element] = []
    above = [-1]
    parser = expat.ParserCreate()

    def begin(name: str, attributes: dict[str, str]) -> None:
        line = first_line + parser.CurrentLineNumber - 1
        if not "".join(attributes).islower():
            attributes = {key.lower(): value for key, value in attributes.items()}
        elements.append(_Element(name, attributes, above[-1], line))
        above.append(len(elements) - 1)

    parser.StartElementHandler = begin
    parser.EndElementHandler = lambda _: above.pop()
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        place = source.at(first_line + error.lineno - 1, error.offset + 1)
        raise GramlogError(
            f"this XML cannot be read: {expat.ErrorString(error.code)}", place
        ) from None
    return elements


def _edge(label: str) -> tuple[str, ...]:
    return () if label in ("", NOTHING) else (label,)


def _alpino_tree(elements: list[_Element], at: Callable[[int], Place]) -> TreebankTree:
    """Labels are those of Alpino's export files. A node that is only an index is left out."""
    root = TreebankNode("VROOT")
    children: dict[int, list[TreebankNode]] = {}
    positions: set[int] = set()
    for index, element in reversed(list(enumerate(elements))):
        if element.name != "node":
            continue
        if word := element.get("word"):
            node = TreebankNode(category_label(element.get("pt", "pos", "postag")), (), word)
            begin = element.get("begin")
            if not re.fullmatch("[0-9]{1,9}", begin) or int(begin) in positions:
                raise GramlogError(
                    "this word needs a position of its own in `begin`", at(element.line)
                )
            node.position = int(begin)
            positions.add(node.position)
        elif index not in children:
            if element.get("index") or element.get("cat"):
                continue
            raise GramlogError("this node has no word, children or index", at(element.line))
        else:
            node = TreebankNode(category_label(element.get("cat").upper()), children.pop(index))
        node.functions = _edge(element.get("rel"))
        children.setdefault(element.parent, []).append(node)
    root.children = [node for nodes in children.values() for node in nodes]
    if len(root.children) == 1 and root.children[0].label == "TOP":
        root.children = root.children[0].children
    return in_word_order(bottom_up(root))


def _tiger_tree(elements: list[_Element], at: Callable[[int], Place]) -> TreebankTree:
    """What no edge leads to hangs on the root. Secondary edges are ignored."""
    nodes: dict[str, TreebankNode] = {}
    for index, element in enumerate(elements):
        if element.name == "t":
            if not (word := element.get("word", "form")):
                raise GramlogError("this terminal has no `word`", at(element.line))
            node = TreebankNode(category_label(element.get("pos", "pt", "postag", "tag")), (), word)
            node.position = index
        elif element.name == "nt":
            if not element.get("cat"):
                raise GramlogError("this nonterminal has no `cat`", at(element.line))
            node = TreebankNode(category_label(element.get("cat")))
        else:
            continue
        if nodes.setdefault(element.get("id", "xml:id"), node) is not node:
            raise GramlogError("this node needs an `id` of its own", at(element.line))
    tops = dict(nodes)
    for edge in elements:
        if edge.name == "edge":
            key, parent = edge.get("idref"), elements[edge.parent]
            if parent.name != "nt":
                raise GramlogError("an edge must leave a nonterminal, as <nt>", at(edge.line))
            if key not in tops:
                fault = "a second parent for the" if key in nodes else "no"
                raise GramlogError(f'this sentence has {fault} node "{key}"', at(edge.line))
            phrase, child = nodes[parent.get("id", "xml:id")], tops.pop(key)
            phrase.children, child.functions = [*phrase.children, child], _edge(edge.get("label"))
    root = TreebankNode("VROOT")
    root.children = [
        node for top in tops.values() for node in (top.children if top.label == "VROOT" else [top])
    ]
    reached = bottom_up(root)
    if len(reached) - 1 + sum(top.label == "VROOT" for top in tops.values()) < len(nodes):
        raise GramlogError("the edges of this sentence form a cycle", at(elements[0].line))
    return in_word_order(reached)
