"""Find which lengths the components of each nonterminal can have, shortest first.

This is the intersection with the automaton that only counts words. The rules are facts, and each
shape of rule is a clause, so a context-free grammar has three. `W` counts a rule's own words:

    length(A,N) :- leaf(A,W),                                    N = W,         most(M), N <= M.
    length(A,N) :- unary(A,B,W),    length(B,I),                 N = W + I,     most(M), N <= M.
    length(A,N) :- binary(A,B,C,W), length(B,I), length(C,J),    N = W + I + J, most(M), N <= M.

A language may be infinite, so the engine runs again with a greater `most` whenever that is reached.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

from gramlog.base.collector import collector_paused
from gramlog.base.limits import Limits
from gramlog.compiler.productions import Production, Productions, Symbol, from_pmcfg, trim
from gramlog.compiler.tuples.binary import make_binary
from gramlog.compiler.tuples.component_order import arrange
from gramlog.grammars.pmcfg import Pmcfg, Ref, component_lengths, copies, refs
from gramlog.kb.engine import plan
from gramlog.kb.language.terms import (
    LARGEST_INTEGER,
    Arithmetic,
    Atom,
    Clause,
    Comparison,
    Row,
    Term,
    Var,
)

_BYTES_A_NODE = _BYTES_AN_EDGE = 200
_LEAST_STEP = 3  # from one bound to the next


class Node(NamedTuple):
    symbol: Symbol
    lengths: tuple[int, ...]


class Edge(NamedTuple):
    production: Production
    children: tuple[Node, ...]


class _Shape(NamedTuple):
    """All that a clause needs to know of a production."""

    fanouts: tuple[int, ...]  # of the children
    parts: tuple[tuple[Ref, ...], ...]  # of each component, in any order and without its words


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

    @collector_paused()
    def __init__(self, grammar: Pmcfg, limits: Limits) -> None:
        self.allowance = Allowance(limits)
        self._productions: Productions = {}
        self._start: Symbol | None = None
        productions, symbols = from_pmcfg(grammar)
        if grammar.start in symbols:
            roots = [symbols[grammar.start]]
            arranged, [self._start] = arrange(trim(productions, roots), roots, limits, ordered=True)
            self._productions = make_binary(arranged)
        self._symbols = list(self._productions)
        # By symbol and total length.
        self._nodes: dict[Symbol, dict[int, list[Node]]] = {s: {} for s in self._symbols}
        self._edges: dict[tuple[Symbol, int], dict[Node, list[Edge]]] = {}
        by_shape, self._most_words = _rules_by_shape(self._productions)
        self._rules = {f"rule{n}": rows for n, rows in enumerate(by_shape.values())}
        self._most_children = max(map(_children_with_copies, by_shape), default=0)
        self._copies = any(copies(shape.parts) for shape in by_shape)
        # `most` bounds the recursion, so memory is the only limit that is needed.
        limits = replace(limits, facts=LARGEST_INTEGER, computed_facts=LARGEST_INTEGER)
        self._plan = plan(list(map(_clause, self._rules, by_shape)), "native", limits)

    def roots(self, most: int | None) -> Iterator[Node]:
        """Yield the start symbol at each length that it has, once the nodes below it are known."""
        known, longest = -1, 0
        while self._start and known != most:
            if known >= self._most_children * longest + self._most_words:
                return  # no rule makes anything longer of the nodes that there are
            step = max(_LEAST_STEP, known // 2)
            bound = known + step
            if most is not None and most <= bound + step // 2:  # spare a last run for very little
                bound = int(most)
            for total, node in self._nodes_between(known, bound):
                longest = total
                self._nodes[node.symbol].setdefault(total, []).append(node)
                self.allowance.spend(_BYTES_A_NODE)
            by_total = self._nodes[self._start]
            yield from [nodes[0] for total, nodes in by_total.items() if total > known]
            known = bound

    @collector_paused()
    def _nodes_between(self, known: int, bound: int) -> list[tuple[int, Node]]:
        model = self._plan.run({**self._rules, "most": [(bound,)]})
        fanouts = sorted({symbol.fanout for symbol in self._symbols})
        rows: list[Any] = [row for fanout in fanouts for row in model.rows(f"length{fanout}")]
        new = sorted((total, row) for row in rows if (total := sum(row[1:])) > known)
        return [(total, Node(self._symbols[row[0]], row[1:])) for total, row in new]

    def edges(self, node: Node) -> list[Edge]:
        """List the ways to derive a node. Only nodes that are asked about get them."""
        symbol, total = key = node.symbol, sum(node.lengths)
        if key not in self._edges:
            found: dict[Node, list[Edge]] = defaultdict(list)
            for production in self._productions[symbol]:
                for children in self._children(production, total):
                    is_plain = len(node.lengths) == 1 and not self._copies
                    head = node if is_plain else Node(symbol, _lengths(production, children))
                    found[head].append(Edge(production, children))
            self._edges[key] = found
            self.allowance.spend(_BYTES_AN_EDGE * sum(map(len, found.values())))
        return self._edges[key][node]

    def _children(self, production: Production, total: int) -> Iterator[tuple[Node, ...]]:
        """Choose children that make up the total with the words, or at most that if they copy."""
        room = total - sum([type(item) is str for row in production.components for item in row])
        if not production.body:
            yield from [()] if room == 0 else []
            return
        *others, last = [self._nodes[child] for child in production.body]
        for length, lefts in others[0].items() if others else [(0, [])]:
            if length > room:
                return
            rest = room - length
            for each in [n for n in last if n <= rest] if self._copies else [rest]:
                for right in last.get(each, ()):
                    yield from [(left, right) for left in lefts] if others else [(right,)]


def _lengths(production: Production, children: tuple[Node, ...]) -> tuple[int, ...]:
    return tuple(component_lengths(production.components, [child.lengths for child in children]))


def _rules_by_shape(productions: Productions) -> tuple[dict[_Shape, list[Row]], int]:
    """A row has a head, its children and each component's words. Also give the most in a rule."""
    numbers = {symbol: number for number, symbol in enumerate(productions)}
    fanouts = {symbol: symbol.fanout for symbol in productions}
    alike = defaultdict(list)
    for head, own in productions.items():
        for body, components, _ in own:
            symbols = tuple(map(numbers.__getitem__, (head, *body)))
            alike[tuple(map(fanouts.__getitem__, body)), components].append(symbols)
    rows: dict[_Shape, list[Row]] = defaultdict(list)
    most_words = 0
    for (below, components), group in alike.items():
        parts = tuple(tuple(sorted(refs([row]))) for row in components)
        words = tuple(len(row) - len(part) for row, part in zip(components, parts, strict=True))
        rows[_Shape(below, parts)] += [symbols + words for symbols in group]
        most_words = max(most_words, sum(words))
    return rows, most_words


