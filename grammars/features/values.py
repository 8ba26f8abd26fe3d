r"""The values that are computed, not unified: terms, tuples and sets.

    <\x.walk(x)>      (a, b)      {a, b}      (?first + WHERE + ?rest)

With no ?variable, one is an atom like any other. With some, it is a node that has a `Template` as
its slash, and its variables as the features 0, 1 and so on, until they all have values. A
tuple or a set cannot hold a feature structure.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from gramlog.base.errors import GramlogError, Place
from gramlog.base.limits import Limits
from gramlog.grammars.semantics.reduction import reduced
from gramlog.grammars.semantics.terms import SYMBOL, Term, substituted, symbol, symbols

TUPLE, SET = "()", "{}"


@dataclass(frozen=True)
class TupleOrSet:
    """If it `is_joined`, it is written with + and still has a variable among its items."""

    brackets: str
    items: "tuple[Value, ...]" = field(compare=False)
    is_joined: bool
    key: object  # the items again, in no order for a set
    depth: int


Value: TypeAlias = str | int | bool | Term | TupleOrSet | None


@dataclass(frozen=True)
class Template:
    """A value that waits for its variables, which are called ?0, ?1 and so on."""

    value: Value


@dataclass(frozen=True)
class Unread:
    """The text of a value in a grammar that is read without meanings."""

    text: str


def group(brackets: str, items: Iterable[Value], is_joined: bool = False) -> TupleOrSet:
    """Make a tuple or a set. Joining with + splices in the items of those of the same kind."""
    flat = list(items)
    if is_joined:
        flat = _spliced(flat, brackets, True)
        is_joined = any(map(_is_variable, flat))
        flat = flat if is_joined else _spliced(flat, brackets, False)
    kept = tuple(dict.fromkeys(flat) if brackets == SET else flat)
    depth = 1 + max((each.depth for each in kept if isinstance(each, TupleOrSet)), default=0)
    return TupleOrSet(
        brackets, kept, is_joined, frozenset(kept) if brackets == SET else kept, depth
    )


def _spliced(items: list[Value], brackets: str, is_joined: bool) -> list[Value]:
    flat: list[Value] = []
    for item in items:
        if isinstance(item, TupleOrSet) and (item.brackets, item.is_joined) == (
            brackets,
            is_joined,
        ):
            flat += item.items
        else:
            flat.append(item)
    return flat


def _is_variable(value: Value) -> bool:
    return isinstance(value, Term) and value.kind == SYMBOL and value.name[0] == "?"


def fold(
    value: Value, leaf: Callable[[Any], Any], join: Callable[[TupleOrSet, list[Any]], Any]
) -> Any:
    done: list[Any] = []
    stack = [(value, False)]
    while stack:
        value, has_items = stack.pop()
        if not isinstance(value, TupleOrSet):
            done.append(leaf(value))
        elif has_items:
            first = len(done) - len(value.items)
            done[first:] = [join(value, done[first:])]
        else:
            stack += [(value, True), *((item, False) for item in value.items[::-1])]
    return done[0]


def names_in(value: Value) -> list[str]:
    """List the free names of its terms, each once."""
    names = fold(
        value,
        lambda leaf: symbols(leaf) if isinstance(leaf, Term) else [],
        lambda _, lists: [name for each in lists for name in each],
    )
    return list(dict.fromkeys(names))


def filled(
    value: Value, given: Mapping[str, Value], limits: Limits, place: Place | None = None
) -> Value:
    """Put values in the place of names, reduce the terms and join the groups."""
    terms = {name: term for name, each in given.items() if (term := _as_term(each))}

    def leaf(item: Value) -> Value:
        if not isinstance(item, Term):
            return item
        if item.kind == SYMBOL:
            return given.get(item.name, item)
        if len(terms) < len(given) and (given.keys() - terms) & {*symbols(item)}:
            message = "this rule puts a tuple, a set or a text into a term, where it needs a term"
            raise GramlogError(message, place)
        return reduced(substituted(item, terms), limits, place)

    def join(old: TupleOrSet, items: list[Value]) -> TupleOrSet:
        new = group(old.brackets, items, old.is_joined)
        if new.depth > limits.nesting:
            raise limits.reached("nesting", "this rule puts a group ever deeper", place)
        if len(new.items) > limits.reductions:
            raise limits.reached("reductions", "this rule makes a huge tuple or set", place)
        return new

    result: Value = fold(value, leaf, join)
    return result


def _as_term(value: Value) -> Term | None:
    if isinstance(value, Term):
        return value
    is_name = not isinstance(value, TupleOrSet) and re.fullmatch(r"\w+", str(value))
    return symbol(str(value)) if is_name else None
