"""Draw a finite-state machine: in columns from the left, or if it is tangled, round a ring."""

import cmath
import math
from collections import defaultdict
from textwrap import wrap
from typing import Any

from gramlog.base.errors import GramlogError
from gramlog.base.graphs import components, reachable
from gramlog.drawing import svg
from gramlog.drawing.documents import PRINTED, rendered
from gramlog.drawing.labels import for_dot, pixels, visible
from gramlog.grammars.finite_state.native.nets import Net
from gramlog.grammars.finite_state.symbols import UNKNOWN, spelling

MOST_IN_SVG = 200  # states

_RADIUS, _ROW, _LINE, _LOOP, _WRAP = 17, 90, 17, 40, 24

_LABEL_PLACES = 0.4, 0.3, 0.5, 0.6, 0.2, 0.7  # along an arrow; the first free one is taken

Point = complex
Edges = dict[tuple[int, int], list[str]]  # the lines of each one's label


def draw(net: Net, format: str) -> Any:
    if format not in ("svg", "dot", *PRINTED):
        raise GramlogError(f"a machine is drawn as pdf, png, svg or dot, not {format}")
    labels = defaultdict(list)
    for state in range(net.state_count):
        for target, upper, lower, cost in net.leaving(state):
            a, b = (visible(spelling(each)).replace(" ", "␣") or "ε" for each in (upper, lower))
            pair = a if upper == lower != UNKNOWN else f"{a}:{b}"
            labels[state, target].append(pair + _cost(cost))
    options = {"break_long_words": False, "break_on_hyphens": False}
    edges = {ends: wrap(" ".join(sorted(own)), _WRAP, **options) for ends, own in labels.items()}  # type: ignore[arg-type]
    finals = net.finals()
    names = [f"{state}{_cost(finals.get(state, 0))}" for state in range(net.state_count)]
    return rendered((_dot if format == "dot" else _svg)(names, set(finals), edges), format)


def _cost(cost: float) -> str:
    return f"/{cost:.4g}" if cost else ""


def _dot(names: list[str], finals: set[int], edges: Edges) -> str:
    lines = ["rankdir=LR", 'node [shape=circle, fontname="Helvetica"]']
    lines += ['edge [fontname="Helvetica"]', "start [shape=point]", "start -> 0"]
    for state, name in enumerate(names):
        lines.append(f"{state} [label={for_dot(name)}{', shape=doublecircle' * (state in finals)}]")
    for (source, target), label in edges.items():
        text = "\\n".join(for_dot(line)[1:-1] for line in label)
        lines.append(f'{source} -> {target} [label="{text}"]')
    return "\n".join(["digraph machine {", *(f"  {line};" for line in lines), "}"])


def _ring(count: int) -> list[Point]:
    radius = max(150, 45 * count)
    return [-cmath.rect(radius, math.tau * state / count) for state in range(count)]


def _columns(count: int, edges: Edges) -> list[Point]:
    """A state's column is the length of the longest way to it."""
    onward = defaultdict(list)
    for source, target in edges:
        onward[source].append(target)
    order = reachable([0], onward.__getitem__)
    rank = {state: place for place, state in enumerate(order)}
    cycles = [sorted(each, key=rank.__getitem__) for each in components([0], onward.__getitem__)]
    rank = {state: n for n, state in enumerate(s for cycle in reversed(cycles) for s in cycle)}
    depths = dict.fromkeys(range(count), 0)
    for state in rank:
        for target in onward[state]:
            if rank[target] > rank[state]:
                depths[target] = max(depths[target], depths[state] + 1)
    columns = defaultdict(list)
    for state in dict.fromkeys([*order, *depths]):
        columns[depths[state]].append(state)
    row = _ROW + _LINE * max(map(len, edges.values()), default=0)
    places, x = [0j] * count, 0
    for depth, states in sorted(columns.items()):
        for place, state in enumerate(states):
            places[state] = complex(x, (place - (len(states) - 1) / 2) * row)
        widths = (pixels(line) for s in states for t in onward[s] for line in edges[s, t])
        x += 4 * _RADIUS + max(30, *widths, 20 * len(states), 20 * len(columns.get(depth + 1, ())))
    return places


def _xy(point: Point) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"


def _head(tip: Point, origin: Point) -> str:
    back = (origin - tip) / abs(origin - tip)
    return f"M{_xy(tip + back * (8 + 4j))}L{_xy(tip)}L{_xy(tip + back * (8 - 4j))}"


