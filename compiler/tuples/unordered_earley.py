"""Run Earley's algorithm on any binary grammar, whatever the order of its components.

Kanazawa's (2008) clauses need a symbol for each order, and a large grammar has too many. Here an
item has a slot for every component, which is blank until the sentence reaches it, so the order is
found while parsing. Empty and deleted components need no care either.

    wanted(A, slots, I)     a blank component of A may start at I
    found(A, slots)         A derives a tuple with the spans that are filled in so far
    state(rule, slots)      a rule between two components, with its children's slots too
    dot(rule, slots, I)     a rule within a component

Every symbol is productive, so each item begins a sentence. Rules of one shape share their clauses,
and their symbols and words are data.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from gramlog.base.names import Names
from gramlog.compiler.deduction import BLANK
from gramlog.compiler.productions import Production, Productions, Symbol
from gramlog.compiler.tuples.copies import Copies
from gramlog.grammars.pmcfg import Ref
from gramlog.kb.language.terms import Atom, Clause, Comparison, Term, Var

_UNREAD = (BLANK, BLANK)
_HERE, _THERE = Var("P"), Var("Q")
_HEAD = 0  # the owners of slots are the head, and then the children


class _Shape(NamedTuple):
    fanouts: tuple[int, ...]  # of each owner
    components: tuple[tuple[Ref | None, ...], ...]  # None for a word


class _ItemTerms(NamedTuple):
    """The arguments of a state or a dot."""

    symbols: tuple[Term, ...]
    words: tuple[Term, ...]
    slots: tuple[tuple[Term, ...], ...]  # for each owner, a start and an end for each component

    def atom(self, predicate: str, *more: Term) -> Atom:
        return Atom(predicate, sum(self.slots, self.symbols + self.words) + more)

    def with_span(self, owner: int, component: int, span: tuple[Term, Term]) -> "_ItemTerms":
        slots, own = list(self.slots), self.slots[owner]
        slots[owner] = own[: 2 * component] + span + own[2 * component + 2 :]
        return _ItemTerms(self.symbols, self.words, tuple(slots))


class UnorderedEarley:
    """If `expects` names a predicate, it holds each word that can come at each position."""

    def __init__(
        self, productions: Productions, names: Names, copies: Copies, expects: str | None = None
    ) -> None:
        self._productions, self._names = productions, names
        self._copies, self._expects = copies, expects
        self._numbers = {symbol: number for number, symbol in enumerate(productions)}
        self._predicates: dict[str, str] = {}
        self._shapes: dict[_Shape, int] = {}
        self._finished: dict[_Shape, str] = {}

    def clauses(self, start: Symbol) -> list[Clause]:
        clauses = [Clause(self._wanted(self._numbers[start], _UNREAD, 0, 0))]
        for head, own in self._productions.items():
            for production in own:
                shape, item = self._instance(head, production)
                if shape not in self._shapes:
                    self._shapes[shape] = len(self._shapes) + 1
                    clauses += self._shape_clauses(shape)
                unread = item._replace(slots=tuple(_UNREAD * fanout for fanout in shape.fanouts))
                clauses.append(Clause(unread.atom(self._state(shape))))
        return clauses

    def sentence(self, start: Symbol, end: Term) -> Atom:
        return self._found(self._numbers[start], (0, end), 0)

    def instance(
        self, head: Symbol, production: Production
    ) -> tuple[Atom, Sequence[tuple[Term, ...]]]:
        """Give the atom for the production's uses, and the spans of its head and children."""
        shape, item = self._instance(head, production)
        if shape not in self._finished:
            self._finished[shape] = self._names.fresh(f"finished_{len(self._finished) + 1}")
        return item.atom(self._finished[shape]), item.slots

    def instance_clauses(self) -> Iterator[Clause]:
        """Define the atoms that `instance` gave. This follows `clauses`."""
        for shape, predicate in self._finished.items():
            item = _any_item(shape)
            filled = (Comparison("!=", start, BLANK) for start in item.slots[_HEAD][::2])
            yield Clause(item.atom(predicate), (item.atom(self._state(shape)), *filled))

    def _instance(self, head: Symbol, production: Production) -> tuple[_Shape, _ItemTerms]:
        owners, rows = (head, *production.body), production.components
        shape = _Shape(
            tuple([owner.fanout for owner in owners]),
            tuple([tuple([None if isinstance(i, str) else i for i in row]) for row in rows]),
        )
        words = tuple([item for row in rows for item in row if isinstance(item, str)])
        numbers = tuple([self._numbers[owner] for owner in owners])
        return shape, _ItemTerms(numbers, words, _any_slots(shape.fanouts))

    def _shape_clauses(self, shape: _Shape) -> Iterator[Clause]:
        item, state = _any_item(shape), self._state(shape)
        symbol, words = item.symbols[_HEAD], iter(item.words)
        uses = Counter(ref for row in shape.components for ref in row)
        for index, row in enumerate(shape.components):
            # While a component is read, its end in the head's slots is the dot.
            start = item.slots[_HEAD][2 * index]
            stem = f"dot_{self._shapes[shape]}_{index}"
            steps = [self._name(f"{stem}_{k}") for k in range(len(row) + 1)]
            done = (item.atom(steps[-1]),)
            yield Clause(item.atom(state), done)
            yield Clause(self._found(symbol, item.slots[_HEAD], index), done)
            wanted = self._wanted(symbol, item.slots[_HEAD], index, _HERE)
            unread = item.with_span(_HEAD, index, _UNREAD).atom(state)
            begun = item.with_span(_HEAD, index, (_HERE, _HERE))
            yield Clause(begun.atom(steps[0]), (wanted, unread))
            before = item.with_span(_HEAD, index, (start, _HERE))
            after = item.with_span(_HEAD, index, (start, _THERE))
            for ref, dot, next_dot in zip(row, steps, steps[1:], strict=False):
                if ref is None:
                    yield from self._scan(next(words), before.atom(dot), after.atom(next_dot))
                    continue
                owner = ref.child + 1
                waiting = before.with_span(owner, ref.component, _UNREAD).atom(dot)
                child, slots = item.symbols[owner], item.slots[owner]
                yield Clause(self._wanted(child, slots, ref.component, _HERE), (waiting,))
                moved = after.with_span(owner, ref.component, (_HERE, _THERE))
                yield Clause(
                    moved.atom(next_dot),
                    (waiting, self._found(child, moved.slots[owner], ref.component)),
                )
                if uses[ref] > 1:
                    original = slots[2 * ref.component], slots[2 * ref.component + 1]
                    yield from self._copy(original, before.atom(dot), after.atom(next_dot))

    def _scan(self, word: Term, before: Atom, after: Atom) -> Iterator[Clause]:
        yield Clause(after, (before, Atom("word", (word, _HERE, _THERE))))
        if self._expects:
            yield Clause(Atom(self._expects, (word, _HERE)), (before,))

    def _copy(self, original: tuple[Term, Term], before: Atom, after: Atom) -> Iterator[Clause]:
        """Whichever use of a component comes first in the sentence is the original."""
        is_read = Comparison("!=", original[0], BLANK)
        yield Clause(self._copies.question(original, _HERE), (before, is_read))
        yield Clause(after, (before, self._copies.answer(original, _HERE, _THERE)))

    def _wanted(self, symbol: Term, slots: tuple[Term, ...], component: int, place: Term) -> Atom:
        others = slots[: 2 * component] + slots[2 * component + 2 :]
        return Atom(
            self._name(f"wanted_{component}_of_{len(slots) // 2}"), (symbol, *others, place)
        )

    def _found(self, symbol: Term, slots: tuple[Term, ...], component: int) -> Atom:
        return Atom(self._name(f"found_{component}_of_{len(slots) // 2}"), (symbol, *slots))

    def _state(self, shape: _Shape) -> str:
        return self._name(f"state_{self._shapes[shape]}")

    def _name(self, wanted: str) -> str:
        if wanted not in self._predicates:
            self._predicates[wanted] = self._names.fresh(wanted)
        return self._predicates[wanted]


@lru_cache(maxsize=1024)
def _any_slots(fanouts: tuple[int, ...]) -> tuple[tuple[Term, ...], ...]:
    return tuple(
        tuple(Var(f"{letter}{k}") for k in range(2 * fanout))
        for letter, fanout in zip("IJK", fanouts, strict=False)
    )


def _any_item(shape: _Shape) -> _ItemTerms:
    words = sum(row.count(None) for row in shape.components)
    return _ItemTerms(
        tuple(map(Var, "ABC"[: len(shape.fanouts)])),
        tuple(Var(f"W{k}") for k in range(words)),
        _any_slots(shape.fanouts),
    )
