"""Leave no production more than two children, or more than a few words.

    S(x y z) <- A(x), B(y), C(z)        S(h z) <- S_1(h), C(z)      S_1(x y) <- A(x), B(y)

Each helper has one production, so derivations stay one to one.
"""

from collections import Counter
from itertools import groupby

from gramlog.compiler.deduction import DerivationStep
from gramlog.compiler.productions import Production, Productions, Symbol, separate
from gramlog.grammars.binarisation import binarise, leaf_order
from gramlog.grammars.pmcfg import Component, Ref

MOST_WORDS = 6  # keeps clauses short; beyond it, words move to helpers


def make_binary(productions: Productions) -> Productions:
    helpers = _Helpers()
    binary = {
        head: [helpers.shorten(head, production) for production in own]
        for head, own in productions.items()
    }
    return binary | helpers.productions


class _Helpers:
    def __init__(self) -> None:
        self.productions: Productions = {}
        self.counts: Counter[str] = Counter()

    def shorten(self, head: Symbol, production: Production) -> Production:
        body, components = list(production.body), production.components
        if sum(isinstance(item, str) for items in components for item in items) > MOST_WORDS:
            components = tuple(self._without_words(head, items, body) for items in components)
        elif len(body) <= 2:
            return production
        joins = binarise(len(body), components)
        # The helpers that hold words add no derivation to the list.
        leaves = [leaf for leaf in leaf_order(len(body), joins) if leaf < len(production.body)]
        order = sorted(range(len(leaves)), key=leaves.__getitem__)
        step = DerivationStep(
            production.step.rule, None if order == sorted(order) else tuple(order)
        )
        for children, parts in joins[:-1]:
            body.append(self._add(head, Production(tuple(body[k] for k in children), parts)))
        return Production(tuple(body[k] for k in joins[-1].children), joins[-1].components, step)

    def _without_words(self, head: Symbol, items: Component, body: list[Symbol]) -> Component:
        """Append a child to `body` for each few words in a row."""
        refs: list[str | Ref] = []
        for are_words, group in groupby(items, lambda item: isinstance(item, str)):
            row = tuple(group)
            if not are_words:
                refs += row
                continue
            for start in range(0, len(row), MOST_WORDS):
                refs.append(Ref(len(body), 0))
                body.append(self._add(head, Production((), (row[start : start + MOST_WORDS],))))
        return tuple(refs)

    def _add(self, head: Symbol, production: Production) -> Symbol:
        self.counts[head.name] += 1
        runs = separate(range(len(production.components)))
        helper = Symbol(f"{head.name}_{self.counts[head.name]}", runs, is_helper=True)
        self.productions[helper] = [production]
        return helper
