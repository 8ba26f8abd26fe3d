"""A tree as numbered nodes, which is what every format draws.

The words of a discontinuous tree have places in the sentence. These follow from its spans,
(S[0:3] (V[0:1,2:3] wake up) (N[1:2] him)), or stand in its leaves: (S (V 0=wake 2=up) 1=him).
"""

import re
from collections.abc import Iterator
from functools import cached_property

from gramlog.drawing.indices import Indexed, indexed_names
from gramlog.drawing.markup import Mark, Piece, label_pieces, word_pieces
from gramlog.grammars.tree import Tree, span_text

_NUMBERED_WORD = re.compile(r"([0-9]{1,9})=(.+)", re.DOTALL)


class Roofed(str):
    """The words under a triangle."""

    __slots__ = ()


class Figure:
    """Node 0 is the root, and a parent's number is below those of its children."""

    def __init__(self, tree: Tree) -> None:
        self.trees: list[Tree | None] = []  # None for a word
        self.labels: list[str] = []
        self.parents: list[int] = []
        self.children: list[list[int]] = []
        self.roofed: set[int] = set()
        self.items: dict[int, tuple[str, str]] = {}  # the words and features of lexical items
        stack: list[tuple[Tree | str, int]] = [(tree, -1)]
        while stack:
            item, parent = stack.pop()
            node = len(self.labels)
            self.parents.append(parent)
            self.children.append([])
            if node:
                self.children[parent].append(node)
            self.trees.append(item if isinstance(item, Tree) else None)
            self.labels.append(item.label if isinstance(item, Tree) else item)
            if isinstance(item, Roofed):
                self.roofed.add(node)
            elif isinstance(item, Tree) and (entry := _lexical_item(item)):
                self.items[node] = entry
                self.labels[node] = f"{entry[0] or 'ε'} :: {entry[1]}"
            elif isinstance(item, Tree):
                stack += [(child, node) for child in reversed(item.children)]

        self.nodes = range(len(self.labels))
        self.leaves = [node for node in self.nodes if not self.children[node]]  # left to right
        self.places = self._places_by_spans() or self._places_by_numbers()
        self.has_crossings = False
        if self.places:
            self._follow_the_sentence()
        else:
            for node, each in enumerate(self.trees):
                self.labels[node] += span_text(each._spans) if each else ""

    def is_word(self, node: int) -> bool:
        return self.trees[node] is None

    def names(self, node: int) -> list[str]:
        """Its label, or each of the words under a triangle."""
        return self.labels[node].split(" ") if node in self.roofed else [self.labels[node]]

    def indexed(self, node: int, name: str | None = None) -> Indexed:
        """Split the index, if there is one, off its label or another of its names."""
        name = self.labels[node] if name is None else name
        return self._indexed.get((name, self.is_word(node))) or Indexed(name, "")

    @cached_property
    def _indexed(self) -> dict[tuple[str, bool], Indexed]:
        nodes = (node for node in self.nodes if node not in self.items)
        return indexed_names((name, self.is_word(n)) for n in nodes for name in self.names(n))

    @cached_property
    def pieces(self) -> list[list[Piece]]:
        """Each label as it is printed."""
        has_little_v = any(label.startswith("vP") for label in self.labels)

        def marked_up(node: int) -> list[Piece]:
            if node in self.items:
                words, features = self.items[node]
                return [
                    *word_pieces([Indexed(words or "ε", "")]),
                    Piece(Mark.PLAIN, f" :: {features}"),
                ]
            if not self.is_word(node):
                return label_pieces(*self.indexed(node), has_little_v)
            return word_pieces([self.indexed(node, name) for name in self.names(node)])

        return [marked_up(node) for node in self.nodes]

    def walk(self) -> Iterator[tuple[int, bool]]:
        """Yield each node in reading order, with True on the way down and False on the way up."""
        stack = [(0, True)]
        while stack:
            node, descending = stack.pop()
            yield node, descending
            if descending:
                stack.append((node, False))
                stack += [(child, True) for child in reversed(self.children[node])]

    @cached_property
    def depths(self) -> list[int]:
        depths = [0] * len(self.nodes)
        for node in self.nodes[1:]:
            depths[node] = depths[self.parents[node]] + 1
        return depths

    @cached_property
    def extents(self) -> list[tuple[int, int]]:
        """The first and last leaf under each node, as indexes in `leaves`."""
        extents = [(0, 0)] * len(self.nodes)
        for index, leaf in enumerate(self.leaves):
            extents[leaf] = index, index
        for node in reversed(self.nodes):
            if below := [extents[child] for child in self.children[node]]:
                extents[node] = min(below)[0], max(last for _, last in below)
        return extents

    def _places_by_spans(self) -> dict[int, int]:
        """A node's own words fill what its children leave of its spans, unless it copies."""
        places: dict[int, int] = {}
        for node, tree in enumerate(self.trees):
            if tree is None:
                continue
            if not tree._spans:
                return {}
            words = [child for child in self.children[node] if self.is_word(child)]
            free = _uncovered(tree, len(words))
            if free is None or len(free) != len(words) or (words and None in tree._spans):
                return {}
            places.update(zip(words, free, strict=True))
        return places if len(set(places.values())) == len(places) else {}

    def _places_by_numbers(self) -> dict[int, int]:
        words = [leaf for leaf in self.leaves if self.is_word(leaf)]
        found = {w: match for w in words if (match := _NUMBERED_WORD.fullmatch(self.labels[w]))}
        places = {word: int(match[1]) for word, match in found.items()}
        if len(set(places.values())) < len(words):
            return {}
        for word, match in found.items():
            self.labels[word] = match[2]
        return places

    def _follow_the_sentence(self) -> None:
        """Order children and leaves by place. A silent leaf goes where its span is."""
        first = [0.0] * len(self.nodes)
        previous = 0.0
        for leaf in self.leaves:
            tree = self.trees[leaf]
            if tree is None:
                previous = self.places[leaf]
            elif tree._spans and tree._spans[0]:
                previous = tree._spans[0][0] - 0.5
            first[leaf] = previous
        for node in reversed(self.nodes):
            if children := self.children[node]:
                children.sort(key=first.__getitem__)
                first[node] = first[children[0]]
        read = [node for node, descending in self.walk() if descending and not self.children[node]]
        self.leaves = sorted(read, key=first.__getitem__)
        self.has_crossings = self.leaves != read


def _lexical_item(tree: Tree) -> tuple[str, str] | None:
    """Brackets have (::=v.+k.Aux will) for the item `will :: =v +k Aux`."""
    if not tree.label.startswith("::") or tree.label == "::" or tree._spans:
        return None
    words = [child for child in tree.children if isinstance(child, str)]
    item = getattr(tree._step and tree._step.rule.origin, "item", None)  # a name may have a dot
    features = map(str, item.features) if item else re.split(r"(?<!\\)\.", tree.label[2:])
    return (" ".join(words), " ".join(features)) if len(words) == len(tree.children) else None


def _uncovered(tree: Tree, most: int) -> list[int] | None:
    """List the places in a node's spans that no child covers; None if there are too many."""
    subtrees = (child for child in tree.children if isinstance(child, Tree))
    ends = {span[0]: span[1] for t in subtrees for span in t._spans if span and span[0] < span[1]}
    free: list[int] = []
    for place, end in filter(None, tree._spans):
        while place < end:
            if place not in ends:
                if len(free) == most:
                    return None
                free.append(place)
            place = ends.get(place, place + 1)
    return free
