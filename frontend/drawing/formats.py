"""Draw a tree in the format named."""

from collections.abc import Collection, Sequence
from numbers import Integral
from typing import Any

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, display_width
from gramlog.drawing import arcs
from gramlog.drawing.documents import PRINTED, rendered
from gramlog.drawing.dot import write_dot
from gramlog.drawing.figure import Figure
from gramlog.drawing.latex import write_latex
from gramlog.drawing.svg import write_svg
from gramlog.drawing.terminal import write_text
from gramlog.drawing.triangles import collapsed
from gramlog.grammars.dependencies import Dependent, tokens_of
from gramlog.grammars.tree import Tree

DEFAULT_WIDTH = 160
_LONGEST_PROOF = 100  # words; its table grows with the square of that

_WRITERS = {"svg": write_svg, "latex": write_latex, "dot": write_dot}


@collector_paused()
def draw_tree(
    tree: Tree,
    format: str,
    width: int | None = None,
    *,
    as_arcs: bool = False,
    triangles: Collection[str] = (),
) -> Any:
    """Give text, or the bytes of a PDF or a PNG. Only a dependency tree can be drawn `as_arcs`."""
    if width is not None and (not isinstance(width, Integral) or (width := int(width)) < 1):
        raise GramlogError(f"the width must be a positive whole number, not {width!r}")
    if format in PRINTED:
        return rendered(draw_tree(tree, "svg", as_arcs=as_arcs, triangles=triangles), format)
    if format == "brackets":
        return str(tree)
    if as_arcs:
        return draw_arcs(tokens_of(tree), format, width)
    if format == "conllu":
        raise GramlogError("conllu is for dependencies; ask for that kind of tree")
    if triangles:
        tree = collapsed(tree, triangles)
    return _as_proof(tree, format, width or DEFAULT_WIDTH) or draw_figure(
        Figure(tree), format, width
    )


def draw_figure(figure: Figure, format: str, width: int | None) -> Any:
    if format == "text":
        return write_text(figure, width or DEFAULT_WIDTH)
    if format in PRINTED:
        return rendered(write_svg(figure), format)
    if format not in _WRITERS:
        known = "pdf, png, text, svg, latex, dot or brackets"
        raise GramlogError(f"a tree is drawn as {known}, not {format}")
    return _WRITERS[format](figure)


def draw_arcs(tokens: Sequence[Dependent], format: str, width: int | None) -> str:
    if format == "text":
        return arcs.write_text(tokens, width or DEFAULT_WIDTH)
    if format not in arcs.WRITERS:
        known = ", ".join([*arcs.WRITERS, *PRINTED])
        raise GramlogError(f"dependencies are drawn as text, {known}, not {format}")
    return arcs.WRITERS[format](tokens)


def _as_proof(tree: Tree, format: str, width: int) -> str | None:
    """Set out a categorial derivation as is customary, if there is room."""
    if not hasattr(tree, "rule") or len(tree.leaves()) > _LONGEST_PROOF:
        return None
    from gramlog.drawing.ccg import WRITERS

    if format not in WRITERS:
        return None
    proof = WRITERS[format](tree)
    return (
        None if format == "text" and max(map(display_width, proof.split("\n"))) > width else proof
    )
