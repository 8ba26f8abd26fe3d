"""Multiply a feature grammar out to a context-free one, with a derivation for each of its own.

    NP[NUM=?n] -> 'the' N[NUM=?n]        NP[NUM=sg] -> 'the' N[NUM=sg]
                                         NP[NUM=pl] -> 'the' N[NUM=pl]

The nonterminals are the categories that the parser could find in some sentence, less the features
that nothing tests. The parser's own functions find them, so the two agree on what is one tree.
Where a rule's children could be chosen in very many ways, its states stay, as helpers.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from gramlog.base.collector import collector_paused
from gramlog.base.graphs import reachable
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.compiler.features.items import CATEGORY, RULE, WORD, FeatureItems, split
from gramlog.compiler.features.tested import TestedFeatures
from gramlog.grammars.cfg.helper_symbols import helper_name
from gramlog.grammars.features.backbone import Backbone
from gramlog.grammars.features.graphs import Graph, last_number
from gramlog.grammars.features.writer import write_category
from gramlog.grammars.pmcfg import Pmcfg, Ref, Rule
from gramlog.grammars.useful import reached
from gramlog.kb.language.terms import Row

_CELLS_A_TRY = 1000  # a try with structures of this size counts twice towards the limit on rules
_FIRST_TRIES = 20_000
_FEW_WAYS = 64


class _Node(NamedTuple):
    """A category with its name, or a state with the name or word that it wants."""

    kind: str  # as in the rows of `items.py`: a category is of the kind RULE
    name: str
    graph: Graph


_Parts = tuple[_Node | str, ...]


@collector_paused()
def expanded(grammar: Backbone, limits: Limits, longest: int | None = None) -> Pmcfg:
    """Keep at least the derivations of up to `longest` words, if that is given."""
    return _Expansion(grammar, limits, longest).run()


class _Expansion:
    def __init__(self, grammar: Backbone, limits: Limits, longest: int | None) -> None:
        self._grammar, self._limits, self._longest = grammar, limits, longest
        self._items = items = FeatureItems(grammar, limits)
        self._used = reached(grammar.rules, [grammar.start])
        self._tested = TestedFeatures(grammar, items.unbegun)
        self._ways: dict[_Node, list[tuple[_Parts, int]]] = {}  # with a rule's number, or -1
        self._lengths: dict[_Node, int] = {}  # of the first string found
        self._categories: dict[str, list[_Node]] = defaultdict(list)
        self._waiting: dict[str, list[_Node]] = defaultdict(list)
        # Each entry is a row of children that has yet to be put to the rules.
        # They are taken by rank, which `deduce` cannot do.
        self._agenda: list[tuple[int, int, _Parts]] = []
        self._order, self._tries = count(), 0.0
        self._begun = {want[1] for want in items.unbegun if want and want[0] == CATEGORY}
        self._plan(())
        for want in items.unbegun:
            if want and want[0] == WORD:
                self._plan((want[1],))

    def run(self) -> Pmcfg:
        while self._agenda:
            parts = heappop(self._agenda)[2]
            for kind, name, graph in self._rows(parts):
                self._add(str(kind), name, str(graph), parts)
        return self._written()

    def _plan(self, parts: _Parts) -> bool:
        """Tell whether the row is short enough.

        With a bound, short strings go first (Knuth 1977). With none, large structures go first for
        a while, so that endless growth shows early, and then small ones, which multiply soonest.
        """
        size = sum(len(part.graph) for part in parts if isinstance(part, _Node))
        if self._longest is None:
            rank = -size if self._tries < _FIRST_TRIES else size
        elif (rank := self._length(parts)) > self._longest:
            return False
        self._spend(1 + size / _CELLS_A_TRY)
        heappush(self._agenda, (rank, next(self._order), parts))
        return True

    def _length(self, parts: _Parts) -> int:
        return sum(1 if isinstance(part, str) else self._lengths[part] for part in parts)

    def _spend(self, tries: float) -> None:
        self._tries += tries
        if self._tries > self._limits.rules:
            name = max(self._categories, key=lambda name: len(self._categories[name]), default="")
            cause = f"there are {len(self._categories[name]):,} kinds of {name} so far"
            raise self._limits.reached("rules", cause if name else "")

    def _rows(self, parts: _Parts) -> list[Row]:
        items = self._items
        match parts:
            case (str(word),):
                return items.begin_word(word)
            case (_Node(_, name, category),):
                return items.begin(name, category)
            case (_Node(_, _, state), _Node(_, _, category)):
                return items.advance(state, category)
            case (_Node(_, _, state), _):
                return items.scan(state)
        return items.empty()

    def _add(self, kind: str, name: str | int, graph: Graph, parts: _Parts) -> None:
        self._spend(1 + len(graph) / _CELLS_A_TRY)
        number = -1
        if kind == RULE:
            number, name = int(name), self._grammar.rules[int(name)].head
            if name not in self._used:
                return
            graph = self._tested.of(name, graph)
        node = _Node(kind, str(name), graph)
        self._ways.setdefault(node, []).append((parts, number))
        if node in self._lengths:
            return
        self._lengths[node] = self._length(parts)
        rows: Iterable[_Parts] = [(node, node.name)]
        if kind == CATEGORY:
            self._waiting[node.name].append(node)
            rows = ((node, category) for category in self._categories[node.name])
        elif kind == RULE:
            self._categories[node.name].append(node)
            if name in self._begun:
                self._plan((node,))
            rows = ((state, node) for state in self._waiting[node.name])
        for row in rows:
            if not self._plan(row):  # the later ones are no shorter
                break

    def _written(self) -> Pmcfg:
        grammar, ways = self._grammar, self._ways
        roots = [node for node in self._categories[grammar.start] if self._items.start(node.graph)]

        def children(node: _Node) -> Iterator[_Node]:
            return (part for parts, _ in ways[node] for part in parts if isinstance(part, _Node))

        useful = set(reachable(roots, children))
        nodes = [node for node in ways if node in useful]
        flat = self._inlined(nodes)
        names = self._names([node for node in nodes if node not in flat], roots)
        rules = [_rule(grammar.start, [root], names) for root in roots if len(roots) > 1]
        for node in names:
            for parts, number in ways[node]:
                for row in _spelt_out(parts, flat):
                    rule = _rule(names[node], row, names)
                    if number >= 0:
                        own = grammar.rules[number]
                        rule = own._replace(
                            head=rule.head, body=rule.body, components=rule.components, origin=own
                        )
                    rules.append(rule)
        rules.sort(key=lambda rule: rule.line)
        return Pmcfg(grammar.start, tuple(rules), grammar.weighted, grammar.source)

    def _inlined(self, nodes: Sequence[_Node]) -> dict[_Node, list[_Parts]]:
        """Give the rows of children of each state that needs no name."""
        uses = Counter(parts[0] for node in nodes for parts, _ in self._ways[node] if parts)
        dots: dict[_Node | str, int] = {}
        for node in nodes:  # the first way to a state is from an older one
            if node.kind != RULE:
                dots[node] = dots.get(self._ways[node][0][0][0], 0) + 1
        flat: dict[_Node, list[_Parts]] = {}
        for node in sorted((node for node in nodes if node in dots), key=dots.__getitem__):
            rows = [row for parts, _ in self._ways[node] for row in _spelt_out(parts, flat)]
            if len(rows) == 1 or len(rows) * uses[node] <= _FEW_WAYS:
                flat[node] = rows
        return flat

    def _names(self, nodes: Sequence[_Node], roots: Sequence[_Node]) -> dict[_Node, str]:
        grammar, numbers = self._grammar, count(1)
        taken = Names([grammar.start])

        def name(node: _Node) -> str:
            if node.kind != RULE:
                head = grammar.rules[last_number(split(node.graph)[0])].head
                return helper_name(head, next(numbers))
            if roots == [node]:
                return grammar.start
            return taken.fresh(write_category(node.graph, grammar.chart_signature))

        return {node: name(node) for node in nodes}


def _spelt_out(parts: _Parts, flat: dict[_Node, list[_Parts]]) -> list[_Parts]:
    if parts and isinstance(parts[0], _Node) and parts[0] in flat:
        return [(*row, *parts[1:]) for row in flat[parts[0]]]
    return [parts]


def _rule(head: str, parts: Sequence[_Node | str], names: dict[_Node, str]) -> Rule:
    children = count()
    items = tuple(part if isinstance(part, str) else Ref(next(children), 0) for part in parts)
    return Rule(head, tuple(names[part] for part in parts if isinstance(part, _Node)), (items,))
