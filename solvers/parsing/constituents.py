"""The relations of a query that speak of full parses, read off the forest with helpers left out."""

from collections.abc import Iterator, Sequence, Set
from functools import cached_property

from gramlog.base.graphs import reachable
from gramlog.grammars.cfg.helper_symbols import is_helper
from gramlog.grammars.formalism import Fact, Formalism, Spans
from gramlog.grammars.tree import span_text
from gramlog.kb.language.terms import Row
from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.parsing.chart import Chart

NODE_RELATIONS = {"node": 2, "covers": 4, "under": 2}


def placed(chart: Chart, fact: tuple[str, Row]) -> tuple[str, Spans] | None:
    """Give the label and the spans that a fact stands for, or None for a helper's fact."""
    place = _lowered(chart, fact)
    return None if place and is_helper(place[0]) else place


def _lowered(chart: Chart, fact: tuple[str, Row]) -> tuple[str, Spans] | None:
    """As `placed`, but the helpers of repetitions count, since rules name them."""
    grammar, category = chart.parser.grammar, chart.parser.categories.get(fact[0])
    if category is None:
        return None
    ends = map(int, fact[1][: 2 * len(category.components)])  # features may follow
    known = dict(zip(category.components, zip(ends, ends, strict=True), strict=True))
    spans = tuple(map(known.get, range(grammar.fanouts[category.nonterminal])))
    return grammar.label(category.nonterminal), spans


class Constituents:
    """Its facts call the position p `names[p]`."""

    def __init__(self, chart: Chart, formalism: Formalism, names: Sequence[int]) -> None:
        self._chart, self._formalism, self._names = chart, formalism, names
        self.lowered: dict[int, tuple[str, Spans]] = {}  # `nodes`, and the parts of right sides
        for node, fact in enumerate(chart.walk.facts()):
            if place := _lowered(chart, fact):
                spans = (span and (names[span[0]], names[span[1]]) for span in place[1])
                self.lowered[node] = place[0], tuple(spans)
        self.nodes = {node: at for node, at in self.lowered.items() if not is_helper(at[0])}

    @cached_property
    def _forest(self) -> ExplicitForest:
        return self._chart.explicit(range(len(self._chart.parser.steps)))

    @property
    def roots(self) -> list[int]:
        """The nodes that a full parse can have at its top."""
        last = len(self._forest.edges) - 1
        return [last] if last in self.nodes else sorted(self._children(last))

    def facts(self, wanted: Set[str]) -> Iterator[Fact]:
        """A fact may come twice. A relation of the formalism replaces its namesake."""
        own = wanted & self._formalism.relations.keys()
        common = wanted - own
        yield from (fact for fact in self._span_facts(common) if fact[0] in common)
        if not common.isdisjoint(NODE_RELATIONS):
            yield from (fact for fact in self._node_facts("under" in common) if fact[0] in common)
        if own:
            found = self._rule_facts if self._formalism.pmcfg.is_exact else self._category_facts
            yield from (fact for fact in found() if fact[0] in own)

    def _span_facts(self, wanted: Set[str]) -> Iterator[Fact]:
        plain = {
            node: (label, *spans[0])
            for node, (label, spans) in self.nodes.items()
            if len(spans) == 1 and spans[0]
        }
        for node, row in plain.items():
            yield "constituent", row
            if "child" in wanted:
                yield from (("child", row + plain[n]) for n in self._children(node) if n in plain)

    def _children(self, node: int) -> set[int]:
        def below(parent: int) -> set[int]:
            return {child for edge in self._forest.edges[parent] for child in edge.children}

        found = reachable(below(node), lambda each: () if each in self.nodes else below(each))
        return self.nodes.keys() & found

    def _node_facts(self, with_children: bool) -> Iterator[Fact]:
        names = {node: label + span_text(spans) for node, (label, spans) in self.nodes.items()}
        for node, (label, spans) in self.nodes.items():
            yield "node", (names[node], label)
            yield from (("covers", (names[node], n, *span)) for n, span in enumerate(spans) if span)
            for child in self._children(node) if with_children else ():
                yield "under", (names[node], names[child])

    def _category_facts(self) -> Iterator[Fact]:
        for node, (_, row) in enumerate(self._chart.walk.facts()):
            if node in self.nodes:
                start, end = (self._names[int(position)] for position in row[:2])
                yield from self._formalism.category_facts(start, end, str(row[2]))

    def _rule_facts(self) -> Iterator[Fact]:
        rules = self._formalism.pmcfg.rules
        for rule, head, body in self.instances():
            below = [self.lowered[child][1] for child in body]
            yield from self._formalism.facts(rules[rule], self.lowered[head][1], below)

    def instances(self) -> Iterator[tuple[int, int, Sequence[int]]]:
        """Yield each use of a rule in a full parse: its number, and its head and body as nodes."""
        for node in self.lowered:
            for tag, children in self._forest.edges[node]:
                rule, order = step = self._chart.parser.steps[tag]
                if step.hook is not None:
                    yield from self._through_hook(node, children, step.hook)
                    continue
                for joined in self._forest.without_helpers(children, self.lowered, last_first=True):
                    body = joined if order is None else [joined[place] for place in order]
                    yield rule, node, body

    def _through_hook(
        self, node: int, children: tuple[int, ...], side: int
    ) -> Iterator[tuple[int, int, Sequence[int]]]:
        for tag, own in self._forest.edges[children[side]]:
            rule = self._chart.parser.steps[tag].rule
            whole = children[:-1] + own if side else own + children[1:]
            for body in self._forest.without_helpers(whole, self.lowered, last_first=True):
                yield rule, node, body
