"""Spell out the rules that have variables, over the words that can head each category.

X[?h] -> X[?h] X[?d]    X: a b        X[a] -> X[a] X[a]    X[a] -> X[a] X[b]    ...
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from gramlog.base.errors import GramlogError, Source
from gramlog.base.graphs import reachable
from gramlog.base.limits import Limits
from gramlog.grammars.bilexical.rules import HeadedSymbol
from gramlog.grammars.bilexical.syntax import WrittenRule


def spelt_out(
    rules: Sequence[WrittenRule], source: Source, limits: Limits
) -> Iterator[tuple[WrittenRule, list[HeadedSymbol]]]:
    """Yield each instance of each rule: its left side, and then its right side."""
    heads, total = None, 0
    for rule in rules:
        items = [rule.left, *rule.right]
        if not any(item.is_variable for item in items):
            yield rule, [item.symbol for item in items]
            continue
        heads = heads or _head_words(rules)
        ranges: dict[str, set[str]] = {}
        for category, variable in (item.symbol for item in rule.right if item.is_variable):
            if not heads[category]:
                message = f"no word can head {category}, so {variable} stands for none"
                raise GramlogError(message, source.at(rule.line))
            ranges[variable] = ranges.get(variable, heads[category]) & heads[category]
        total += math.prod(map(len, ranges.values()))
        if total > limits.rules:
            raise limits.reached("rules", "the variables stand for more", source.at(rule.line))
        for words in product(*map(sorted, ranges.values())):
            value = dict(zip(ranges, words, strict=True))
            yield (
                rule,
                [HeadedSymbol(s.category, value[s.word]) if free else s for s, free, _ in items],
            )


def _head_words(rules: Sequence[WrittenRule]) -> dict[str, set[str]]:
    own: dict[str, set[str]] = defaultdict(set)
    head_children: dict[str, set[str]] = defaultdict(set)
    for rule in rules:
        category, word = rule.left.symbol
        if rule.left.is_variable:
            head_children[category].add(rule.right[rule.head_place].symbol.category)
        elif word:
            own[category].add(word)
    found: dict[str, set[str]] = defaultdict(set)
    for category in {*own, *head_children}:
        for below in reachable([category], head_children.__getitem__):
            found[category] |= own[below]
    return found
