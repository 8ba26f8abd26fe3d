"""Move punctuation from the root into the phrases that it would split, and mark it to go back.

NEGRA and Tiger hang all punctuation on the root, so each comma makes a gap in every phrase around
it, and the cost of parsing grows steeply with the number of gaps.
"""

from itertools import groupby

from gramlog.grammars.tree import bracket_safe
from gramlog.grammars.treebank.punctuation import PUNCTUATION_TAGS, is_mark
from gramlog.learning.treebanks.nodes import TreebankNode, TreebankTree, in_word_order

LOWERED = "lowered"  # among the functions of a word that was moved


def lower_punctuation(tree: TreebankTree) -> None:
    """Each mark goes to the lowest phrase that has the words on both sides of it."""
    root = tree.nodes[-1]
    marks = {node for node in root.children if _is_punctuation(node)}
    parents = {child: node for node in tree.nodes for child in node.children}
    runs = [list(run) for _, run in groupby(tree.words(), key=marks.__contains__)]
    for before, run, after in zip(runs, runs[1:], runs[2:], strict=False):
        if run[0] in marks and (phrase := _lowest_above(before[-1], after[0], parents)) is not root:
            phrase.children = [*phrase.children, *run]
            for mark in run:
                mark.functions += (LOWERED,)
                mark.label = mark.label or bracket_safe(mark.word or "")  # to carry OF_ROOT
    root.children = [node for node in root.children if LOWERED not in node.functions]
    tree.nodes[:] = in_word_order(tree.nodes).nodes


def _is_punctuation(node: TreebankNode) -> bool:
    """On the root, a mark is punctuation whatever its tag."""
    if not node.word:
        return False
    return (
        not (node.label or "x")[0].isalnum() or node.label in PUNCTUATION_TAGS or is_mark(node.word)
    )


def _lowest_above(
    left: TreebankNode, right: TreebankNode, parents: dict[TreebankNode, TreebankNode]
) -> TreebankNode:
    above = set()
    while left in parents:
        above.add(left := parents[left])
    while right not in above:
        right = parents[right]
    return right
