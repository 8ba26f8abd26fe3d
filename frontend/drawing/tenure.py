"""Draw a derivation tree as Kobele, Gerth and Hale (2013) do.

The step that puts a node in the queue is raised before it, and the step that takes it out is
lowered after it. The latter has a box if the node waits for more than two steps.
"""

from collections.abc import Mapping

from gramlog.base.arguments import require_whole
from gramlog.base.errors import GramlogError
from gramlog.drawing import svg
from gramlog.drawing.dot import write_dot
from gramlog.drawing.figure import Figure
from gramlog.drawing.formats import DEFAULT_WIDTH
from gramlog.drawing.labels import FONT_SIZE, pixels, visible
from gramlog.drawing.latex import write_latex
from gramlog.drawing.layout import lay_out
from gramlog.drawing.terminal import write_text
from gramlog.grammars.tree import Tree

TRIVIAL_TENURE = 2

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SMALL, _PADDING, _GAP = 10, 3, 14

_Marks = Mapping[int, tuple[str, str, bool]]  # by node: its two steps, and whether it has a box


def draw_tenure(
    tree: Tree, stays: Mapping[int, tuple[int, int]], format: str, width: int | None
) -> str:
    """`stays` has the two steps of each subtree, by its `id`."""
    if width is not None:
        require_whole("the width", width, least=1)
    figure = Figure(tree)
    steps = {node: stays[id(each)] for node, each in enumerate(figure.trees) if each is not None}
    marks = {n: (str(a), str(b), b - a > TRIVIAL_TENURE) for n, (a, b) in steps.items()}
    if format == "svg":
        return _as_svg(figure, marks)
    if format == "latex":
        return write_latex(figure, {node: _as_latex(*mark) for node, mark in marks.items()})
    if format not in ("text", "dot"):
        raise GramlogError(f"tenure is drawn as text, svg, latex or dot, not {format}")
    for node, (entered, left, is_boxed) in marks.items():
        after = f"[{left}]" if is_boxed else left.translate(_LOWERED)
        figure.labels[node] = entered.translate(_RAISED) + figure.labels[node] + after
    return write_dot(figure) if format == "dot" else write_text(figure, width or DEFAULT_WIDTH)


def _as_latex(entered: str, left: str, is_boxed: bool) -> tuple[str, str]:
    after = rf"\,\fboxsep=1pt\fbox{{{left}}}" if is_boxed else left
    return rf"\textsuperscript{{{entered}}}", rf"\textsubscript{{{after}}}"


def _as_svg(figure: Figure, marks: _Marks) -> str:
    def room(number: str) -> int:
        return pixels(number) * _SMALL // FONT_SIZE + 2 * _PADDING

    own = [pixels(visible(text)) for text in figure.labels]
    beside = {node: max(room(entered), room(left)) for node, (entered, left, _) in marks.items()}
    layout = lay_out(figure, [own[node] + 2 * beside.get(node, 0) for node in figure.nodes], _GAP)
    parts = svg.lines("branches", svg.branches(figure, layout))
    numbers = []
    for node, text in enumerate(figure.labels):
        x, y = layout.x[node], svg.ROW * layout.rows[node] + svg.ABOVE
        parts.append(svg.label(text, x, y, figure.is_word(node)))
        if node in marks:
            entered, left, is_boxed = marks[node]
            edge = x + own[node] // 2
            numbers.append(svg.label(entered, x - (own[node] + room(entered)) // 2, y - 6))
            numbers.append(svg.label(left, edge + room(left) // 2, y + 4))
            if is_boxed:
                box = f'x="{edge}" y="{y - 6}" width="{room(left)}" height="13"'
                parts.append(f'<rect {box} fill="{svg.TINT}" stroke="{svg.ARROW_INK}"/>')
    parts += [f'<g font-size="{_SMALL}" fill="{svg.ARROW_INK}">', *numbers, "</g>"]
    height = svg.ROW * max(layout.rows) + svg.ABOVE + svg.BELOW
    return svg.document(layout.width, height, parts, "A derivation, with the tenure of each node")
