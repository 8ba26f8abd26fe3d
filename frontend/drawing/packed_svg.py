"""Draw a packed forest like a circuit, so that every edge can be followed.

Nodes stand in layers over the words. An edge leaves its parent at a port of its own, runs along a
track of its own between two layers, and falls down a lane of its own to the child. So edges meet
only at right angles, and no node stands in a lane. The edges of one way to build a node leave it
from one point, and have one colour.

Lanes are at even multiples of `_STEP`, and ports at odd ones, so the two never coincide.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from gramlog.drawing import svg
from gramlog.drawing.labels import pixels, visible
from gramlog.drawing.packed import TINT, PackedForest
from gramlog.drawing.skyline import Skyline

_STEP, _TRACK, _BEND = 5, 8, 5
_GRID = 2 * _STEP
_WIDEST_VOID = 2 * _GRID
_BOX, _FORK, _CLEARANCE = 24, 9, 10  # heights: of a node, of the fork under it, and of a lane's end
_ROUNDS, _MOST_WORK = 30, 40_000  # of moving nodes towards their neighbours; the latter in edges
_INKS = ("#0072b2", "#d55e00", "#009e73", "#aa4499", "#997700")  # apart to the colour-blind too
_HOVER = "<style>.way:hover path{stroke-width:3.5}</style>"


@dataclass(slots=True)
class _Edge:
    """Until the nodes have places, each x counts from the middle of its node."""

    parent: int
    child: int
    port: int = 0  # where it leaves the parent
    lane: int = 0  # where it passes layers; that of a cycle goes up, beside the child
    end: int = 0  # where it meets the child
    track: int = 0  # under the parent's layer
    return_track: int = 0  # over the child's layer, for a cycle


def write_svg(forest: PackedForest) -> str:
    return _Drawing(forest).document()


class _Drawing:
    def __init__(self, forest: PackedForest) -> None:
        self._forest, self._nodes = forest, forest.nodes
        self._ways = [
            [[_Edge(number, child) for child in way] for way in node.ways]
            for number, node in enumerate(forest.nodes)
        ]
        self._edges = [edge for ways in self._ways for way in ways for edge in way]
        self._arriving: list[list[_Edge]] = [[] for _ in forest.nodes]
        for edge in self._edges:
            self._arriving[edge.child].append(edge)
        self._layers = _layers(forest)
        self._points: list[list[int]] = []  # where each way of each node begins
        self._halves = [self._give_ports(node) for node in range(len(forest.nodes))]
        self._x = self._abscissas()
        for edge in self._edges:
            edge.port += self._x[edge.parent]
            edge.lane += self._x[edge.child]
            edge.end += self._x[edge.child]
            if abs(edge.port - edge.lane) == _STEP and not self._is_cycle(edge):
                edge.port = edge.lane
        self._tops = self._give_tracks()

    def _is_cycle(self, edge: _Edge) -> bool:
        return self._layers[edge.child] <= self._layers[edge.parent]

    def _give_ports(self, node: int) -> int:
        """Order the ends of edges so that few cross, and give half the width that they need."""
        label, middle, _ = self._nodes[node]
        ways, arriving = self._ways[node], self._arriving[node]
        slots = [max(len(way), 1) for way in ways]
        count = sum(slots) + len(ways) - 1  # with an empty one between ways
        port = -_STEP - _GRID * ((count - 1) // 2 - count % 2)
        self._points.append([])
        for way, size in zip(ways, slots, strict=True):
            self._points[node].append(port)
            for at, edge in enumerate(sorted(way, key=lambda e: self._nodes[e.child].middle)):
                edge.port = port + at * _GRID
            port += (size + 1) * _GRID

        def side(edge: _Edge) -> tuple[bool, bool, int]:
            is_right = self._nodes[edge.parent].middle > middle
            return self._is_cycle(edge), is_right, self._layers[edge.parent] * (2 * is_right - 1)

        arriving.sort(key=side)
        for at, edge in enumerate(arriving):
            edge.lane = edge.end = _GRID * (at - len(arriving) // 2)
        needed = max(pixels(visible(label)) // 2 + 6, _STEP * (max(count, len(arriving)) + 2))
        half = -(-needed // _STEP) * _STEP
        for at, edge in enumerate(filter(self._is_cycle, reversed(arriving)), 1):
            edge.lane = _GRID * (-(-half // _GRID) + at)
        return half

    def _columns(self) -> list[list[int]]:
        """List from left to right the nodes that share an x: an only child and its only parent."""
        columns: dict[int, list[int]] = {}
        for node in sorted(range(len(self._nodes)), key=self._layers.__getitem__, reverse=True):
            below = [edge.child for way in self._ways[node] for edge in way]
            is_chain = len(below) == 1 == len(self._arriving[below[0]]) and below[0] in columns
            columns[node] = columns.pop(below[0]) if is_chain else []
            columns[node].append(node)
        return sorted(columns.values(), key=lambda column: self._nodes[column[0]].middle)

    def _outline(self, column: Sequence[int]) -> Iterator[tuple[int, int, int, int]]:
        """Yield the first and last layer, and the left and right edge, of its boxes and lanes."""
        for node in column:
            layer, half = self._layers[node], self._halves[node] + _STEP
            yield layer, layer, -half, half
            for edge in self._arriving[node]:
                above, sides = self._layers[edge.parent], (edge.lane - _STEP, edge.lane + _STEP)
                if self._is_cycle(edge):
                    yield layer, above + 1, *sides
                elif above + 1 < layer:
                    yield above + 1, layer - 1, *sides

    def _abscissas(self) -> list[int]:
        columns = self._columns()
        column_of = {node: at for at, column in enumerate(columns) for node in column}
        outlines = [list(self._outline(column)) for column in columns]
        mirrored = [[(a, b, -right, -left) for a, b, left, right in each] for each in outlines]
        pulls: list[list[int]] = [[] for _ in columns]
        for edge in self._edges:
            parent, child = column_of[edge.parent], column_of[edge.child]
            if parent != child:
                pulls[parent] += [child] * 3  # more than a parent pulls, so that it stands central
                pulls[child].append(parent)
        x = wishes = [0] * len(columns)
        for _ in range(1 + min(_ROUNDS, _MOST_WORK // (len(self._edges) + 1))):
            # Pushing to the right and to the left both keep things apart, and so does their mean.
            rightward = _pushed(outlines, wishes)
            leftward = _pushed(mirrored[::-1], [-wish for wish in reversed(wishes)])[::-1]
            x = [(a - b) // (2 * _GRID) * _GRID for a, b in zip(rightward, leftward, strict=True)]
            wishes = [
                sum(x[other] for other in others) // len(others) if others else x[at]
                for at, others in enumerate(pulls)
            ]
        x = _without_voids(outlines, x)
        return [x[column_of[node]] for node in range(len(self._nodes))]

    def _give_tracks(self) -> list[int]:
        """Give the top of each layer. An edge that starts nearer its goal runs above the others."""
        gaps: defaultdict[int, Skyline] = defaultdict(Skyline)  # by the layer that is under each
        heights = [0] * (max(self._layers) + 2)

        def track(layer: int, start: int, end: int) -> int:
            depth = gaps[layer].stack(min(start, end) - _STEP, max(start, end), _TRACK)
            heights[layer] = max(heights[layer], depth)
            return depth

        for edge in sorted(
            self._edges, key=lambda e: (e.lane > e.port, e.port * (1 if e.lane < e.port else -1))
        ):
            if edge.port != edge.lane:
                edge.track = track(self._layers[edge.parent] + 1, edge.port, edge.lane)
            if self._is_cycle(edge):
                edge.return_track = track(self._layers[edge.child], edge.lane, edge.end)
        self._gap_heights = heights
        sizes = (_BOX + _FORK + height + _CLEARANCE for height in heights[1:])
        return list(accumulate(sizes, initial=heights[0] and heights[0] + _CLEARANCE))

    def _path(self, edge: _Edge, point: int) -> str:
        upper, lower = self._layers[edge.parent], self._layers[edge.child]
        bottom = self._tops[upper] + _BOX
        path = f"M{point} {bottom}L{edge.port} {bottom + _FORK}"
        is_cycle = self._is_cycle(edge)
        if edge.track:
            path += _jog(
                edge.port, bottom + _FORK + edge.track, edge.lane, 1, -1 if is_cycle else 1
            )
        if is_cycle:
            y = self._tops[lower] - _CLEARANCE - self._gap_heights[lower] + edge.return_track
            path += _jog(edge.lane, y, edge.end, -1, 1)
        return f"{path}V{self._tops[lower]}"

    def _shapes(self, node: int) -> Iterator[str]:
        label, ways = self._nodes[node].label, self._ways[node]
        x, top, half = self._x[node], self._tops[self._layers[node]], self._halves[node]
        if ways:
            box = f'x="{x - half}" y="{top}" width="{2 * half}" height="{_BOX}" rx="5"'
            fill = TINT if len(ways) > 1 else "#fff"
            yield f'<rect {box} fill="{fill}" stroke="{svg.INK}" stroke-width="0.7"/>'
        yield svg.label(label, x, top + 17, is_word=not ways)
        for number, way in enumerate(ways):
            ink = _INKS[(node + number) % len(_INKS)] if len(ways) > 1 else svg.INK
            ports = [edge.port for edge in way] or [x + self._points[node][number]]
            point = (min(ports) + max(ports)) // 2
            paths = [(self._path(edge, point), self._is_cycle(edge)) for edge in way]
            yield from svg.lines("way", (path for path, cyclic in paths if not cyclic), ink)
            yield from svg.lines("way", (path for path, cyclic in paths if cyclic), ink, True)
            if len(ways) > 1:
                yield f'<circle cx="{point}" cy="{top + _BOX}" r="3" fill="{ink}"/>'
            for edge in filter(self._is_cycle, way):
                yield svg.arrowhead(edge.end, self._tops[self._layers[edge.child]], down=True)

    def document(self) -> str:
        parts = [part for node in range(len(self._nodes)) for part in self._shapes(node)]
        rights = [
            *map(sum, zip(self._x, self._halves, strict=True)),
            *(e.lane for e in self._edges),
        ]
        words = " ".join(node.label for node in self._nodes[: self._forest.length])
        title = f"The packed forest of {words}"[:200]
        return svg.document(max(rights), self._tops[-1] - _CLEARANCE, [_HOVER, *parts], title)


def _jog(start: int, y: int, end: int, before: int, after: int) -> str:
    """Turn into a track and out of it. The way is down (1) or up (-1) `before` and `after`."""
    across = _BEND if end > start else -_BEND
    return (
        f"V{y - before * _BEND}q0 {before * _BEND} {across} {before * _BEND}"
        f"H{end - across}q{across} 0 {across} {after * _BEND}"
    )


def _pushed(
    outlines: Sequence[Sequence[tuple[int, int, int, int]]], wishes: Sequence[int]
) -> list[int]:
    """Put each where it wishes, or as far to the right of that as those before it require."""
    reach, places = Skyline(-(10**12)), []
    for outline, wish in zip(outlines, wishes, strict=True):
        least = max(wish, *(reach.highest(first, last) - left for first, last, left, _ in outline))
        places.append(-(-least // _GRID) * _GRID)
        for first, last, _, right in sorted(outline, key=lambda part: part[3]):
            reach.level(first, last, places[-1] + right)
    return places


def _without_voids(
    outlines: Sequence[Sequence[tuple[int, int, int, int]]], x: Sequence[int]
) -> list[int]:
    """Begin at 0, and narrow each upright strip in which nothing stands."""
    extents = sorted(
        (x[at] + min(part[2] for part in each), x[at] + max(part[3] for part in each), at)
        for at, each in enumerate(outlines)
    )
    places = list(x)
    shift = reach = extents[0][0]
    for left, right, at in extents:
        shift += max(left - reach - _WIDEST_VOID, 0) // _GRID * _GRID
        places[at], reach = x[at] - shift, max(reach, right)
    return places


def _layers(forest: PackedForest) -> list[int]:
    """Count from the top. A node is just above its highest child, cycles apart."""
    heights: list[int | None] = [None if node.ways else 0 for node in forest.nodes]
    children = [[child for way in node.ways for child in way] for node in forest.nodes]
    entered = set()
    stack = [(root, False) for root in forest.roots]
    while stack:
        node, children_done = stack.pop()
        if children_done:
            heights[node] = 1 + max((heights[child] or 0 for child in children[node]), default=0)
        elif node not in entered and heights[node] is None:
            entered.add(node)
            stack += [(node, True), *((child, False) for child in children[node])]
    top = max(height or 0 for height in heights)
    return [top - (height or 0) for height in heights]
