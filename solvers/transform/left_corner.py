"""The left-corner transform (Rosenkrantz and Lewis 1970), and Greibach normal form by way of it.

    before    S -> S 'p' | 'n'
    after     S -> 'n' S-n        S-n -> S-S        S-S -> 'p' S-S | ε

A-X is an A whose left corner X has been found. Derivations match one to one, and each old rule
gives its weight to the new rule that climbs over it.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gramlog.base.graphs import cycles, reachable
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.grammars.pmcfg import ONE, Pmcfg, RightSideSymbol, Rule
from gramlog.grammars.useful import by_head
from gramlog.solvers.transform.folded_weights import FoldedWeights
from gramlog.solvers.transform.normal_forms import (
    isolate_words,
    remove_empty,
    remove_unary,
    rule_like,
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
    if not all(symbol.is_word for rule in grammar.rules for symbol in rule.right_side()[:1]):
        grammar = _from_corners(remove_unary(grammar, folded, limits), limits, of_words=False)
        grammar = remove_empty(_with_words_first(grammar, limits), folded, limits)
    return isolate_words(grammar, first=1)


def _has_unary_cycle(grammar: Pmcfg) -> bool:
    below: dict[str, list[str]] = defaultdict(list)
    for rule in grammar.rules:
        if len(rule.body) == 1 == len(rule.components[0]):
            below[rule.head] += rule.body
    return any(cycles(list(below), below.__getitem__))


def _from_corners(grammar: Pmcfg, limits: Limits, of_words: bool) -> Pmcfg:
    """Words are left corners only if `of_words`. Otherwise a rule keeps its first word."""
    names = Names(grammar.fanouts)
    sides: dict[str, list[tuple[Rule, Sequence[RightSideSymbol]]]] = defaultdict(list)
    rules = [rule for rule in grammar.rules if not rule.components[0]]
    for rule in grammar.rules:
        if symbols := rule.right_side():
            sides[rule.head].append((rule, symbols))

    def corners_of(head: str) -> list[str]:
        return [first.name for _, (first, *_) in sides[head] if not first.is_word]

    def expand(goal: str) -> Iterator[str]:
        """Give the goal its new rules, and yield the goals in them."""
        remainders: dict[RightSideSymbol, RightSideSymbol] = {}

        def after(corner: RightSideSymbol) -> RightSideSymbol:
            if corner not in remainders:
                text = re.sub(r"\W", "", corner.name) or "W" if corner.is_word else corner.name
                remainders[corner] = RightSideSymbol(names.numbered(f"{goal}-{text}"))
            return remainders[corner]

        for head in reachable([goal], corners_of):
            for rule, (first, *rest) in sides[head]:
                body = [*rest, after(RightSideSymbol(head))]
                if first.is_word and not of_words:
                    rules.append(rule_like(rule, goal, [first, *body], rule.weight))
                else:
                    if first.is_word and first not in remainders:
                        rules.append(rule_like(rule, goal, [first, after(first)], ONE))
                    rules.append(rule_like(rule, after(first).name, body, rule.weight))
                yield from (symbol.name for symbol in rest if not symbol.is_word)
        if sides[goal]:
            rules.append(rule_like(sides[goal][0][0], after(RightSideSymbol(goal)).name, [], ONE))
        if len(rules) > limits.rules + len(grammar.rules):
            raise limits.reached("rules", "each nonterminal copies the rules of its left corners")

    reachable([grammar.start], expand)
    return trimmed(grammar, rules)


def _with_words_first(grammar: Pmcfg, limits: Limits) -> Pmcfg:
    """Expand each first nonterminal. It is a goal, so all its rules begin with a word."""
    rules_of = by_head(grammar.rules)
    rules = []
    for rule in grammar.rules:
        symbols = rule.right_side()
        if not symbols or symbols[0].is_word:
            rules.append(rule)
            continue
        for inner in rules_of.get(symbols[0].name, ()):
            spelt = [*inner.right_side(), *symbols[1:]]
            rules.append(rule_like(rule, rule.head, spelt, rule.weight * inner.weight))
        if len(rules) > limits.rules + len(grammar.rules):
            raise limits.reached("rules", "a rule is copied for each word that can begin it")
    return replace(grammar, rules=tuple(rules))
