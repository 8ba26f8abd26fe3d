"""Write a tree in Graphviz's DOT language."""

from itertools import pairwise

from gramlog.drawing.figure import Figure
from gramlog.drawing.labels import for_dot
from gramlog.drawing.movement import moves
from gramlog.drawing.svg import ARROW_INK, LINE_INK, WORD_INK


def digraph(name: str, statements: list[str]) -> str:
    style = [
        "graph [ranksep=0.3]",
        'node [shape=plaintext, fontname="Helvetica", width=0, height=0, margin=0.04]',
        f'edge [dir=none, color="{LINE_INK}"]',
    ]
    return "\n".join([f"digraph {name} {{", *(f"  {each};" for each in style + statements), "}"])


def word(name: str, text: str) -> str:
    return f'{name} [label={for_dot(text)}, fontcolor="{WORD_INK}"]'


def in_a_row(names: list[str]) -> list[str]:
    """Keep words in the order of the sentence."""
    links = [f"{left} -> {right} [style=invis, weight=100]" for left, right in pairwise(names)]
    return [f"{{ rank=same; {'; '.join(names)} }}", *links] if names else []


def write_dot(figure: Figure) -> str:
    statements = [] if figure.has_crossings else ["ordering=out"]
    for node, text in enumerate(figure.labels):
        is_word = figure.is_word(node)
        statements.append(word(f"n{node}", text) if is_word else f"n{node} [label={for_dot(text)}]")
    for node, children in enumerate(figure.children):
        statements += (f"n{node} -> n{child}" for child in children)
    if figure.has_crossings:
        statements += in_a_row([f"n{leaf}" for leaf in figure.leaves])
    for source, target, covert in moves(figure):
        style = f'dir=forward, constraint=false, color="{ARROW_INK}"' + ", style=dashed" * covert
        statements.append(f"n{source} -> n{target} [{style}]")
    return digraph("tree", statements)
