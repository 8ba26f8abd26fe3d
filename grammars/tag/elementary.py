"""Elementary trees, each held as the flat list of what its bracket text shows.

    (VP (Adv often) VP*)      Node(VP) Node(Adv) 'often' None Node(VP, foot) None None

A node opens a bracket and None closes the last one, so every walk over a tree is one loop.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from gramlog.base.released_names import released_names
from gramlog.grammars.notation.empty import ANY_SIGN
from gramlog.grammars.notation.spelling import write_word
from gramlog.grammars.notation.weights import Weight, with_weights
from gramlog.grammars.pmcfg import ONE

_SPECIAL = re.compile(
    r"""[\s"\\\[\](){}@*!↓:=,]|^[#%'‘“\ufeff]|^[εϵ]$|^(?![0-9]+$)[-.0-9](?=[-+./0-9eE]*[0-9]$)"""
)
_NEEDS_QUOTES = re.compile(r"""[\s\x00-\x1f"\\\[\](){}@*!↓]|^[#%'‘“\ufeff]""")


class NodeKind(Enum):
    INNER = ""
    SUBSTITUTION = "↓"
    FOOT = "*"


class Constraint(NamedTuple):
    """Whether a tree must adjoin at a node, and the names of those that may; None is any."""

    obligatory: bool = False
    names: tuple[str, ...] | None = None

    def __str__(self) -> str:
        if self.names is None:
            return "@OA" if self.obligatory else "@A"
        if not self.names:
            return "@NA"
        return f"@{'OA' if self.obligatory else 'SA'}{{{','.join(map(write_name, self.names))}}}"


FREE = Constraint()
NULL = Constraint(names=())


class Node(NamedTuple):
    label: str
    kind: NodeKind = NodeKind.INNER
    constraint: Constraint = FREE

    def __str__(self) -> str:
        usual = FREE if self.kind is NodeKind.INNER else NULL
        constraint = "" if self.constraint == usual else str(self.constraint)
        return write_name(self.label) + self.kind.value + constraint


Item = Node | str | None


class Elementary(NamedTuple):
    name: str
    items: tuple[Item, ...]
    weight: Weight = ONE
    line: int = 0
    decimal: bool = False

    @property
    def nodes(self) -> list[Node]:
        return [item for item in self.items if isinstance(item, Node)]

    @property
    def root(self) -> str:
        return next(item.label for item in self.items if isinstance(item, Node))

    @property
    def is_auxiliary(self) -> bool:
        return any(node.kind is NodeKind.FOOT for node in self.nodes)


class Unadjoined(NamedTuple):
    """The weight of a node with this label at which a tree could adjoin, but none does."""

    label: str
    weight: Weight = ONE
    line: int = 0
    decimal: bool = False


@dataclass(frozen=True)
class TreeSet:
    """A grammar as written. No two trees have the same name."""

    trees: tuple[Elementary, ...]
    unadjoined: Mapping[str, Unadjoined]
    start: str
    weighted: bool


def addresses(items: Iterable[Item]) -> Iterator[str]:
    """Give each node's Gorn address: 0 is the root, and 2.1 the first child of its second."""
    path = [0]
    for item in items:
        if item is None:
            path.pop()
            continue
        path[-1] += 1
        if isinstance(item, Node):
            yield ".".join(map(str, path[1:])) or "0"
            path.append(0)


def write_name(name: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", name)


def write_tree(items: Iterable[Item]) -> str:
    parts: list[str] = []
    closings: list[str] = []
    for item in items:
        if item is None:
            parts.append(closings.pop())
        elif isinstance(item, str):
            is_plain = item not in ANY_SIGN and not _NEEDS_QUOTES.search(item)
            parts.append(f" {item if is_plain else write_word(item)}")
        else:
            bracketed = item.kind is NodeKind.INNER or not closings
            parts.append(f" ({item}" if bracketed else f" {item}")
            closings.append(")" if bracketed else "")
    return "".join(parts)[1:]


def write_tag(grammar: TreeSet, digits: int) -> str:
    rules = [f"%unadjoined {write_name(entry.label)}" for entry in grammar.unadjoined.values()]
    for tree in grammar.trees:
        kind = "auxiliary" if tree.is_auxiliary else "initial"
        rules.append(f"{kind} {write_name(tree.name)}: {write_tree(tree.items)}")
    entries: list[Elementary | Unadjoined] = [*grammar.unadjoined.values(), *grammar.trees]
    lines = [f"%start {write_name(grammar.start)}"]
    lines += with_weights(rules, entries, grammar.weighted, digits)
    return "\n".join(lines) + "\n"


__getattr__ = released_names(__name__, Kind=f"{__name__}.NodeKind")
