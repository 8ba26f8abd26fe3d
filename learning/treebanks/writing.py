"""Write a tree in each of the forms that other tools read."""

from gramlog.base.errors import GramlogError
from gramlog.learning.treebanks.export import write_export
from gramlog.learning.treebanks.nodes import TreebankTree

FORMS = ("brackets", "discbracket", "export", "words")


def written(tree: TreebankTree, form: str, number: int) -> str:
    """`number` is the tree's place in its treebank, from 1."""
    words = tree.words()
    if form == "words":
        return " ".join(word.word or "" for word in words)
    if form == "export":
        return write_export(tree, number)
    if form == "brackets" and words != TreebankTree(tree.nodes).words():
        raise GramlogError(f"tree {number} is discontinuous: write it as discbracket or export")
    for position, word in enumerate(words):
        word.position = position
    return str(TreebankTree(tree.nodes, form == "discbracket").as_tree())
