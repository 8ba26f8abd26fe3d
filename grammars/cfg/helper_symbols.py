"""The nonterminals that stand for part of a right side, and are no node of a tree.

    NP -> NP<<1>> N      NP<<1>> -> Det | NP<<1>> Adj       (NP (Det the) (Adj old) (N box))

Their names alone tell them, so they stay helpers in any grammar that is made of their rules.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Set
from math import inf, prod

from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.pmcfg import ONE, Derivation, Pmcfg, Ref, Rule

_MARK = re.compile(r"<<[0-9]+>>")
_NAME = re.compile(r"(?<![^\s(])([^\s(]+?)(?:<<[0-9]+>>)+")


def helper_name(head: str, number: int) -> str:
    return f"{head}<<{number}>>"


def is_helper(nonterminal: str) -> bool:
    return "<<" in nonterminal and _MARK.search(nonterminal) is not None


def owner(nonterminal: str) -> str:
    """Give the head whose right side a helper is part of. Any other nonterminal is its own."""
    return _MARK.split(nonterminal)[0] if "<<" in nonterminal else nonterminal


def in_plain_words(message: str) -> str:
    return _NAME.sub(r"(part of \1)", message) if "<<" in message else message


def helpers_of(grammar: Pmcfg) -> frozenset[str]:
    return frozenset(name for name in grammar.fanouts if "<<" in name and is_helper(name))


def without_helpers(derivation: Derivation, helpers: Set[str]) -> Derivation:
    """Give each node one rule that lists all its children, and weighs what its parts do."""
    root = Derivation(derivation.rule, derivation.children)
    pending = [root]
    while pending:
        node = pending.pop()
        if not helpers.isdisjoint(node.rule.body):
            node.rule, node.children = _joined(node, helpers)
        node.children = [Derivation(child.rule, child.children) for child in node.children]
        pending += node.children
    return root


def _joined(node: Derivation, helpers: Set[str]) -> tuple[Rule, list[Derivation]]:
    items: list[str | Ref] = []
    children: list[Derivation] = []
    weights: list[Weight] = []
    stack: list[str | Derivation] = [node]
    while stack:
        part = stack.pop()
        if isinstance(part, str):
            items.append(part)
        elif part is node or part.rule.head in helpers:
            if part.rule.weight is not ONE:
                weights.append(part.rule.weight)
            below = reversed(part.rule.components[0])
            stack += [i if isinstance(i, str) else part.children[i.child] for i in below]
        else:
            items.append(Ref(len(children), 0))
            children.append(part)
    body = tuple(child.rule.head for child in children)
    weight = prod(weights, start=ONE)
    return node.rule._replace(body=body, components=(tuple(items),), weight=weight), children


def earliest_places(grammar: Pmcfg) -> Iterator[tuple[int, list[tuple[int, bool, str]]]]:
    """For each rule, list each symbol that may be a child, with the first position it can have.

    A rule is given by its number, and a child as its position, whether it is a word, and its name.
    """
    helpers = helpers_of(grammar)
    sides = defaultdict(list)
    for rule in grammar.rules:
        if rule.head in helpers:
            sides[rule.head].append(_side(rule))
    fewest: dict[str, float] = dict.fromkeys(helpers, inf)

    def size(is_word: bool, name: str) -> float:
        return 1 if is_word else fewest.get(name, 1)

    while shorter := {
        name: least
        for name, own in sides.items()
        if (least := min(sum(size(*item) for item in side) for side in own)) < fewest[name]
    }:
        fewest |= shorter
    for number, rule in enumerate(grammar.rules):
        if rule.head in helpers:
            continue
        found: list[tuple[int, bool, str]] = []
        first: dict[tuple[bool, str], float] = {}
        pending = [(0.0, _side(rule), True)]
        for place, side, is_own in pending:
            for is_word, name in side:
                is_hidden = not is_word and name in helpers
                if is_own and not is_hidden and place < inf:
                    found.append((int(place), is_word, name))
                elif place < first.get((is_word, name), inf):
                    first[is_word, name] = place
                    pending += [(place, each, False) for each in sides[name]] if is_hidden else []
                place += size(is_word, name)
        found += [(int(at), *key) for key, at in first.items() if key[0] or key[1] not in helpers]
        yield number, found


def _side(rule: Rule) -> list[tuple[bool, str]]:
    items = (item for component in rule.components for item in component)
    return [(True, i) if isinstance(i, str) else (False, rule.body[i.child]) for i in items]
