"""Draw a derivation tree as Kobele, Gerth and Hale (2013) do.

The step that puts a node in the queue is raised before it, and the step that takes it out is
lowered after it. The latter has a box if the node waits for more than two steps.
"""

from collections.abc import Mapping
from typing import Any

from gramlog.base.arguments import require_whole
from gramlog.base.errors import GramlogError
from gramlog.drawing.figure import Figure
from gramlog.drawing.formats import draw_figure
from gramlog.drawing.markup import Mark, Piece
from gramlog.grammars.tree import Tree

TRIVIAL_TENURE = 2

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def check_tenure_format(format: str) -> None:
    if format not in ("text", "svg", "latex", "dot", "pdf", "png"):
        raise GramlogError(f"tenure is drawn as pdf, png, text, svg, latex or dot, not {format}")


def draw_tenure(
    tree: Tree, stays: Mapping[int, tuple[int, int]], format: str, width: int | None
) -> Any:
    """`stays` has the two steps of each subtree, by its `id`."""
    if width is not None:
        require_whole("the width", width, least=1)
    check_tenure_format(format)
    figure = Figure(tree)
    for node, each in enumerate(figure.trees):
        if each is None:
            continue
        entered, left = stays[id(each)]
        is_boxed = left - entered > TRIVIAL_TENURE
        if format in ("text", "dot"):
            after = f"[{left}]" if is_boxed else str(left).translate(_LOWERED)
            label = str(entered).translate(_RAISED) + figure.labels[node] + after
            figure.pieces[node], figure.labels[node] = [Piece(Mark.PLAIN, label)], label
        else:
            figure.pieces[node].insert(0, Piece(Mark.SUPERSCRIPT, str(entered)))
            figure.pieces[node].append(Piece(Mark.BOXED if is_boxed else Mark.SUBSCRIPT, str(left)))
    return draw_figure(figure, format, width)
