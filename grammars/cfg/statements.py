"""The statements of a context-free file as they are spelt, before words are told from labels."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from gramlog.base.errors import GramlogWarning, Place, Source
from gramlog.grammars.notation.rule_weights import WrittenWeight
from gramlog.grammars.notation.start_symbol import Declared


class Group(NamedTuple):
    """`(A B)`, `{A|B}` or, with no opening bracket, the `A` of `A*`."""

    opening: str
    alternatives: list[list["Part"]]
    place: Place
    operator: str = ""  # *, + or ?
    depth: int = 1
    touches: bool = False  # a symbol outside it, as in f(x)


Part = str | Group


class Alternative(NamedTuple):
    head: str
    parts: list[Part]
    weight: WrittenWeight | None
    line: int
    column: int = 0  # or 0 in a plain line, where it is sought only for a message


@dataclass
class Statements:
    source: Source
    alternatives: list[Alternative] = field(default_factory=list)
    starts: list[Declared] = field(default_factory=list)
    unknown: tuple[str, Place] | None = None  # the word that %unknown names
    warnings: list[GramlogWarning] = field(default_factory=list)

    def place(self, symbol: str, line: int) -> Place:
        """Find a symbol in a line, if possible where it stands apart."""
        text = self.source.at(line).text
        apart = re.compile(rf"(?<![^\s|({{>→=]){re.escape(symbol)}(?![^\s|)}}\[])").search(text, 1)
        return self.source.at(line, (apart.start() if apart else text.rfind(symbol)) + 1)

    def place_of(self, alternative: Alternative) -> Place:
        if alternative.column or not isinstance(first := [*alternative.parts, None][0], str):
            return self.source.at(alternative.line, alternative.column)
        return self.place(first, alternative.line)


def within(parts: Iterable[Part]) -> Iterator[Part]:
    """Yield these symbols and groups and all that the groups hold, from left to right."""
    stack = list(parts)[::-1]
    while stack:
        yield (part := stack.pop())
        if isinstance(part, Group):
            stack += [each for inner in part.alternatives for each in inner][::-1]
