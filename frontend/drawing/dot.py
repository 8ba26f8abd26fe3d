"""Write a tree in Graphviz's DOT language."""

from collections.abc import Sequence
from itertools import pairwise

from gramlog.drawing.figure import Figure
from gramlog.drawing.labels import for_dot, for_xml
from gramlog.drawing.markup import Mark, Piece
from gramlog.drawing.movement import moves

_HTML = {
    Mark.SUBSCRIPT: "<sub>{}</sub>",
    Mark.SUPERSCRIPT: "<sup>{}</sup>",
    Mark.BOXED: "#{}",
    Mark.NEW_LINE: "<br/>",
    Mark.OPEN: "[",
    Mark.ROW: "{} ",
    Mark.CLOSE: "]",
}
_ROOF = " [dir=back, arrowtail=empty, arrowsize=1.6]"


def digraph(name: str, statements: list[str]) -> str:
    style = [
        "graph [ranksep=0.3]",
        'node [shape=plaintext, fontname="Times", width=0, height=0, margin=0.04]',
        "edge [dir=none]",
    ]
    return "\n".join([f"digraph {name} {{", *(f"  {each};" for each in style + statements), "}"])


def word(name: str, label: str) -> str:
    return f'{name} [label={label}, fontname="Times-Italic"]'


def _label(pieces: Sequence[Piece]) -> str:
    if not any(mark in _HTML for mark, _ in pieces):
        return for_dot("".join(text for _, text in pieces))
    parts = []
    for before, (mark, text) in zip([Piece(Mark.PLAIN), *pieces], pieces, strict=False):
        parts.append("<br/>" * (mark is Mark.ROW and before.mark is not Mark.OPEN))
        parts.append(_HTML.get(mark, "{}").format(for_xml(text).replace("\\", "\\\\")))
    return f"<{''.join(parts).replace(' ]', ']')}>"


def in_a_row(names: list[str]) -> list[str]:
    """Keep words in the order of the sentence."""
    links = [f"{left} -> {right} [style=invis, weight=100]" for left, right in pairwise(names)]
    return [f"{{ rank=same; {'; '.join(names)} }}", *links] if names else []


def write_dot(figure: Figure) -> str:
    statements = [] if figure.has_crossings else ["ordering=out"]
    for node, label in enumerate(map(_label, figure.pieces)):
        is_word = figure.is_word(node)
        statements.append(word(f"n{node}", label) if is_word else f"n{node} [label={label}]")
    for node, children in enumerate(figure.children):
        statements += (f"n{node} -> n{c}{_ROOF * (c in figure.roofed)}" for c in children)
    if figure.has_crossings:
        statements += in_a_row([f"n{leaf}" for leaf in figure.leaves])
    for source, target, covert in moves(figure):
        style = "dir=forward, constraint=false, color=gray40" + ", style=dashed" * covert
        statements.append(f"n{source.node} -> n{target.node} [{style}]")
    return digraph("tree", statements)
