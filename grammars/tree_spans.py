"""Give each node of a parse's tree the places of its words."""

from gramlog.base.errors import GramlogError
from gramlog.grammars.mcfg.trees import spans_of_steps
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.tree import Tree

_STEP_BY_STEP = ("derivation", "discbracket")  # their leaves need not be in the sentence's order


def add_spans(tree: Tree, kind: str, derivation: Derivation, words: tuple[str, ...]) -> None:
    """A tree that shows the sentence counts its leaves; any other asks the rules that made it."""
    if tree.spans:
        return
    nodes = list(tree.subtrees())
    if kind in _STEP_BY_STEP:
        spans, steps = spans_of_steps(derivation), {node._step for node in nodes}
        if len(steps) == len(nodes) and steps <= spans.keys():
            for node in nodes:
                assert node._step
                node.spans = tuple(spans[node._step])
            return
    if kind == "target" or tuple(tree.leaves()) != words:
        raise GramlogError(f"this {kind} tree has no spans, as its leaves are not the sentence")
    place = 0
    unfinished: list[tuple[Tree, int]] = []
    for item in tree._walk():
        if isinstance(item, str):
            place += 1
        elif item is None:
            node, start = unfinished.pop()
            node.spans = ((start, place),)
        else:
            unfinished.append((item, place))
