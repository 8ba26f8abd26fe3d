"""Write a sentence's surprisal as a table: text with bars, HTML, or rows for CSV."""

import math
from collections.abc import Iterator
from html import escape
from itertools import zip_longest
from typing import Any, NamedTuple

from gramlog.base.errors import display_width, padded
from gramlog.drawing.labels import visible
from gramlog.solvers.prediction.surprisal import SentenceSurprisal, WordSurprisal

_BAR_CELLS = 24
_LEAST_FULL_BAR = 8.0  # bits
_EIGHTHS = " ▏▎▍▌▋▊▉"
_UNKNOWN = "(unknown)"
END = "(end)"


class _Line(NamedTuple):
    word: str
    figures: list[str]
    share: float  # of the width of a full bar


def _headings(table: SentenceSurprisal) -> list[str]:
    entropy = () if table.initial_entropy is None else ("entropy", "reduction")
    return ["surprisal", *entropy, *["memory"] * (table.memory is not None)]


def _lines(table: SentenceSurprisal) -> Iterator[_Line]:
    rows = [*table.words, WordSurprisal(END, table.end, 0, None, None)]
    finite = (row.surprisal for row in rows if row.surprisal and row.surprisal < math.inf)
    full, columns = max([_LEAST_FULL_BAR, *finite]), 1 if table.initial_entropy is None else 3
    for row, size in zip_longest(rows, table.memory or ()):
        _, bits, _, *entropies = row
        share = bits / full if bits and bits < math.inf else 0
        figures = [_figure(value) for value in (bits, *entropies)[:columns]]
        if table.memory is not None:
            figures.append("" if size is None else str(size))
        yield _Line(visible(label_of(row)), figures, share)


def as_text(table: SentenceSurprisal) -> str:
    lines = [_Line("word", _headings(table), 0), *_lines(table)]
    width = max(display_width(line.word) for line in lines)
    widths = [max(map(len, column)) for column in zip(*(x.figures for x in lines), strict=True)]
    return "\n".join(
        "  ".join([padded(word, width), *map(str.rjust, figures, widths), bar(share)]).rstrip()
        for word, figures, share in lines
    )


def as_html(table: SentenceSurprisal) -> str:
    head = "".join(f"<th>{name}</th>" for name in _headings(table))
    body = "".join(
        f'<tr><td style="text-align:left">{escape(word)}</td>'
        + "".join(f"<td>{figure}</td>" for figure in figures)
        + f'<td><div style="background:#4477aa;height:0.8em;width:{12 * share:.2f}em"></div>'
        "</td></tr>"
        for word, figures, share in _lines(table)
    )
    return (
        f'<table><thead><tr><th style="text-align:left">word</th>{head}<th></th></tr></thead>'
        f"<tbody>{body}</tbody></table>"
    )


def bar(share: float) -> str:
    whole, eighths = divmod(round(share * _BAR_CELLS * 8), 8)
    return ("█" * whole + _EIGHTHS[eighths]).rstrip()


def _figure(bits: float | None) -> str:
    return "" if bits is None else "infinite" if bits == math.inf else f"{bits:.3f}"


def label_of(row: WordSurprisal) -> str:
    return f"{row.word} {_UNKNOWN}" if row.unknown else row.word


def table_columns(entropy: bool, unknown: bool, memory: bool = False) -> list[str]:
    figures = WordSurprisal._fields if entropy else WordSurprisal._fields[:3]
    return ["sentence", "position", *figures, *["memory"] * memory, "end", *["unknown"] * unknown]


def table_rows(number: int, table: SentenceSurprisal) -> Iterator[dict[str, Any]]:
    for position, record in enumerate(word_records(table), 1):
        end = table.end if position == len(table) else None
        place = {"sentence": number, "position": position}
        yield place | record | {"end": end}


def word_records(table: SentenceSurprisal) -> Iterator[dict[str, Any]]:
    for at, row in enumerate(table):
        memory = {"memory": table.memory[at]} if table.memory else {}
        yield row._asdict() | {"unknown": row.unknown} | memory
