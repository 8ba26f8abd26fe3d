"""Draw a packed forest in layers (Sugiyama, Tagawa and Toda 1981), each node over its words.

An edge that skips layers runs down a lane, which has a place in each of them, so it never meets a
label. The edges to one node share its lane. An edge that closes a cycle has its own.
"""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from gramlog.base.limits import Limits
from gramlog.drawing import svg
from gramlog.drawing.labels import pixels, visible
from gramlog.drawing.packed import PackedForest

_LABEL_ROW, _POINT, _BETWEEN_ROWS = 24, 8, 36
_PADDING, _GAP, _LANE, _WIDEST_COLUMN = 6, 14, 8, 110

_Place = tuple[int, int]
"""A node and its own layer, or a layer that its lane passes."""


def write_svg(forest: PackedForest, limits: Limits) -> str:
    return _Drawing(forest, limits).document()


class _Drawing:
    """After the forest's nodes come a point for each of several ways, and then the loops."""

    def __init__(self, forest: PackedForest, limits: Limits) -> None:
        self._forest = forest
        self._children = [node.ways[0] if len(node.ways) == 1 else [] for node in forest.nodes]
        self._middles = [node.middle for node in forest.nodes]
        self._widths = [pixels(visible(node.label)) + 2 * _PADDING for node in forest.nodes]
        self._add_points()
        self._layers, self._loops = _layers(self._children, forest.roots)
        self._rows = self._fill_rows(limits)
        self._x, self._width = self._abscissas()
        self._heights = [
            max(self._height((node, layer)) for node in row) for layer, row in enumerate(self._rows)
        ]
        self._tops = [0, *accumulate(height + _BETWEEN_ROWS for height in self._heights)]

    def _add_points(self) -> None:
        for number, node in enumerate(self._forest.nodes):
            for way in node.ways if len(node.ways) > 1 else ():
                self._children[number].append(len(self._children))
                self._children.append(way)
                middles = [self._middles[child] for child in way] or [node.middle]
                self._middles.append(sum(middles) / len(middles))
                self._widths.append(_POINT)

    def _edges(self) -> Iterator[tuple[int, int]]:
        for parent, children in enumerate(self._children):
            yield from ((parent, c) for c in children if (parent, c) not in self._loops)

    def _fill_rows(self, limits: Limits) -> list[list[int]]:
        layers = self._layers
        starts = list(layers)
        for parent, child in self._edges():
            starts[child] = min(starts[child], layers[parent] + 1)
        self._lanes = [range(start, end + 1) for start, end in zip(starts, layers, strict=True)]
        for low, high in self._loops:
            self._lanes.append(range(layers[high] + 1, layers[low]))
            self._middles.append(self._middles[low])
        if sum(map(len, self._lanes)) - len(layers) > limits.rules:
            raise limits.reached("rules", "the packed forest is too large to draw as SVG")
        rows: list[list[int]] = [[] for _ in range(max(layers) + 1)]
        for node in sorted(range(len(self._lanes)), key=self._middles.__getitem__):
            for layer in self._lanes[node]:
                rows[layer].append(node)
        return rows

    def _is_own(self, place: _Place) -> bool:
        return place[0] < len(self._layers) and self._layers[place[0]] == place[1]

    def _height(self, place: _Place) -> int:
        is_label = self._is_own(place) and place[0] < len(self._forest.nodes)
        return _LABEL_ROW if is_label else 0

    def _half(self, place: _Place) -> int:
        return (self._widths[place[0]] + _GAP if self._is_own(place) else _LANE) // 2

    def _abscissas(self) -> tuple[dict[_Place, int], int]:
        """Give the x of each place, and the width of the whole."""
        rows = [[(node, layer) for node in row] for layer, row in enumerate(self._rows)]
        widest = max(2 * sum(map(self._half, row)) for row in rows)
        column = min(max(self._widths) + _GAP, _WIDEST_COLUMN)
        scale = max(widest / max(self._forest.length, 1), column)
        x: dict[_Place, int] = {}
        for row in rows:
            wishes = [self._middles[node] * scale for node, _ in row]
            x.update(zip(row, _spread(wishes, list(map(self._half, row))), strict=True))
        left = min(x[row[0]] - self._half(row[0]) for row in rows)
        right = max(x[row[-1]] + self._half(row[-1]) for row in rows)
        return {place: x[place] - left for place in x}, right - left

    def _y(self, layer: int) -> int:
        return self._tops[layer] + self._heights[layer] // 2

    def _curve(self, upper: _Place, lower: _Place, shift: int = 0) -> str:
        """Join places in neighbouring layers. It bends only between them."""
        start, end = self._x[upper] + shift, self._x[lower]
        arrival = self._tops[lower[1]]
        turn = arrival - _BETWEEN_ROWS // 2
        return (
            f"M{start} {self._y(upper[1]) + self._height(upper) // 2}V{arrival - _BETWEEN_ROWS}"
            f"C{start} {turn} {end} {turn} {end} {arrival}"
            f"V{self._y(lower[1]) - self._height(lower) // 2}"
        )

    def document(self) -> str:
        layers = self._layers
        paths = [self._curve((a, layers[a]), (b, layers[a] + 1)) for a, b in self._edges()]
        for node, lane in enumerate(self._lanes[: len(layers)]):
            paths += (self._curve((node, layer), (node, layer + 1)) for layer in lane[:-1])
        loops: list[str] = []
        heads = []
        for lane_number, (low, high) in enumerate(self._loops, len(layers)):
            top = high, layers[high]
            stops = [top, *((lane_number, n) for n in self._lanes[lane_number]), (low, layers[low])]
            shift = 2 * _PADDING if self._height(top) else 0  # apart from the edges that go down
            loops += (self._curve(a, b, shift * (a == top)) for a, b in pairwise(stops))
            tip = self._y(top[1]) + max(self._height(top), _POINT) // 2
            heads.append(svg.arrowhead(self._x[top] + shift, tip))
        parts = svg.lines("branches", paths) + svg.lines("cycles", heads, svg.ARROW_INK)
        parts += svg.lines("cycles", loops, svg.ARROW_INK, dashed=True)
        for node, layer in enumerate(layers):
            parts += self._shapes(node, self._x[node, layer], self._y(layer))
        words = " ".join(node.label for node in self._forest.nodes[: self._forest.length])
        height = self._tops[-1] - _BETWEEN_ROWS
        return svg.document(self._width, height, parts, f"The packed forest of {words}"[:200])

    def _shapes(self, node: int, x: int, y: int) -> Iterator[str]:
        width = self._widths[node]
        if node >= len(self._forest.nodes):
            yield f'<circle cx="{x}" cy="{y}" r="{width // 2}" fill="{svg.ARROW_INK}"/>'
            return
        label, _, ways = self._forest.nodes[node]
        if ways:
            fill, ink = (svg.TINT, svg.ARROW_INK) if len(ways) > 1 else ("#f3f5f7", "#cbd2d9")
            corner = f'x="{x - width // 2}" y="{y - _LABEL_ROW // 2}"'
            size = f'width="{width}" height="{_LABEL_ROW}"'
            yield f'<rect {corner} {size} rx="6" fill="{fill}" stroke="{ink}"/>'
        yield svg.label(label, x, y + 5, is_word=not ways)


