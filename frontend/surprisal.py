"""A sentence's surprisal, word by word, and the tables in which it is shown."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, NamedTuple, overload

from gramlog.base.errors import display_width

_BAR_CELLS = 24
_LEAST_FULL_BAR = 8.0  # bits
_EIGHTHS = " ▏▎▍▌▋▊▉"
END = "(end)"


class WordSurprisal(NamedTuple):
    """`log_prefix` is a natural log, and the rest are bits. A value that is undefined is None."""

    word: str
    surprisal: float | None
    log_prefix: float
    entropy: float | None
    entropy_reduction: float | None


class _Line(NamedTuple):
    word: str
    figures: list[str]
    share: float  # of the width of a full bar


@dataclass(frozen=True)
class Surprisal(Sequence[WordSurprisal]):
    """A row for each word. `end` is the surprisal of stopping after the last, in bits.

    `initial_entropy` is that before the first word, if entropy was asked for.
    """

    words: tuple[WordSurprisal, ...]
    end: float | None
    initial_entropy: float | None = None

    @property
    def sentence(self) -> str:
        return " ".join(row.word for row in self.words)

    @property
    def impossible(self) -> int | None:
        """The index of the word with which no sentence goes on, if there is one."""
        return next((at for at, row in enumerate(self.words) if row.surprisal == math.inf), None)

    @overload
    def __getitem__(self, index: int) -> WordSurprisal: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[WordSurprisal]: ...
    def __getitem__(self, index: int | slice) -> WordSurprisal | Sequence[WordSurprisal]:
        return self.words[index]

    def __len__(self) -> int:
        return len(self.words)

    def plot(self) -> Any:
        """Give a matplotlib Figure. It needs the extra `plot`."""
        from gramlog.drawing.surprisal_plot import figure

        return figure([self])

    def _headings(self) -> list[str]:
        return ["surprisal", *(() if self.initial_entropy is None else ("entropy", "reduction"))]

    def _lines(self) -> Iterator[_Line]:
        rows = [*self.words, WordSurprisal(END, self.end, 0, None, None)]
        finite = (row.surprisal for row in rows if row.surprisal and row.surprisal < math.inf)
        full, columns = max([_LEAST_FULL_BAR, *finite]), len(self._headings())
        for word, bits, _, *entropies in rows:
            share = bits / full if bits and bits < math.inf else 0
            yield _Line(word, [_figure(value) for value in (bits, *entropies)[:columns]], share)

    def __str__(self) -> str:
        lines = [_Line("word", self._headings(), 0), *self._lines()]
        width = max(display_width(line.word) for line in lines)
        widths = [max(map(len, column)) for column in zip(*(x.figures for x in lines), strict=True)]
        return "\n".join(
            "  ".join(
                [
                    word + " " * (width - display_width(word)),
                    *map(str.rjust, figures, widths),
                    bar(share),
                ]
            ).rstrip()
            for word, figures, share in lines
        )

    def _repr_html_(self) -> str:
        head = "".join(f"<th>{name}</th>" for name in self._headings())
        body = "".join(
            f'<tr><td style="text-align:left">{escape(word)}</td>'
            + "".join(f"<td>{figure}</td>" for figure in figures)
            + f'<td><div style="background:#4477aa;height:0.8em;width:{12 * share:.2f}em"></div>'
            "</td></tr>"
            for word, figures, share in self._lines()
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


def csv_header(entropy: bool) -> str:
    columns = WordSurprisal._fields if entropy else WordSurprisal._fields[:3]
    return ",".join(["sentence", "position", *columns, "end"])


def csv_lines(number: int, table: Surprisal) -> Iterable[str]:
    """Words are always quoted. R and pandas both read Inf, -Inf and NA as numbers."""
    for position, (word, *values) in enumerate(table, 1):
        figures = values[:2] if table.initial_entropy is None else values
        figures.append(table.end if position == len(table) else None)
        quoted = '"' + word.replace('"', '""') + '"'
        yield ",".join([str(number), str(position), quoted, *map(_cell, figures)])


def _cell(value: float | None) -> str:
    return "NA" if value is None else f"{value:.12g}".replace("inf", "Inf")
