"""Find where a sentence leaves a feature grammar, by top-down prediction over its chart.

A goal at a position is a category that can begin there and lead on to a sentence. The start
category is the goal at 0. An item whose head unifies with a goal where it begins gives goals where
it ends: what it wants next, once the children after that are unified with derivable categories.

If those are too many to list, or goals grow without end, some features are left open (restriction,
Shieber 1985). Then too much is expected, and the answer says that it is only a bound.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from heapq import heappop, heappush

from gramlog.base.limits import Limits
from gramlog.compiler.deduction import sentence_facts
from gramlog.compiler.features.clauses import translate
from gramlog.compiler.features.derivable import derivable
from gramlog.compiler.features.items import CATEGORY, ITEM, RULE, WORD, Want, dot_of, split, wants
from gramlog.compiler.features.prediction import with_prediction
from gramlog.grammars.features.backbone import Backbone, graph_of, head_root
from gramlog.grammars.features.graphs import Graph, count_roots, last_number
from gramlog.grammars.features.unification import depth_of, feed, is_subsumed, select, unifiable
from gramlog.grammars.useful import productive
from gramlog.kb.engine import plan
from gramlog.kb.model import Model, Plan
from gramlog.solvers.parsing.long_lists import LONG
from gramlog.solvers.parsing.viable_prefix import ViablePrefix

# With more goals at one position, they are cut down: first to a few levels, and then to one.
_SHALLOW = 2
_MOST_DEEP_GOALS = 300
_MOST_GOALS = 3000

_ByName = dict[str, list[Graph]]
_Goal = tuple[Want, Graph]


class FeaturePrediction:
    def __init__(self, grammar: Backbone, engine: str, limits: Limits) -> None:
        self.grammar, self._nesting = grammar, limits.nesting
        self._engine, self._limits = engine, limits
        self._plan = plan(translate(grammar, "bottom-up", limits).clauses, engine, limits)
        self.wants = [wants(rule) for rule in grammar.rules]
        self._productive = productive(grammar.rules)
        self.unbegun = self.head_first(
            graph_of(rule) for rule in grammar.rules if rule.components[0]
        )

    @cached_property
    def derivable(self) -> Mapping[str, list[Graph]] | None:
        return derivable(self.grammar, self._nesting)

    def after(self, words: Sequence[str]) -> ViablePrefix:
        if len(words) < LONG:
            chart = _WaitingItems(self, self._plan.run(sentence_facts(words)))
            return _Goals(self, chart, self._nesting).along(words)
        found = self._after_many(words)  # lookahead hides all else that could stand at the fault
        return found if found.position == len(words) else self._after_many(words[: found.position])

    def _after_many(self, words: Sequence[str]) -> ViablePrefix:
        predictive, unguarded = self._predictive
        model = predictive.run({**sentence_facts(words), unguarded: [(len(words),)]})
        chart = _WaitingItems(self, model)
        chart.items[0] = _WaitingItems(self, self._plan.run(sentence_facts(()))).items[0]
        return _Goals(self, chart, self._nesting).along(words)

    @cached_property
    def _predictive(self) -> tuple[Plan, str]:
        """A plan, and the predicate that takes the positions where any word may be next."""
        clauses, backbone, guards = with_prediction(self.grammar, self._limits)
        unguarded = backbone.names.fresh("unguarded")
        return plan(clauses + guards.lifted_at(unguarded), self._engine, self._limits), unguarded

    def head_first(self, items: Iterable[Graph]) -> _ByName:
        """Give items the roots: head, later children, what is wanted next, and rule number."""
        by_head: _ByName = defaultdict(list)
        for item in map(self.grammar.uncomputed, items):
            rule = self.grammar.rules[last_number(item)]
            head = head_root(rule) - dot_of(item, rule)
            if self._productive.issuperset(rule.body):
                by_head[rule.head].append(select(item, [head, *range(1, head), 0, head + 2]))
        return by_head


class _WaitingItems:
    def __init__(self, owner: FeaturePrediction, model: Model) -> None:
        grammar = owner.grammar
        self.items: dict[int, dict[int, dict[Graph, None]]] = defaultdict(dict)  # by end and start
        self.stops: set[int] = set()
        for start, end, kind, _, state in model.rows(ITEM):
            if kind != RULE:
                known = self.items[int(end)].setdefault(int(start), {})
                known.update(dict.fromkeys(split(str(state))))
            elif start == 0 and unifiable(grammar.goal, 0, str(state), 0):
                self.stops.add(int(end))


class _Goals:
    """The goals of one sentence, which have at most `depth` levels."""

    def __init__(self, owner: FeaturePrediction, chart: _WaitingItems, depth: int) -> None:
        self._owner, self._chart, self._depth = owner, chart, depth
        self._exact = True
        self._goals: list[_ByName] = []  # by position
        self._below: dict[Graph, set[_Goal]] = {}
        self._finished: dict[Graph, list[Graph]] = {}
        # The items over no word are the same at every position.
        self._empty = owner.head_first(sorted(chart.items[0].get(0, ())))

    def along(self, words: Sequence[str]) -> ViablePrefix:
        grammar = self._owner.grammar
        position, expected = 0, self._close([((CATEGORY, grammar.start), grammar.goal)])
        while position < len(words) and words[position] in expected:
            position += 1
            expected = self._close(self._ending_at(position))
        return ViablePrefix(position, sorted(expected), position in self._chart.stops, self._exact)

    def _ending_at(self, end: int) -> Iterator[_Goal]:
        for start, items in sorted(self._chart.items[end].items()):
            for name, reordered in self._owner.head_first(
                sorted(items) if start < end else ()
            ).items():
                for goal in self._goals[start][name]:
                    yield from self._next_goals(reordered, goal)

    def _close(self, seeds: Iterable[_Goal]) -> set[str]:
        """Note the goals at the next position, and give the words that they can begin with."""
        seen = set(seeds)
        agenda = sorted((len(goal), want, goal) for want, goal in seen)  # general ones first
        goals: _ByName = defaultdict(list)
        self._goals.append(goals)
        expected, count, deep = set(), 0, 0
        while agenda:
            _, (kind, name), goal = heappop(agenda)
            if kind == WORD:
                expected.add(name)
            elif not is_subsumed(goal, goals[name]):
                goals[name].append(goal)
                count, deep = count + 1, deep + (depth_of(goal) > _SHALLOW)
                if deep > _MOST_DEEP_GOALS or count > _MOST_GOALS:
                    self._cut(0 if count > _MOST_GOALS else _SHALLOW)
                for want, each in self._predicted(name, goal) - seen:
                    seen.add((want, each))
                    heappush(agenda, (len(each), want, each))
        return expected

    def _cut(self, depth: int) -> None:
        if depth < self._depth:
            self._depth, self._below, self._finished = depth, {}, {}

    def _predicted(self, name: str, goal: Graph) -> set[_Goal]:
        if goal not in self._below:
            reordered = self._owner.unbegun.get(name, []) + self._empty[name]
            self._below[goal] = set(self._next_goals(reordered, goal))
        return self._below[goal]

    def _next_goals(self, reordered: list[Graph], goal: Graph) -> Iterator[_Goal]:
        for item in feed(reordered, goal):
            remaining = self._owner.wants[last_number(item)][1 - count_roots(item) :]
            if item not in self._finished:
                self._finished[item] = self._finish(item, remaining[1:])
            yield from ((remaining[0], each) for each in self._finished[item])

    def _finish(self, item: Graph, later: Sequence[Want]) -> list[Graph]:
        """List what the item can want next, for each way of deriving its later children."""
        items = [item]
        for kind, name in later:
            if kind == CATEGORY and (categories := self._owner.derivable) is not None:
                fed = (each for one in categories.get(name, ()) for each in feed(items, one))
                items = list(dict.fromkeys(fed))
            else:
                self._exact &= kind == WORD
                items = [select(each, range(1, count_roots(each))) for each in items]
        goals = [select(each, [0], True, self._depth) for each in items]
        self._exact &= goals == [select(each, [0]) for each in items]
        return goals
