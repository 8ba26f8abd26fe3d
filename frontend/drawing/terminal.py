"""Draw a tree with the line characters of a terminal.

     S
 ┌───┴───┐
NP      VP
 │       │
tea   steams
"""

from collections import defaultdict

from gramlog.base.errors import display_width
from gramlog.drawing.figure import Figure
from gramlog.drawing.labels import for_terminal
from gramlog.drawing.layout import lay_out
from gramlog.drawing.movement import Arrow, Brace, route
from gramlog.drawing.sideways import sideways

_GAP = 2

_Canvas = defaultdict[int, dict[int, str]]
"""The text at each row and column. The columns that a label runs on into hold nothing."""


def write_text(figure: Figure, width: int) -> str:
    """A tree that is wider than `width` is laid on its side."""
    labels = [for_terminal(label) for label in figure.labels]
    widths = [display_width(label) for label in labels]
    layout = lay_out(figure, [max(1, each) for each in widths], _GAP)
    if layout.width > width:
        return sideways(figure, labels, width)

    x, y = layout.x, [2 * row for row in layout.rows]
    canvas: _Canvas = defaultdict(dict)
    for node, children in enumerate(figure.children):
        if children:
            canvas[y[node] + 1].update(_fork(x[node], {x[child] for child in children}))
    for node in figure.nodes[1:]:  # over the forks, so that a crossing is not taken for a branch
        for row in range(y[figure.parents[node]] + 2, y[node]):
            canvas[row][x[node]] = "│"
    for node in figure.roofed:
        roof = "╱" + "‾" * (widths[node] - 2) + "╲" if widths[node] > 2 else "△"
        canvas[y[node] - 1].update(enumerate(roof, x[node] - len(roof) // 2))
    _add_arrows(canvas, *route(figure, layout, widths, y, pitch=1, spread=1))
    for node, label in enumerate(labels):
        start = x[node] - widths[node] // 2
        canvas[y[node]].update(dict.fromkeys(range(start, start + widths[node]), ""))
        canvas[y[node]][start] = label if widths[node] else label + "│"
    rows = (canvas[row] for row in range(max(canvas) + 1))
    return "\n".join(
        "".join(row.get(column, " ") for column in range(max(row, default=-1) + 1)) for row in rows
    )


def _fork(parent: int, children: set[int]) -> dict[int, str]:
    first, last = min(parent, *children), max(parent, *children)
    if first == last:
        return {first: "│"}
    line = dict.fromkeys(range(first, last), "─")
    for column in (parent, *children):
        shapes = "└┴┘" if column not in children else "├┼┤" if column == parent else "┌┬┐"
        line[column] = shapes[(column > first) + (column == last)]
    return line


def _add_arrows(canvas: _Canvas, arrows: list[Arrow], braces: list[Brace]) -> None:
    def across(left: int, right: int, row: int, stroke: str) -> None:
        canvas[row].update(dict.fromkeys(range(left, right), stroke) | {left: "╰", right: "╯"})

    for brace in braces:
        across(*brace, "─")
    for start, lane, end, covert in arrows:
        across(min(start[0], end[0]), max(start[0], end[0]), lane, "╌" if covert else "─")
    for start, lane, end, covert in arrows:
        for column, top in (start, end):
            for row in range(top + 1, lane):
                canvas[row][column] = "╎" if covert else "│"
        canvas[end[1] + 1][end[0]] = "▲"
