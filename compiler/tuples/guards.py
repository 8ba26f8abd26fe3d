"""Find the words that can begin each component, and those that can follow it.

These are the FIRST and FOLLOW sets of LL parsing, taken for each component. A set becomes a
predicate on positions, and so a guard:

    next_2(I) :- word(the,I,_).         next_2(I) :- next_1(I).         next_2(I) :- length(I).

No component may be empty. A set is defined from the smaller ones that it is the union of, so the
clauses grow only as the grammar does.
"""

from collections import defaultdict
from collections.abc import Iterable

from gramlog.base.graphs import components
from gramlog.base.names import Names
from gramlog.compiler.productions import Productions, Symbol
from gramlog.kb.language.terms import Atom, Clause, Term, Var

_HERE, _ELSEWHERE = Var("I"), Var("_#1")
_END = ""  # stands for the end of the sentence, as no word is empty

WordSet = int  # a bit for each class of words that the grammar does not tell apart


class ComponentGuards:
    def __init__(self, productions: Productions, starts: Iterable[Symbol], names: Names) -> None:
        self._names = names
        # Node 2n is FIRST of the n-th component of the grammar, and node 2n + 1 is its FOLLOW.
        self._base: dict[Symbol, int] = {}
        size = 0
        for symbol in productions:
            self._base[symbol] = size
            size += 2 * symbol.fanout
        self._sources: list[list[int]] = [[] for _ in range(size)]
        self._sets: list[WordSet] = [0] * size
        self._classes: dict[WordSet, list[str]] = {}
        self._parts: dict[WordSet, list[WordSet]] = {}
        self._predicates: dict[WordSet, str] = {}
        self._add_classes(self._link(productions, starts))
        self._close(size)
        self._everything = (1 << len(self._classes)) - 1

    def first(self, symbol: Symbol, component: int) -> WordSet:
        return self._sets[self._base[symbol] + 2 * component]

    def follow(self, symbol: Symbol, component: int) -> WordSet:
        return self._sets[self._base[symbol] + 2 * component + 1]

    def guard(self, words: WordSet, place: Term) -> tuple[Atom, ...]:
        """Give the atom that tests a position, or none if it could rule nothing out."""
        return () if words == self._everything else (Atom(self._predicate(words), (place,)),)

    def clauses(self) -> list[Clause]:
        """Define the predicates of the guards given so far."""
        clauses, agenda = [], list(self._predicates)
        for words in agenda:
            head = Atom(self._predicates[words], (_HERE,))
            if words in self._classes:
                clauses += [_word_clause(head, word) for word in self._classes[words]]
                continue
            for part in self._parts[words]:
                if len(self._classes.get(part, ())) == 1:
                    clauses.append(_word_clause(head, self._classes[part][0]))
                    continue
                if part not in self._predicates:
                    agenda.append(part)
                clauses.append(Clause(head, (Atom(self._predicate(part), (_HERE,)),)))
        return clauses

    def _predicate(self, words: WordSet) -> str:
        if words not in self._predicates:
            self._predicates[words] = self._names.fresh(f"next_{len(self._predicates) + 1}")
        return self._predicates[words]

    def _link(self, productions: Productions, starts: Iterable[Symbol]) -> dict[str, set[int]]:
        """Note the nodes that each node draws on, and give the nodes that each word is in."""
        base, sources = self._base, self._sources
        homes: dict[str, set[int]] = defaultdict(set)
        homes[_END] = {base[start] + 1 for start in starts if start.fanout}
        for head, own in productions.items():
            for body, rows, _ in own:
                first = base[head]
                for items in rows:
                    receiver: int | None = first
                    for item in items:
                        if isinstance(item, str):
                            homes[item].update(() if receiver is None else (receiver,))
                            receiver = None
                            continue
                        node = base[body[item.child]] + 2 * item.component
                        if receiver is not None:
                            sources[receiver].append(node)
                        receiver = node + 1
                    if receiver is not None:
                        sources[receiver].append(first + 1)
                    first += 2
        return homes

    def _add_classes(self, homes: dict[str, set[int]]) -> None:
        """Each class becomes a node of its own."""
        by_homes: dict[frozenset[int], list[str]] = defaultdict(list)
        for word, nodes in homes.items():
            by_homes[frozenset(nodes)].append(word)
        for number, (shared, words) in enumerate(by_homes.items()):
            self._classes[1 << number] = words
            for node in shared:
                self._sources[node].append(len(self._sets))
            self._sets.append(1 << number)

    def _close(self, size: int) -> None:
        sets, sources = self._sets, self._sources
        sources += [[] for _ in self._classes]
        for cycle in components(range(size), sources.__getitem__):
            if cycle[0] >= size:
                continue
            parts = {sets[source] for node in cycle for source in sources[node]}
            union, needed = 0, []
            for part in sorted(parts, key=lambda words: (-words.bit_count(), words)):
                if part & ~union:
                    union |= part
                    needed.append(part)
            if len(needed) > 1:
                self._parts.setdefault(union, needed)
            for node in cycle:
                sets[node] = union


def _word_clause(head: Atom, word: str) -> Clause:
    if word == _END:
        return Clause(head, (Atom("length", (_HERE,)),))
    return Clause(head, (Atom("word", (word, _HERE, _ELSEWHERE)),))
