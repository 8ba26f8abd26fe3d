"""Reachability, shortest paths and strongly connected components, with no recursion.

scipy has them, but importing it takes longer than most jobs that need them.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def reachable(roots: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """List the roots and all that they lead to, breadth first."""
    found = list(dict.fromkeys(roots))
    seen = set(found)
    for node in found:
        for successor in successors(node):
            if successor not in seen:
                seen.add(successor)
                found.append(successor)
    return found


def shortest_path(
    start: Node, end: Node, successors: Callable[[Node], Iterable[Node]]
) -> list[Node] | None:
    """List the nodes of a shortest path, with both its ends."""
    parent, queue = {start: start}, [start]
    for node in queue:
        if node == end:
            path = [end]
            while path[-1] != start:
                path.append(parent[path[-1]])
            return path[::-1]
        for successor in successors(node):
            if successor not in parent:
                parent[successor] = node
                queue.append(successor)
    return None


def is_cycle(component: Sequence[Node], successors: Callable[[Node], Iterable[Node]]) -> bool:
    """A component of one node is a cycle only if the node leads straight to itself."""
    return len(component) > 1 or component[0] in successors(component[0])


def cycles(
    roots: Iterable[Node], successors: Callable[[Node], Iterable[Node]]
) -> Iterator[list[Node]]:
    """Yield those of the `components` that are cycles."""
    return (each for each in components(roots, successors) if is_cycle(each, successors))


def components(
    roots: Iterable[Node], successors: Callable[[Node], Iterable[Node]]
) -> Iterator[list[Node]]:
    """Yield each component after all those that it leads to (Tarjan 1972)."""
    depth: dict[Node, int] = {}  # of a node on the stack, the lowest place that it leads back to
    finished: set[Node] = set()
    stack: list[Node] = []
    path: list[tuple[Node, int, Iterator[Node]]] = []

    def enter(node: Node) -> None:
        depth[node] = len(stack)
        path.append((node, len(stack), iter(successors(node))))
        stack.append(node)

    for root in roots:
        if root not in depth:
            enter(root)
        while path:
            node, place, rest = path[-1]
            for successor in rest:
                if successor not in depth:
                    enter(successor)
                    break
                if successor not in finished:
                    depth[node] = min(depth[node], depth[successor])
            else:
                path.pop()
                if depth[node] == place:
                    component = stack[place:]
                    del stack[place:]
                    finished.update(component)
                    yield component
                else:
                    parent = path[-1][0]
                    depth[parent] = min(depth[parent], depth[node])
