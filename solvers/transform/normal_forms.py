"""Chomsky normal form: remove empty, unary and long rules, and keep every sentence's weight.

    before    S -> M 'go' [1]                 M -> 'do' [0.3] | ε [0.7]
    after     S -> M 'go' [1] | 'go' [0.7]    M -> 'do' [0.3]

The derivations that go are summed, cycles and all, into the weights of the rules that stay.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import prod

from gramlog.base.graphs import reachable
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.grammars.notation.weights import Weight, as_weight
from gramlog.grammars.pmcfg import ONE, Pmcfg, RightSideSymbol, Rule, body_and_components
from gramlog.grammars.useful import productive
from gramlog.solvers.partition.equations import equations
from gramlog.solvers.partition.system import Term
from gramlog.solvers.transform.folded_weights import FoldedWeights
from gramlog.solvers.transform.trimming import trimmed

_MOST_OPTIONAL = 6  # a rule with more children that can be empty is split first: k give 2^k rules


def rule_like(like: Rule, head: str, symbols: Sequence[RightSideSymbol], weight: Weight) -> Rule:
    return Rule(head, *body_and_components(symbols), as_weight(weight), like.line, like.decimal)


def remove_empty(grammar: Pmcfg, folded: FoldedWeights, limits: Limits) -> Pmcfg:
    """Only the start symbol may keep an empty rule, and then no rule mentions it."""
    grammar = trimmed(grammar)
    nullable = productive(_wordless(grammar))
    grammar = split(grammar, lambda r: sum(c in nullable for c in r.body) > _MOST_OPTIONAL)
    empty = _empty_weights(grammar, folded)
    rules: list[Rule] = []
    for rule in grammar.rules:
        rules += _without_empty_children(rule, empty)
        if len(rules) > limits.rules + len(grammar.rules):
            raise limits.reached(
                "rules", "children that can be empty multiply", grammar.place(rule)
            )
    start = grammar.start
    if start in empty:
        like = next(rule for rule in grammar.rules if rule.head == start)
        if any(start in rule.body for rule in rules):
            start = Names(grammar.fanouts).numbered(f"{start}0")
            rules.append(rule_like(like, start, [RightSideSymbol(grammar.start)], ONE))
        rules.append(rule_like(like, start, [], empty[grammar.start]))
    return trimmed(replace(grammar, start=start), rules)


def _wordless(grammar: Pmcfg) -> list[Rule]:
    """In a CFG the lengths tell, which is quicker than `rules_without_words`."""
    return [rule for rule in grammar.rules if len(rule.components[0]) == len(rule.body)]


def _empty_weights(grammar: Pmcfg, folded: FoldedWeights) -> dict[str, Weight]:
    """Give each nonterminal that derives the empty string the weight with which it does."""
    wordless = _wordless(grammar)
    nullable = productive(wordless)
    rules = [rule for rule in wordless if nullable.issuperset(rule.body)]
    if not rules:
        return {}
    found = equations(rules[0].head, rules)
    first, names = {rule.head: rule for rule in reversed(rules)}, found.names
    weights = folded.of(found.system, "the empty derivations of", lambda v: first[names[v]])
    return dict(zip(names, weights, strict=True))


def _without_empty_children(rule: Rule, empty: dict[str, Weight]) -> Iterator[Rule]:
    symbols = rule.right_side()
    choices = [(True, False) if not s.is_word and s.name in empty else (True,) for s in symbols]
    for stays in product(*choices):
        pairs = list(zip(symbols, stays, strict=True))
        if kept := [symbol for symbol, stay in pairs if stay]:
            dropped = (empty[symbol.name] for symbol, stay in pairs if not stay)
            yield rule_like(rule, rule.head, kept, prod(dropped, start=rule.weight))


def remove_unary(grammar: Pmcfg, folded: FoldedWeights, limits: Limits) -> Pmcfg:
    """Each nonterminal that is still needed takes the other rules of all that it rewrites to."""
    grammar = trimmed(grammar)
    unary: dict[str, list[Rule]] = defaultdict(list)
    others: dict[str, list[Rule]] = defaultdict(list)
    for rule in grammar.rules:
        is_unary = len(rule.body) == 1 == len(rule.components[0])
        (unary if is_unary else others)[rule.head].append(rule)
    rules: list[Rule] = []

    def inherit(head: str) -> Iterator[str]:
        """Give the head its new rules, and yield their children."""
        for below, chains in _chain_weights(head, unary, folded).items():
            for rule in others[below]:
                rules.append(rule._replace(head=head, weight=as_weight(chains * rule.weight)))
                yield from rule.body
        if len(rules) > limits.rules + len(grammar.rules):
            raise limits.reached("rules", "each chain of unary rules copies the rules at its end")

    reachable([grammar.start], inherit)
    return trimmed(grammar, rules)


def _chain_weights(
    top: str, unary: dict[str, list[Rule]], folded: FoldedWeights
) -> dict[str, Weight]:
    if not unary[top]:
        return {top: ONE}
    names = reachable([top], lambda name: [rule.body[0] for rule in unary[name]])
    number = {name: index for index, name in enumerate(names)}
    system: list[list[Term]] = [[] for _ in names]
    system[0].append((ONE, ()))
    for name in names:
        for rule in unary[name]:
            system[number[rule.body[0]]].append((rule.weight, (number[name],)))
    weights = folded.of(system, "the chains of unary rules from", lambda v: unary[names[v]][0])
    return dict(zip(names, weights, strict=True))


def chomsky(grammar: Pmcfg, folded: FoldedWeights, limits: Limits) -> Pmcfg:
    """Splitting comes first, so that removing empty rules at most triples the size."""
    grammar = split(isolate_words(trimmed(grammar)), lambda rule: True)
    return remove_unary(remove_empty(grammar, folded, limits), folded, limits)


def isolate_words(grammar: Pmcfg, first: int = 0) -> Pmcfg:
    """Give a nonterminal to each word that is not alone in its rule, from that place on."""
    names = Names(grammar.fanouts)
    lexical: dict[str, Rule] = {}
    rules = []
    for rule in grammar.rules:
        symbols = list(rule.right_side())
        for index, symbol in enumerate(symbols[first:], first):
            if symbol.is_word and len(symbols) > 1:
                if symbol.name not in lexical:
                    name = names.numbered("W_" + re.sub(r"\W", "", symbol.name))
                    lexical[symbol.name] = rule_like(rule, name, [symbol], ONE)
                symbols[index] = RightSideSymbol(lexical[symbol.name].head)
        rules.append(rule_like(rule, rule.head, symbols, rule.weight))
    return replace(grammar, rules=(*rules, *lexical.values()))


def split(grammar: Pmcfg, chosen: Callable[[Rule], bool]) -> Pmcfg:
    """Make the chosen rules binary. Rules that end alike share their new nonterminals."""
    names = Names(grammar.fanouts)
    pairs: dict[tuple[RightSideSymbol, RightSideSymbol], Rule] = {}
    rules = []
    for rule in grammar.rules:
        if len(rule.components[0]) <= 2 or not chosen(rule):
            rules.append(rule)
            continue
        symbols = list(rule.right_side())
        while len(symbols) > 2:
            pair = symbols[-2], symbols[-1]
            if pair not in pairs:
                pairs[pair] = rule_like(rule, names.numbered(rule.head), pair, ONE)
            symbols[-2:] = [RightSideSymbol(pairs[pair].head)]
        rules.append(rule_like(rule, rule.head, symbols, rule.weight))
    return replace(grammar, rules=(*rules, *pairs.values()))
