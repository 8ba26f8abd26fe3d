"""Put triangles over phrases whose structure is not shown."""

import re
from collections.abc import Collection, Sequence

from gramlog.drawing.figure import Figure, Roofed
from gramlog.drawing.indices import TRACE
from gramlog.grammars.tree import Spans, Tree, unflattened

_CARET = re.compile(r"\^(?:[^\W_]|\*)")
_NUMBERED = re.compile(r"[0-9]+=")


def with_typed_triangles(tree: Tree) -> Tree:
    """Roof each phrase that has only words, if they are several or it is marked with a caret."""
    return unflattened(tree._flat(), _typed)  # type: ignore[no-any-return]


def _typed(children: Sequence[Tree | str], label: str, spans: Spans) -> Tree:
    words = [child for child in children if isinstance(child, str)]
    is_flat = words and len(words) == len(children) and not _NUMBERED.match(words[0])
    if not is_flat or spans or label.startswith("::"):
        return Tree(label, children, spans=spans)
    if label.strip("^") and label != label.strip("^"):
        label = label.strip("^")
    elif _CARET.match(words[0]) or (words[0] == "^" and words[1:]):
        words[0] = words[0][1:]
    elif len(words) == 1 and " " not in words[0]:
        return Tree(label, words)
    return Tree(label, [Roofed(" ".join(words).lstrip())])


def collapsed(tree: Tree, categories: Collection[str]) -> Tree:
    """Roof the highest phrases of these categories, but none whose words stand apart."""
    figure = Figure(tree)
    built: dict[int, Tree | str] = {}
    counts = [0] * len(figure.nodes)  # of leaves
    is_hidden = [False] * len(figure.nodes)
    for node in reversed(figure.nodes):
        counts[node] = sum(counts[child] for child in figure.children[node]) or 1
    roofs: dict[int, str] = {}
    for node in figure.nodes:
        first, last = figure.extents[node]
        if node and (is_hidden[figure.parents[node]] or figure.parents[node] in roofs):
            is_hidden[node] = True
        elif figure.children[node] and last - first < counts[node]:
            is_chosen = any(_is_a(figure.labels[node], each) for each in categories)
            if is_chosen and (words := _heard(figure, figure.leaves[first : last + 1])):
                roofs[node] = words
    for node in reversed(figure.nodes):
        label, place = figure.labels[node], f"{figure.extents[node][0]}=" * figure.has_crossings
        if node in roofs:
            built[node] = Tree(label, [Roofed(place + roofs[node])])
        elif figure.is_word(node):
            built[node] = (Roofed if node in figure.roofed else str)(place + label)
        elif node in figure.items:
            built[node] = figure.trees[node] or label
        else:
            built[node] = Tree(label, [built[child] for child in figure.children[node]])
    return built[0]  # type: ignore[return-value]


def _is_a(label: str, category: str) -> bool:
    """NP also stands for NP-SBJ-1, NP_i and NP[NUM=sg]."""
    return label.startswith(category) and label[len(category) :][:1] in "-=_["


def _heard(figure: Figure, leaves: Sequence[int]) -> str:
    """Traces stay, for their arrows, but need no triangle by themselves."""
    if len(leaves) == 1 and TRACE.fullmatch(figure.indexed(leaves[0]).name):
        return ""
    words = []
    for leaf in leaves:
        if leaf in figure.items:
            words += figure.items[leaf][0].split()
        elif figure.is_word(leaf) or TRACE.fullmatch(figure.indexed(leaf).name):
            words.append(figure.labels[leaf])
    return " ".join(words)
