"""The top-down beam parser, for CFGs (Roark 2001) and for lexicons (Stabler 2013).

It starts at weight 1, divides a state's weight among its next steps, and keeps a new state only if
it weighs more than the threshold. No state depends on another, so any order finds the same ones.
It stops when it has kept as many states as the limit on rules allows.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import takewhile
from typing import Any, NamedTuple, TypeAlias

from gramlog.base.errors import GramlogError, LimitError
from gramlog.base.graphs import cycles
from gramlog.base.limits import Limits
from gramlog.base.saturation import saturate
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.pmcfg import ONE, Pmcfg, RightSideSymbol, Rule
from gramlog.grammars.useful import by_head
from gramlog.solvers.steps.runs import Arcs

_State = tuple[Fraction, int, Any]  # a weight, the words read, and a memory that is falsy if empty
_Stack: TypeAlias = "tuple[RightSideSymbol, _Stack] | None"
_Index = tuple[int, ...]  # a path down from the sentence; such paths sort in spoken order


class Beam(NamedTuple):
    weight: Fraction | None  # of the best state that accepts
    kept: int
    furthest: int  # the most words that a state has read


class _Prediction(NamedTuple):
    """A nonterminal with the places of each of its components, or words that are due."""

    first: _Index
    symbol: str | tuple[str, ...]
    places: tuple[tuple[_Index, ...], ...] = ()


def checked_threshold(given: object) -> Fraction:
    """The float 0.1 means 1/10, and so does the text "1/10"."""
    try:
        text = str(given)
        is_short = len(text.lower().partition("e")[2]) < 6
        if is_short and 0 <= (threshold := Fraction(text)) <= 1:
            return threshold
    except (ValueError, ZeroDivisionError):
        pass
    raise GramlogError(f"a beam's threshold is a number from 0 to 1, such as 1/100, not {given}")


def stack_beam(
    grammar: Pmcfg,
    weights: Sequence[Fraction] | None,
    text: Arcs,
    threshold: Fraction,
    limits: Limits,
) -> Beam:
    """A nonterminal's rules get equal shares, or shares in proportion to `weights`."""
    rows: dict[str, list[tuple[Fraction, tuple[RightSideSymbol, ...]]]] = defaultdict(list)
    for rule, weight in zip(grammar.rules, weights or [ONE] * len(grammar.rules), strict=True):
        rows[rule.head] += [(weight, rule.right_side())] if weight else []
    for row in rows.values():
        total = sum(weight for weight, _ in row)
        row[:] = sorted(((weight / total, side) for weight, side in row), reverse=True)
    endless = _endless({head: row[0][1] for head, row in rows.items() if len(row) == 1})

    def successors(weight: Fraction, read: int, stack: _Stack) -> Iterator[_State]:
        assert stack is not None
        (name, is_word), below = stack
        if is_word:
            yield from ((weight, end, below) for end in text[read].get(name, ()))
            return
        if name in endless:
            raise LimitError(f"this beam cannot end: {name} has one rule, which leads back to it")
        for share, side in rows[name]:
            if (after := weight * share) <= threshold:
                break
            pushed = below
            for symbol in reversed(side):
                pushed = symbol, pushed
            yield after, read, pushed

    start = RightSideSymbol(grammar.start), None
    return _explore(start, successors, len(text) - 1, threshold, limits)


def _endless(only: dict[str, tuple[RightSideSymbol, ...]]) -> set[str]:
    """Find the nonterminals that come back to the top with no choice made and no word read."""
    sides = {RightSideSymbol(head): side for head, side in only.items()}
    empty = saturate((head, side, None) for head, side in sides.items())

    def corner(head: RightSideSymbol) -> tuple[RightSideSymbol, ...]:
        side = sides.get(head, ())
        return side[sum(1 for _ in takewhile(empty.__contains__, side)) :][:1]

    return {symbol.name for cycle in cycles(sides, corner) for symbol in cycle}


def queue_beam(lexicon: Formalism, text: Arcs, threshold: Fraction, limits: Limits) -> Beam:
    """Each item or operation that can make a node gets an equal share. All nodes lead to items."""
    rows = by_head(lexicon.pmcfg.rules)

    def successors(weight: Fraction, read: int, queue: list[_Prediction]) -> Iterator[_State]:
        (_, symbol, places), *rest = queue
        if isinstance(symbol, tuple):
            yield from ((weight, end, rest) for end in _ends(symbol, text, read))
            return
        row = rows.get(symbol)
        if not row or (weight := weight / len(row)) <= threshold:
            return
        for rule in row:
            if rule.body:
                yield weight, read, sorted(rest + _operands(rule, places))
                continue
            item = lexicon.queue_node(rule)
            assert item is not None
            words = tuple(map(str, rule.components[item.component]))
            due = [_Prediction(place, words) for place in places[item.component] if words]
            after = sorted(rest + due)
            if not (due and after[0] == min(due)):
                yield weight, read, after
            else:
                yield from ((weight, end, after[1:]) for end in _ends(words, text, read))

    start = [_Prediction((), lexicon.pmcfg.start, (((),),))]
    return _explore(start, successors, len(text) - 1, threshold, limits)


def _ends(words: tuple[str, ...], text: Arcs, start: int) -> list[int]:
    ends = [start]
    for word in words:
        ends = [end for at in ends for end in text[at].get(word, ())]
    return ends


def _operands(rule: Rule, places: tuple[tuple[_Index, ...], ...]) -> list[_Prediction]:
    below: list[dict[int, list[_Index]]] = [defaultdict(list) for _ in rule.body]
    for items, own in zip(rule.components, places, strict=True):
        for at, item in enumerate(items):
            assert not isinstance(item, str)
            below[item.child][item.component] += [(*place, at) for place in own]
    found = [tuple(tuple(each[n]) for n in range(len(each))) for each in below]
    return [
        _Prediction(min(map(min, each)), name, each)
        for name, each in zip(rule.body, found, strict=True)
    ]


def _explore(
    start: object,
    successors: Callable[[Fraction, int, Any], Iterator[_State]],
    length: int,
    threshold: Fraction,
    limits: Limits,
) -> Beam:
    best: Fraction | None = None
    kept = furthest = 0
    agenda: list[_State] = [(ONE, 0, start)]
    while agenda:
        weight, read, memory = agenda.pop()
        kept, furthest = kept + 1, max(furthest, read)
        if kept > limits.rules:
            raise limits.reached("rules", "the beam keeps more states; try a higher threshold")
        if not memory and read == length:
            best = max(best or weight, weight)
        elif memory and threshold < 1:
            agenda += successors(weight, read, memory)
    return Beam(best, kept, furthest)
