"""Set out a derivation or a tableau, for a terminal or for LaTeX."""

from collections.abc import Sequence

from gramlog.base.errors import GramlogError, display_width, padded
from gramlog.base.latex import LATEX_ESCAPES

WINNER = "☞"

_SIGNS = {WINNER: r"$\Rightarrow$", "—": "---", "∅": r"$\emptyset$", "→": r"$\rightarrow$"}
_SIGNS |= {"₀": "$_0$", "₁": "$_1$", "*": "{*}", "[": "{[}"}  # * and [ may follow a row's \\


def write_table(rows: Sequence[Sequence[str]], format: str, ruled: bool = False) -> str:
    """A ruled table has a line under its first row, and between its columns."""
    rows = [["".join(c if c.isprintable() else ascii(c)[1:-1] for c in x) for x in r] for r in rows]
    if format == "latex":
        lines = [" & ".join(map(_for_latex, row)) + r" \\" for row in rows]
        lines.insert(1, r"\hline")
        if not ruled:
            lines.insert(-1, r"\hline")
        columns = "l" + ("|c" if ruled else "l") * (len(rows[0]) - 1)
        return "\n".join([rf"\begin{{tabular}}{{{columns}}}", *lines, r"\end{tabular}"])
    if format != "text":
        raise GramlogError(f"a table is written as text or latex, not {format}")
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    lines = [(" │ " if ruled else "   ").join(map(padded, row, widths)).rstrip() for row in rows]
    if ruled:
        lines.insert(1, "─┼─".join("─" * width for width in widths))
    return "\n".join(lines)


def _for_latex(text: str) -> str:
    return "".join(_SIGNS.get(c) or LATEX_ESCAPES.get(c, c) for c in text.replace("->", "→"))
