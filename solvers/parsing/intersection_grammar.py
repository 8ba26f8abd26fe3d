"""Write an intersection as a grammar: a nonterminal for each node, and a rule for each edge.

NP -> Det N        NP_0_2 -> Det_0_1 N_1_2

Where long rules are cut in two, the parts are named like VP+1.
"""

from collections.abc import Callable, Iterator, Sequence
from math import prod

from gramlog.base import graphs
from gramlog.base.collector import collector_paused
from gramlog.base.names import Names
from gramlog.compiler.composition.arcs import TOP
from gramlog.compiler.deduction import without_blanks
from gramlog.compiler.rewrites import RESERVED, is_auxiliary
from gramlog.grammars.finite_state.automaton import Automaton
from gramlog.grammars.notation.weights import as_weight
from gramlog.grammars.pmcfg import Component, Pmcfg, Ref, Rule
from gramlog.solvers.parsing.intersection import Intersection, Intersector

MOST_WHOLE_RULES = 100_000  # an intersection that would have more is made of the binary grammar


Carry = Callable[[Rule | None, Sequence[int], int], object]
"""Makes a new rule's origin from the old rule, the places of its children, and how many it has."""


def intersection_grammar(
    intersector: Intersector, automaton: Automaton, carry: Carry | None = None, merge: bool = True
) -> Pmcfg:
    """With `carry`, no rule is cut in two. With `merge`, equal rules add up their weights."""
    grammar, start, limits = intersector.grammar, intersector.grammar.start, intersector.limits
    intersection = intersector.intersect(automaton, "intersecting an automaton")
    if intersection.chart is None:  # a file needs a rule for its start symbol
        loop = Rule(start, (start,), ((Ref(0, 0),),), origin=carry and carry(None, [0], 1))
        return Pmcfg(start, (loop,), grammar.weighted)
    whole = IntersectionGrammar(intersection, start, carry)
    if whole.size() <= (limits.rules if carry else min(MOST_WHOLE_RULES, limits.rules)):
        return whole.grammar(merge)
    if carry:
        raise limits.reached("rules", "a rule is copied for each way to place it on the automaton")
    binarised = intersector.binarised.intersect(automaton, "intersect")
    return IntersectionGrammar(binarised, start).grammar(merge)


class IntersectionGrammar:
    def __init__(self, intersection: Intersection, start: str, carry: Carry | None = None) -> None:
        """The intersection must not be empty."""
        assert intersection.chart is not None
        self._parser, self._automaton = intersection.parser, intersection.automaton
        self._start = start
        self._forest = intersection.chart.explicit(range(len(self._parser.steps)))
        self._edges = self._forest.edges
        self._carry, self._taken = carry, Names([start])
        self._names: dict[int, str] = {}
        self._preterminals: list[int] = []
        for node, (predicate, row) in enumerate(intersection.chart.walk.facts()):
            if category := self._parser.categories.get(predicate):
                self._names[node] = self._name(category.nonterminal, row)
                if is_auxiliary(category.nonterminal) and category.nonterminal != TOP:
                    self._preterminals.append(node)

    def _name(self, nonterminal: str, row: Sequence[str | int]) -> str:
        if nonterminal == TOP:
            return self._start
        stem = self._parser.grammar.label(nonterminal.partition(RESERVED)[0]) or "arc"
        states, ends = self._automaton.states, without_blanks(row)
        name = "_".join([stem, *(str(states[p]) if p != len(states) else "end" for p in ends)])
        return self._taken.fresh(name)

    def size(self) -> int:
        """Count the rules. A long one has an instance for every way to place all its children."""
        ways: dict[int, int] = dict.fromkeys(self._names, 1)

        def total(node: int) -> int:
            return sum(prod(ways[child] for child in edge.children) for edge in self._edges[node])

        def helpers_below(node: int) -> list[int]:
            return [c for edge in self._edges[node] for c in edge.children if c not in ways]

        helpers = [node for node in range(len(self._edges)) if node not in ways]
        for [helper] in graphs.components(helpers, helpers_below):  # helpers alone make no cycle
            ways[helper] = total(helper)
        return sum(map(total, self._names))

    @collector_paused()
    def grammar(self, merge: bool = True) -> Pmcfg:
        """An arc's weight goes into the rule that reads it, where no other path reads the same."""
        inlined: dict[str, Rule] = {}
        for node in self._preterminals:
            only, *others = self._rules(node, inlined)
            if not others and not only.body:
                inlined[only.head] = only
        merged: dict[object, Rule] = {}
        for node in reversed(self._names):
            for rule in () if self._names[node] in inlined else self._rules(node, inlined):
                key = (rule[:3], rule.origin) if merge else len(merged)
                if twin := merged.get(key):
                    rule = rule._replace(weight=as_weight(rule.weight + twin.weight))
                merged[key] = rule
        rules = tuple(merged.values())
        weighted = self._parser.grammar.weighted or any(rule.weight != 1 for rule in rules)
        return Pmcfg(self._start, rules, weighted)

    def _rules(self, node: int, inlined: dict[str, Rule]) -> Iterator[Rule]:
        for tag, children in self._edges[node]:
            number, order = self._parser.steps[tag]
            rule = self._parser.grammar.rules[number]
            components = tuple(map(self._spelt, rule.components))
            for nodes in self._forest.without_helpers(children, self._names):
                body = [self._names[nodes[place]] for place in order or range(len(nodes))]
                made = Rule(
                    self._names[node], tuple(body), components, rule.weight, 0, rule.decimal
                )
                if not inlined.keys().isdisjoint(body):
                    made = _substituted(made, inlined)
                if self._carry:
                    pairs = zip(rule.body, body, strict=True)
                    kept = [child for child, name in pairs if name not in inlined]
                    places = [at for at, child in enumerate(kept) if not is_auxiliary(child)]
                    original = rule.origin if isinstance(rule.origin, Rule) else None
                    made = made._replace(origin=self._carry(original, places, len(kept)))
                yield made

    def _spelt(self, items: Component) -> Component:
        kinds = self._automaton.kinds
        spelt = (kinds[i].word if isinstance(i, str) and i in kinds else i for i in items)
        return tuple([i for i in spelt if not (isinstance(i, str) and is_auxiliary(i))])


def _substituted(rule: Rule, inlined: dict[str, Rule]) -> Rule:
    kept = [place for place, child in enumerate(rule.body) if child not in inlined]
    gone = [inlined[child] for child in rule.body if child in inlined]

    def spell(item: str | Ref) -> Component:
        if isinstance(item, str):
            return (item,)
        if item.child in kept:
            return (Ref(kept.index(item.child), item.component),)
        return inlined[rule.body[item.child]].components[0]

    weight = as_weight(prod((each.weight for each in gone), start=rule.weight))
    return rule._replace(
        body=tuple(rule.body[place] for place in kept),
        components=tuple(sum(map(spell, items), ()) for items in rule.components),
        weight=weight,
        decimal=rule.decimal or weight != rule.weight,
    )
