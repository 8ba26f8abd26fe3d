r"""The lambda term of a proof (Curry and Howard), with the words' meanings put in.

    /E and \E  f(x)        /I and \I  \x.t        *I  pair(s,t)        *E  fst(t) and snd(t)

Order is kept, so a step always ends the first or the last open hypothesis, and the two halves of a
product match as brackets do. A part of a proof can therefore call them by their places: #1, #2.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, cast

from gramlog.base.errors import Source
from gramlog.base.limits import Limits
from gramlog.grammars.lambek import entries as steps
from gramlog.grammars.lambek.categories import spine, split, unmarked
from gramlog.grammars.lambek.entries import LambekEntry, ProofStep
from gramlog.grammars.pmcfg import Derivation, Rule
from gramlog.grammars.semantics import terms
from gramlog.grammars.semantics.composition import Composition
from gramlog.grammars.semantics.reader import read_braced
from gramlog.grammars.semantics.reduction import reduced
from gramlog.grammars.semantics.terms import Term, apply, symbol
from gramlog.grammars.semantics.writer import write_term

_PAIR, _FST, _SND = symbol("pair"), symbol("fst"), symbol("snd")


class _Open(NamedTuple):
    term: Term
    hypotheses: int = 0
    seconds: int = 0  # halves whose product stands further left
    products: tuple[Term, ...] = ()  # whose second half stands further right


def _hypothesis(place: int) -> Term:
    return symbol(f"#{place + 1}")


def _second(place: int) -> Term:
    return symbol(f"#snd{place + 1}")


class LambekComposition(Composition):
    def __init__(self, source: Source, limits: Limits, reads_meanings: bool = True) -> None:
        self._source, self._limits, self._reads_meanings = source, limits, reads_meanings
        self._lexical = cache(self._of_entry)

    def _of_entry(self, entry: LambekEntry) -> Term:
        """A word with no meaning stands for itself."""
        if not (entry.semantics and self._reads_meanings):
            return symbol(entry.word)
        term = read_braced(entry.semantics, self._source, entry.line)
        return reduced(term, self._limits, self._source.at(entry.line))

    def value(self, rule: Rule, children: Sequence[_Open], serial: int) -> _Open:
        if not isinstance(step := rule.origin, ProofStep):
            return children[0]
        if step.entry:
            return _Open(self._lexical(step.entry))
        if not children:
            is_half = step.name == steps.SECOND
            return _Open(_second(0), seconds=1) if is_half else _Open(_hypothesis(0), hypotheses=1)
        if len(children) == 2:
            value = _joined(step.name, *children)
        elif step.name == steps.FIRST:
            [whole] = children
            products = (*whole.products, whole.term)
            value = whole._replace(term=apply(_FST, whole.term), products=products)
        else:
            value = _abstracted(step, children[0])
        return value._replace(term=self._normal(value.term))

    def _normal(self, term: Term) -> Term:
        while True:
            term = reduced(term, self._limits)
            if term is (term := terms.rewritten(term, _projected)):
                return term

    def term(self, proof: Derivation) -> Term:
        return cast(_Open, self.values(proof)[proof]).term

    def readings(self, value: _Open) -> list[Term]:
        return [value.term]

    def text(self, value: _Open) -> str:
        return write_term(value.term)

    def label(self, rule: Rule) -> str | None:
        if not isinstance(step := rule.origin, ProofStep):
            return None
        return unmarked(step.category) + f" {step.name}" * bool(rule.body)


def _renamed(value: _Open, names: dict[str, Term]) -> _Open:
    if not names:
        return value
    term, *products = (terms.substituted(each, names) for each in (value.term, *value.products))
    return value._replace(term=term, products=tuple(products))


def _joined(name: str, left: _Open, right: _Open) -> _Open:
    names = {_hypothesis(n).name: _hypothesis(left.hypotheses + n) for n in range(right.hypotheses)}
    products, seconds = list(left.products), left.seconds
    for place in range(right.seconds):
        if products:
            names[_second(place).name] = apply(_SND, products.pop())
        else:
            names[_second(place).name], seconds = _second(seconds), seconds + 1
    right = _renamed(right, names)
    sides = (right.term, left.term) if name == steps.UNDER_E else (left.term, right.term)
    term = apply(_PAIR, *sides) if name == steps.PRODUCT_I else apply(*sides)
    return _Open(term, left.hypotheses + right.hypotheses, seconds, (*products, *right.products))


def _abstracted(step: ProofStep, body: _Open) -> _Open:
    others, is_last = body.hypotheses - 1, step.name == steps.OVER_I
    shown = "P" if split(spine(step.category)[0][0].argument) else "x"
    term = terms.bind(terms.LAMBDA, _hypothesis(others if is_last else 0).name, body.term, shown)
    names = {} if is_last else {_hypothesis(n + 1).name: _hypothesis(n) for n in range(others)}
    return _renamed(body._replace(term=term, hypotheses=others), names)


def _projected(term: Term, depth: int) -> Term | None:
    if term.kind == terms.APPLY and term.parts[0] in (_FST, _SND):
        head, halves = terms.spine(term.parts[1])
        if head == _PAIR and len(halves) == 2:
            return halves[term.parts[0] == _SND]
    return None
