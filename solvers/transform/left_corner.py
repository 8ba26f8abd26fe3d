"""The left-corner transform (Rosenkrantz and Lewis 1970), and Greibach normal form by way of it.

    before    S -> S 'p' | 'n'
    after     S -> 'n' S-n        S-n -> S-S        S-S -> 'p' S-S | ε

A-X is an A whose left corner X has been found. Derivations match one to one, and each old rule
gives its weight to the new rule that climbs over it.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from gramlog.base.graphs import components, reachable
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.grammars.pmcfg import ONE, Pmcfg, Rule
from gramlog.solvers.transform.folded_weights import FoldedWeights
from gramlog.solvers.transform.normal_forms import (
    Symbol,
    isolate_words,
    remove_empty,
    remove_unary,
    rule_like,
    symbols_of,
)
from gramlog.solvers.transform.trimming import trimmed


def left_corner(grammar: Pmcfg, folded: FoldedWeights, limits: Limits) -> Pmcfg:
    """Empty rules and cycles of unary rules go first, since they would leave left recursion."""
    grammar = remove_empty(grammar, folded, limits)
    if _has_unary_cycle(grammar):
        grammar = remove_unary(grammar, folded, limits)
    return _from_corners(grammar, limits, of_words=True)


def greibach(grammar: Pmcfg, folded: FoldedWeights, limits: Limits) -> Pmcfg:
    """Each rule is a word and then nonterminals, but for an empty one as in `remove_empty`."""
    grammar = remove_empty(grammar, folded, limits)
    if not all(symbol.is_word for rule in grammar.rules for symbol in symbols_of(rule)[:1]):
        grammar = _from_corners(remove_unary(grammar, folded, limits), limits, of_words=False)
        grammar = remove_empty(_with_words_first(grammar, limits), folded, limits)
    return isolate_words(grammar, first=1)


def _has_unary_cycle(grammar: Pmcfg) -> bool:
    below: dict[str, list[str]] = defaultdict(list)
    for rule in grammar.rules:
        if len(rule.body) == 1 == len(rule.components[0]):
            below[rule.head] += rule.body
    groups = components(list(below), below.__getitem__)
    return any(len(group) > 1 or group[0] in below[group[0]] for group in groups)


def _from_corners(grammar: Pmcfg, limits: Limits, of_words: bool) -> Pmcfg:
    """Unless `of_words`, a rule that begins with a word is taken whole, and no A-word is made."""
    names = Names(grammar.fanouts)
    by_head: dict[str, list[tuple[Rule, list[Symbol]]]] = defaultdict(list)
    rules = [rule for rule in grammar.rules if not rule.components[0]]
    for rule in grammar.rules:
        if symbols := symbols_of(rule):
            by_head[rule.head].append((rule, symbols))

    def corners_of(head: str) -> list[str]:
        return [first.text for _, (first, *_) in by_head[head] if not first.is_word]

    def expand(goal: str) -> Iterator[str]:
        """Give the goal its new rules, and yield the goals in them."""
        remainders: dict[Symbol, Symbol] = {}

        def after(corner: Symbol) -> Symbol:
            if corner not in remainders:
                text = re.sub(r"\W", "", corner.text) or "W" if corner.is_word else corner.text
                remainders[corner] = Symbol(names.numbered(f"{goal}-{text}"))
            return remainders[corner]

        for head in reachable([goal], corners_of):
            for rule, (first, *rest) in by_head[head]:
                body = [*rest, after(Symbol(head))]
                if first.is_word and not of_words:
                    rules.append(rule_like(rule, goal, [first, *body], rule.weight))
                else:
                    if first.is_word and first not in remainders:
                        rules.append(rule_like(rule, goal, [first, after(first)], ONE))
                    rules.append(rule_like(rule, after(first).text, body, rule.weight))
                yield from (symbol.text for symbol in rest if not symbol.is_word)
        if by_head[goal]:
            rules.append(rule_like(by_head[goal][0][0], after(Symbol(goal)).text, [], ONE))
        if len(rules) > limits.rules + len(grammar.rules):
            raise limits.reached("rules", "each nonterminal copies the rules of its left corners")

    reachable([grammar.start], expand)
    return trimmed(grammar, rules)


def _with_words_first(grammar: Pmcfg, limits: Limits) -> Pmcfg:
    """Expand each first nonterminal. It is a goal, so all its rules begin with a word."""
    by_head = defaultdict(list)
    for rule in grammar.rules:
        by_head[rule.head].append(rule)
    rules = []
    for rule in grammar.rules:
        symbols = symbols_of(rule)
        if not symbols or symbols[0].is_word:
            rules.append(rule)
            continue
        for inner in by_head[symbols[0].text]:
            spelt = [*symbols_of(inner), *symbols[1:]]
            rules.append(rule_like(rule, rule.head, spelt, rule.weight * inner.weight))
        if len(rules) > limits.rules + len(grammar.rules):
            raise limits.reached("rules", "a rule is copied for each word that can begin it")
    return replace(grammar, rules=tuple(rules))
