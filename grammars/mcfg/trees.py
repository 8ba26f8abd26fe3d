"""The trees of an MCFG derivation, here of `a b a b` in the copy language.

spans          (S[0:4] (T[0:2,2:4] a (T[1:2,3:4] b b) a))
derivation     (S (T a (T b b) a))
discbracket    (S (T 0=a (T 1=b 3=b) 2=a))
"""

from collections.abc import Callable, Iterator, Sequence

from gramlog.grammars.formalism import Spans
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.tree import Tree


class Placed:
    """A node of a derivation at its positions. A forest may share the node between several."""

    __slots__ = ("children", "derivation", "lengths", "rule", "starts", "tree")

    tree: Tree

    def __init__(self, derivation: Derivation, children: list["Placed"]) -> None:
        self.derivation, self.rule, self.children = derivation, derivation.rule, children
        self.lengths: list[int] = [
            sum(1 if isinstance(i, str) else children[i.child].lengths[i.component] for i in items)
            for items in self.rule.components
        ]
        # A component has several starts if it is copied, and none if it is deleted.
        self.starts: list[list[int]] = [[] for _ in self.lengths]

    @property
    def spans(self) -> Spans:
        """A copied component has the span of its leftmost copy."""
        pairs = zip(self.starts, self.lengths, strict=True)
        return [(starts[0], starts[0] + length) if starts else None for starts, length in pairs]

    def items(self) -> Iterator[tuple["str | Placed", int, list[int]]]:
        """Yield each word, or each child with one of its components, and where it starts."""
        for component, starts in zip(self.rule.components, self.starts, strict=True):
            offset = 0
            for item in component:
                places = [start + offset for start in starts]
                if isinstance(item, str):
                    yield item, 0, places
                    offset += 1
                else:
                    yield self.children[item.child], item.component, places
                    offset += self.children[item.child].lengths[item.component]

    def parts(self) -> list[Tree | str]:
        """List words and children as the head first mentions them, then the deleted children."""
        waiting = dict(enumerate(self.children))
        parts: list[Tree | str] = []
        for component in self.rule.components:
            for item in component:
                if isinstance(item, str):
                    parts.append(item)
                elif item.child in waiting:
                    parts.append(waiting.pop(item.child).tree)
        return parts + [child.tree for child in waiting.values()]


def with_positions(derivation: Derivation, root_starts: Sequence[int] = (0,)) -> list[Placed]:
    """List the nodes, children first, with their positions in the sentence."""
    nodes: list[Placed] = []
    orphans: list[Placed] = []
    for each in derivation.bottom_up():
        first = len(orphans) - len(each.children)
        nodes.append(Placed(each, orphans[first:]))
        orphans[first:] = nodes[-1:]
    nodes[-1].starts = [[start] for start in root_starts]
    for node in reversed(nodes):
        for starts, length in zip(node.starts, node.lengths, strict=True):
            starts.sort()
            if not length:  # copies of nothing could double at every level
                del starts[1:]
        for part, component, places in node.items():
            if isinstance(part, Placed):
                part.starts[component] += places
    return nodes


def spans_of_steps(derivation: Derivation) -> dict[Derivation, Spans]:
    return {node.derivation: node.spans for node in with_positions(derivation)}


def with_spans(derivation: Derivation) -> Tree:
    nodes = with_positions(derivation)
    for node in nodes:
        node.tree = Tree(node.rule.head, node.parts(), spans=node.spans, _step=node.derivation)
    return nodes[-1].tree


def without_spans(derivation: Derivation) -> Tree:
    nodes = with_positions(derivation)
    for node in nodes:
        node.tree = Tree(node.rule.head, node.parts(), _step=node.derivation)
    return nodes[-1].tree


def discbracket(derivation: Derivation) -> Tree:
    """Each word of the sentence is one leaf, and nodes that cover no word are left out."""
    nodes = with_positions(derivation)
    first_word: dict[Placed, int] = {}
    for node in nodes:
        placed: dict[int, Tree | str] = {
            first_word[child]: child.tree for child in node.children if child in first_word
        }
        for part, _, places in node.items():
            if isinstance(part, str):
                placed.update((at, f"{at}={part}") for at in places)
        if placed:
            first_word[node] = min(placed)
        children = (placed[at] for at in sorted(placed))
        node.tree = Tree(node.rule.head, children, _step=node.derivation)
    return nodes[-1].tree


KINDS: dict[str, Callable[[Derivation], Tree]] = {
    "spans": with_spans,
    "derivation": without_spans,
    "discbracket": discbracket,
}
