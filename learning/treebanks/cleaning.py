"""Remove from a tree what a parser is not asked to find: traces, function tags and indices.

(S (NP-SBJ-1 (-NONE- *)) (VP=2 (VB go)))        (S (VP (VB go)))
"""

import re
from functools import lru_cache

from gramlog.learning.treebanks.nodes import (
    ExportNode,
    SplitLabel,
    TreebankNode,
    TreebankTree,
    category_label,
    in_word_order,
    joined_label,
)

TRACE = "-NONE-"
GAPPED = "gapped"  # among the functions of a phrase that lost its subject

EMPTY_ELEMENT = re.compile(r"\*\w+\*(-[0-9]+)?|\*-[0-9]+")  # where a treebank has no tag for them

# Some treebanks write (NP-SBJ *pro*). Other words between stars may be stressed: *really*.
_SURE_TRACE = re.compile(r"\*(\w+\*)?-[0-9]+|\*(pro|PRO|T|arb|con|exp|0)\*")
_ANNOTATION = re.compile(r"(?<=.)(##.*##|:--?$)")  # SPMRL's morphology, and TüBa's "no function"
_LABEL = re.compile(
    r"(-[^-=]+-(?=$|=|-(?![LR]RB-))|(?:-[LR]RB-|.)(?:-[LR]RB-|[^-=])*|)(.*)", re.DOTALL
)


def cleaned(tree: TreebankTree) -> TreebankTree:
    """Change nodes in place; function tags move to `functions`. With no word, no node is left."""
    _mark_untagged_traces(tree)
    kept = []
    dropped: set[TreebankNode] = set()
    for node in tree.nodes:
        if node.word is None:
            node.label, functions = label_parts(node.label)
            node.functions += functions
            if dropped and not dropped.isdisjoint(node.children):
                if any("SBJ" in child.functions for child in node.children if child in dropped):
                    node.functions += (GAPPED,)
                node.children = [child for child in node.children if child not in dropped]
            if not node.children:
                dropped.add(node)
                continue
        elif (
            node.label == TRACE
            or not node.word
            or (node.word[0] == "*" and _SURE_TRACE.fullmatch(node.word))
        ):
            node.functions += label_parts(node.label)[1]
            dropped.add(node)
            continue
        else:
            if not node.label.isalnum():
                node.label, functions = label_parts(node.label)
                node.functions += functions
            if not node.word.isascii():
                node.word = one_token(node.word)
        kept.append(node)
    return in_word_order(kept) if tree.positioned and kept else TreebankTree(kept)


def _mark_untagged_traces(tree: TreebankTree) -> None:
    """The Penn historical corpora end each tree with an ID, and tag no trace as one."""
    root = tree.nodes[-1] if tree.nodes else None
    last = root.children[-1].label if root and root.children and not root.label else None
    if root and (last == "CODE" or (last == "ID" and len(root.children) > 1)):
        for node in tree.words():
            silent = node.word in ("0", "*") and not node.label.startswith("NUM")
            if silent or node.label in ("ID", "CODE") or EMPTY_ELEMENT.fullmatch(node.word or ""):
                node.label = TRACE


def with_functions(tree: TreebankTree) -> TreebankTree:
    """Write the edge labels of the export format into the labels, as Penn's function tags are."""
    for node in tree.nodes:
        row = node.row if isinstance(node, ExportNode) else ()
        if node.functions or row:
            category = node.label.category if isinstance(node.label, SplitLabel) else node.label
            node.label, node.functions = joined_label(category, "-".join(node.functions), row), ()
    return tree


def one_token(word: str) -> str:
    """A thin or hard space inside a word would part it in two in a sentence."""
    return "_".join(word.split()) or "_"


def plain_label(label: str) -> str:
    return _split(label)[0]


def label_parts(label: str) -> tuple[str, tuple[str, ...]]:
    if type(label) is SplitLabel:
        return category_label(label.category.partition("=")[0]), (label.edge,) if label.edge else ()
    return _split(label)


@lru_cache(maxsize=1 << 14)
def _split(label: str) -> tuple[str, tuple[str, ...]]:
    match = _LABEL.fullmatch(_ANNOTATION.sub("", label))
    assert match
    parts = re.split("[-=]", match[2])
    return match[1], tuple(part for part in parts if part and not part.isdigit())
