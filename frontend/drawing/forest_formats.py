"""Draw a packed forest in the format named."""

from typing import Any

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.drawing.documents import PRINTED, rendered
from gramlog.grammars.formalism import Formalism
from gramlog.solvers.parsing.chart import Chart

_FOREST_FORMATS = ("text", "dot", "svg", *PRINTED)


def check_forest_format(format: str) -> None:
    if format not in _FOREST_FORMATS:
        raise GramlogError(f"a packed forest is drawn as pdf, png, text, dot or svg, not {format}")


@collector_paused()
def draw_forest(
    chart: Chart, formalism: Formalism, words: tuple[str, ...], limits: Limits, format: str
) -> Any:
    from gramlog.drawing import packed, packed_svg

    graph = packed.pack(chart, formalism, words, limits)
    if format in ("svg", *PRINTED):
        return rendered(packed_svg.write_svg(graph), format)
    return packed.write_dot(graph) if format == "dot" else packed.write_listing(graph)
