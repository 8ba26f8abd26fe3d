"""Find what has moved in a tree, and route arrows for it under the leaves.

A chain is the names with one index: `DP-1` or `who_i`, and its traces, which are leaves such as
`t-1`, `t_i` or the Penn Treebank's `*T*-1`.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gramlog.drawing.figure import Figure
from gramlog.drawing.indices import TRACE
from gramlog.drawing.labels import pixels
from gramlog.drawing.layout import Coordinates
from gramlog.drawing.skyline import Skyline


class Stop(NamedTuple):
    node: int
    along: float = 0.5  # the part of its width that is to the left, for a word under a triangle


class Move(NamedTuple):
    source: Stop
    target: Stop
    covert: bool  # the phrase is heard below its target


class Arrow(NamedTuple):
    """It goes down from `start` to the height `lane`, across, and up to `end`."""

    start: tuple[int, int]
    lane: int
    end: tuple[int, int]
    covert: bool


class Brace(NamedTuple):
    """It gathers the leaves of a phrase that an arrow points at."""

    left: int
    right: int
    y: int


def moves(figure: Figure) -> list[Move]:
    if figure.has_crossings:
        return []
    traces, phrases, words = (defaultdict[str, list[Stop]](list) for _ in range(3))
    in_copy = [False] * len(figure.nodes)
    for node in figure.nodes:
        if node and in_copy[figure.parents[node]]:
            in_copy[node] = True  # its chains are drawn once, in the first copy
            continue
        for stop, name, index in _indexed_stops(figure, node):
            if TRACE.fullmatch(name) and not figure.children[node]:
                traces[index].append(stop)
            elif figure.is_word(node):
                words[index].append(stop)
            elif (held := _trace_in(figure, node)) == "":
                traces[index].append(stop)
            elif held != index:
                phrases[index].append(stop)
                in_copy[node] = _is_copy(figure, phrases[index][0].node, node)
    chains = (words | phrases).items()
    return [
        move for index, heard in chains for move in _chain(figure, heard, traces[index], in_copy)
    ]


def _indexed_stops(figure: Figure, node: int) -> Iterator[tuple[Stop, str, str]]:
    names = [figure.indexed(node, name) for name in figure.names(node)]
    if not any(index for _, index in names):
        return
    widths = [pixels(f"{name}{index} ") for name, index in names]
    left, whole = 0, sum(widths)
    for (name, index), width in zip(names, widths, strict=True):
        if index:
            yield Stop(node, (left + width / 2) / whole), name, index.partition("=")[0] or index
        left += width


def _trace_in(figure: Figure, node: int) -> str | None:
    """Give the index of a trace that is all of a phrase. In (NP-1 (-NONE- *T*)) it is empty."""
    for _ in range(2):
        if len(figure.children[node]) == 1:
            node = figure.children[node][0]
    name, index = figure.indexed(node)
    is_trace = TRACE.fullmatch(name) and name not in ("*U*", "*EXP*", "*PRO*")
    return index if is_trace and not figure.children[node] else None


def _is_copy(figure: Figure, first: int, node: int) -> bool:
    """Two pronouns with the index i are no copies, so only a numbered phrase can be one."""
    (start, end), (later_start, later_end) = figure.extents[first], figure.extents[node]
    if later_start <= end or end - start != later_end - later_start:
        return False
    return (
        bool(re.search(r"-[0-9]+$", figure.labels[node]))
        and figure.trees[first] == figure.trees[node]
    )


def _chain(
    figure: Figure, heard: list[Stop], traces: list[Stop], is_copy: Sequence[bool]
) -> list[Move]:
    """Phrases move upward, covertly past where they are heard. A head may also hop down."""

    def height(stop: Stop) -> tuple[int, float]:
        return -figure.depths[stop.node], -stop.along

    if not all(is_copy[each.node] for each in heard[1:]):
        heard = [max(heard, key=height)]  # which binds the others
    heard.sort(key=height)
    traces.sort(key=height)
    top = heard[-1].node
    is_phrase = re.search(r".P\b", figure.indexed(top).name) is not None
    silent = [trace for trace in traces if is_phrase and _commands(figure, trace.node, top)]
    covert = set(silent)
    stops = [*(trace for trace in traces if trace not in covert), *heard, *silent]
    return [Move(source, target, target in covert) for source, target in pairwise(stops)]


def _commands(figure: Figure, trace: int, node: int) -> bool:
    """Tell whether the first branching node above a trace is above the node too."""
    while trace and len(figure.children[trace]) < 2:
        trace = figure.parents[trace]
    first, last = figure.extents[trace]
    below = figure.depths[trace] < figure.depths[node]
    return below and first <= figure.extents[node][0] <= last


def route(
    figure: Figure,
    layout: Coordinates,
    widths: Sequence[int],
    bottoms: Sequence[int],
    pitch: int,
    spread: int,
) -> tuple[list[Arrow], list[Brace]]:
    """Heights grow downward from `bottoms`, those of the labels. Lanes are `pitch` apart.

    Where one arrow arrives and the next leaves, they keep `spread` to either side.
    """
    found = moves(figure)
    if not found:
        return [], []
    floor = Skyline()
    for leaf in figure.leaves:
        floor.level(layout.boxes[leaf][0], layout.boxes[leaf][1] - 1, bottoms[leaf])

    partners = defaultdict(list)
    for source, target, _ in found:
        partners[source].append(target)
        partners[target].append(source)
    tips, braces, targets = {}, [], {move.target for move in found}
    for stop in sorted(partners, reverse=True):
        fork = stop.node
        while len(figure.children[fork]) == 1:
            fork = figure.children[fork][0]
        if children := figure.children[fork]:
            left, right = layout.boxes[children[0]][0], layout.boxes[children[-1]][1] - 1
            braces.append(Brace(left, right, floor.stack(left, right, pitch)))
            before, after = children[len(children) // 2 - 1 : len(children) // 2 + 1]
            tips[stop] = (layout.boxes[before][1] + layout.boxes[after][0]) // 2, braces[-1].y
        else:
            tips[stop] = layout.x[fork] + round((stop.along - 0.5) * widths[fork]), bottoms[fork]
        if stop in targets:  # its arrowhead keeps clear of any brace around it
            floor.stack(tips[stop][0], tips[stop][0], pitch)

    def port(stop: Stop, partner: Stop) -> tuple[int, int]:
        x, y = tips[stop]
        side = sorted(partners[stop], key=tips.__getitem__).index(partner)
        return x + spread * (2 * side + 1 - len(partners[stop])), y

    arrows = []
    ends = [
        (port(source, target), port(target, source), covert) for source, target, covert in found
    ]
    for start, end, covert in sorted(ends, key=lambda each: abs(each[0][0] - each[1][0])):
        left, right = sorted((start[0], end[0]))
        lane = max(floor.highest(left, right), start[1], end[1] + pitch) + pitch
        floor.level(left, right, lane)
        arrows.append(Arrow(start, lane, end, covert))
    return arrows, braces
