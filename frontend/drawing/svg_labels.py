"""Set a marked-up label as one SVG text element, with strokes for its brackets and boxes."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from gramlog.drawing.labels import FONT_SIZE, for_xml, is_right_to_left, pixels, visible
from gramlog.drawing.markup import Mark, Piece

ABOVE, BELOW = 15, 7  # the room that a line of text takes around its baseline

_IN_MATRIX, _SCRIPT = 13, 11  # sizes of type
_SHIFTS = {Mark.SUBSCRIPT: 4, Mark.SUPERSCRIPT: -6}
_BRACKET, _COLUMN_GAP = 5, 7


class _Run(NamedTuple):
    """Text that the viewer sets in one go, since only it knows the font's true widths."""

    x: int
    y: int
    anchor: str
    size: int
    pieces: Sequence[Piece]


class Box(NamedTuple):
    """Places count from its left edge and its baseline."""

    width: int
    above: int
    below: int
    runs: Sequence[_Run] = ()
    strokes: Sequence[tuple[int, int, str]] = ()  # x, y, and an element with a gap for each

    @property
    def height(self) -> int:
        return self.above + self.below


def set_label(pieces: Sequence[Piece]) -> Box:
    lines: list[list[Box | Piece]] = [[]]  # those of the label, then the rows of open matrices
    starts: list[int] = []
    for piece in pieces:
        if piece.mark is Mark.OPEN:
            starts.append(len(lines))
        elif piece.mark in (Mark.NEW_LINE, Mark.ROW):
            lines.append([piece] if starts else [])
        elif piece.mark is Mark.CLOSE:
            rows, lines[starts[-1] :] = lines[starts[-1] :], []
            lines[starts.pop() - 1].append(_matrix(rows))
        elif piece.text:
            lines[-1].append(piece)
    boxes = [_line(line, FONT_SIZE, "middle") for line in lines]
    if len(boxes) == 1:
        return boxes[0]
    width = max(box.width for box in boxes)
    places = zip(boxes, _baselines(boxes), strict=True)
    return _joined(((width - box.width) // 2, y, box) for box, y in places)


def _baselines(boxes: Sequence[Box]) -> list[int]:
    return [0, *accumulate(a.below + b.above for a, b in pairwise(boxes))]


def _joined(parts: Iterable[tuple[int, int, Box]]) -> Box:
    placed = list(parts)
    return Box(
        max(x + box.width for x, _, box in placed),
        max(box.above - y for _, y, box in placed),
        max(box.below + y for _, y, box in placed),
        [run._replace(x=run.x + x, y=run.y + y) for x, y, box in placed for run in box.runs],
        [(a + x, b + y, stroke) for x, y, box in placed for a, b, stroke in box.strokes],
    )


def _text(pieces: Sequence[Piece], size: int, anchor: str) -> Box:
    width = sum(pixels(visible(text), _SCRIPT if m in _SHIFTS else size) for m, text in pieces)
    x = {"start": 0, "middle": width // 2, "end": width}[anchor]
    above, below = (ABOVE, BELOW) if size == FONT_SIZE else (size - 1, 4)
    return Box(width, above, below, [_Run(x, 0, anchor, size, pieces)])


def _line(items: Sequence[Box | Piece], size: int, anchor: str) -> Box:
    """Text leans against a box that follows it."""
    boxes: list[Box] = []
    text: list[Piece] = []
    for item in items:
        if isinstance(item, Piece) and item.mark is not Mark.BOXED:
            text.append(item)
            continue
        boxes += [_text(text, size, "end")] if text else []
        boxes.append(item if isinstance(item, Box) else _boxed(item.text, size == FONT_SIZE))
        text = []
    if not boxes:
        return _text(text, size, anchor)
    boxes += [_text(text, size, "start")] if text else []
    lefts = [0, *accumulate(box.width for box in boxes)]
    return _joined((x, 0, box) for x, box in zip(lefts, boxes, strict=False))


def _boxed(text: str, is_lowered: bool) -> Box:
    inside, y = pixels(text, _SCRIPT) + 6, 3 * is_lowered
    run = _Run(2 + inside // 2, y, "middle", _SCRIPT, [Piece(Mark.PLAIN, text)])
    return Box(
        inside + 4,
        12,
        4 + y,
        [run],
        [(2, y - 10, f'<rect x="%d" y="%d" width="{inside}" height="13"/>')],
    )


def _matrix(rows: Sequence[Sequence[Box | Piece]]) -> Box:
    """The first item of a row is its feature. The matrix is centred on the line."""
    anchor = "middle" if len(rows) == len(rows[0]) == 1 else "start"  # as widths are only guessed
    cells = [[_line(part, _IN_MATRIX, anchor) for part in (row[:1], row[1:])] for row in rows]
    column = max((name.width for name, value in cells if value.width), default=0) + _COLUMN_GAP
    boxes = [_joined([(0, 0, name), (column * bool(v.width), 0, v)]) for name, v in cells]
    inner = _joined((0, y, box) for y, box in zip(_baselines(boxes), boxes, strict=True))
    height, width = inner.height + 2, inner.width + 2 * _BRACKET + 2
    top = -4 - height // 2
    sides = (4, 3), (width - 4, -3)
    brackets = [(x, top, f'<path d="M%d %dh{-tip}v{height}h{tip}"/>') for x, tip in sides]
    frame = Box(width, 2 - top, top + height + 2, (), brackets)
    return _joined([(0, 0, frame), (_BRACKET + 1, top + 1 + inner.above, inner)])


def element(box: Box, x: int, y: int, is_word: bool = False) -> str:
    """Centre a label on x, with its baseline at y."""
    left, (first, *others) = x - box.width // 2, box.runs
    style = ' class="word"' * is_word
    if any(is_right_to_left(text) for _, text in first.pieces):
        style += ' style="unicode-bidi:plaintext"'
    if not others and first.anchor == "middle" and first.size == FONT_SIZE:
        if [mark for mark, _ in first.pieces] == [Mark.ITALIC]:
            style, content = f'{style} font-style="italic"', for_xml(first.pieces[0].text)
        else:
            content = _spans(first.pieces)
        return f'<text x="{x}" y="{y}"{style}>{content}</text>'
    runs = (
        f'<tspan x="{left + run.x}" y="{y + run.y}" text-anchor="{run.anchor}" '
        f'font-size="{run.size}">{_spans(run.pieces)}</tspan>'
        for run in box.runs
        if run.pieces
    )
    return f'<text x="{x}" y="{y}"{style}>{"".join(runs)}</text>'


def strokes(box: Box, x: int, y: int) -> list[str]:
    return [stroke % (x - box.width // 2 + a, y + b) for a, b, stroke in box.strokes]


def _spans(pieces: Sequence[Piece]) -> str:
    """Shift with dy, as not every viewer knows baseline-shift."""
    parts, level = [], 0
    for mark, text in pieces:
        shift = _SHIFTS.get(mark, 0)
        style = f' dy="{shift - level}"' * (shift != level)
        style += f' font-size="{_SCRIPT}"' * bool(shift)
        if mark is Mark.ITALIC or (mark is Mark.SUBSCRIPT and text.islower()):
            style += ' font-style="italic"'
        parts.append(f"<tspan{style}>{for_xml(text)}</tspan>" if style else for_xml(text))
        level = shift
    return "".join(parts)
