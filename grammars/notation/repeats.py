"""Keep one of each rule, entry or tree that a file gives twice, and warn of the repeat.

S -> 'a' [0.2]    S -> 'a' [0.3]        become S -> 'a' [0.5]
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Generic, TypeVar

from gramlog.base.errors import GramlogWarning, Source
from gramlog.base.wording import with_count
from gramlog.grammars.notation.weights import Weighted, as_weight
from gramlog.grammars.pmcfg import Rule

_MOST_OF_A_KIND = 5  # more warnings than this become one, with a count

W = TypeVar("W", bound=Weighted)


def folded(
    warnings: Sequence[GramlogWarning], most: int = _MOST_OF_A_KIND
) -> Sequence[GramlogWarning]:
    """Let the first of many warnings of one kind stand for them all."""
    if len(warnings) <= most:
        return warnings
    return [GramlogWarning(with_count(warnings[0].message, len(warnings)), warnings[0].place)]


class Distinct(Generic[W]):
    """Keeps the first entry with each key. `wording` begins the warning about a later one."""

    def __init__(self, source: Source, weighted: bool, wording: Callable[[W], str]) -> None:
        self._source, self._weighted, self._wording = source, weighted, wording
        self._first: dict[Hashable, W] = {}
        self._repeats: list[GramlogWarning] = []

    def __len__(self) -> int:
        return len(self._first)

    @property
    def kept(self) -> tuple[W, ...]:
        return tuple(self._first.values())

    @property
    def warnings(self) -> Sequence[GramlogWarning]:
        return folded(self._repeats)

    def add(self, key: Hashable, given: W, column: int | None = None) -> None:
        first = self._first.setdefault(key, given)
        if first is given:
            return
        outcome = "their weights are added" if self._weighted else "it counts once"
        where = "earlier on this line" if first.line == given.line else f"on line {first.line}"
        message = f"{self._wording(given)} {where}; {outcome}"
        self._repeats.append(GramlogWarning(message, self._source.at(given.line, column)))
        if self._weighted:
            weight = as_weight(first.weight + given.weight)
            self._first[key] = first._replace(weight=weight, decimal=first.decimal or given.decimal)

    def add_all(self, given: Iterable[W], key: Callable[[W], Hashable]) -> None:
        for each in given:
            if self._first.setdefault(key(each), each) is not each:  # spares most a call
                self.add(key(each), each)


def repeated_rule(rule: Rule) -> str:
    return f"this rule for {rule.head} repeats one"


def repeated_entry(entry: object) -> str:
    return f"{entry} repeats an entry"
