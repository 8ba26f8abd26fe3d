"""Find which lengths the components of each nonterminal can have, shortest first.

This is the intersection with the automaton that only counts words. A chart would hold each node at
every position, and could not grow a length at a time, so the table is kept by lengths alone.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from gramlog.base.limits import Limits
from gramlog.compiler.productions import Production, Symbol, from_pmcfg, trim
from gramlog.compiler.tuples.binary import make_binary
from gramlog.compiler.tuples.component_order import arrange
from gramlog.grammars.pmcfg import Pmcfg

_BYTES_A_WAY = 200


class Node(NamedTuple):
    symbol: Symbol
    lengths: tuple[int, ...]


class Way(NamedTuple):
    production: Production
    children: tuple[Node, ...]


class _Use(NamedTuple):
    head: Symbol
    production: Production
    words: int


class Allowance:
    """Stops a job whose Python objects would pass the limit on memory."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self._left = limits, limits.memory << 20

    def spend(self, size: int) -> None:
        self._left -= size
        if self._left < 0:
            raise self._limits.reached("memory", "there are too many sentences to keep apart")


class Lengths:
    """The grammar is made binary, with components in the order of the sentence and none deleted."""

    def __init__(self, grammar: Pmcfg, limits: Limits) -> None:
        self.ways: dict[Node, list[Way]] = {}
        self.allowance = Allowance(limits)
        self._found: Mapping[Symbol, dict[int, list[Node]]] = defaultdict(dict)  # by total length
        self._waiting: dict[int, list[Node]] = defaultdict(list)  # copying makes nodes early
        self._uses: list[_Use] = []
        self._start: Symbol | None = None
        productions, symbols = from_pmcfg(grammar)
        if grammar.start in symbols:
            roots = [symbols[grammar.start]]
            arranged, [self._start] = arrange(trim(productions, roots), roots, limits, ordered=True)
            self._uses = [
                _Use(head, each, sum(isinstance(i, str) for row in each.components for i in row))
                for head, own in make_binary(arranged).items()
                for each in own
            ]

    def roots(self, most: int | None) -> Iterator[Node]:
        """Yield the start symbol at each length that it has, once the ways below it are known."""
        wordless = defaultdict(list)
        for use in self._uses:
            for place, child in enumerate(() if use.words else use.production.body):
                wordless[child].append((use, place))
        most_words = max((use.words for use in self._uses), default=0)
        total = longest = 0
        while (self._waiting or total <= 2 * longest + most_words) and (
            most is None or total <= most
        ):
            for use in self._uses:
                for children in self._shorter_children(use, total):
                    self._add(use, children)
            for node in self._waiting.get(total, ()):  # it grows meanwhile
                longest = total
                self._found[node.symbol].setdefault(total, []).append(node)
                for use, place in wordless[node.symbol]:
                    for children in self._with_empty_sibling(use, place, node):
                        self._add(use, children)
            self._waiting.pop(total, None)
            if self._start:
                yield from self._found[self._start].get(total, ())
            total += 1

    def _shorter_children(self, use: _Use, total: int) -> Iterator[tuple[Node, ...]]:
        """Choose children that make up the total with the words. All that long are yet to come."""
        room, body = total - use.words, use.production.body
        if not body:
            yield from [()] if room == 0 else []
        elif len(body) == 1:
            yield from ((node,) for node in self._found[body[0]].get(room, ()))
        else:
            rights = self._found[body[1]]
            for length, lefts in self._found[body[0]].items():
                yield from ((a, b) for b in rights.get(room - length, ()) for a in lefts)

    def _with_empty_sibling(self, use: _Use, place: int, node: Node) -> list[tuple[Node, ...]]:
        body = use.production.body
        if len(body) == 1:
            return [(node,)]
        empties = self._found[body[1 - place]].get(0, ())
        return [(empty, node) if place else (node, empty) for empty in empties]

    def _add(self, use: _Use, children: tuple[Node, ...]) -> None:
        lengths = tuple(
            sum([1 if isinstance(i, str) else children[i.child].lengths[i.component] for i in row])
            for row in use.production.components
        )
        node = Node(use.head, lengths)
        if node not in self.ways:
            self.ways[node] = []
            self._waiting[sum(lengths)].append(node)
        self.ways[node].append(Way(use.production, children))
        self.allowance.spend(_BYTES_A_WAY)
