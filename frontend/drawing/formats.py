"""Draw a tree in the format named."""

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, display_width
from gramlog.drawing.dot import write_dot
from gramlog.drawing.figure import Figure
from gramlog.drawing.latex import write_latex
from gramlog.drawing.svg import write_svg
from gramlog.drawing.terminal import write_text
from gramlog.grammars.dependencies import tokens_of
from gramlog.grammars.tree import Tree

DEFAULT_WIDTH = 160
_LONGEST_PROOF = 100  # words; its table grows with the square of that

_WRITERS = {"svg": write_svg, "latex": write_latex, "dot": write_dot}


@collector_paused()
def draw_tree(tree: Tree, format: str, width: int | None = None, *, as_arcs: bool = False) -> str:
    """Only a dependency tree can be drawn `as_arcs`."""
    if width is not None and (not isinstance(width, int) or width < 1):
        raise GramlogError(f"the width must be a positive whole number, not {width!r}")
    if format == "brackets":
        return str(tree)
    width = width or DEFAULT_WIDTH
    if as_arcs:
        return _as_arcs(tree, format, width)
    if format == "conllu":
        raise GramlogError("conllu is for dependencies; ask for that kind of tree")
    if proof := _as_proof(tree, format, width):
        return proof
    if format == "text":
        return write_text(Figure(tree), width)
    if format not in _WRITERS:
        raise GramlogError(f"a tree is drawn as text, svg, latex, dot or brackets, not {format}")
    return _WRITERS[format](Figure(tree))


def _as_arcs(tree: Tree, format: str, width: int) -> str:
    from gramlog.drawing import arcs

    if format == "text":
        return arcs.write_text(tokens_of(tree), width)
    if format not in arcs.WRITERS:
        known = ", ".join(arcs.WRITERS)
        raise GramlogError(f"dependencies are drawn as text, {known} or brackets, not {format}")
    return arcs.WRITERS[format](tokens_of(tree))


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
