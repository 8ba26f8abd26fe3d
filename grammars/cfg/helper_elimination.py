"""Eliminate helper symbols, to list the right sides with their stars again, by Arden's lemma.

NP -> NP<<1>> N      NP<<1>> -> Det | NP<<1>> Adj          NP -> Det Adj* N
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, product
from math import prod
from typing import NamedTuple

from gramlog.base.errors import GramlogError
from gramlog.grammars.cfg.helper_symbols import helpers_of
from gramlog.grammars.notation.spelling import write_word
from gramlog.grammars.notation.terminals import shown
from gramlog.grammars.pmcfg import Pmcfg, Rule

_MOST_SYMBOLS = 10_000  # on the right sides that stand for one symbol or rule


class Factor(NamedTuple):
    """A symbol, or a group with a star, and the symbols in it."""

    text: str
    symbols: tuple[str, ...]


Side = tuple[Factor, ...]


def with_stars(grammar: Pmcfg) -> Iterator[tuple[Rule, Side]]:
    """Give each rule of the author's symbols with each right side that it stands for."""
    helpers = helpers_of(grammar)
    sides: dict[str, list[Side]] = defaultdict(list)
    for rule in grammar.rules:
        if rule.head in helpers:
            if rule.weight != 1 or not rule.is_context_free:
                raise _refusal()
            sides[rule.head].append(_side(rule))
    solved: dict[str, list[Side]] = {}
    for name in reversed(sides):
        solved[name] = _without_loops(name, _expanded(sides[name], solved))
        for other, own in solved.items():
            if any(factor.text == name for side in own for factor in side):
                solved[other] = _expanded(own, {name: solved[name]})
    for rule in grammar.rules:
        if rule.head not in helpers:
            for side in _expanded([_side(rule)], solved):
                if any(symbol in helpers for factor in side for symbol in factor.symbols):
                    raise _refusal()
                yield rule, side


def _side(rule: Rule) -> Side:
    return tuple(
        Factor(write_word(name), (shown(name),)) if is_word else Factor(name, (name,))
        for name, is_word in rule.right_side()
    )


def _expanded(sides: list[Side], solved: dict[str, list[Side]]) -> list[Side]:
    found: list[Side] = []
    size = 0
    for side in sides:
        choices = [solved.get(factor.text, [(factor,)]) for factor in side]
        if prod(map(len, choices)) > _MOST_SYMBOLS:
            raise _refusal()
        for chosen in product(*choices):
            found.append(tuple(chain(*chosen)))
            if (size := size + sum(len(factor.symbols) for factor in found[-1])) > _MOST_SYMBOLS:
                raise _refusal()
    return found


def _without_loops(name: str, sides: list[Side]) -> list[Side]:
    loops = [side[1:] for side in sides if side[1:] and side[0].text == name]
    if not loops:
        return sides
    text = " | ".join(" ".join(factor.text for factor in loop) for loop in loops)
    is_one = len(loops) == len(loops[0]) == 1
    symbols = tuple(symbol for factor in chain(*loops) for symbol in factor.symbols)
    star = Factor(f"{text}*" if is_one else f"({text})*", symbols)
    return [(*side, star) for side in sides if not side or side[0].text != name]


def _refusal() -> GramlogError:
    return GramlogError(
        "the repetitions and optional parts of these rules are too tangled to list; "
        "dumps() gives the plain rules that stand for them"
    )
