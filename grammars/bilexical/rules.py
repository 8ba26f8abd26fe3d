"""A bilexical grammar as the context-free grammar that it spells.

A nonterminal is named as it is written, `V[eat]`. A start symbol may have no head word.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from gramlog.grammars.notation.spelling import write_label, write_word
from gramlog.grammars.pmcfg import Component, Pmcfg, Ref, Rule

END = "$"  # the head of the whole sentence, which is not spoken unless a rule has it as a word

_PLAIN_WORD = re.compile(r"""[^\s\[\]'"‘“?+=\\\x00-\x1f-][^\s\[\]"=\\\x00-\x1f]*""")


class HeadChild(NamedTuple):
    """The origin of a rule: which item of its right side gives it its head word."""

    place: int


class HeadedSymbol(NamedTuple):
    """A word has no category, and a start symbol may have no word."""

    category: str
    word: str

    @property
    def name(self) -> str:
        return f"{self.category}[{self.word}]" if self.word else self.category


def symbol_of(nonterminal: str) -> HeadedSymbol:
    category, _, rest = nonterminal.partition("[")
    return HeadedSymbol(category, rest[:-1])


def right_side(rule: Rule) -> list[HeadedSymbol]:
    items = rule.components[0]
    return [
        HeadedSymbol("", i) if isinstance(i, str) else symbol_of(rule.body[i.child]) for i in items
    ]


def head_place(rule: Rule) -> int:
    return rule.origin.place if isinstance(rule.origin, HeadChild) else 0


def write_rule(rule: Rule) -> str:
    """Star the head child where another child has the same word."""
    left, right = symbol_of(rule.head), right_side(rule)
    items = list(map(write_symbol, right))
    if sum(each.word == left.word for each in right) > 1:
        items[head_place(rule)] += "*"
    return f"{write_symbol(left)} -> {' '.join(items) or 'ε'}"


def write_symbol(symbol: HeadedSymbol) -> str:
    category, word = symbol
    if not category:
        return write_word(word)
    label = write_label(category).replace(";", r"\;")
    if not word:
        return label
    return f"{label}[{word if _PLAIN_WORD.fullmatch(word) else write_word(word)}]"


class RuleMaker:
    """Its rules share their names and shapes, since a lexicon has very many."""

    def __init__(self) -> None:
        self._names: dict[HeadedSymbol, str] = {}
        self._shapes: dict[tuple[str, ...], tuple[Component]] = {}
        self._places: dict[int, HeadChild] = {}

    def rule(self, left: HeadedSymbol, right: Sequence[HeadedSymbol], place: int) -> Rule:
        words = tuple(["" if each.category else each.word for each in right])
        if words not in self._shapes:
            children = iter(range(len(words)))
            self._shapes[words] = (tuple([word or Ref(next(children), 0) for word in words]),)
        body = tuple([self._name(each) for each in right if each.category])
        origin = self._places.get(place) or self._places.setdefault(place, HeadChild(place))
        return Rule(self._name(left), body, self._shapes[words], origin=origin)

    def _name(self, symbol: HeadedSymbol) -> str:
        return self._names.get(symbol) or self._names.setdefault(symbol, symbol.name)


@dataclass(frozen=True)
class HeadedRules(Pmcfg):
    @cached_property
    def deduction(self) -> str:
        """A grammar that is derived from this one has other rules, and is parsed as they are."""
        is_headed = all(type(rule.origin) is HeadChild for rule in self.rules)
        return "bilexical" if is_headed else super().deduction

    def own_text(self, rule: Rule) -> str | None:
        return write_rule(rule) if isinstance(rule.origin, HeadChild) else None

    def respelt(self, spelling: Callable[[str], Sequence[str]]) -> Pmcfg:
        return Pmcfg(self.start, self.rules, self.weighted, self.source).respelt(spelling)
