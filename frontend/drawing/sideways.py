"""Draw a tree on its side, a word to a line, so that any tree fits any terminal.

S ┬ NP ─ tea
  └ VP [1]              a branch that would pass the edge goes on below

[1] VP ┬ V ─ steams
       └ Adv ─ gently
"""

from collections.abc import Sequence

from gramlog.base.errors import display_width
from gramlog.drawing.figure import Figure


def sideways(figure: Figure, labels: Sequence[str], width: int) -> str:
    """Where branches would cross, each word is given with its place: 3=up."""
    places = figure.places if figure.has_crossings else {}
    labels = [f"{places[n]}={text}" if n in places else text for n, text in enumerate(labels)]
    labels = [f"◁ {text}" if n in figure.roofed else text for n, text in enumerate(labels)]
    widths = [display_width(label) for label in labels]
    lines: list[str] = []
    parts = [0]
    for number, root in enumerate(parts):
        heading = f"[{number}] " if number else ""
        lines += [""] if number else []
        room_for_mark = len(f" [{len(labels)}]")
        # Each node has the start of its own line, and that of the lines below it.
        stack = [(root, heading, " " * len(heading))]
        while stack:
            node, line, margin = stack.pop()
            line, children = line + labels[node], figure.children[node]
            if not children:
                lines.append(line)
                continue
            needed = max(widths[c] + room_for_mark * bool(figure.children[c]) for c in children)
            if len(margin) + widths[node] + len(" ┬ ") + needed > width and node != root:
                lines.append(f"{line} [{len(parts)}]")
                parts.append(node)
                continue
            if node == root and widths[node] > width // 2:  # its children go under it
                lines.append(line)
                line, first, only = margin, " ├ ", " └ "
            else:
                margin, first, only = margin + " " * widths[node], " ┬ ", " ─ "
            if len(children) == 1:
                stack.append((children[0], line + only, margin + "   "))
                continue
            branch, below = margin + " ├ ", margin + " │ "
            stack.append((children[-1], margin + " └ ", margin + "   "))
            stack += [(child, branch, below) for child in children[-2:0:-1]]
            stack.append((children[0], line + first, below))
    return "\n".join(lines)
