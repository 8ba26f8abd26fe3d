r"""Write a tree for LaTeX's forest package.

\begin{forest}
[{S}
  [{NP} [{\textit{tea}}]]
  [{VP} [{\textit{steams}}]]]
\end{forest}
"""

from collections import Counter
from collections.abc import Iterator, Mapping

from gramlog.drawing.figure import Figure
from gramlog.drawing.labels import FONT_SIZE, for_latex, pixels, visible
from gramlog.drawing.layout import lay_out
from gramlog.drawing.movement import Move, moves
from gramlog.drawing.skyline import Skyline

_DEEPEST_INDENT = 20
_SQUARE_BRANCHES = "edge path'={(!u.parent anchor) -- ++(0,-.6em) -| (.child anchor)}"


def write_latex(figure: Figure, around: Mapping[int, tuple[str, str]] | None = None) -> str:
    """`around` has LaTeX to put before and after the labels of some nodes."""
    found = moves(figure)
    style = ["parent anchor=south", "child anchor=north"]
    options: dict[int, str] = {}
    if figure.has_crossings:
        style += [_SQUARE_BRANCHES, "edge={rounded corners=3pt}"]
        options = _coordinates(figure)
    elif found:
        style.append("fit=band")  # which leaves the space under each phrase free
        options = {node: f", name=n{node}" for move in found for node in move[:2]}

    parts = [r"\begin{forest}", f"\nfor tree={{{', '.join(style)}}}"]
    for node, descending in figure.walk():
        if not descending:
            parts.append("]")
            continue
        text = for_latex(figure.labels[node])
        only_child = node and len(figure.children[figure.parents[node]]) == 1
        indent = "  " * min(figure.depths[node], _DEEPEST_INDENT)
        parts.append(" " if only_child and not figure.children[node] else "\n" + indent)
        content = rf"\textit{{{text}}}" if figure.is_word(node) else text
        content = content.join(around[node]) if around and node in around else content
        parts.append(f"[{{{content}}}{options.get(node, '')}")
    parts += ("\n" + line for line in _arrows(figure, found))
    return "".join(parts) + "\n\\end{forest}"


def _coordinates(figure: Figure) -> dict[int, str]:
    """The package cannot cross branches by itself, so it is told where each node goes."""
    layout = lay_out(figure, [pixels(visible(text)) for text in figure.labels], FONT_SIZE)
    return {
        node: f", before drawing tree={{x={x / FONT_SIZE:.1f}em, y={-3 * row}em}}"
        for node, (x, row) in enumerate(zip(layout.x, layout.rows, strict=True))
    }


def _arrows(figure: Figure, found: list[Move]) -> Iterator[str]:
    """Each arrow runs under the tree in a lane of its own."""
    if not found:
        return
    extents, lanes = figure.extents, Skyline()
    arrows_at = Counter(end for move in found for end in move[:2])
    yield r"\coordinate (floor) at (current bounding box.south);"
    for node in sorted(arrows_at):
        yield rf"\node[fit to={{name=n{node},tree}}, inner sep=0] (m{node}) {{}};"
        if extents[node][0] < extents[node][1]:
            yield rf"\draw (m{node}.south west) -- (m{node}.south east);"

    def port(node: int, other: int) -> str:
        shift = (2 if extents[other] > extents[node] else -2) * (arrows_at[node] > 1)
        return f"([xshift={shift}pt]m{node}.south)" if shift else f"(m{node}.south)"

    def reach(move: Move) -> tuple[int, int]:
        ends = (*extents[move.source], *extents[move.target])
        return min(ends), max(ends)

    for move in sorted(found, key=lambda move: reach(move)[1] - reach(move)[0]):
        source, target, covert = move
        depth = 4 + lanes.stack(*reach(move), 6)
        start, style = port(source, target), ", dashed" if covert else ""
        yield rf"\coordinate (start) at {start};"
        yield (
            rf"\draw[-latex, rounded corners=3pt{style}] (start) -- "
            f"([yshift=-{depth}pt]start |- floor) -| {port(target, source)};"
        )