def _layers(
    children: list[list[int]], roots: range
) -> tuple[list[int], dict[tuple[int, int], None]]:
    """Put each node below all its parents, but for the edges that close a cycle."""
    finished: list[int] = []
    loops: dict[tuple[int, int], None] = {}
    is_open: dict[int, bool] = {}
    stack = [(-1, iter(roots))]
    while stack:
        node, rest = stack[-1]
        child = next(rest, None)
        if child is None:
            is_open[node] = False
            finished.append(stack.pop()[0])
        elif child not in is_open:
            is_open[child] = True
            stack.append((child, iter(children[child])))
        elif is_open[child]:
            loops[node, child] = None
    layers = [0] * len(children)
    for node in reversed(finished[:-1]):
        for child in children[node]:
            if (node, child) not in loops:
                layers[child] = max(layers[child], layers[node] + 1)
    for word in range(1, roots.start):
        if word not in is_open:  # it is in a copy, which no rule spells
            layers[word] = layers[word - 1]
    return layers, loops


def _spread(wishes: list[float], halves: list[int]) -> list[int]:
    """Move things as little as keeps them in order and apart: pool adjacent violators."""
    ends = accumulate(2 * half for half in halves)
    packed = [end - half for end, half in zip(ends, halves, strict=True)]
    pools: list[tuple[float, int]] = []  # the total shift that its members wish, and their number
    for wish, place in zip(wishes, packed, strict=True):
        total, count = wish - place, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            total, count = total + pools[-1][0], count + pools.pop()[1]
        pools.append((total, count))
    shifts = (round(total / count) for total, count in pools for _ in range(count))
    return [place + shift for place, shift in zip(packed, shifts, strict=True)]
