"""Read the run of a generalised left-corner parser off a tree.

The stack holds predicted symbols X and found symbols (X). A rule X -> Y1 .. Yn has the trigger k.

    shift w                 ..                   (w) ..
    scan w                  w ..                 ..
    reduce                  (Yk) .. (Y1) ..      Yk+1 .. Yn (X) ..
    reduce and complete     (Yk) .. (Y1) X ..    Yk+1 .. Yn ..

The first k children of a node are found and the others predicted, so a tree has just one run.
"""

from collections.abc import Iterator

from gramlog.grammars.tree import Tree
from gramlog.solvers.steps.runs import Move, characters
from gramlog.solvers.steps.triggers import Triggers


def stack_moves(tree: Tree, triggers: Triggers) -> Iterator[Move]:
    stack, read = [tree.label], 0
    # Each has whether it is predicted, and its trigger once the children before that are found.
    agenda: list[tuple[Tree | str, bool, int | None]] = [(tree, True, None)]
    while agenda:
        node, is_predicted, trigger = agenda.pop()
        if isinstance(node, str):
            read += characters(node)
            if is_predicted:
                stack.pop()
            else:
                stack.append(f"({node})")
            yield Move("scan" if is_predicted else "shift", node, stack, read)
        elif trigger is None:
            trigger = triggers.of(node._step.rule if node._step else None, len(node.children))
            agenda += [(child, True, None) for child in node.children[trigger:][::-1]]
            agenda.append((node, is_predicted, trigger))
            agenda += [(child, False, None) for child in node.children[:trigger][::-1]]
        else:
            names = [each if isinstance(each, str) else each.label for each in node.children]
            del stack[len(stack) - trigger - is_predicted :]
            stack += [] if is_predicted else [f"({node.label})"]
            stack += names[trigger:][::-1]
            action = "reduce and complete" if is_predicted else "reduce"
            yield Move(action, f"{node.label} -> {' '.join(names) or 'ε'}", stack, read)
