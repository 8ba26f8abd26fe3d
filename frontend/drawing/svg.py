"""Draw trees as SVG. A picture has its own paper, so it can be read on a dark page too."""

import re
from collections.abc import Iterable, Iterator, Sequence

from gramlog.drawing.figure import Figure
from gramlog.drawing.labels import FONT_SIZE, for_xml, is_right_to_left, pixels, visible
from gramlog.drawing.layout import Coordinates, lay_out
from gramlog.drawing.movement import Arrow, Brace, route

INK, WORD_INK, LINE_INK, ARROW_INK = "#1f2933", "#0b6e75", "#7b8794", "#b4451f"
TINT = "#fdeee2"
MARGIN = 16
ABOVE, BELOW = 15, 7  # the room that a label takes around its baseline

_FONTS = "'Helvetica Neue',Helvetica,Arial,'Liberation Sans',sans-serif"
ROW, _GAP, _BEND = 46, 16, 6
_SIZE = re.compile(r'<svg [^>]*?width="(\d+)" height="(\d+)"')


def document(width: int, height: int, parts: Iterable[str], title: str) -> str:
    """Frame parts that lie between (0, 0) and (width, height)."""
    width, height = width + 2 * MARGIN, height + 2 * MARGIN
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="{-MARGIN} {-MARGIN} {width} {height}" role="img" '
            f'aria-label="{for_xml(title)}" font-family="{_FONTS}" font-size="{FONT_SIZE}" '
            f'text-anchor="middle" fill="{INK}">',
            f'<rect class="paper" x="{-MARGIN}" y="{-MARGIN}" width="{width}" height="{height}" '
            'rx="8" fill="#fff"/>',
            *parts,
            "</svg>",
        ]
    )


def label(text: str, x: float, y: float, is_word: bool = False) -> str:
    """Centre text on x, with its baseline at y."""
    style = f' class="word" fill="{WORD_INK}"' if is_word else ""
    style += ' style="unicode-bidi:plaintext"' if is_right_to_left(text) else ""
    return f'<text x="{x}" y="{y}"{style}>{for_xml(text)}</text>'


def lines(kind: str, paths: Iterable[str], ink: str = LINE_INK, dashed: bool = False) -> list[str]:
    dashes = ' stroke-dasharray="4 4"' if dashed else ""
    style = f'fill="none" stroke="{ink}" stroke-width="1.2" stroke-linecap="round"{dashes}'
    drawn = [f'<path d="{path}"/>' for path in paths]
    return [f'<g class="{kind}" {style}>', *drawn, "</g>"] if drawn else []


def arrowhead(x: int, y: int) -> str:
    """Give the path of one that points up at (x, y)."""
    return f"M{x - 4} {y + 7}l4 -6l4 6"


def stacked(captioned: Sequence[tuple[str, str]]) -> str:
    """Nest documents in one, each under its caption, if it has one."""
    if len(captioned) == 1 and not captioned[0][0]:
        return captioned[0][1]
    sizes = [[int(size) for size in _SIZE.findall(each)[0]] for _, each in captioned]
    width = max(*(size[0] for size in sizes), *(pixels(caption) for caption, _ in captioned))
    parts, top = [], 0
    for (caption, each), (own_width, height) in zip(captioned, sizes, strict=True):
        if caption:
            parts.append(label(caption, width // 2, top + ABOVE))
            top += ABOVE + BELOW
        parts += [f'<g transform="translate({(width - own_width) // 2} {top})">', each, "</g>"]
        top += height + MARGIN
    return document(width, top - MARGIN, parts, "Parses")


def write_svg(figure: Figure) -> str:
    """Its text elements are the figure's nodes, in order."""
    layout = lay_out(figure, [max(2, pixels(visible(text))) for text in figure.labels], _GAP)
    baselines = [ROW * row + ABOVE for row in layout.rows]
    bottoms = [y + BELOW for y in baselines]
    arrows, braces = route(figure, layout, bottoms, pitch=10, spread=5)
    parts = lines("branches", branches(figure, layout))
    parts += _movement(arrows, braces)
    for node, text in enumerate(figure.labels):
        parts.append(label(text, layout.x[node], baselines[node], figure.is_word(node)))
    words = " ".join(figure.labels[leaf] for leaf in figure.leaves if figure.is_word(leaf))
    height = max([*bottoms, *(arrow.lane for arrow in arrows)])
    return document(layout.width, height, parts, f"A tree of {figure.labels[0]}: {words}"[:200])


def branches(figure: Figure, layout: Coordinates) -> Iterator[str]:
    for node, children in enumerate(figure.children):
        x, y = layout.x[node], ROW * layout.rows[node] + ABOVE + BELOW
        strokes = []
        for child in children:
            to_x, to_y = layout.x[child], ROW * layout.rows[child]
            if to_x == x or not figure.has_crossings:
                strokes.append(f"M{x} {y}L{to_x} {to_y}")
            else:  # only branches bend, so a square meeting of lines is always a crossing
                lane = y + (ROW - ABOVE - BELOW) // 2
                strokes.append(_elbows((x, y), lane, (to_x, to_y)))
        if strokes:
            yield "".join(strokes)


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
        (dashed if covert else solid).append(_elbows(start, lane, (x, y + 1)))
        solid.append(arrowhead(x, y))
    return lines("moves", solid, ARROW_INK) + lines("moves", dashed, ARROW_INK, dashed=True)
