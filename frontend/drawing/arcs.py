"""Write a dependency tree as CoNLL-U, or draw it as arcs from each word to its dependents.

 ╭──╮│╭──╮
 ▼  │▼│  ▼
we   eat rice
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from gramlog.base.errors import display_width
from gramlog.drawing import svg
from gramlog.drawing.labels import FONT_SIZE, for_dot, for_latex, for_terminal, pixels, visible
from gramlog.drawing.skyline import Skyline
from gramlog.drawing.svg_labels import ABOVE, BELOW
from gramlog.grammars.dependencies import NO_TAG, Dependent, conllu_row

_LEVEL, _PORT, _GAP = 22, 8, 18  # pixels
_SMALL = 11  # the size of type for a relation


class Arc(NamedTuple):
    """It rises at `start`, to its level, and comes down at `end`. A root's only comes down."""

    start: int
    end: int
    level: int
    relation: str


def write_conllu(tokens: Sequence[Dependent]) -> str:
    """A tag is the XPOS. The last line break is that of the empty line which ends a sentence."""
    lines = ["# text = " + " ".join(visible(token.word) for token in tokens)]
    for place, (word, tag, head, relation) in enumerate(tokens, 1):
        relation = visible(relation) or ("dep" if head else "root")
        tag = visible(tag) or NO_TAG
        lines.append(conllu_row(place, visible(word), xpos=tag, head=head, deprel=relation))
    return "".join(f"{line}\n" for line in lines)


