"""A sentence's surprisal, word by word."""

from dataclasses import dataclass
from typing import Any

from gramlog.base.frames import data_frame
from gramlog.base.released_names import released_names
from gramlog.base.stored import stored
from gramlog.drawing.surprisal_table import as_html, as_text
from gramlog.solvers.prediction import surprisal as prediction
from gramlog.solvers.prediction.surprisal import SentenceSurprisal

__getattr__ = released_names(
    __name__, WordSurprisal="gramlog.solvers.prediction.surprisal.WordSurprisal"
)


@stored("Surprisal")
@dataclass(frozen=True)
class Surprisal(SentenceSurprisal):
    """A sequence with a `WordSurprisal` for each word, which `words` also has.

    The surprisals and `end` add up to minus the log of the sentence's probability. After a word
    that is `impossible`, whose index counts from 0, they are None. `str()` gives a table.

    `end` is the surprisal of stopping after the last word, in bits. If they were asked for,
    `initial_entropy` is the entropy before the first word, and `memory` has the size of the stack
    after each.
    """

    def plot(self) -> Any:
        """Give a matplotlib Figure. It needs the extra `plot`."""
        from gramlog.drawing.surprisal_plot import figure

        return figure([self])

    def to_pandas(self) -> Any:
        """Give a DataFrame with a row for each word. A value that is undefined is NaN."""
        fields = prediction.WordSurprisal._fields
        frame = data_frame(self.words, fields)
        frame = frame.astype(dict.fromkeys(fields[1:], float))
        if self.initial_entropy is None:
            frame = frame.drop(columns=["entropy", "entropy_reduction"])
        return frame if self.memory is None else frame.assign(memory=self.memory)

    def __str__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)
