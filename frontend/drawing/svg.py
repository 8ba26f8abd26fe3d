"""Draw trees as SVG. A picture has its own paper, so it can be read on a dark page too."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from math import isqrt

from gramlog.drawing.figure import Figure
from gramlog.drawing.indices import Indexed
from gramlog.drawing.labels import FONT_SIZE, for_xml, pixels, visible
from gramlog.drawing.layout import Coordinates, interlocked, lay_out
from gramlog.drawing.markup import Mark, Piece, word_pieces
from gramlog.drawing.movement import Arrow, Brace, moves, route
from gramlog.drawing.svg_labels import ABOVE, BELOW, Box, element, set_label, strokes

INK = "#000"
MARGIN = 6

_FONTS = "'Libertinus Serif','Times New Roman',Times,'Liberation Serif','Latin Modern Roman',serif"
_X_HEIGHT = 0.44  # that of these fonts; a browser that falls back on a larger one shrinks it
_GAP, _BEND, _BETWEEN_PICTURES = 18, 6, 24
_SHORTEST_DROP, _STEEPNESS = 18, 10  # the drop of a branch grows as the root of its run
_SIZE = re.compile(r'<svg [^>]*?width="(\d+)" height="(\d+)"')


def document(width: int, height: int, parts: Iterable[str], title: str) -> str:
    """Frame parts that lie between (0, 0) and (width, height)."""
    width, height = width + 2 * MARGIN, height + 2 * MARGIN
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="{-MARGIN} {-MARGIN} {width} {height}" role="img" '
            f'aria-label="{for_xml(title)}" font-family="{_FONTS}" font-size="{FONT_SIZE}" '
            f'font-size-adjust="{_X_HEIGHT}" text-anchor="middle" fill="{INK}">',
            f'<rect class="paper" x="{-MARGIN}" y="{-MARGIN}" width="{width}" height="{height}" '
            'fill="#fff"/>',
            *parts,
            "</svg>",
        ]
    )


def size_of(picture: str) -> tuple[int, int]:
    width, height = next(_SIZE.finditer(picture)).groups()
    return int(width), int(height)


def label(text: str, x: int, y: int, is_word: bool = False) -> str:
    """Centre text on x, with its baseline at y."""
    pieces = word_pieces([Indexed(text, "")]) if is_word else [Piece(Mark.PLAIN, text)]
    return element(set_label(pieces), x, y, is_word)


def lines(kind: str, paths: Iterable[str], ink: str = INK, dashed: bool = False) -> list[str]:
    return _stroked(kind, [f'<path d="{path}"/>' for path in paths], ink, dashed)


def _stroked(kind: str, shapes: list[str], ink: str = INK, dashed: bool = False) -> list[str]:
    dashes = ' stroke-dasharray="4 4"' if dashed else ""
    style = f'fill="none" stroke="{ink}" stroke-width="0.9" stroke-linejoin="round"{dashes}'
    return [f'<g class="{kind}" {style}>', *shapes, "</g>"] if shapes else []


def arrowhead(x: int, y: int, down: bool = False) -> str:
    """Give one that points at (x, y)."""
    back = -8 if down else 8
    return f'<polygon class="tip" points="{x},{y} {x - 3},{y + back} {x + 3},{y + back}"/>'


def captioned(caption: str, picture: str) -> str:
    if not caption:
        return picture
    own, height = size_of(picture)
    width, top = max(own, pixels(visible(caption))), ABOVE + BELOW
    parts = [label(caption, width // 2, ABOVE), _moved(picture, (width - own) // 2, top)]
    return document(width, top + height, parts, caption)


def stacked(pictures: Sequence[str]) -> str:
    """Nest documents in one."""
    if len(pictures) == 1:
        return pictures[0]
    widths, heights = zip(*map(size_of, pictures), strict=True)
    tops, width = [0, *accumulate(each + _BETWEEN_PICTURES for each in heights)], max(widths)
    places = zip(pictures, widths, tops, strict=False)
    parts = (_moved(picture, (width - own) // 2, top) for picture, own, top in places)
    return document(width, tops[-1] - _BETWEEN_PICTURES, parts, "Trees")


def _moved(picture: str, x: int, y: int) -> str:
    return f'<g transform="translate({x} {y})">\n{picture}\n</g>'


def place_labels(figure: Figure) -> tuple[list[Box], Coordinates, list[int]]:
    """Give the labels, their places, and the top of each row, with one more for the end."""
    boxes = [set_label(pieces) for pieces in figure.pieces]
    is_derivation = figure.items and not figure.has_crossings and not moves(figure)
    layout = (interlocked if is_derivation else lay_out)(
        figure, [max(2, box.width) for box in boxes], _GAP
    )
    heights = [0] * (max(layout.rows) + 1)
    drops = [_SHORTEST_DROP] * len(heights)
    for node, row in enumerate(layout.rows):
        heights[row] = max(heights[row], boxes[node].height)
        if node and not figure.has_crossings:
            run = abs(layout.x[node] - layout.x[figure.parents[node]])
            run += boxes[node].width // 2 if node in figure.roofed else 0
            drops[row - 1] = max(drops[row - 1], isqrt(_STEEPNESS * run))
    return boxes, layout, [0, *accumulate(map(sum, zip(heights, drops, strict=True)))]


def write_svg(figure: Figure) -> str:
    """Its text elements are the figure's nodes, in order."""
    boxes, layout, tops = place_labels(figure)
    baselines = [tops[row] + box.above for row, box in zip(layout.rows, boxes, strict=True)]
    bottoms = [y + box.below for y, box in zip(baselines, boxes, strict=True)]
    widths = [box.width for box in boxes]
    arrows, braces = route(figure, layout, widths, bottoms, pitch=12, spread=4)
    placed = list(zip(boxes, layout.x, baselines, strict=True))
    parts = lines("branches", _branches(figure, boxes, layout, tops))
    parts += _stroked("brackets", [stroke for each in placed for stroke in strokes(*each)])
    parts += _movement(arrows, braces)
    parts += (element(*each, figure.is_word(node)) for node, each in enumerate(placed))
    words = " ".join(figure.labels[leaf] for leaf in figure.leaves if figure.is_word(leaf))
    height = max([*bottoms, *(arrow.lane for arrow in arrows)])
    return document(layout.width, height, parts, f"A tree of {figure.labels[0]}: {words}"[:200])


