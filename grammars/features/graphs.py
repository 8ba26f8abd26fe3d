"""Feature structures as strings, so that they can be hashed, compared and used as constants.

A graph has one or more roots, which may share variables. Each character is a cell, and holds either
a number n, as 2n + 1, or a pointer to the cell at p, as 2p. No cell is 0.

    graph       the number of roots, a value for each, and then the nodes
    node        0 for a variable; else 1 + the number of features, then each feature and its value
    value       the number of an atom, or a pointer to a node

Features are in the order of their numbers. `NP/VP` has the name NP and the slash [name=VP]. A list
has the features 0, 1 and so on, and its length as a slash, so it unifies with no other structure.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from gramlog.grammars.features.values import Template, Unread, Value

Graph: TypeAlias = str
Atom: TypeAlias = Value | Template | Unread
Numbered: TypeAlias = list[dict[int, int] | None]  # nodes, as `encode` takes them

SLASH, NAME = "*slash*", "*type*"  # the first two features of every signature
SLASH_NUMBER, NAME_NUMBER = 0, 1

_VARIABLE = "\x01"


class Node:
    """A structure, or with no `features` at all a variable."""

    __slots__ = ("features",)

    def __init__(self, features: "dict[str, Node | Atom] | None" = None) -> None:
        self.features = features


@dataclass(frozen=True)
class Signature:
    """What the numbers in the graphs of one grammar stand for."""

    features: tuple[str, ...]
    atoms: Sequence[Atom]
    of_terms: bool = False  # every structure is a Prolog term, and is written as one

    def decode(self, graph: Graph, roots: int) -> list[Node | Atom]:
        """Give the first so many roots."""
        nodes: dict[int, Node] = {}
        pending: list[int] = []

        def value(at: int) -> Node | Atom:
            number, is_atom = divmod(ord(graph[at]), 2)
            if is_atom:
                return self.atoms[number]
            if number not in nodes:
                nodes[number] = Node()
                pending.append(number)
            return nodes[number]

        values = [value(root + 1) for root in range(roots)]
        for start in pending:
            if graph[start] != _VARIABLE:
                cells = range(start + 1, start + ord(graph[start]) - 2, 2)
                features = {self.features[ord(graph[at]) >> 1]: value(at + 1) for at in cells}
                nodes[start].features = features
        return values


def encode(roots: Sequence[int], nodes: Sequence[Mapping[int, int] | None]) -> Graph:
    """Here a value is the number of an atom, or ~n for `nodes[n]`. The result is not canonical."""
    starts = [len(roots) + 1]
    for node in nodes:
        starts.append(starts[-1] + 1 + 2 * len(node or ()))
    numbers = [len(roots), *roots]
    for node in nodes:
        numbers.append(0 if node is None else len(node) + 1)
        for pair in sorted((node or {}).items()):
            numbers += pair
    return "".join([chr(2 * n + 1 if n >= 0 else 2 * starts[~n]) for n in numbers])


def numbered(graph: Graph) -> tuple[list[int], Numbered]:
    """Undo `encode`."""
    cells = list(map(ord, graph))
    starts: dict[int, int] = {}
    at = (cells[0] >> 1) + 1
    while at < len(cells):
        starts[2 * at] = ~len(starts)
        at += max(1, cells[at] - 2)
    values = [cell >> 1 if cell & 1 else starts[cell] for cell in cells]
    nodes: Numbered = []
    for at in (pointer >> 1 for pointer in starts):
        pairs = values[at + 1 : at + cells[at] - 2] if values[at] else []
        nodes.append(dict(zip(pairs[::2], pairs[1::2], strict=True)) if values[at] else None)
    return values[1 : values[0] + 1], nodes


def count_roots(graph: Graph) -> int:
    return ord(graph[0]) >> 1


def with_last_number(graph: Graph, number: int) -> Graph:
    last = count_roots(graph)
    return graph[:last] + chr(2 * number + 1) + graph[last + 1 :]


def last_number(graph: Graph) -> int:
    """Read the last root, which must be a number."""
    return ord(graph[ord(graph[0]) >> 1]) >> 1
