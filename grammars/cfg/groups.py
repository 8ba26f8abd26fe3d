"""Give groups and operators their meaning.

(Det) {N|Name}      written out as four rules
Det Adj* N          a regular right side, for `extended` to lower
"""

from collections.abc import Callable, Mapping, Sequence

from gramlog.base.errors import Place
from gramlog.base.limits import Limits
from gramlog.grammars.cfg.statements import Group, Part
from gramlog.grammars.notation.regular import Choice, Label, Regular, Repetition, Series, Word

_BOUNDS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_SYMBOLS_PER_RULE = 20  # towards --max-rules, so many written-out symbols count as one rule


def replaced(parts: Sequence[Part], change: Callable[[str], Sequence[Part]]) -> list[Part]:
    """Put in the place of each symbol, inside groups too, what `change` gives for it."""
    result: list[Part] = []
    for part in parts:
        if isinstance(part, Group):
            inner = [replaced(each, change) for each in part.alternatives]
            result.append(part._replace(alternatives=inner))
        else:
            result += change(part)
    return result


def right_side(
    parts: Sequence[Part], words: Mapping[str, str], labels: Mapping[str, str]
) -> Regular:
    series: list[Regular] = []
    for part in parts:
        if isinstance(part, str):
            series.append(Word(words[part]) if part in words else Label(labels[part]))
            continue
        choice = Choice(tuple([right_side(each, words, labels) for each in part.alternatives]))
        operator = part.operator or ("?" if part.opening == "(" else "")
        series.append(Repetition(choice, *_BOUNDS[operator]) if operator else choice)
    return Series(tuple(series))


class Expansion:
    """Lists the sequences of symbols that optional parts and choices allow, up to the limit."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self._generated = limits, 0

    def sequences(self, parts: Sequence[Part]) -> list[list[Part]]:
        sequences: list[list[Part]] = [[]]
        size, place = 0, None
        for part in parts:
            if isinstance(part, Group):
                place = part.place
                choices = [each for inner in part.alternatives for each in self.sequences(inner)]
                choices += [[]] if part.opening == "(" else []
                size = size * len(choices) + sum(map(len, choices)) * len(sequences)
                self._allow(len(sequences) * len(choices), size, place)
                sequences = [sequence + choice for sequence in sequences for choice in choices]
            else:
                size += len(sequences)
                if len(sequences) > 1:
                    self._allow(len(sequences), size, place)
                for sequence in sequences:
                    sequence.append(part)
        if len(sequences) > 1:
            self._generated += max(len(sequences) - 1, size // _SYMBOLS_PER_RULE)
        return sequences

    def _allow(self, count: int, size: int, place: Place | None) -> None:
        if self._generated + max(count, size // _SYMBOLS_PER_RULE) > self._limits.rules:
            raise self._limits.reached("rules", "optional parts and choices multiply", place)
