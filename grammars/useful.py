"""Find the nonterminals that derive a string, and those that the start symbol reaches.

S -> A B | A     A -> 'a'     B -> B     C -> 'c'      useful: S, A
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

from gramlog.base.graphs import reachable
from gramlog.base.saturation import saturate
from gramlog.grammars.pmcfg import Rule


class Production(Protocol):
    @property
    def head(self) -> str: ...
    @property
    def body(self) -> Sequence[str]: ...


P = TypeVar("P", bound=Production)


def by_head(rules: Iterable[P]) -> dict[str, list[P]]:
    rules_of = defaultdict(list)
    for rule in rules:
        rules_of[rule.head].append(rule)
    return dict(rules_of)


def productive(rules: Iterable[Production]) -> set[str]:
    return set(saturate((rule.head, rule.body, None) for rule in rules))


def rules_without_words(rules: Iterable[Rule]) -> list[Rule]:
    return [r for r in rules if not any(isinstance(i, str) for row in r.components for i in row)]


def nullable(rules: Iterable[Rule]) -> set[str]:
    """Find the nonterminals that have a derivation with no word in it."""
    return productive(rules_without_words(rules))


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