def _branches(
    figure: Figure, boxes: Sequence[Box], layout: Coordinates, tops: Sequence[int]
) -> Iterator[str]:
    for node, children in enumerate(figure.children):
        x, row = layout.x[node], layout.rows[node]
        y = tops[row] + boxes[node].height * bool(figure.labels[node])  # or the lines would part
        parts = []
        for child in children:
            to_x, to_y = layout.x[child], tops[layout.rows[child]]
            if child in figure.roofed:
                half, apex = max(boxes[child].width * 15 // 32, _BEND), tops[layout.rows[child] - 1]
                apex = max(y, apex + ABOVE + BELOW) if figure.has_crossings else y
                parts.append(f"M{x} {y}V{apex}L{to_x - half} {to_y}H{to_x + half}L{x} {apex}")
            elif to_x == x or not figure.has_crossings:
                parts.append(f"M{x} {y}L{to_x} {to_y}")
            else:  # only branches bend, so a square meeting of lines is always a crossing
                parts.append(_elbows((x, y), tops[row + 1] - _SHORTEST_DROP // 2, (to_x, to_y)))
        if parts:
            yield "".join(parts)


def _elbows(start: tuple[int, int], lane: int, end: tuple[int, int]) -> str:
    """Go down to the lane, along it, and up or down to the end, with rounded corners."""
    bend = min(_BEND, abs(end[0] - start[0]) // 2, lane - start[1])
    across = bend if end[0] > start[0] else -bend
    onward = bend if end[1] > lane else -bend
    return (
        f"M{start[0]} {start[1]}V{lane - bend}q0 {bend} {across} {bend}"
        f"H{end[0] - across}q{across} 0 {across} {onward}V{end[1]}"
    )


def _movement(arrows: list[Arrow], braces: list[Brace]) -> list[str]:
    solid = [_elbows((left, y - 7), y - 2, (right, y - 7)) for left, right, y in braces]
    dashed: list[str] = []
    for start, lane, (x, y), covert in arrows:
        (dashed if covert else solid).append(_elbows(start, lane, (x, y + 6)))
    heads = [arrowhead(*arrow.end) for arrow in arrows]
    return [*lines("moves", solid), *lines("moves", dashed, dashed=True), *heads]
