"""Find the head child of a phrase: by its edge label, or else by the head rules."""

from gramlog.grammars.treebank.heads import head_by_labels
from gramlog.learning.treebanks.nodes import TreebankNode

_MARKED = frozenset({"HD", "hd"})


def head_of(phrase: TreebankNode) -> int:
    children = phrase.children
    if len(children) == 1:
        return 0
    for index, child in enumerate(children):
        if child.functions and not _MARKED.isdisjoint(child.functions):
            return index
    return head_by_labels(phrase.label, tuple([child.label for child in children]))
