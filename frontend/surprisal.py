"""A sentence's surprisal, word by word."""

from dataclasses import dataclass
from typing import Any

from gramlog.base.optional import require
from gramlog.base.released_names import released_names
from gramlog.drawing.surprisal_table import as_html, as_text
from gramlog.solvers.prediction import surprisal as prediction
from gramlog.solvers.prediction.surprisal import SentenceSurprisal

__getattr__ = released_names(
    __name__, WordSurprisal="gramlog.solvers.prediction.surprisal.WordSurprisal"
)


@dataclass(frozen=True)
class Surprisal(SentenceSurprisal):
    """A row for each word. `end` is the surprisal of stopping after the last, in bits.

    `initial_entropy` is that before the first word, if entropy was asked for.
    """

    def plot(self) -> Any:
        """Give a matplotlib Figure. It needs the extra `plot`."""
        from gramlog.drawing.surprisal_plot import figure

        return figure([self])

    def to_pandas(self) -> Any:
        """Give a DataFrame with a row for each word. A value that is undefined is NaN."""
        pandas = require("pandas", "making a DataFrame")
        fields = prediction.WordSurprisal._fields
        frame = pandas.DataFrame(list(self.words), columns=fields)
        frame = frame.astype(dict.fromkeys(fields[1:], float))
        if self.initial_entropy is None:
            frame = frame.drop(columns=["entropy", "entropy_reduction"])
        return frame if self.memory is None else frame.assign(memory=self.memory)

    def __str__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)
