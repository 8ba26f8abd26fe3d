"""A treebank's tree as a list of nodes, children first, so that each pass over it is one loop."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from gramlog.base.errors import GramlogError
from gramlog.grammars.tree import Tree, bracket_safe

ROOT_LABELS = frozenset({"", "ROOT", "TOP", "VROOT", "S1"})
NOTHING = "--"  # an empty column or edge label

_POSITIONED = re.compile(r"([0-9]{1,9})=(.*)", re.DOTALL)


class SplitLabel(str):
    """A label that remembers its category and its edge label, which its file gave separately.

    As text, R-SIMPX could be an R with the function SIMPX, and $( has to be spelt $-LRB-.
    """

    __slots__ = ("category", "edge", "row")

    category: str  # as the file has it
    edge: str
    row: Sequence[str]  # the fields of its line in an export file


def joined_label(category: str, edge: str = "", row: Sequence[str] = ()) -> SplitLabel:
    label = SplitLabel(bracket_safe(f"{category}-{edge}" if edge else category))
    label.category, label.edge, label.row = category, edge, row
    return label


@lru_cache(maxsize=1 << 14)
def category_label(category: str) -> str:
    """Make a label of a bare category, so that a hyphen in it is never taken for a function tag."""
    if category == NOTHING:
        return ""
    return joined_label(category) if re.search("[-()]", category) else category


class TreebankNode:
    """A phrase, or a word with its tag. A word that has no tag has the label ""."""

    __slots__ = ("children", "functions", "label", "position", "symbol", "word")

    position: int  # of the first word; set only in a tree that is `positioned`
    symbol: str  # its nonterminal, once the tree is annotated

    def __init__(
        self, label: str, children: Sequence["TreebankNode"] = (), word: str | None = None
    ):
        self.label, self.children, self.word = label, children, word
        self.functions: tuple[str, ...] = ()


class ExportNode(TreebankNode):
    __slots__ = ("row",)

    row: Sequence[str]


class TreebankTree(NamedTuple):
    """Words come in the order of the nodes, or if `positioned` by their own positions."""

    nodes: list[TreebankNode]
    positioned: bool = False

    def words(self) -> list[TreebankNode]:
        words = [node for node in self.nodes if node.word is not None]
        return sorted(words, key=lambda node: node.position) if self.positioned else words

    def as_tree(self) -> Tree:
        """The leaves of a positioned tree are as in discbracket: 0=tea."""
        built: dict[TreebankNode, Tree | str] = {}
        for node in self.nodes:
            if node.word is None:
                built[node] = Tree(node.label, [built[child] for child in node.children])
            else:
                leaf = f"{node.position}={node.word}" if self.positioned else node.word
                built[node] = Tree(node.label, [leaf]) if node.label else leaf
        root = built[self.nodes[-1]]
        return root if isinstance(root, Tree) else Tree("", [root])


NumberedTree = tuple[str | None, int, TreebankTree]
"""A tree after its file, if it has one, and its number there, from 1."""

TreeOrError = TreebankTree | GramlogError


def bottom_up(root: TreebankNode) -> list[TreebankNode]:
    nodes, stack = [], [root]
    while stack:
        nodes.append(stack.pop())
        stack += nodes[-1].children
    return nodes[::-1]


def treebank_tree(tree: Tree) -> TreebankTree:
    root = TreebankNode(tree.label)
    pending = [(tree, root)]
    while pending:
        tree, node = pending.pop()
        if tree.label and len(tree.children) == 1 and isinstance(tree.children[0], str):
            node.word = tree.children[0]
            continue
        node.children = [
            TreebankNode("", (), child) if isinstance(child, str) else TreebankNode(child.label)
            for child in tree.children
        ]
        pairs = zip(tree.children, node.children, strict=True)
        pending += [(child, made) for child, made in pairs if not isinstance(child, str)]
    return with_written_positions(bottom_up(root))


def with_written_positions(nodes: list[TreebankNode]) -> TreebankTree:
    """If every word is as in discbracket, take its position off. Raise ValueError for a clash."""
    matches = []
    for node in nodes:
        if node.word is not None:
            if not (match := _POSITIONED.fullmatch(node.word)):
                return TreebankTree(nodes)
            matches.append((node, match))
    if not matches or (len(matches) == 1 and matches[0][1][1] != "0"):
        return TreebankTree(nodes)
    taken = set()
    for node, match in matches:
        node.position, node.word = int(match[1]), match[2]
        if node.position in taken:
            raise ValueError(f"two words of this tree have the position {node.position}")
        taken.add(node.position)
    return in_word_order(nodes)


def in_word_order(nodes: list[TreebankNode]) -> TreebankTree:
    """Number positioned words from 0 without gaps, and sort children by their first words."""
    words = TreebankTree(nodes, True).words()
    for position, node in enumerate(words):
        node.position = position
    for node in nodes:
        if node.word is None:
            node.children = sorted(node.children, key=lambda child: child.position)
            node.position = node.children[0].position if node.children else len(words)
    return TreebankTree(bottom_up(nodes[-1]), True)
