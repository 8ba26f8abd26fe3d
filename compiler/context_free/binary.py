"""Cut rules down to two children. The rules of a nonterminal share their prefixes.

VP -> V NP PP            VP_1 -> V NP
VP -> V NP 'now'         VP -> VP_1 PP | VP_1 'now'
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from gramlog.base.names import Names
from gramlog.compiler.deduction import BUILT_IN, DerivationStep
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.grammars.useful import productive, reached

_HELPER = DerivationStep()


class Word(NamedTuple):
    text: str


Symbol: TypeAlias = str | Word  # a predicate, or a word


class Binary(NamedTuple):
    head: str
    children: tuple[Symbol, ...]
    step: DerivationStep


class BinaryCfg:
    """The productive rules; with `trimmed`, only those that the start symbol reaches."""

    def __init__(self, grammar: Pmcfg, trimmed: bool) -> None:
        finishing = productive(grammar.rules)
        kept = {n: rule for n, rule in enumerate(grammar.rules) if finishing.issuperset(rule.body)}
        if trimmed:
            used = reached(kept.values(), [grammar.start])
            kept = {number: rule for number, rule in kept.items() if rule.head in used}
        self.names = Names(BUILT_IN)
        self.predicates = {name: self.names.fresh(name) for name in grammar.fanouts}
        self.start = self.predicates[grammar.start]
        self.rules = {number: self._spelt(rule) for number, rule in kept.items()}
        self.helpers: dict[tuple[str, Symbol, Symbol], str] = {}
        self.binaries: list[Binary] = []
        self._helper_counts: Counter[str] = Counter()
        for number, (head, symbols) in self.rules.items():
            if len(symbols) > 2:
                symbols = self._prefix(head, symbols[:-1]), symbols[-1]
            self.binaries.append(Binary(head, symbols, DerivationStep(number)))

    def _spelt(self, rule: Rule) -> tuple[str, tuple[Symbol, ...]]:
        names, body = self.predicates, rule.body
        items = rule.components[0]
        symbols = [Word(item) if isinstance(item, str) else names[body[item[0]]] for item in items]
        return names[rule.head], tuple(symbols)

    def _prefix(self, head: str, symbols: Sequence[Symbol]) -> Symbol:
        left = symbols[0]
        for right in symbols[1:]:
            helper = self.helpers.get((head, left, right))
            if helper is None:
                self._helper_counts[head] += 1
                helper = self.names.fresh(f"{head}_{self._helper_counts[head]}")
                self.helpers[head, left, right] = helper
                self.binaries.append(Binary(helper, (left, right), _HELPER))
            left = helper
        return left
