"""How grammars and forests show themselves in Jupyter. A tree shows its SVG."""

from collections.abc import Iterable
from itertools import islice

from gramlog.drawing.labels import for_xml
from gramlog.drawing.page import count_text, weight_from_log
from gramlog.grammars.formalism import Formalism

_MOST_LINES, _MOST_PARSES = 60, 4

# Jupyter would take the text between two dollar signs for mathematics.
_FRAME = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'


def grammar_html(formalism: Formalism) -> str:
    grammar, lines = formalism.pmcfg, formalism.dumps(6).splitlines()
    words = len(formalism.vocabulary)
    heading = f"{formalism.format}, start {grammar.start}, {words:,} word{'s' * (words != 1)}"
    more = f"<p>… and {len(lines) - _MOST_LINES:,} more lines, which dumps() gives</p>"
    return _FRAME.format(
        f"<p><b>Grammar</b> · {for_xml(heading)}</p>{_verbatim(lines[:_MOST_LINES])}"
        + more * (len(lines) > _MOST_LINES)
    )


def rejection_html(rejection: str) -> str:
    return _FRAME.format(_verbatim(rejection.split("\n")))


def forest_html(
    words: tuple[str, ...], count: int | float, drawings: Iterable[tuple[str, float | None]]
) -> str:
    """`drawings` has the SVG of each parse, and its log weight if it has one."""
    figures = []
    for number, (svg, log_weight) in enumerate(islice(drawings, _MOST_PARSES), 1):
        caption = f"Parse {number}"
        if log_weight is not None:
            caption += f" · weight {weight_from_log(log_weight)}"
        figures.append(
            '<figure style="margin:0;max-width:100%;overflow:auto">'
            f"<figcaption>{caption}</figcaption>{svg}</figure>"
        )
    shown = f", of which these are the first {_MOST_PARSES}" * (count > _MOST_PARSES)
    return _FRAME.format(
        f"<p><b><bdi>{for_xml(' '.join(words))}</bdi></b> · {count_text(count)}{shown}</p>"
        f'<div style="display:flex;flex-wrap:wrap;gap:1em">{"".join(figures)}</div>'
    )


def _verbatim(lines: list[str]) -> str:
    return "<pre>" + "\n".join(map(for_xml, lines)) + "</pre>"
