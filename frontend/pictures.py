"""Draw packed forests, and several parses at once."""

from collections.abc import Sequence

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError
from gramlog.drawing import svg
from gramlog.forest import Forest
from gramlog.parse import Parse

_FOREST_FORMATS = ("text", "dot", "svg")


def draw_together(captioned: Sequence[tuple[str, Parse]], kind: str | None) -> str:
    """Give one SVG document for several parses."""
    return svg.stacked([(caption, p.draw("svg", kind)) for caption, p in captioned])


def check_forest_format(format: str) -> None:
    if format not in _FOREST_FORMATS:
        raise GramlogError(f"a packed forest is drawn as text, dot or svg, not {format}")


@collector_paused()
def draw_forest(forest: Forest, format: str) -> str:
    from gramlog.drawing import packed, packed_svg

    check_forest_format(format)
    if forest._chart is None:
        raise GramlogError(f"there is no forest to draw; {forest.rejection}")
    compiled, limits = forest._compiled, forest._compiled.settings.limits
    chart = compiled.relations.as_written(forest._chart, forest._terminals)
    graph = packed.pack(chart, compiled.formalism, forest.words, limits)
    if format == "svg":
        return packed_svg.write_svg(graph, limits)
    return packed.write_dot(graph) if format == "dot" else packed.write_listing(graph)
