"""The MCFG whose sentences are a source, a separator and its translation, and their alignment.

    NP -> Adj N / N Adj        NP(x1 y1, y2 x2) <- Adj(x1, x2), N(y1, y2)

A pair of sentences takes time O(n^6) if the rules can be binarised.
A rule of four or more children may permute them in a way that no synchronous rules of two can, as
2 4 1 3 does (Aho and Ullman 1969). As an MCFG rule it still splits in two, with more components.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple, cast

from gramlog.grammars.pmcfg import Component, Derivation, Pmcfg, Ref, Rule
from gramlog.grammars.synchronous.grammar import target_of

SEPARATOR = "\n"  # the reader lets no word be a line end
BETWEEN = "|||"  # what people write between a source and its translation

Span = tuple[int, int]


def pair_grammar(grammar: Pmcfg, rules: Iterable[Rule]) -> Pmcfg:
    """Pair some of the grammar's rules. Each new rule has the old one as its origin."""
    start = f"{grammar.start}{SEPARATOR}"
    paired = [Rule(start, (grammar.start,), ((Ref(0, 0), SEPARATOR, Ref(0, 1)),))]
    for rule in rules:
        target = tuple(i if isinstance(i, str) else Ref(i.child, 1) for i in target_of(rule))
        paired.append(rule._replace(components=(rule.components[0], target), origin=rule))
    return replace(grammar, start=start, rules=tuple(paired))


def unpaired(derivation: Derivation) -> Derivation:
    """Turn a derivation in a pair grammar into one in the synchronous grammar."""
    return derivation.children[0].fold(
        lambda node, children: Derivation(cast(Rule, node.rule.origin), children)
    )


class Links(NamedTuple):
    phrases: list[tuple[str, Span, Span]]  # parents first
    words: list[tuple[int, int]]  # sorted


def links(derivation: Derivation) -> Links:
    """Link each nonterminal's two spans, and each word to those that its rule puts opposite."""
    lengths: dict[Derivation, list[int]] = {}
    for node in derivation.bottom_up():
        lengths[node] = [
            sum(1 if isinstance(i, str) else lengths[node.children[i.child]][side] for i in items)
            for side, items in enumerate(_sides(node.rule))
        ]
    found = Links([], [])
    pending = [(derivation, [0, 0])]
    while pending:
        node, starts = pending.pop()
        below: list[list[int]] = [[] for _ in node.children]
        words: list[list[int]] = [[], []]
        for side, items in enumerate(_sides(node.rule)):
            position = starts[side]
            for item in items:
                (words[side] if isinstance(item, str) else below[item.child]).append(position)
                position += 1 if isinstance(item, str) else lengths[node.children[item.child]][side]
        source, target = ((at, at + size) for at, size in zip(starts, lengths[node], strict=True))
        found.phrases.append((node.rule.head, source, target))
        found.words.extend((here, there) for here in words[0] for there in words[1])
        pending += reversed(list(zip(node.children, below, strict=True)))
    found.words.sort()
    return found


def _sides(rule: Rule) -> tuple[Component, Component]:
    return rule.components[0], target_of(rule)
