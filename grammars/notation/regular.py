"""Right sides that are regular expressions over words and labels.

    Det Adj* N      Series((Label("Det"), Repetition(Label("Adj"), 0, None), Label("N")))

Such a right side stands for a set of strings of symbols: the children that a node may have.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Word:
    """A terminal, as a `Rule` holds it. `Word("")` is the empty string."""

    text: str


@dataclass(frozen=True, slots=True)
class Label:
    name: str


@dataclass(frozen=True, slots=True)
class Series:
    """Its parts, one after another. With none it is the empty string."""

    parts: tuple["Regular", ...]


@dataclass(frozen=True, slots=True)
class Choice:
    """Any one of its parts, of which it has at least one."""

    parts: tuple["Regular", ...]


@dataclass(frozen=True, slots=True)
class Repetition:
    """`x?` has the bounds 0 and 1, `x*` has 0 and None, and `x+` has 1 and None."""

    part: "Regular"
    least: int
    most: int | None  # not below `least`


Regular = Word | Label | Series | Choice | Repetition

EMPTY = Series(())


def symbols_in(expression: Regular) -> Iterator[Word | Label]:
    """Yield its words and labels as they are written, from left to right."""
    stack = [expression]
    while stack:
        part = stack.pop()
        if isinstance(part, Repetition):
            stack.append(part.part)
        elif isinstance(part, Series | Choice):
            stack += part.parts[::-1]
        elif part != Word(""):
            yield part


def substituted(expression: Regular, values: Mapping[Word | Label, Regular]) -> Regular:
    """Put expressions in the place of some words and labels."""
    built: list[Regular] = []
    stack = [(expression, False)]
    while stack:
        part, is_ready = stack.pop()
        if isinstance(part, Word | Label):
            built.append(values.get(part, part))
        elif not is_ready:
            below = (part.part,) if isinstance(part, Repetition) else part.parts
            stack += [(part, True), *((each, False) for each in reversed(below))]
        elif isinstance(part, Repetition):
            built.append(Repetition(built.pop(), part.least, part.most))
        else:
            first = len(built) - len(part.parts)
            built[first:] = [type(part)(tuple(built[first:]))]
    return built[0]
