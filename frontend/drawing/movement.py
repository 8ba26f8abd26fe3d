"""Find what has moved in a tree, and route arrows for it under the leaves.

A chain is the labels that end in one index: `DP-1` and its traces, which are childless nodes `t-1`
or, as in the Penn Treebank, words such as `*T*-1`.
"""

import re
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from gramlog.drawing.figure import Figure
from gramlog.drawing.layout import Coordinates
from gramlog.drawing.skyline import Skyline

_INDEXED = re.compile(r"(.+)-([0-9]+)")
_BARE_TRACES = [["*"], ["*T*"], ["*ICH*"], ["*RNR*"]]
_TRACE = re.compile(r"t|\*|\*[A-Z]+\*")


class Move(NamedTuple):
    source: int
    target: int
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
    traces, phrases = defaultdict(list), defaultdict(list)
    seen: set[int] = set()
    in_copy = [False] * len(figure.nodes)
    for node, tree in enumerate(figure.trees):
        if node and in_copy[figure.parents[node]]:
            in_copy[node] = True  # its chains are drawn once, in the first copy
        elif found := _INDEXED.fullmatch(figure.labels[node]):
            is_trace = _TRACE.fullmatch(found[1]) and not figure.children[node]
            if is_trace or _holds_only_a_trace(figure, node):
                traces[found[2]].append(node)
            elif tree is not None:
                phrases[found[2]].append(node)
                in_copy[node] = id(tree) in seen
                seen.add(id(tree))
    return [move for index in phrases for move in _chain(figure, phrases[index], traces[index])]


def _holds_only_a_trace(figure: Figure, node: int) -> bool:
    """Later treebanks put the index on the empty phrase: (NP-1 (-NONE- *T*))."""
    children = figure.children[node]
    if [figure.labels[child] for child in children] != ["-NONE-"]:
        return False
    return [figure.labels[word] for word in figure.children[children[0]]] in _BARE_TRACES


def _chain(figure: Figure, heard: list[int], traces: list[int]) -> list[Move]:
    """Phrases move upward, covertly past where they are heard. A head may also hop down."""
    if len({id(figure.trees[node]) for node in heard}) > 1:
        return []  # these are no copies of one phrase, but labels that happen to end alike
    heard.sort(key=lambda node: -figure.depths[node])
    traces.sort(key=lambda node: -figure.depths[node])
    is_phrase = re.search(r".P-", figure.labels[heard[-1]]) is not None
    silent = [trace for trace in traces if is_phrase and _commands(figure, trace, heard[-1])]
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
    figure: Figure, layout: Coordinates, bottoms: list[int], pitch: int, spread: int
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
    for node in sorted(partners, reverse=True):
        fork = node
        while len(figure.children[fork]) == 1:
            fork = figure.children[fork][0]
        if children := figure.children[fork]:
            left, right = layout.boxes[children[0]][0], layout.boxes[children[-1]][1] - 1
            braces.append(Brace(left, right, floor.stack(left, right, pitch)))
            before, after = children[len(children) // 2 - 1 : len(children) // 2 + 1]
            tips[node] = (layout.boxes[before][1] + layout.boxes[after][0]) // 2, braces[-1].y
        else:
            tips[node] = layout.x[fork], bottoms[fork]
        if node in targets:  # its arrowhead keeps clear of any brace around it
            floor.stack(tips[node][0], tips[node][0], pitch)

    def port(node: int, partner: int) -> tuple[int, int]:
        x, y = tips[node]
        side = sorted(partners[node], key=tips.__getitem__).index(partner)
        return x + spread * (2 * side + 1 - len(partners[node])), y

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
