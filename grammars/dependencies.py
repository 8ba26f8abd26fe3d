"""Dependency trees: a node for each word, with its tag and its place, over its dependents.

(S (NP (N we)) (VP (V eat) (N rice)))        (V[1:2] (N[0:1] we) eat (N[2:3] rice))
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from gramlog.grammars.tree import Tree

DEPENDENCIES = "dependencies"  # the kind of tree
NO_TAG = "_"


class Dependent(NamedTuple):
    word: str
    tag: str
    head: int  # the place of its governor, from 1, or 0 for a root
    relation: str = ""


def conllu_row(place: int, form: str, **cells: object) -> str:
    """The cells have the names of CoNLL-U's columns. One that is not given is _."""
    columns = "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc"
    return "\t".join(map(str, [place, form, *(cells.get(name, "_") for name in columns)]))


def dependency_tree(
    phrases: Tree, head_child: Callable[[Tree], int], *, numbered: bool = False
) -> Tree:
    """Let the head word of each child depend on that of the head child.

    `numbered` leaves give their places, as in 3=rice. If a head child has no word, its sisters'
    heads are roots. Several roots hang from a node with no label.
    """
    tokens: dict[int, Dependent] = {}
    heads: list[int] = []  # of the finished children of open nodes; 0 for one with no head word
    open_nodes: list[Tree] = []
    for node in phrases._walk():
        if isinstance(node, Tree):
            open_nodes.append(node)
        elif node is not None:
            before, _, word = node.partition("=") if numbered else (len(tokens), "", node)
            parent = open_nodes[-1]
            tag = parent.label if len(parent.children) == 1 else NO_TAG
            heads.append(int(before) + 1)
            tokens[heads[-1]] = Dependent(word, tag, 0)
        else:
            phrase = open_nodes.pop()
            first = len(heads) - len(phrase.children)
            head = heads[first + head_child(phrase)] if phrase.children else 0
            for place in set(heads[first:]) - {head, 0}:
                tokens[place] = tokens[place]._replace(head=head)
            heads[first:] = [head]
    return _tree_of([tokens[place] for place in sorted(tokens)])


def _tree_of(tokens: Sequence[Dependent]) -> Tree:
    nodes = [Tree(""), *(Tree(each.tag, spans=[(at, at + 1)]) for at, each in enumerate(tokens))]
    children: list[list[Tree | str]] = [[] for _ in nodes]
    for place, token in enumerate(tokens, 1):
        children[place].append(token.word)
        children[token.head].append(nodes[place])
    for node, below in zip(nodes, children, strict=True):
        node.children = tuple(below)
    only = children[0][0] if len(children[0]) == 1 else None
    return only if isinstance(only, Tree) else nodes[0]


def tokens_of(tree: Tree) -> list[Dependent]:
    """List the words of a dependency tree in the order of the sentence."""
    found: dict[int, Dependent] = {}
    agenda = [(tree, 0)]
    for node, head in agenda:
        place = span[1] if node.spans and (span := node.spans[0]) else 0
        for child in node.children:
            if isinstance(child, str):
                found[place] = Dependent(child, node.label, head)
            else:
                agenda.append((child, place))
    return [found[place] for place in sorted(found)]
