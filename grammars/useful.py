"""Find the nonterminals that derive a string, and those that the start symbol reaches.

S -> A B | A     A -> 'a'     B -> B     C -> 'c'      useful: S, A
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

from gramlog.base.graphs import reachable
from gramlog.base.saturation import saturate


class Production(Protocol):
    @property
    def head(self) -> str: ...
    @property
    def body(self) -> Sequence[str]: ...


P = TypeVar("P", bound=Production)


def productive(rules: Sequence[Production]) -> set[str]:
    return set(saturate((rule.head, rule.body, None) for rule in rules))


def reached(rules: Iterable[Production], roots: Iterable[str]) -> set[str]:
    children: dict[str, list[str]] = defaultdict(list)
    for rule in rules:
        children[rule.head] += rule.body
    return set(reachable(roots, children.__getitem__))


def useful_rules(rules: Sequence[P], roots: Iterable[str]) -> list[P]:
    """Keep the rules that some finished derivation from a root uses."""
    finishes = productive(rules)
    kept = [rule for rule in rules if finishes.issuperset(rule.body)]
    used = reached(kept, roots)
    return [rule for rule in kept if rule.head in used]
