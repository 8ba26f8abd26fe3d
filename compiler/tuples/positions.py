"""Give a variable to each position between the items of a production.

(x 'a' y, z)        x: I J    'a': J K    y: K L    z: M N        head: I L M N
"""

from functools import cache, lru_cache
from itertools import count
from typing import NamedTuple

from gramlog.grammars.pmcfg import Component, Ref
from gramlog.kb.language.terms import Var

_LETTERS = "IJKLMNOPQRSTUV"

Span = tuple[Var, Var]


class ItemSpan(NamedTuple):
    item: str | Ref
    start: Var
    end: Var
    original: Span | None  # if the item is a copy, the span of its first use


class RulePositions(NamedTuple):
    components: tuple[tuple[ItemSpan, ...], ...]
    head: tuple[Var, ...]
    children: tuple[tuple[Var, ...], ...]


@cache
def position(number: int) -> Var:
    lap, index = divmod(number, len(_LETTERS))
    return Var(f"{_LETTERS[index]}{lap or ''}")


@lru_cache(maxsize=4096)
def lay_out(rank: int, components: tuple[Component, ...]) -> RulePositions:
    """The production must use every component of its children."""
    fresh = map(position, count())
    spans: dict[Ref, Span] = {}
    head: list[Var] = []
    rows = []
    for items in components:
        row = []
        head.append(here := next(fresh))
        for item in items:
            start, here = here, next(fresh)
            if isinstance(item, str):
                row.append(ItemSpan(item, start, here, None))
            else:
                row.append(ItemSpan(item, start, here, spans.get(item)))
                spans.setdefault(item, (start, here))
        head.append(here)
        rows.append(tuple(row))
    children: list[tuple[Var, ...]] = [()] * rank
    for ref in sorted(spans):
        children[ref.child] += spans[ref]
    return RulePositions(tuple(rows), tuple(head), tuple(children))
