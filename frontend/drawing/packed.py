"""A packed forest in the grammar's own symbols: each constituent once, with its ways to be built.

S[0:3] -> S[0:1] S[1:3]
        | S[0:2] S[2:3]
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gramlog.base.errors import GramlogError, display_width
from gramlog.base.graphs import components
from gramlog.base.limits import Limits
from gramlog.drawing import dot
from gramlog.drawing.explanation import places
from gramlog.drawing.labels import for_dot, for_terminal
from gramlog.grammars.formalism import Formalism, Spans
from gramlog.grammars.notation.spelling import write_word
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.grammars.tree import span_text
from gramlog.solvers.parsing.chart import Chart
from gramlog.solvers.parsing.constituents import Constituents

TINT = "#fdeee2"  # of a constituent that is built in several ways

_TOO_LARGE = "the packed forest is too large to draw"


class PackedNode(NamedTuple):
    label: str
    middle: float  # of its words, as a place in the sentence
    ways: list[list[int]]  # the children in each; a word has no way


@dataclass(frozen=True)
class PackedForest:
    """The words come first, in order, then the roots, and then the rest as they are reached."""

    nodes: list[PackedNode]
    roots: range

    @property
    def length(self) -> int:
        return self.roots.start


def pack(chart: Chart, formalism: Formalism, words: Sequence[str], limits: Limits) -> PackedForest:
    found, rules = Constituents(chart, formalism, range(len(words) + 1)), formalism.pmcfg.rules
    categories = _categories(chart, found.nodes, formalism.pmcfg)
    uses = defaultdict(list)
    for count, (rule, head, body) in enumerate(found.instances(), 1):
        if count > limits.rules:
            raise limits.reached("rules", _TOO_LARGE)
        uses[head].append((rule, body))

    def order(use: tuple[int, Sequence[int]]) -> tuple[int, list[list[tuple[int, ...]]]]:
        return use[0], [[span or () for span in found.lowered[child][1]] for child in use[1]]

    def own_ways(head: int) -> list[list[int]]:
        """A word is its place, and a child the complement of its node."""
        spans = found.lowered[head][1]
        return [
            _way(rules[rule], spans, [(~child, found.lowered[child][1]) for child in body])
            for rule, body in sorted(uses[head], key=order)
        ]

    helpers = {~node: own_ways(node) for node in found.lowered.keys() - found.nodes.keys()}
    spliced = _Splicer(helpers, limits)
    reached = list(found.roots)
    numbers = {node: number for number, node in enumerate(reached, len(words))}
    roots = range(len(words), len(words) + len(reached))

    def number(node: int) -> int:
        if node not in numbers:
            numbers[node] = len(words) + len(reached)
            reached.append(node)
        return numbers[node]

    nodes = [PackedNode(word, place + 0.5, []) for place, word in enumerate(words)]
    namesakes: Counter[str] = Counter()
    for head in reached:
        label, spans = found.nodes[head]
        ways = [
            [part if part >= 0 else number(~part) for part in way]
            for way in spliced.ways(own_ways(head))
        ]
        ends = [end for span in spans if span for end in span] or [len(words)]
        name = (categories.get(head) or label) + span_text(spans)
        namesakes[name] += 1
        suffix = f"#{namesakes[name]}" if namesakes[name] > 1 else ""
        nodes.append(PackedNode(name + suffix, (min(ends) + max(ends)) / 2, ways))
    return PackedForest(nodes, roots)


class _Splicer:
    """Spells out the helpers of repetitions, so that a way lists all the children of a node."""

    def __init__(self, helpers: Mapping[int, list[list[int]]], limits: Limits) -> None:
        self._helpers, self._limits, self._work = helpers, limits, 0

        def below(helper: int) -> list[int]:
            return [part for way in helpers[helper] for part in way if part in helpers]

        if any(rest or one in below(one) for one, *rest in components(helpers, below)):
            raise GramlogError(
                "this forest cannot be drawn: a rule repeats something that is empty, "
                "so a node can have any number of children"
            )

    def ways(self, given: list[list[int]]) -> Iterator[list[int]]:
        pending: list[tuple[list[int], list[int]]] = [(way, []) for way in reversed(given)]
        while pending:
            rest, done = pending.pop()  # helpers recurse on the left, so `done` grows leftwards
            while rest:
                if (part := rest.pop()) not in self._helpers:
                    done.append(part)
                    continue
                first, *others = self._helpers[part]
                pending += [(rest + way, done.copy()) for way in reversed(others)]
                self._work += len(others) * (1 + len(done))
                if self._work > self._limits.rules:
                    raise self._limits.reached("rules", _TOO_LARGE)
                rest += first
            yield done[::-1]


def _categories(chart: Chart, nodes: Iterable[int], grammar: Pmcfg) -> dict[int, str | None]:
    """Name the nodes whose facts say more than the rules do."""
    if grammar.is_exact:
        return {}
    facts = list(chart.walk.facts())
    return {node: grammar.category_text(facts[node][1]) for node in nodes}


def _way(rule: Rule, spans: Spans, body: Sequence[tuple[int, Spans]]) -> list[int]:
    """List a rule's words, by their places, and its children, as the head first mentions them."""
    way = []
    waiting = {index: node for index, (node, _) in enumerate(body)}
    for items, span in zip(rule.components, spans, strict=True):
        if span is None:
            continue
        for item, place in zip(items, places(span[0], items, [s for _, s in body]), strict=False):
            if isinstance(item, str):
                way.append(place)
            elif item.child in waiting:
                way.append(waiting.pop(item.child))
    return [*way, *waiting.values()]


def write_listing(forest: PackedForest) -> str:
    """Write the forest as the grammar that it is."""
    names = [
        for_terminal(node.label if node.ways else write_word(node.label)) for node in forest.nodes
    ]
    lines = []
    for name, node in zip(names, forest.nodes, strict=True):
        for index, way in enumerate(node.ways):
            head = " " * display_width(name) + "  |" if index else f"{name} ->"
            lines.append(" ".join([head, *([names[child] for child in way] or ["ε"])]))
    return "\n".join(lines)


def write_dot(forest: PackedForest) -> str:
    """A constituent that can be built in several ways has a point under it for each."""
    statements, edges = ["edge [dir=forward, arrowsize=0.5]"], []
    for number, (label, _, ways) in enumerate(forest.nodes):
        if not ways:
            statements.append(dot.word(f"n{number}", for_dot(label)))
            continue
        fill = TINT if len(ways) > 1 else "white"
        style = f'shape=box, style="rounded,filled", fillcolor="{fill}", margin="0.08,0.04"'
        statements.append(f"n{number} [label={for_dot(label)}, {style}]")
        for index, way in enumerate(ways):
            parent = f"n{number}"
            if len(ways) > 1:
                parent += f"w{index}"
                statements.append(f"{parent} [shape=point, width=0.08, height=0.08]")
                edges.append(f"n{number} -> {parent}")
            edges += (f"{parent} -> n{child}" for child in way)
    words = dot.in_a_row([f"n{number}" for number in range(forest.length)])
    return dot.digraph("forest", statements + edges + words)
