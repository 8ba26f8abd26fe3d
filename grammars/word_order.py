"""Find the order of a tree's words from its spans, where its leaves do not spell its sentence.

(S[0:3] (V[0:1,2:3] ring up) her)       (S (V 0=ring 2=up) 1=her)
"""

from collections.abc import Iterator
from itertools import accumulate, islice

from gramlog.grammars.tree import Tree, unflattened

_MISFIT = (
    "the leaves of this tree are not the words that its spans cover, as when a rule copies or "
    "deletes; ask the parser for a kind of tree that has them, such as discbracket, xbar or derived"
)


def has_written_spans(tree: Tree) -> bool:
    """The node above the several roots of a dependency tree has none of its own."""
    return any(not isinstance(node, str) and node._spans for node in (tree, *tree.children[:1]))


def in_true_order(tree: Tree) -> Tree:
    """Copy it without spans, and number its leaves if they are out of order.

    Raise ValueError if the spans and the leaves do not fit.
    """
    own_places: list[Iterator[int]] = []
    places: list[int] = []
    leaves = tree.leaves()
    is_numbered = bool(leaves) and all(x[0].isdigit() and "=" in x for x in leaves if x)
    for item in () if is_numbered else tree._walk():
        if isinstance(item, Tree):
            own_places.append(_own_places(item))
        elif item is None:
            own_places.pop()
        else:
            places.append(next(own_places[-1]))
    if places != sorted(places):
        leaves = [f"{place}={leaf}" for place, leaf in zip(places, leaves, strict=True)]
    words = iter(leaves)
    flat = tuple(next(words) if isinstance(x, str) else x for x in tree._flat())
    copy: Tree = unflattened(flat, lambda children, label, _: Tree(label, children))
    return copy


def _own_places(node: Tree) -> Iterator[int]:
    """A leaf takes one place, or one for each of its words, or for each of its letters."""
    words = [child for child in node.children if isinstance(child, str)]
    free = list(islice(_uncovered(node), len(" ".join(words)) + 1))
    for sizes in ([1] * len(words), [len(x.split()) or 1 for x in words], [*map(len, words)]):
        if sum(sizes) == len(free) and all(sizes):
            return (free[at] for at in accumulate(sizes, initial=0))
    raise ValueError(_MISFIT)


def _uncovered(node: Tree) -> Iterator[int]:
    """Yield the places in its spans that are in no span of a child."""
    below = (span for child in node.children if isinstance(child, Tree) for span in child.spans)
    ends = {start: end for start, end in filter(None, below) if start < end}
    for place, end in filter(None, node.spans):
        while place < end:
            if place not in ends:
                yield place
            place = ends.get(place, place + 1)
