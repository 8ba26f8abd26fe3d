"""Parse without splitting by emptiness: an empty component has a blank span, which lies nowhere.

    A(x y, z) <- B(x), C(y, z)

    left_1(0,I,J)       :- B(I,J).
    right_1(1,K,L,M,N)  :- C(K,L,M,N).
    made_1(R,O,P,M,N)   :- rule_1(R,B,C), left_1(B,I,J), right_1(C,K,L,M,N),
                           concat(I,J,K,L,O,P), not overlap(O,P,M,N).
    A(I,J,K,L)          :- made_1(7,I,J,K,L).                      rule_1(7,0,1).

A blank ties nothing to its neighbours, so two components must be kept from using the same words.
The long clause is costly to plan. Productions share it if they differ only in their symbols, their
words and the order of their components.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import combinations, count
from typing import NamedTuple

from gramlog.base.names import Names
from gramlog.compiler.deduction import (
    ANY,
    BLANK,
    GRAMMATICAL,
    DerivationStep,
    whole_input,
)
from gramlog.compiler.productions import HELPER, Production, Productions, Symbol
from gramlog.compiler.tuples.positions import position
from gramlog.grammars.pmcfg import Component, Ref
from gramlog.kb.language.terms import Atom, Clause, Comparison, Literal, Not, Term, Var

_Span = tuple[Term, Term]
_Shape = tuple[int, tuple[tuple[int, ...], ...]]  # the rank, and whose each item of a component is

_WORD = -1
_NOWHERE = (BLANK, BLANK)
_I, _J, _K, _L = map(Var, "IJKL")
_RULE = Var("Rule")


class _Sorted(NamedTuple):
    """A production in the order of its shape."""

    shape: _Shape
    words: tuple[str, ...]
    spans: tuple[tuple[Term, ...], ...]  # of the head and of each child, in that order


class _Predicates(NamedTuple):
    rule: str
    made: str
    left: str
    right: str


class BlankSpans:
    """Holds `clauses`, and `steps` by tag. No production may delete or copy a component."""

    def __init__(
        self,
        productions: Productions,
        start: Symbol,
        predicates: Mapping[Symbol, str],
        names: Names,
    ) -> None:
        self._names = names
        self._concat, self._overlap = names.fresh("concat"), names.fresh("overlap")
        self._atoms = {each: Atom(name, _spans(each.fanout)) for each, name in predicates.items()}
        self._shapes: dict[_Shape, _Predicates] = {}
        self._operands: dict[tuple[str, Symbol, tuple[Term, ...]], int] = {}
        self.clauses: list[Clause] = []
        self.steps: list[DerivationStep] = []
        self._add(GRAMMATICAL, *whole_input(predicates[start]))
        self._add(GRAMMATICAL, Atom(predicates[start], _NOWHERE), Atom("length", (0,)))
        for head, own in productions.items():
            for production in own:
                self._add_production(head, production)
        self.clauses += self._definitions()

    def _add(self, head: Atom, *body: Literal, step: DerivationStep = HELPER) -> None:
        self.clauses.append(Clause(head, body, len(self.steps)))
        self.steps.append(step)

    def _add_production(self, head: Symbol, production: Production) -> None:
        shape, words, (own, *others) = _sorted(len(production.body), production.components)
        named = self._shapes.get(shape) or self._add_shape(shape)
        operands = tuple(map(self._operand, (named.left, named.right), production.body, others))
        number = len(self.steps)
        self._add(self._atoms[head], Atom(named.made, (number, *own)), step=production.step)
        self.clauses.append(Clause(Atom(named.rule, (number, *operands, *words))))

    def _operand(self, side: str, child: Symbol, spans: tuple[Term, ...]) -> int:
        key = side, child, spans
        if key not in self._operands:
            self._operands[key] = number = len(self._operands)
            self._add(Atom(side, (number, *spans)), self._atoms[child])
        return self._operands[key]

    def _add_shape(self, shape: _Shape) -> _Predicates:
        stems = (f"{stem}_{len(self._shapes) + 1}" for stem in _Predicates._fields)
        named = self._shapes[shape] = _Predicates(*map(self._names.fresh, stems))
        rank, rows = shape
        fresh = map(position, count())
        children: list[list[Term]] = [[Var(f"Child{k}")] for k in range(rank)]
        words: list[Term] = []
        guards: list[Literal] = []
        wholes: list[_Span] = []
        for row in rows:
            whole: _Span = _NOWHERE
            for place, owner in enumerate(row):
                span = next(fresh), next(fresh)
                if owner == _WORD:
                    words.append(Var(f"Word{len(words)}"))
                    guards.append(Atom("word", (words[-1], *span)))
                else:
                    children[owner] += span
                before, whole = whole, (next(fresh), next(fresh)) if place else span
                if place:
                    guards.append(Atom(self._concat, (*before, *span, *whole)))
            wholes.append(whole)
        for (one, ours), (other, theirs) in combinations(zip(wholes, rows, strict=True), 2):
            owners = {*ours, *theirs}
            if ours and theirs and (len(owners) > 1 or _WORD in owners):  # else a child saw to it
                guards.append(Not(Atom(self._overlap, (*one, *other))))
        rule = Atom(named.rule, (_RULE, *(child[0] for child in children), *words))
        operands = map(Atom, (named.left, named.right), map(tuple, children))
        self._add(Atom(named.made, sum(wholes, (_RULE,))), rule, *operands, *guards)
        return named

    def _definitions(self) -> Iterator[Clause]:
        """They hold for the states of an automaton as for the positions of a sentence."""
        concat, one, other = self._concat, (_I, _J), (_K, _L)
        heard = self._names.fresh("heard")
        first = Atom(heard, one)
        yield Clause(first, (Atom("word", (ANY, *one)),))
        yield Clause(Atom(heard, (_I, _K)), (first, Atom("word", (ANY, _J, _K))))
        yield Clause(Atom(concat, (*one, _J, _K, _I, _K)), (first, Atom(heard, (_J, _K))))
        yield Clause(Atom(concat, (*one, *_NOWHERE, *one)), (first,))
        yield Clause(Atom(concat, (*_NOWHERE, *one, *one)), (first,))
        yield Clause(Atom(concat, _NOWHERE * 3))
        gaps = (_J, _K), (_L, _I)
        body: list[Literal] = [first, Atom(heard, other)]
        for gap in gaps:  # neither leads on to the other
            body += Comparison("!=", *gap), Not(Atom(heard, gap))
        yield Clause(Atom(self._overlap, (*one, *other)), tuple(body))


def _spans(fanout: int) -> tuple[Term, ...]:
    return tuple(map(position, range(2 * fanout)))


@lru_cache(maxsize=4096)
def _sorted(rank: int, components: tuple[Component, ...]) -> _Sorted:
    rows = [tuple([i.child if isinstance(i, Ref) else _WORD for i in c]) for c in components]
    order = sorted(range(len(rows)), key=rows.__getitem__)
    items = [item for index in order for item in components[index]]
    refs = [item for item in items if isinstance(item, Ref)]
    orders = [order, *([ref.component for ref in refs if ref.child == k] for k in range(rank))]
    return _Sorted(
        (rank, tuple(sorted(rows))),
        tuple([item for item in items if isinstance(item, str)]),
        tuple([tuple([position(2 * k + end) for k in each for end in (0, 1)]) for each in orders]),
    )
