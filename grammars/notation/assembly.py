"""Turn the rules of a file into a grammar: what the readers of all rule notations share."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import chain
from operator import itemgetter

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source
from gramlog.base.typography import lookalike_hint
from gramlog.grammars.notation.repeats import Distinct, folded, repeated_rule
from gramlog.grammars.notation.start_symbol import require_start
from gramlog.grammars.pmcfg import Pmcfg, Rule

_shape = itemgetter(slice(3))  # of a rule: its head, body and components


def assemble(
    rules: Sequence[Rule],
    source: Source,
    *,
    weighted: bool,
    start: str | None,
    start_place: Place | None = None,
    explained: Collection[str] = (),
) -> tuple[Pmcfg, tuple[GramlogWarning, ...]]:
    """Merge repeated rules, find the start symbol, and warn of nonterminals with no rule.

    The nonterminals in `explained` get no warning, as the reader has given its own.
    """
    if not rules:
        raise GramlogError("this grammar is empty: it has no rules", source.at(1))
    heads = {rule.head for rule in rules}
    if start is not None:
        require_start(start, heads, source, start_place)
    distinct = Distinct(source, weighted, repeated_rule)
    distinct.add_all(rules, _shape)
    merged = distinct.kept
    warnings = by_line(
        distinct.warnings, folded(_undefined(merged, heads.union(explained), source))
    )
    return Pmcfg(start or rules[0].head, merged, weighted, source), warnings


def one_of_each_shape(rules: Sequence[Rule]) -> list[Rule]:
    """Keep one of the rules that differ only in origin, lest `assemble` call them repeats."""
    return list({_shape(rule): rule for rule in reversed(rules)}.values())[::-1]


def by_line(*warnings: Iterable[GramlogWarning]) -> tuple[GramlogWarning, ...]:
    return tuple(sorted(chain(*warnings), key=lambda warning: warning.line or 0))


def _undefined(rules: Iterable[Rule], heads: set[str], source: Source) -> list[GramlogWarning]:
    first_use: dict[str, int] = {}
    for rule in rules:
        if not heads.issuperset(rule.body):
            for child in rule.body:
                if child not in heads:
                    first_use.setdefault(child, rule.line)
    return [
        GramlogWarning(
            f"the nonterminal {name} has no rule, so it derives nothing{lookalike_hint(name)}",
            source.at(line, _column_of(name, source.at(line).text)),
        )
        for name, line in first_use.items()
    ]


def _column_of(name: str, text: str) -> int | None:
    found = re.search(rf"(?<![\w'\"]){re.escape(name)}(?!\w)", text)
    return found.start() + 1 if found else None
