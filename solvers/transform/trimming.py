"""Trim useless rules and merge equal ones, as every transformation does before it ends."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from gramlog.base.errors import GramlogError
from gramlog.grammars.notation.weights import as_weight
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.grammars.useful import useful_rules


def merged(rules: Iterable[Rule]) -> tuple[Rule, ...]:
    """Add the weights of rules that are the same."""
    found: dict[object, Rule] = {}
    for rule in rules:
        if first := found.get(key := rule[:3]):
            rule = first._replace(weight=as_weight(first.weight + rule.weight))
        found[key] = rule
    return tuple(found.values())


def trimmed(grammar: Pmcfg, rules: Sequence[Rule] | None = None) -> Pmcfg:
    """Keep the useful ones of `rules`, or of the grammar's own, and merge them."""
    return replace(
        grammar, rules=merged(useful(grammar, grammar.rules if rules is None else rules))
    )


def useful(grammar: Pmcfg, rules: Sequence[Rule]) -> tuple[Rule, ...]:
    """Refuse an empty language."""
    kept = tuple(useful_rules(rules, [grammar.start]))
    if not kept:
        first = next((rule for rule in grammar.rules if rule.head == grammar.start), None)
        weightless = " of positive weight" if useful_rules(grammar.rules, [grammar.start]) else ""
        raise GramlogError(
            f"the language is empty: {grammar.start} derives no sentence{weightless}; "
            "`gramlog check` says why",
            first and grammar.place(first),
        )
    return kept
