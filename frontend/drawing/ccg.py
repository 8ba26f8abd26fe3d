r"""Set out a CCG derivation as a proof: each rule is a line under the words that it joins.

Kim    likes    tea
NP   (S\NP)/NP  NP
     ------------->
          S\NP
------------------<
         S
"""

from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

from gramlog.base.errors import display_width
from gramlog.drawing import svg
from gramlog.drawing.labels import for_latex, for_terminal, pixels, visible
from gramlog.drawing.svg_labels import ABOVE, BELOW
from gramlog.grammars.ccg.trees import CategoryTree
from gramlog.grammars.tree import Tree

_TEXT_GAP, _SHORTEST_LINE = 2, 2
_SVG_GAP, _SVG_LINE, _SVG_ROW = 18, 14, 34


class _Inference(NamedTuple):
    """A category over the words from `first` up to `end`. A word's own has no rule."""

    category: str
    rule: str
    first: int
    end: int


class _Proof(NamedTuple):
    words: list[str]
    rows: list[list[_Inference]]  # each from left to right; a step is as high as its children allow


def _proof(tree: Tree) -> _Proof:
    proof = _Proof([], [])
    done: list[tuple[int, _Inference]] = []
    pending = [(tree, False)]
    while pending:
        node, children_done = pending.pop()
        rule = node.rule if isinstance(node, CategoryTree) else ""
        if not rule:
            proof.words.append(" ".join(node.leaves()))
            row, step = 0, _Inference(node.label, "", len(proof.words) - 1, len(proof.words))
        elif children_done:
            below = [done.pop() for _ in node.children]
            category = node.label.removesuffix(f":{rule}")
            row, step = (
                max(below)[0] + 1,
                _Inference(category, rule, below[-1][1].first, below[0][1].end),
            )
        else:
            pending.append((node, True))
            pending += ((c, False) for c in reversed(node.children) if isinstance(c, Tree))
            continue
        done.append((row, step))
        proof.rows.extend([] for _ in range(row + 1 - len(proof.rows)))
        proof.rows[row].append(step)
    return proof


def _edges(proof: _Proof, measure: Callable[[str], int], gap: int, line: int) -> list[int]:
    """Give where each word's column begins. Columns widen until every step fits under them."""
    widths = [measure(word) + gap for word in proof.words]
    for category, rule, first, end in (step for row in proof.rows for step in row):
        needed = max(measure(category), measure(rule) + line if rule else 0) + gap
        if needed > (end - first) * gap and (lack := needed - sum(widths[first:end])) > 0:
            for column in range(first, end):
                widths[column] += (lack + column - first) // (end - first)
    return [0, *accumulate(widths)]


def write_text(tree: Tree) -> str:
    proof = _proof(tree)
    edges = _edges(proof, lambda text: display_width(for_terminal(text)), _TEXT_GAP, _SHORTEST_LINE)

    def room(step: _Inference) -> int:
        return edges[step.end] - edges[step.first] - _TEXT_GAP

    def centred(row: list[_Inference], texts: list[str]) -> str:
        parts, column = [], 0
        for step, text in zip(row, map(for_terminal, texts), strict=True):
            start = edges[step.first] + (room(step) - display_width(text)) // 2
            parts += [" " * (start - column), text]
            column = start + display_width(text)
        return "".join(parts).rstrip(" ")  # no word stands over a hypothesis

    lines: list[str] = []
    for row in proof.rows:
        above = [step.rule.rjust(room(step), "-") for step in row] if lines else proof.words
        lines += [centred(row, above), centred(row, [step.category for step in row])]
    return "\n".join(lines)


def write_svg(tree: Tree) -> str:
    proof = _proof(tree)
    edges = _edges(proof, lambda text: pixels(visible(text)), _SVG_GAP, _SVG_LINE)
    parts, paths = [], []
    for number, row in enumerate(proof.rows):
        y = ABOVE + BELOW + number * _SVG_ROW
        for category, rule, first, end in row:
            left, right = edges[first], edges[end] - _SVG_GAP
            if rule:
                parts.append(svg.label(rule, right - pixels(rule) // 2, y + 3))
            else:
                parts.append(svg.label(proof.words[first], (left + right) // 2, ABOVE, True))
            paths.append(f"M{left} {y}H{right - pixels(rule)}")
            parts.append(svg.label(category, (left + right) // 2, y + ABOVE + 5))
    height = ABOVE + len(proof.rows) * _SVG_ROW
    title = f"A derivation of {proof.rows[-1][0].category}: {' '.join(proof.words)}"[:200]
    return svg.document(edges[-1] - _SVG_GAP, height, [*svg.lines("rules", paths), *parts], title)


def write_latex(tree: Tree) -> str:
    """Write a table that needs no package."""
    proof = _proof(tree)

    def line(row: list[_Inference], texts: list[str]) -> str:
        parts, column = [], 0
        for step, text in zip(row, texts, strict=True):
            parts += [""] * (step.first - column)
            parts.append(rf"\multicolumn{{{step.end - step.first}}}{{c}}{{{text}}}")
            column = step.end
        return " & ".join(parts) + r" \\"

    lines = [rf"\begin{{tabular}}{{*{{{len(proof.words)}}}{{c}}}}"]
    lines.append(line(proof.rows[0], [for_latex(word) for word in proof.words]) + "[-1ex]")
    for row in proof.rows:
        rules = [rf"\hrulefill{{\scriptsize {for_latex(step.rule)}}}" for step in row]
        lines += [line(row, rules), line(row, [for_latex(s.category) for s in row]) + "[-1ex]"]
    return "\n".join(lines).removesuffix("[-1ex]") + "\n\\end{tabular}"


WRITERS: dict[str, Callable[[Tree], str]] = {
    "text": write_text,
    "svg": write_svg,
    "latex": write_latex,
}