def _children_with_copies(shape: _Shape) -> int:
    """Count each child as often as its most copied component."""
    counts = {ref.child: count for ref, count in reversed(Counter(refs(shape.parts)).most_common())}
    return sum(counts.values())


def _clause(rule: str, shape: _Shape) -> Clause:
    def length_of(child: int, component: int) -> Var:
        return Var(f"I{child}_{component}")

    head, most = Var("A"), Var("M")
    children = [Var(f"B{child}") for child in range(len(shape.fanouts))]
    words = [Var(f"W{component}") for component in range(len(shape.parts))]
    lengths = [Var(f"N{component}") for component in range(len(shape.parts))]
    premises = [
        Atom(f"length{fanout}", (children[child], *(length_of(child, k) for k in range(fanout))))
        for child, fanout in enumerate(shape.fanouts)
    ]
    sums = [
        Comparison("=", length, _sum([own, *(length_of(*ref) for ref in part)]))
        for length, own, part in zip(lengths, words, shape.parts, strict=True)
    ]
    bound = Atom("most", (most,)), Comparison("<=", _sum(lengths or [0]), most)
    return Clause(
        Atom(f"length{len(lengths)}", (head, *lengths)),
        (Atom(rule, (head, *children, *words)), *premises, *sums, *bound),
    )


def _sum(terms: Iterable[Term]) -> Term:
    return reduce(lambda left, right: Arithmetic("+", left, right), terms)
