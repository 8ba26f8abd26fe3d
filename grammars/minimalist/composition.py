r"""The meaning of a minimalist derivation, by type-driven application (Heim and Kratzer 1998).

Merge and adjunction apply whichever operand has the type for it, or else intersect two predicates.
A quantifier that will move leaves a variable, and binds it where it lands for the last time.

    tasted + some pie (-q)       \x.tasted(x,@1)       ...       +q~       (some pie)(\y. ...y...)

A derivation whose types clash has no reading. Only if all do is that an error.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Place, Source
from gramlog.base.limits import Limits
from gramlog.grammars.minimalist.entries import Adjunction, Item
from gramlog.grammars.minimalist.expressions import Operation
from gramlog.grammars.minimalist.features import SELECTORS, Feature, show
from gramlog.grammars.minimalist.lowering import Branch, Leaf
from gramlog.grammars.minimalist.trees import operation_name
from gramlog.grammars.pmcfg import Rule
from gramlog.grammars.semantics.application import combined, is_modifier, takes_function
from gramlog.grammars.semantics.composition import Composition
from gramlog.grammars.semantics.reader import read_braced, read_term
from gramlog.grammars.semantics.reduction import reduced
from gramlog.grammars.semantics.simple_types import type_of
from gramlog.grammars.semantics.storage import Stored
from gramlog.grammars.semantics.terms import Term, symbol, symbols
from gramlog.grammars.semantics.writer import write_term

_TRACE = "@"


class _Phrase(NamedTuple):
    term: Term
    line: int  # of its head
    movers: tuple[tuple[Feature, Stored], ...] = ()  # each with the feature that it waits on


class MinimalistComposition(Composition):
    """A value is None once types have clashed, as another derivation may still have a meaning."""

    def __init__(self, source: Source, limits: Limits) -> None:
        self._source, self._limits = source, limits
        self._lexical = cache(self._of_item)

    def value(self, rule: Rule, children: Sequence[_Phrase | None], serial: int) -> _Phrase | None:
        if isinstance(rule.origin, Leaf):
            return self._lexical(rule.origin.item)
        operands = [each for each in children if each is not None]
        if len(operands) < len(children):
            return None
        if not isinstance(rule.origin, Branch):
            return operands[0]
        step = rule.origin.step
        if step.moved:
            return self._moved(step, operands[0])
        return self._merged(step, operands[0], operands[1], f"{_TRACE}{serial}")

    def _of_item(self, item: Item) -> _Phrase:
        place = self._source.at(item.line)
        if item.meaning:
            term = read_braced(item.meaning, self._source, item.line)
        elif item.words:
            advice = r"write a {term} after its features, or {\x.x} if it adds nothing"
            raise GramlogError(f"this item has no meaning: {advice}", place)
        else:  # a silent head passes a meaning on, and a silent mover only binds its trace
            term = read_term(r"\x.x" if item.features[0].kind in SELECTORS else r"\P.P")
        type_of(term, place=place)
        return _Phrase(reduced(term, self._limits, place), item.line)

    def _merged(self, step: Operation, head: _Phrase, phrase: _Phrase, name: str) -> _Phrase | None:
        adjoins = isinstance(step.trigger, Adjunction)
        term, movers = phrase.term, head.movers + phrase.movers
        if step.onward and takes_function(term) and not (adjoins and is_modifier(term)):
            movers += ((step.onward.waits_on, Stored(term, name)),)
            term = symbol(name)
        place = self._source.at(phrase.line if adjoins else head.line)
        first, second = (term, head.term) if adjoins else (head.term, term)
        result = self._combined(first, second, place, adjoins)
        return _Phrase(result, head.line, movers) if result else None

    def _moved(self, step: Operation, phrase: _Phrase) -> _Phrase | None:
        movers = dict(phrase.movers)
        assert step.moved
        if (stored := movers.pop(step.moved, None)) is None:  # it was interpreted where it began
            return phrase
        if step.onward:
            return phrase._replace(movers=(*movers.items(), (step.onward.waits_on, stored)))
        place = self._source.at(phrase.line)
        quantifier, scope = stored.over(phrase.term).parts
        result = self._combined(quantifier, scope, place, adjoins=False)
        return _Phrase(result, phrase.line, tuple(movers.items())) if result else None

    def _combined(self, first: Term, second: Term, place: Place, adjoins: bool) -> Term | None:
        try:
            term = combined(first, second, place, adjoins)
        except GramlogError as error:
            self.failure = self.failure or error
            return None
        return reduced(term, self._limits, place)

    def readings(self, value: _Phrase | None) -> Iterable[Term]:
        """A quantifier that lands below the phrase that it came from leaves its variable free."""
        is_closed = value and not any(name[0] == _TRACE for name in symbols(value.term))
        return [value.term] if value and is_closed else []

    def text(self, value: _Phrase) -> str:
        return write_term(value.term)

    def label(self, rule: Rule) -> str | None:
        if isinstance(rule.origin, Leaf):
            return show(rule.origin.item.features)
        return operation_name(rule.origin.step) if isinstance(rule.origin, Branch) else None