def _bend(a: Point, b: Point, others: list[Point], has_return: bool) -> Point:
    """Give the control point of the flattest curve that passes clear of the other states."""
    normal = (b - a) / abs(b - a) * -1j
    for step in range(has_return, 16):
        control = (a + b) / 2 + normal * 40 * step
        curve = (_along(a, control, b, t) for t in _steps(a, b))
        if all(abs(point - other) > 2 * _RADIUS for point in curve for other in others):
            return control
    return (a + b) / 2 + normal * 40


def _along(a: Point, control: Point, b: Point, t: float) -> Point:
    return (1 - t) ** 2 * a + 2 * t * (1 - t) * control + t**2 * b


def _reach(size: Point, direction: Point) -> float:
    return abs(direction.real) * size.real + abs(direction.imag) * size.imag


def _overlaps(centre: Point, size: Point, boxes: list[tuple[Point, Point]]) -> int:
    """A box is its centre, and the way from there to a corner."""
    gaps = ((centre - other, size + own) for other, own in boxes)
    return sum(abs(gap.real) < most.real and abs(gap.imag) < most.imag for gap, most in gaps)


def _steps(a: Point, b: Point) -> list[float]:
    count = min(40, math.ceil(abs(b - a) / _RADIUS))
    return [step / count for step in range(count)]


def _svg(names: list[str], finals: set[int], edges: Edges) -> str:
    if max(len(names), len(edges) // 3) > MOST_IN_SVG:
        raise GramlogError(
            f"an SVG has room for {MOST_IN_SVG} states and {3 * MOST_IN_SVG} arrows; draw it as dot"
        )
    is_ring = len(names) > 2 and sum(a != b for a, b in edges) >= 2 * len(names) - 1
    places = _ring(len(names)) if is_ring else _columns(len(names), edges)
    entry = -1j if is_ring else -1
    tail, tip = places[0] + 2.5 * _RADIUS * entry, places[0] + _RADIUS * entry
    paths, texts = [f"M{_xy(tail)}L{_xy(tip)}{_head(tip, tail)}"], []
    extent = [tail, *(place + _RADIUS * corner for place in places for corner in (1 + 1j, -1 - 1j))]
    boxes = [(place, _RADIUS * (1 + 1j)) for place in places]
    for (source, target), label in sorted(edges.items(), key=lambda edge: len({*edge[0]})):
        a, b = places[source], places[target]
        size = complex(max(map(pixels, label)), _LINE * len(label)) / 2
        if source == target:
            out = a / abs(a) if is_ring else -1j
            start, tip, left, right = (a + out * x for x in (15 - 8j, 15 + 8j, 50 - 26j, 50 + 26j))
            paths.append(f"M{_xy(start)}C{_xy(left)} {_xy(right)} {_xy(tip)}{_head(tip, right)}")
            centre = a + out * (_LOOP + 4 + _reach(size, out))
        else:
            others = [place for place in places if place not in (a, b)]
            via = _bend(a, b, others, (target, source) in edges)
            start, tip = (end + (via - end) / abs(via - end) * _RADIUS for end in (a, b))
            paths.append(f"M{_xy(start)}Q{_xy(via)} {_xy(tip)}{_head(tip, via)}")
            normal = (b - a) / abs(b - a) * -1j
            room = _reach(size, normal)
            spots = [_along(start, via, tip, t) + normal * (room + 2) for t in _LABEL_PLACES]
            centre = min(spots, key=lambda spot: _overlaps(spot, size, boxes))
            extent.append((start + tip) / 4 + via / 2)
        boxes.append((centre, size))
        extent += [centre - size, centre + size]
        for number, line in enumerate(label):
            y = centre.imag - size.imag + _LINE * number + 13
            texts.append(svg.label(line, round(centre.real), round(y)))
    for state, place in enumerate(places):
        for radius in [_RADIUS, _RADIUS - 3][: 1 + (state in finals)]:
            ring = f'cx="{place.real:g}" cy="{place.imag:g}" r="{radius}"'
            texts.append(f'<circle {ring} fill="#fff" stroke="{svg.INK}"/>')
        name, _, cost = names[state].partition("/")
        texts.append(svg.label(name, round(place.real), round(place.imag) + 5))
        if cost:
            texts.append(svg.label(f"/{cost}", round(place.real), round(place.imag) + 32))
            extent += [place + 36j + side * pixels(f"/{cost}") / 2 for side in (-1, 1)]
    xs, ys = [point.real for point in extent], [point.imag for point in extent]
    parts = [f'<g transform="translate({-min(xs):.0f} {-min(ys):.0f})">']
    parts += svg.lines("arcs", paths, "#888" if is_ring else svg.INK)  # labels lie over a tangle
    width, height = math.ceil(max(xs) - min(xs)), math.ceil(max(ys) - min(ys))
    return svg.document(width, height, [*parts, *texts, "</g>"], "Machine")
