"""Close the FIRST and FOLLOW sets, and write a predicate for each distinct one that is asked for.

    next_2(I) :- word(the,I,_).         next_2(I) :- next_1(I).         next_2(I) :- length(I).

Many components have the same sets, so with their values at hand most guards can be left out. A set
is defined from the smaller ones that it is the union of, so the clauses grow only as the grammar
does. No component may be empty.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from gramlog.base.graphs import components, reachable
from gramlog.base.names import Names
from gramlog.compiler.lookahead import HERE, FirstAndFollow, comes_next
from gramlog.compiler.productions import HeadedProduction, Productions, Symbol
from gramlog.kb.language.terms import Atom, Clause, Term

WordSet = int  # a bit for each class of words that the grammar does not tell apart
_Homes = dict[str | None, set[int]]  # the sets that include each word, or the end of the sentence


class ComponentGuards:
    def __init__(self, productions: Productions, starts: Iterable[Symbol], names: Names) -> None:
        self._names = names
        headed = [(head, each) for head, own in productions.items() for each in own]
        self._nodes = FirstAndFollow(headed)
        size = self._nodes.count
        self._sources: list[list[int]] = [[] for _ in range(size)]
        self._sets: list[WordSet] = [0] * size
        self._classes: dict[WordSet, list[str | None]] = {}
        self._parts: dict[WordSet, list[WordSet]] = {}
        self._predicates: dict[WordSet, str] = {}
        self._add_classes(self._link(headed, starts))
        self._close(size)
        self._guards: dict[tuple[WordSet, Term], tuple[Atom, ...]] = {}
        self._everything = (1 << len(self._classes)) - 1

    def first(self, symbol: Symbol, component: int) -> WordSet:
        return self._sets[self._nodes.first(symbol, component)]

    def follow(self, symbol: Symbol, component: int) -> WordSet:
        return self._sets[self._nodes.follow(symbol, component)]

    def guard(self, words: WordSet, place: Term) -> tuple[Atom, ...]:
        """Give the atom that tests a position, or none if it could rule nothing out."""
        if words == self._everything:
            return ()
        guard = self._guards.get((words, place))
        if guard is None:
            guard = self._guards[words, place] = (Atom(self._predicate(words), (place,)),)
        return guard

    def clauses(self) -> list[Clause]:
        """Define the predicates of the guards given so far."""
        clauses = []
        for words in reachable(self._predicates, self._named_parts):
            head = Atom(self._predicate(words), HERE)
            if words in self._classes:
                causes = list(map(comes_next, self._classes[words]))
            else:
                causes = list(map(self._test, self._parts[words]))
            clauses += [Clause(head, (cause,)) for cause in causes]
        return clauses

    def _is_one_word(self, words: WordSet) -> bool:
        return len(self._classes.get(words, ())) == 1

    def _named_parts(self, words: WordSet) -> list[WordSet]:
        return [part for part in self._parts.get(words, ()) if not self._is_one_word(part)]

    def _test(self, words: WordSet) -> Atom:
        if self._is_one_word(words):
            return comes_next(self._classes[words][0])
        return Atom(self._predicate(words), HERE)

    def _predicate(self, words: WordSet) -> str:
        if words not in self._predicates:
            self._predicates[words] = self._names.fresh(f"next_{len(self._predicates) + 1}")
        return self._predicates[words]

    def _link(self, productions: Sequence[HeadedProduction], starts: Iterable[Symbol]) -> _Homes:
        """Note the nodes that each node draws on, and give the nodes that each word is in."""
        homes: _Homes = {None: {self._nodes.follow(start) for start in starts if start.fanout}}
        rows = (items for _, production in productions for items in production.components)
        homes |= {item: set() for items in rows for item in items if isinstance(item, str)}
        from_the_right = list(self._nodes.inclusions(reversed(productions)))
        for node, part in dict.fromkeys(reversed(from_the_right)):
            if isinstance(part, str):
                homes[part].add(node)
            else:
                self._sources[node].append(part)
        return homes

    def _add_classes(self, homes: _Homes) -> None:
        """Each class becomes a node of its own."""
        by_homes: dict[frozenset[int], list[str | None]] = defaultdict(list)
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
            if len(cycle) == 1 and len(sources[cycle[0]]) == 1:  # most sets only repeat another
                sets[cycle[0]] = sets[sources[cycle[0]][0]]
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
