"""Leave no production more than two words or children. Those of one head share their prefixes.

    VP -> V NP PP            VP_1 -> V NP
    VP -> V NP 'now'         VP -> VP_1 PP | VP_1 'now'

A helper is thus an item of Earley's algorithm, and a clause a chain that bit rows can evaluate.
`tuples/binary.py` cannot serve: it leaves words beside children, and shares no helper.
"""

from collections.abc import Sequence
from typing import cast

from gramlog.base.names import Names
from gramlog.compiler.deduction import BUILT_IN, DerivationStep
from gramlog.compiler.productions import (
    HELPER,
    HeadedProduction,
    Production,
    Symbol,
    by_head,
    make_production,
    productive_productions,
    trim,
)
from gramlog.grammars.pmcfg import Pmcfg, Ref
from gramlog.kb.language.families import Family

SymbolOrWord = Symbol | str

_FIRST, _SECOND = Ref(0, 0), Ref(1, 0)
_SIDE_BY_SIDE = ((_FIRST, _SECOND),)


class BinaryCfg:
    """A CFG cut to two symbols a rule. If it is `trimmed`, the start symbol reaches them all.

    The productive rules stand in the order of the grammar, both as `written` and as `binary`
    productions. `tags` has the tag of each binary one, and `steps` the step of each tag.
    `with_families`, a head's rules of one word that follow each other are one, of a `Family`.
    """

    def __init__(self, grammar: Pmcfg, trimmed: bool, with_families: bool = False) -> None:
        self.written, self.symbols = productive_productions(grammar)
        self.start = self.symbols[grammar.start]
        if trimmed:
            used = trim(by_head(self.written, self.symbols.values()), [self.start])
            self.written = [each for each in self.written if each[0] in used]
        self.names = Names(BUILT_IN)
        self.predicates = {each: self.names.fresh(name) for name, each in self.symbols.items()}
        self.helpers: dict[tuple[Symbol, SymbolOrWord, SymbolOrWord], Symbol] = {}
        self.binary: list[HeadedProduction] = []
        self._helper_counts = dict.fromkeys(self.predicates, 0)
        self.tags: list[int] = []
        self.steps = [HELPER]
        self._cut(with_families)

    def _cut(self, with_families: bool) -> None:
        productions, self.written = self.written, []
        runs: dict[Symbol, Family] = {}  # for the heads whose last rule had just a word
        for headed in productions:
            head, production = headed
            items = production.components[0]
            if not (with_families and len(items) == 1 and isinstance(word := items[0], str)):
                runs.pop(head, None)
            elif (family := runs.get(head)) is None:
                runs[head] = Family()  # it begins with the second word, as many runs have one
            else:
                family.members.append(word)
                family.tags.append(len(self.steps))
                if len(family.members) > 1:
                    self.steps.append(production.step)
                    continue
                headed = head, make_production(((), ((family,),), production.step))
            self.written.append(headed)
            if len(items) > 2:
                parts = right_side(production)
                headed = head, _pair(self._helper(head, parts[:-1]), parts[-1], production.step)
            self._add(headed)

    def _add(self, headed: HeadedProduction) -> None:
        self.binary.append(headed)
        self.tags.append(len(self.steps))
        self.steps.append(headed[1].step)

    def _helper(self, head: Symbol, prefix: Sequence[SymbolOrWord]) -> SymbolOrWord:
        left = prefix[0]
        for right in prefix[1:]:
            helper = self.helpers.get((head, left, right))
            if helper is None:
                self._helper_counts[head] += 1
                name = self.names.fresh(f"{self.predicates[head]}_{self._helper_counts[head]}")
                helper = self.helpers[head, left, right] = Symbol(name, head.runs, is_helper=True)
                self.predicates[helper] = name
                self._add((helper, _pair(left, right, HELPER)))
            left = helper
        return left


def right_side(production: Production) -> Sequence[SymbolOrWord]:
    body, (items,), _ = production
    if len(body) == len(items):  # most rules have no word, or nothing else
        return body
    if not body:
        return cast("tuple[str, ...]", items)
    return [item if isinstance(item, str) else body[item.child] for item in items]


def _pair(left: SymbolOrWord, right: SymbolOrWord, step: DerivationStep) -> Production:
    if isinstance(left, str):
        if isinstance(right, str):
            return make_production(((), ((left, right),), step))
        return make_production(((right,), ((left, _FIRST),), step))
    if isinstance(right, str):
        return make_production(((left,), ((_FIRST, right),), step))
    return make_production(((left, right), _SIDE_BY_SIDE, step))
