"""Read the run of a top-down minimalist parser (Stabler 2013) off a derivation.

Each step takes from the queue the node above the leftmost unread item, in spoken order. It reads
an item, or puts a node's children in the queue. A node's tenure is the number of steps that it
waits there (Kobele, Gerth and Hale 2013).
"""

from bisect import bisect
from collections.abc import Iterator

from gramlog.grammars.formalism import Formalism, QueueNode
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.tree import Tree
from gramlog.solvers.steps.runs import Move, characters


class QueueRun:
    def __init__(self, lexicon: Formalism, derivation: Derivation, tree: Tree) -> None:
        """Each node of the tree knows its place in the derivation."""
        self.tree = tree
        self._nodes: dict[Derivation | None, QueueNode] = {
            use: node for use in derivation.bottom_up() if (node := lexicon.queue_node(use.rule))
        }
        self._ends = self._spoken_order(derivation)
        self._first: dict[Derivation | None, int] = {use: n for n, use in enumerate(self._ends)}
        for each in reversed(list(tree.subtrees())):
            if below := _operands(each):
                self._first[each._step] = min(self._first[child._step] for child in below)

    def _spoken_order(self, root: Derivation) -> dict[Derivation | None, int]:
        """List the items, each with the characters up to its end, or to that of a copy after it."""
        ends: dict[Derivation | None, int] = {}
        lengths: dict[tuple[Derivation, int], int] = {}
        read = 0
        pending: list[tuple[Derivation, int, int | None]] = [(root, 0, None)]
        while pending:
            use, component, start = pending.pop()
            items = use.rule.components[component]
            if start is not None:
                lengths[use, component] = read - start
            elif (use, component) in lengths:
                read += lengths[use, component]
                if ends:
                    ends[next(reversed(ends))] = read
            else:
                pending.append((use, component, read))
                for item in reversed(items):
                    if isinstance(item, str):
                        read += characters(item)
                    else:
                        pending.append((use.children[item.child], item.component, None))
                if not use.children and self._nodes[use].component == component:
                    ends[use] = read
        return ends

    def visits(self) -> Iterator[tuple[Tree, int, list[str]]]:
        """Yield the node of each step, the step that put it in the queue, and the queue after."""
        queue, names = [(self.tree, 0)], [""]
        step = 0
        while queue:
            step += 1
            (node, entered), _ = queue.pop(), names.pop()
            for child in _operands(node):
                at = bisect(queue, -self._first[child._step], key=self._lateness)
                queue.insert(at, (child, step))
                names.insert(at, self._nodes[child._step].name)
            yield node, entered, names

    def _lateness(self, waiting: tuple[Tree, int]) -> int:
        return -self._first[waiting[0]._step]

    def moves(self) -> Iterator[Move]:
        read = 0
        for step, (node, entered, names) in enumerate(self.visits(), 1):
            read = self._ends.get(node._step, read)
            action = node.label if _operands(node) else "read"
            yield Move(action, self._nodes[node._step].name, names, read, step - entered)


def _operands(node: Tree) -> list[Tree]:
    return [child for child in node.children if isinstance(child, Tree)]
