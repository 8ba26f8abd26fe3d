"""Plot surprisal with matplotlib, all on one scale.

Each sentence gets a panel of bars, unless conditions are overlaid as lines.
"""

import io
import math
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any, NamedTuple

from gramlog.base.errors import GramlogError, LimitError
from gramlog.base.optional import require
from gramlog.drawing.labels import visible
from gramlog.drawing.surprisal_overlay import overlaid
from gramlog.drawing.surprisal_table import END, label_of
from gramlog.solvers.prediction.surprisal import SentenceSurprisal

FORMATS = ("png", "svg", "pdf")
MOST_SENTENCES = 100

_SURPRISAL, _REDUCTION, _IMPOSSIBLE = "#4477aa", "#ee7733", "#cc3311"
_INCHES_A_WORD, _INCHES_A_PANEL, _WIDEST = 0.42, 2.4, 60


class Plotted(NamedTuple):
    table: SentenceSurprisal
    line: str | None  # such as "condition: a"
    panel: str | None  # such as "item: 1"


def format_of(path: str) -> str:
    """Refuse before any work is done."""
    require("matplotlib", "--plot")
    format = PurePath(path).suffix[1:].lower()
    if format not in FORMATS:
        raise GramlogError(f"a plot is a .png, .svg or .pdf file, and {path} is none of these")
    return format


def figure(tables: Sequence[SentenceSurprisal]) -> Any:
    if len(tables) > MOST_SENTENCES:
        raise LimitError(
            f"reached the limit of {MOST_SENTENCES} sentences in a plot; plot fewer, or use --csv"
        )
    slots = max(map(len, tables), default=0) + 1
    size = min(_WIDEST, max(4, 1.2 + _INCHES_A_WORD * slots)), _INCHES_A_PANEL * (len(tables) or 1)
    made = require("matplotlib.figure", "a plot").Figure(figsize=size, layout="constrained")
    panels = made.subplots(len(tables) or 1, squeeze=False)[:, 0]
    values = (v for t in tables for row in t for v in (row.surprisal, row.entropy_reduction))
    top = 1.08 * max([1, *map(_height, values), *(_height(table.end) for table in tables)])
    for panel, table in zip(panels, tables, strict=False):
        _draw(panel, table, top)
        panel.set(xlim=(-0.7, slots - 0.3), ylim=(0, top), ylabel="bits")
    if tables and tables[0].initial_entropy is not None:
        made.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return made


def _height(bits: float | None) -> float:
    return bits if bits and bits < math.inf else 0


def _draw(panel: Any, table: SentenceSurprisal, top: float) -> None:
    series = [("surprisal", _SURPRISAL, [*(row.surprisal for row in table), table.end])]
    if table.initial_entropy is not None:
        series.append(("entropy reduction", _REDUCTION, [row.entropy_reduction for row in table]))
    width = 0.8 / len(series)
    for number, (label, colour, values) in enumerate(series):
        places = [at + (number + 0.5) * width - 0.4 for at in range(len(values))]
        panel.bar(places, list(map(_height, values)), width, label=label, color=colour)
        for place in (at for at, value in zip(places, values, strict=True) if value == math.inf):
            panel.bar(place, top, width, fill=False, hatch="///", edgecolor=_IMPOSSIBLE)
            panel.text(place, top, "∞", ha="center", va="bottom", color=_IMPOSSIBLE)
    words = [*(visible(label_of(row)) for row in table), END]
    panel.set_xticks(
        range(len(words)), words, rotation=45, ha="right", rotation_mode="anchor", parse_math=False
    )
    panel.spines[["top", "right"]].set_visible(False)


def _either_figure(plotted: Sequence[Plotted]) -> Any:
    if all(each.line is None and each.panel is None for each in plotted):
        return figure([each.table for each in plotted])
    panels: dict[str, dict[str, list[SentenceSurprisal]]] = {}
    for table, line, panel in plotted:
        panels.setdefault(panel or "", {}).setdefault(line or "", []).append(table)
    if len(panels) > MOST_SENTENCES:
        raise LimitError(f"reached the limit of {MOST_SENTENCES} panels in a plot; plot fewer")
    return overlaid(panels)


def rendered(plotted: Sequence[Plotted], format: str) -> bytes:
    """The same tables give the same bytes."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format)
    file = io.BytesIO()
    settings = {"svg.hashsalt": "gramlog", "svg.fonttype": "none"}
    with require("matplotlib", "a plot").rc_context(settings):
        _either_figure(plotted).savefig(file, format=format, dpi=120, metadata=undated)
    return file.getvalue()
