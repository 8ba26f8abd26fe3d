"""One word of lookahead: the FIRST and FOLLOW sets of LL parsing, taken for each component.

    S -> NP 'sleeps'        FIRST(S) includes FIRST(NP)        FOLLOW(NP) includes 'sleeps'

This module says what each set includes. A compiler makes of a set a predicate on positions, which
holds where the next word is in it, and so guards its clauses: see `guards.py` in each folder.
`grammars/text/first_follow.py` has the same sets for the scanner, which cannot import this room.
"""

from collections.abc import Iterable, Iterator, Sequence

from gramlog.base.saturation import saturate
from gramlog.compiler.deduction import ANY
from gramlog.compiler.productions import HeadedProduction, Symbol
from gramlog.grammars.pmcfg import Ref
from gramlog.kb.language.terms import Atom, Var

HERE = (Var("I"),)  # the arguments of a guard, in the clauses that define it

Inclusion = tuple[int, int | str]
"""The number of a set, and a word or the number of another set that it includes."""


class FirstAndFollow:
    """Set 2n is FIRST of the n-th component of the grammar, and set 2n + 1 is its FOLLOW."""

    def __init__(self, productions: Sequence[HeadedProduction]) -> None:
        """Every symbol of a body must have a production."""
        self._numbers: dict[Symbol, int] = {}
        self.count = 0
        for head, _ in productions:
            if head not in self._numbers:
                self._numbers[head] = self.count
                self.count += 2 * head.fanout
        self._nullable = self._find_nullable(productions)

    @property
    def symbols(self) -> Iterable[Symbol]:
        return self._numbers.keys()

    def first(self, symbol: Symbol, component: int = 0) -> int:
        return self._numbers[symbol] + 2 * component

    def follow(self, symbol: Symbol, component: int = 0) -> int:
        return self._numbers[symbol] + 2 * component + 1

    def is_nullable(self, symbol: Symbol, component: int = 0) -> bool:
        return self.first(symbol, component) in self._nullable

    def inclusions(self, productions: Iterable[HeadedProduction]) -> Iterator[Inclusion]:
        """Yield what each production adds to the sets, reading it from right to left."""
        numbers, nullable = self._numbers, self._nullable
        for head, (body, components, _) in productions:
            own_first = numbers[head] + 2 * len(components)
            for items in components[::-1]:
                own_first -= 2
                openers: tuple[int | str, ...] = ()  # what the rest of the component can begin with
                rest_is_nullable = True
                for item in items[::-1]:
                    if isinstance(item, str):
                        openers, rest_is_nullable = (item,), False
                        continue
                    first = numbers[body[item.child]] + 2 * item.component
                    for opener in openers:
                        yield first + 1, opener
                    if rest_is_nullable:
                        yield first + 1, own_first + 1
                    if first not in nullable:
                        openers, rest_is_nullable = (first,), False
                    elif first not in openers:
                        openers += (first,)
                for opener in openers:
                    yield own_first, opener

    def _find_nullable(self, productions: Sequence[HeadedProduction]) -> set[int]:
        """Give the FIRST set of each component that may be empty."""
        if not any(() in production.components for _, production in productions):
            return set()
        wordless = (
            (self.first(head, index), [self.first(body[k], part) for k, part in refs], None)
            for head, (body, components, _) in productions
            for index, items in enumerate(components)
            if len(refs := [item for item in items if isinstance(item, Ref)]) == len(items)
        )
        return set(saturate(wordless))


def comes_next(word: str | None) -> Atom:
    """Test that this word is `HERE`, or for None that the sentence ends there."""
    return Atom("length", HERE) if word is None else Atom("word", (word, *HERE, ANY))
