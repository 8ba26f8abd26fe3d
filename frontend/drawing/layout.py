"""Give each node of a figure a place. The unit is the caller's: a column, or a pixel.

As a rule, every leaf has the space under it to itself. So words read from left to right, and arrows
can reach any phrase from below.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gramlog.drawing.figure import Figure
from gramlog.drawing.skyline import Skyline


class Coordinates(NamedTuple):
    """A label of width w starts at x - w // 2."""

    x: list[int]
    rows: list[int]
    width: int
    boxes: list[tuple[int, int]]  # where each subtree starts and ends, if no branches cross


def lay_out(figure: Figure, widths: Sequence[int], gap: int) -> Coordinates:
    """Keep labels at least `gap` apart."""
    return (_in_columns if figure.has_crossings else _in_boxes)(figure, widths, gap)


def _in_boxes(figure: Figure, widths: Sequence[int], gap: int) -> Coordinates:
    """Set the boxes of the children side by side, and their parent over the middle."""
    sizes, anchors, starts = list(widths), [width // 2 for width in widths], [0] * len(widths)
    for node in reversed(figure.nodes):
        if not (children := figure.children[node]):
            continue
        end = -gap
        for child in children:
            starts[child] = end + gap
            end = starts[child] + sizes[child]
        tops = [starts[child] + anchors[child] for child in children]
        middle = (tops[0] + tops[-1]) // 2
        # A branch that is almost upright looks like a slip.
        anchor = next((top for top in tops[1:-1] if abs(top - middle) <= gap), middle)
        overhang = max(0, widths[node] // 2 - anchor)
        for child in children:
            starts[child] += overhang
        anchors[node] = anchor + overhang
        sizes[node] = max(end, anchor - widths[node] // 2 + widths[node]) + overhang
    for node in figure.nodes[1:]:
        starts[node] += starts[figure.parents[node]]
    x = [start + anchor for start, anchor in zip(starts, anchors, strict=True)]
    boxes = [(start, start + size) for start, size in zip(starts, sizes, strict=True)]
    return Coordinates(x, figure.depths, sizes[0], boxes)


def interlocked(figure: Figure, widths: Sequence[int], gap: int) -> Coordinates:
    """Let subtrees reach under their neighbours (Reingold and Tilford 1981).

    This is for trees whose leaves are no sentence. An outline has the left and right edge of
    each row, from the bottom up, and an origin from which these count.
    """
    outlines: dict[int, tuple[list[tuple[int, int]], int]] = {}
    x = [0] * len(widths)  # from the parent, at first
    for node in reversed(figure.nodes):
        rows: list[tuple[int, int]] = []
        origin = 0
        for child in figure.children[node]:
            own, own_origin = outlines.pop(child)
            shared = range(-min(len(rows), len(own)), 0)
            overlaps = (rows[at][1] + origin - own[at][0] - own_origin + gap for at in shared)
            x[child] = max(overlaps, default=0)
            own_origin += x[child]
            edges = [(rows[at][0] + origin, own[at][1] + own_origin) for at in shared]
            if len(own) > len(rows):
                rows, origin = own, own_origin
            rows[len(rows) - len(edges) :] = [(a - origin, b - origin) for a, b in edges]
        middle = max((x[child] for child in figure.children[node]), default=0) // 2
        for child in figure.children[node]:
            x[child] -= middle
        origin -= middle
        rows.append((-(widths[node] // 2) - origin, (widths[node] + 1) // 2 - origin))
        outlines[node] = rows, origin
    rows, origin = outlines[0]
    left, right = min(rows)[0], max(edge for _, edge in rows)
    x[0] = -left - origin
    for node in figure.nodes[1:]:
        x[node] += x[figure.parents[node]]
    return Coordinates(x, figure.depths, right - left, [])


def _in_columns(figure: Figure, widths: Sequence[int], gap: int) -> Coordinates:
    """Put the words in one row, for square branches that cross lines but never labels."""
    columns = _columns(figure)
    column_of = {node: index for index, column in enumerate(columns) for node in column}
    heights, bars = [0] * len(widths), Skyline()
    extents = figure.extents
    for node in sorted(figure.nodes, key=lambda n: (extents[n][1] - extents[n][0], -n)):
        if figure.children[node]:
            under = [column_of[each] for each in (node, *figure.children[node])]
            heights[node] = bars.stack(min(under), max(under), 1)

    def packed(order: Sequence[list[int]]) -> tuple[list[int], int]:
        """Push each column as near to the first as the labels and lines beside it allow."""
        reach, places = Skyline(-gap), [-gap]
        for column in order:
            top = column[-1]
            line = heights[column[0]], heights[figure.parents[top]] - 1 if top else heights[top]
            clear = (reach.highest(heights[n], heights[n]) + widths[n] // 2 for n in column)
            places.append(gap + max(places[-1], reach.highest(*line), *clear))
            reach.level(*line, places[-1])
            for node in column:
                reach.level(heights[node], heights[node], places[-1] + widths[node] // 2)
        return places[1:], reach.highest(0, heights[0])

    # Packing to the left and to the right both keep things apart, and so does their mean.
    (from_left, width), (from_right, other_width) = packed(columns), packed(columns[::-1])
    width = max(width, other_width)
    means = [(a + width - b) // 2 for a, b in zip(from_left, from_right[::-1], strict=True)]
    x = [means[column_of[node]] for node in figure.nodes]
    return Coordinates(x, [heights[0] - height for height in heights], width + 1, [])


def _columns(figure: Figure) -> list[list[int]]:
    """List the upright lines from left to right, each with its nodes from the bottom up."""
    places: dict[int, float] = {leaf: index for index, leaf in enumerate(figure.leaves)}
    columns = {leaf: [leaf] for leaf in figure.leaves}
    for node in reversed(figure.nodes):
        children = sorted(figure.children[node], key=places.__getitem__)
        if len(children) % 2:
            middle = children[len(children) // 2]
            places[node], columns[node] = places[middle], columns.pop(middle)
            columns[node].append(node)
        elif children:
            places[node] = (places[children[0]] + places[children[-1]]) / 2
            columns[node] = [node]
    return [columns[top] for top in sorted(columns, key=places.__getitem__)]
