"""The nonterminals that stand for part of a right side, and are no node of a tree.

    NP -> NP<<1>> N      NP<<1>> -> Det | NP<<1>> Adj       (NP (Det the) (Adj old) (N box))

Their names alone tell them, so they stay helpers in any grammar that is made of their rules.
"""

import re
from collections.abc import Set
from math import prod

from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.pmcfg import ONE, Derivation, Pmcfg, Ref, Rule

_MARK = re.compile(r"<<[0-9]+>>")


def helper_name(head: str, number: int) -> str:
    return f"{head}<<{number}>>"


def is_helper(nonterminal: str) -> bool:
    return "<<" in nonterminal and _MARK.search(nonterminal) is not None


def owner(nonterminal: str) -> str:
    """Give the head whose right side a helper is part of. Any other nonterminal is its own."""
    return _MARK.split(nonterminal)[0] if "<<" in nonterminal else nonterminal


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
