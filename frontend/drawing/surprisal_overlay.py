"""Plot the conditions of an experiment over each other: a line of surprisal for each.

A condition of one sentence has its words under the axis. One of several has their mean.
"""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from gramlog.base.errors import LimitError, display_width
from gramlog.base.optional import require
from gramlog.drawing.labels import visible
from gramlog.drawing.surprisal_table import END, label_of
from gramlog.solvers.prediction.surprisal import SentenceSurprisal

Conditions = Mapping[str, Sequence[SentenceSurprisal]]

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#777777")
_MARKERS = "os^Dv<>P"
_LINE = 12  # points from one row of words to the next
_WIDEST = 60  # inches


def overlaid(panels: Mapping[str, Conditions]) -> Any:
    names = list(dict.fromkeys(name for conditions in panels.values() for name in conditions))
    if len(names) > len(_COLOURS):
        raise LimitError(
            f"reached the limit of {len(_COLOURS)} lines in a plot, as that column has "
            f"{len(names):,} values; overlay another, or use --csv"
        )
    groups = [group for conditions in panels.values() for group in conditions.values()]
    slots = max(len(table) for group in groups for table in group) + 1
    letters = max((display_width(word) for group in groups for word in _words(group)), default=0)
    width = min(_WIDEST, max(5, 1.2 + slots * max(0.5, 0.08 * letters + 0.1)))
    size = width, 0.4 + len(panels) * (2.4 + len(names) * _LINE / 72)
    made = require("matplotlib.figure", "a plot").Figure(figsize=size, layout="constrained")
    top = 1.1 * max([1, *(bits for group in groups for bits in _means(group) if bits < math.inf)])
    handles: dict[str, Any] = {}
    all_axes = made.subplots(len(panels), squeeze=False)[:, 0]
    for axes, (title, conditions) in zip(all_axes, panels.items(), strict=True):
        axes.set(xlim=(0.5, slots + 0.5), ylim=(0, top))
        handles |= _draw(axes, conditions, names)
        axes.set_title(visible(title), loc="left", parse_math=False)
    if any(names):
        lines, labels = [handles[name] for name in names], [f" {visible(name)}" for name in names]
        legend = made.legend(lines, labels, loc="outside upper right", ncols=int(width // 2))
        for text in legend.get_texts():
            text.set_parse_math(False)
    return made


def _words(tables: Sequence[SentenceSurprisal]) -> list[str]:
    return [*(visible(label_of(row)) for row in tables[0]), END] if len(tables) == 1 else []


def _means(tables: Sequence[SentenceSurprisal]) -> list[float]:
    """Stopping counts only for a single sentence, as it would mix with the words of longer ones."""
    columns: list[list[float]] = [[] for _ in range(max(map(len, tables)) + (len(tables) == 1))]
    for table in tables:
        values = [*(row.surprisal for row in table), table.end if len(tables) == 1 else None]
        for column, bits in zip(columns, values, strict=False):
            column += [] if bits is None else [bits]
    return [fmean(column) if column else math.nan for column in columns]


def _draw(axes: Any, conditions: Conditions, names: list[str]) -> dict[str, Any]:
    handles, rows = {}, 0
    for name, tables in conditions.items():
        at = names.index(name)
        means, colour = _means(tables), _COLOURS[at]
        places = range(1, len(means) + 1)
        finite = [bits if bits < math.inf else math.nan for bits in means]
        style = {"color": colour, "marker": _MARKERS[at], "fillstyle": "none", "clip_on": False}
        [handles[name]] = axes.plot(places, finite, dashes=(5, at) if at else (), **style)
        for place in (place for place, bits in enumerate(means, 1) if bits == math.inf):
            _note(axes, "∞", (place, 1), -_LINE * at, colour)
        for place, word in enumerate(_words(tables), 1):
            _note(axes, word, (place, 0), -_LINE * (rows + 1.7), colour)
        rows += len(tables) == 1
    axes.set_xticks(range(1, int(axes.get_xlim()[1]) + 1))
    axes.set_ylabel("bits" if rows == len(conditions) else "mean bits")
    axes.set_xlabel("" if rows else "position of the word")
    axes.spines[["top", "right"]].set_visible(False)
    return handles


def _note(axes: Any, text: str, place: tuple[int, int], shift: float, colour: str) -> None:
    style = {"ha": "center", "va": "top", "color": colour, "fontsize": 9, "parse_math": False}
    where = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points"}
    axes.annotate(text, place, (0, shift), **where, **style)
