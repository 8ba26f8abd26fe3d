"""Turn the rules of a file into a grammar: what the readers of all rule notations share."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source, did_you_mean
from gramlog.base.typography import name_suspect
from gramlog.grammars.notation.weights import Weight, as_weight, substitute
from gramlog.grammars.pmcfg import Pmcfg, Rule


def assemble(
    rules: Sequence[Rule],
    source: Source,
    *,
    weighted: bool,
    start: str | None,
    start_place: Place | None = None,
) -> tuple[Pmcfg, tuple[GramlogWarning, ...]]:
    """Merge repeated rules, find the start symbol, and warn of nonterminals with no rule."""
    if not rules:
        raise GramlogError("this grammar is empty: it has no rules", source.at(1))
    heads = {rule.head for rule in rules}
    if start is not None and start not in heads:
        message = f"the start symbol {start} has no rule{did_you_mean(start, heads)}"
        raise GramlogError(message if start_place else f"{source.name}: {message}", start_place)
    merged, warnings = _merge_repeats(rules, source, weighted)
    warnings += _undefined(merged, heads, source)
    warnings.sort(key=lambda warning: warning.line or 0)
    return Pmcfg(start or rules[0].head, merged, weighted, source), tuple(warnings)


def require_all_or_no_weights(
    weighted_line: int | None, unweighted: tuple[int, int] | None, source: Source
) -> None:
    """Take the line of the first rule with a weight, and the place of the first without."""
    if weighted_line is not None and unweighted is not None:
        other = "another" if weighted_line == unweighted[0] else "the rule"
        raise GramlogError(
            f"this rule has no weight, but {other} on line {weighted_line} has one",
            source.at(*unweighted),
        )


def substituted(grammar: Pmcfg, values: Mapping[str, Weight]) -> Pmcfg:
    rules = []
    for rule in grammar.rules:
        try:
            rules.append(rule._replace(weight=substitute(rule.weight, values)))
        except GramlogError as error:
            raise GramlogError(error.message, grammar.place(rule)) from None
    return replace(grammar, rules=tuple(rules))


def _merge_repeats(
    rules: Iterable[Rule], source: Source, weighted: bool
) -> tuple[tuple[Rule, ...], list[GramlogWarning]]:
    merged: dict[object, Rule] = {}
    warnings = []
    for rule in rules:
        key = rule[:3]
        first = merged.setdefault(key, rule)
        if first is rule:
            continue
        outcome = "their weights are added" if weighted else "it counts once"
        message = f"this rule for {rule.head} repeats one on line {first.line}; {outcome}"
        warnings.append(GramlogWarning(message, source.at(rule.line)))
        if weighted:
            weight = as_weight(first.weight + rule.weight)
            merged[key] = first._replace(weight=weight, decimal=first.decimal or rule.decimal)
    return tuple(merged.values()), warnings


def _undefined(rules: Iterable[Rule], heads: set[str], source: Source) -> list[GramlogWarning]:
    first_use: dict[str, int] = {}
    for rule in rules:
        if not heads.issuperset(rule.body):
            for child in rule.body:
                if child not in heads:
                    first_use.setdefault(child, rule.line)
    return [
        GramlogWarning(
            f"the nonterminal {name} has no rule, so it derives nothing{name_suspect(name)}",
            source.at(line, _column_of(name, source.at(line).text)),
        )
        for name, line in first_use.items()
    ]


def _column_of(name: str, text: str) -> int | None:
    found = re.search(rf"(?<![\w'\"]){re.escape(name)}(?!\w)", text)
    return found.start() + 1 if found else None