def _lay_out(
    tokens: Sequence[Dependent],
    widths: Sequence[int],
    port: int,
    gap: int,
    names: Sequence[int] = (),
) -> tuple[list[int], list[Arc], int]:
    """Give the middle of each word, the arcs, and the width.

    All the arcs that leave a word to one side share a stem, beside the arc that arrives. `names`
    has the width that each word's relation needs on its arc.
    """
    widths = [max(width, 2 * port + 1) for width in widths]
    gaps = [gap] * len(widths)  # after each word
    for at, (token, name) in enumerate(zip(tokens, names, strict=False)):
        if token.head not in (0, at + 1):
            left = at - (token.head <= at)
            gaps[left] = max(gaps[left], name + 2 * port - (widths[left] + widths[left + 1]) // 2)
    starts = [0, *accumulate(map(sum, zip(widths, gaps, strict=True)))]
    middles = [start + (width - 1) // 2 for start, width in zip(starts, widths, strict=False)]
    pairs = [(token.head - 1, at) for at, token in enumerate(tokens) if token.head]
    lanes, arcs = Skyline(), []
    for head, dependent in sorted(pairs, key=lambda pair: abs(pair[0] - pair[1])):
        start, end = middles[head] + (port if dependent > head else -port), middles[dependent]
        level = lanes.stack(min(start, end), max(start, end), 1)
        arcs.append(Arc(start, end, level, tokens[dependent].relation))
    top = max((arc.level for arc in arcs), default=0) + 1
    arcs += [Arc(x, x, top, t.relation) for x, t in zip(middles, tokens, strict=True) if not t.head]
    return middles, arcs, max(starts[-1] - gap, 0)


def _tag(token: Dependent) -> str:
    return "" if token.tag == NO_TAG else token.tag


def write_text(tokens: Sequence[Dependent], width: int) -> str:
    """A picture that is too wide goes on below, as a score does."""
    cells_of_words = ((each.word, _tag(each), each.relation) for each in tokens)
    rows = [list(map(for_terminal, row)) for row in zip(*cells_of_words, strict=True)]
    widths = [max(3, *map(display_width, pair)) for pair in zip(*rows, strict=True)]
    middles, arcs, _ = _lay_out(tokens, widths, 1, 2)
    cells: dict[tuple[int, int], set[str]] = defaultdict(set)  # the ways out, by level and column
    for start, end, level, _ in arcs:
        left, right = sorted((start, end))
        for x in range(left, right):
            cells[level, x].add("r")
            cells[level, x + 1].add("l")
        for x in start, end:
            for y in range(level):
                cells[y, x].add("u")
                cells[y + 1, x].add("d")
    signs = {at: _SIGNS["".join(sorted(ways))] for at, ways in cells.items()}
    signs |= {(0, x): "▼" for x in middles}
    blocks, first = [], 0
    while first < len(tokens):
        last, used = first + 1, widths[first] + 2
        while last < len(tokens) and used + widths[last] + 2 <= width:
            last, used = last + 1, used + widths[last] + 2
        origin = middles[first] - (widths[first] - 1) // 2
        lines = [
            "".join(signs.get((y, x), " ") for x in range(origin, origin + used))
            for y in range(arcs[-1].level, -1, -1)
        ]
        lines += ["  ".join(map(_centred, row[first:last], widths[first:last])) for row in rows]
        blocks.append("\n".join(line.rstrip() for line in lines if line.strip()))
        first = last
    return "\n\n".join(blocks)


_SIGNS = {"u": "│", "d": "│", "du": "│", "lr": "─", "dr": "╭", "dl": "╮", "dru": "├", "dlu": "┤"}
_SIGNS |= {"dlr": "┬", "dlru": "┼"}


def _centred(text: str, width: int) -> str:
    spare = width - display_width(text)
    return " " * (spare // 2) + text + " " * (spare - spare // 2)


def _in_pixels(tokens: Sequence[Dependent]) -> tuple[list[int], list[Arc], int]:
    widths = [max(pixels(visible(each.word)), pixels(visible(_tag(each)))) for each in tokens]
    names = [pixels(visible(each.relation), _SMALL) for each in tokens]
    return _lay_out(tokens, list(map(max, widths, names)), _PORT, _GAP, names)


def write_svg(tokens: Sequence[Dependent]) -> str:
    middles, arcs, width = _in_pixels(tokens)
    named = [arc for arc in arcs if arc.relation]
    floor, paths = _LEVEL * (arcs[-1].level if arcs else 0) + ABOVE * bool(named), []
    for start, end, level, _ in arcs:
        lane, bend = floor - _LEVEL * level, 7 if end > start else -7
        rise = f"M{start} {floor}V{lane + 7}q0 -7 {bend} -7H{end - bend}q{bend} 0 {bend} 7"
        path = rise if start != end else f"M{end} {lane}"
        paths.append(f"{path}V{floor - 6}")
    parts, row = svg.lines("arcs", paths), ABOVE + BELOW
    parts += (svg.arrowhead(arc.end, floor, down=True) for arc in arcs)
    names = [svg.label(name, (a + b) // 2, floor - _LEVEL * y - 4) for a, b, y, name in named]
    parts += [f'<g font-size="{_SMALL}">', *names, "</g>"] if names else []
    for x, token in zip(middles, tokens, strict=True):
        parts.append(svg.label(token.word, x, floor + ABOVE + 2, is_word=True))
        parts.append(svg.label(_tag(token), x, floor + ABOVE + row))
    title = "The dependencies of: " + " ".join(token.word for token in tokens)
    return svg.document(width, floor + 2 * row, parts, title[:200])


def write_latex(tokens: Sequence[Dependent]) -> str:
    """It is plain TikZ, which the forest package of the other trees loads."""
    middles, arcs, _ = _in_pixels(tokens)
    lines = [rf"\begin{{tikzpicture}}[x={1 / FONT_SIZE:.3f}em, y=1.3em, anchor=base]"]
    for x, token in zip(middles, tokens, strict=True):
        lines.append(rf"\node at ({x},-0.85) {{\textit{{{for_latex(token.word)}}}}};")
        lines.append(rf"\node at ({x},-1.9) {{{for_latex(_tag(token))}}};")
    for start, end, level, relation in arcs:
        if relation:
            name = rf"{{\scriptsize {for_latex(relation)}}}"
            lines.append(rf"\node at ({(start + end) // 2},{level + 0.2:.1f}) {name};")
        rise = f"({start},0) -- ({start},{level}) -- " * (start != end)
        lines.append(rf"\draw[-latex, rounded corners=3pt] {rise}({end},{level}) -- ({end},0);")
    return "\n".join([*lines, r"\end{tikzpicture}"])


def write_dot(tokens: Sequence[Dependent]) -> str:
    lines = ["digraph dependencies {", "  ordering=out; node [shape=plaintext];"]
    lines += [f"  {at} [label={for_dot(each.word)}];" for at, each in enumerate(tokens, 1)]
    for at, (_, _, head, relation) in enumerate(tokens, 1):
        name = f" [label={for_dot(relation)}]" if relation else ""
        lines += [f"  {head} -> {at}{name};"] if head else []
    return "\n".join([*lines, "}"])


WRITERS = {"conllu": write_conllu, "svg": write_svg, "latex": write_latex, "dot": write_dot}
