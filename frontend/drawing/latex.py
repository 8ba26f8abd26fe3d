r"""Write a tree for LaTeX's forest package.

\begin{forest}
[{S}
  [{NP} [{\textit{tea}}]]
  [{VP} [{\textit{steams}}]]]
\end{forest}
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from gramlog.drawing.figure import Figure
from gramlog.drawing.labels import FONT_SIZE, for_latex
from gramlog.drawing.markup import Mark, Piece
from gramlog.drawing.movement import Move, Stop, moves
from gramlog.drawing.skyline import Skyline
from gramlog.drawing.svg import place_labels

_DEEPEST_INDENT = 20
_LEVEL = 10**9  # a lane's height is its level times this, and its points below that level
_SQUARE_BRANCHES = "edge path'={(!u.parent anchor) -- ++(0,-.6em) -| (.child anchor)}"
# The package has `roof` only in a library, which a preamble may not load.
_ROOF = "edge path'={(!u.parent anchor) -- (.north west) -- (.north east) -- cycle}"

_AROUND = {
    Mark.ITALIC: (r"\textit{", "}"),
    Mark.SUBSCRIPT: (r"\textsubscript{", "}"),
    Mark.SUPERSCRIPT: (r"\textsuperscript{", "}"),
    Mark.BOXED: (r"\,{\fboxsep=1pt\fbox{\scriptsize ", r"}}\,"),
    Mark.NEW_LINE: (r"\\{}", ""),
    Mark.OPEN: (r"{\footnotesize$\left[\begin{tabular}{@{}l@{}l@{}}", ""),
    Mark.ROW: ("{", "}&"),
    Mark.CLOSE: (r"\end{tabular}\right]$}", ""),
}


def write_latex(figure: Figure) -> str:
    found = moves(figure)
    # Without matrices, all leaves of one depth are level, so an arrow can pass close under them.
    is_level = all(Piece(Mark.OPEN) not in pieces for pieces in figure.pieces)
    floors = {figure.depths[leaf]: leaf for leaf in figure.leaves if is_level}
    style = ["parent anchor=south", "child anchor=north"]
    options: dict[int, str] = {}
    if figure.has_crossings:
        style += [_SQUARE_BRANCHES, "edge={rounded corners=3pt}"]
        options = _coordinates(figure)
    elif found:
        style.append("fit=band")  # which leaves the space under each phrase free
        named = [*floors.values(), *(node for move in found for node, _ in move[:2])]
        options = {node: f", name=n{node}" for node in named}

    parts = [r"\begin{forest}", f"\nfor tree={{{', '.join(style)}}}"]
    for node, descending in figure.walk():
        if not descending:
            parts.append("]")
            continue
        only_child = node and len(figure.children[figure.parents[node]]) == 1
        indent = "  " * min(figure.depths[node], _DEEPEST_INDENT)
        parts.append(" " if only_child and not figure.children[node] else "\n" + indent)
        own = options.get(node, "")
        if node in figure.roofed:
            own += f", inner xsep=0, edge={{sharp corners}}, {_ROOF}"
        elif not figure.labels[node] and figure.children[node]:
            own += ", shape=coordinate"
        parts.append(f"[{{{_content(figure.pieces[node])}}}{own}")
    parts += ("\n" + line for line in _arrows(figure, found, floors))
    return "".join(parts) + "\n\\end{forest}"


def _content(pieces: Sequence[Piece]) -> str:
    parts, last = [], None
    for mark, text in (each for each in pieces if each != (Mark.PLAIN, "")):
        content = for_latex(text)
        if mark is Mark.PRIME:
            content = "$" + "'" * len(text) + "$"
        elif mark is Mark.SUBSCRIPT and text.islower():
            content = rf"\textit{{{content}}}"
        if mark is Mark.ROW and last is not Mark.OPEN:
            parts.append(r"\\")
        elif last is Mark.ROW and mark is not Mark.CLOSE:
            parts.append(r"\enspace{}")
        parts.append(content.join(_AROUND.get(mark, ("", ""))))
        last = mark
    if Piece(Mark.NEW_LINE) in pieces:
        parts = [r"\begin{tabular}[t]{@{}c@{}}", *parts, r"\end{tabular}"]
    return "".join(parts)


def _coordinates(figure: Figure) -> dict[int, str]:
    """The package cannot cross branches by itself, so it is told where each node goes."""
    _, layout, tops = place_labels(figure)
    places = zip(layout.x, (-1.2 * tops[row] for row in layout.rows), strict=True)
    return {
        node: f", before drawing tree={{x={x / FONT_SIZE:.1f}em, y={y / FONT_SIZE:.1f}em}}"
        for node, (x, y) in enumerate(places)
    }


def _arrows(figure: Figure, found: list[Move], floors: Mapping[int, int]) -> Iterator[str]:
    """Each arrow runs under the tree in a lane of its own."""
    if not found:
        return
    extents, lanes = figure.extents, Skyline()
    arrows_at = Counter(end for move in found for end in move[:2])
    if floors:
        for at, leaf in enumerate(figure.leaves):
            lanes.level(at, at, _LEVEL * figure.depths[leaf])
    else:
        yield r"\coordinate (floor) at (current bounding box.south);"
    for node in sorted({stop.node for stop in arrows_at}):
        yield rf"\node[fit to={{name=n{node},tree}}, inner sep=0] (m{node}) {{}};"
        if extents[node][0] < extents[node][1]:
            yield rf"\draw (m{node}.south west) -- (m{node}.south east);"

    def port(stop: Stop, other: Stop) -> str:
        node, is_rightward = stop.node, (extents[other.node], other) > (extents[stop.node], stop)
        place = f"m{node}.south"
        if stop.along != 0.5:
            place = f"$({place} west)!{stop.along:.2f}!({place} east)$"
        shift = (2 if is_rightward else -2) * (arrows_at[stop] > 1)
        return f"([xshift={shift}pt]{place})" if shift else f"({place})"

    def reach(move: Move) -> tuple[int, int]:
        ends = (*extents[move.source.node], *extents[move.target.node])
        return min(ends), max(ends)

    for move in sorted(found, key=lambda move: reach(move)[1] - reach(move)[0]):
        source, target, covert = move
        level, depth = divmod(lanes.stack(*reach(move), 6), _LEVEL)
        floor = f"n{floors[level]}.south" if floors else "floor"
        start, style = port(source, target), ", dashed" if covert else ""
        yield rf"\coordinate (start) at {start};"
        yield (
            rf"\draw[-latex, rounded corners=3pt{style}] (start) -- "
            f"([yshift=-{depth + 6}pt]start |- {floor}) -| {port(target, source)};"
        )
