"""The functions that the clauses of a feature grammar call, and the items that they work on.

An item is what is left of a rule's graph once its first children are unified and dropped. A state
is a string of all the items that have had the same children and want the same thing next. So each
row of children is met once, and two rules that it makes equal can give one tree, as in NLTK:

    NP[NUM=?n] -> N[NUM=?n]      NP[NUM=pl] -> N[NUM=pl]      both become the second on "dogs"

Each function gives rows (category, NP, state), (word, dog, state) or (rule, 17, left side).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from gramlog.base.limits import Limits
from gramlog.grammars.features.backbone import Backbone, graph_of, head_root
from gramlog.grammars.features.graphs import Graph, count_roots, last_number
from gramlog.grammars.features.unification import depth_of, feed, select, unifiable, unify
from gramlog.grammars.features.writer import write_category, write_sides
from gramlog.grammars.notation.spelling import write_word
from gramlog.grammars.pmcfg import Rule
from gramlog.kb.language.terms import Row
from gramlog.kb.model import Model

ITEM = "item"  # the predicate
CATEGORY, WORD, RULE = "category", "word", "rule"

Want = tuple[str, str]  # a category's name or a word, with which it is

_BETWEEN_ITEMS = "\0"
_TAIL = 3  # the roots after the right side: the left side, the variables and the number
_REMEMBERED = 1 << 16  # answers of a function, from one sentence to the next
_MOST_COMPARED = 200


class FeatureItems:
    def __init__(self, grammar: Backbone, limits: Limits) -> None:
        self.grammar, self._limits = grammar, limits
        self._wants = [wants(rule) for rule in grammar.rules]
        # With weights each rule counts, as its weight would else be lost.
        self._rivals = set() if grammar.weighted else _rivals(grammar.rules)
        self.unbegun: dict[Want | None, list[Graph]] = defaultdict(list)
        for number, rule in enumerate(grammar.rules):
            # Only a rival needs the values of variables that the rest of the rule does not use.
            end = head_root(rule) + 1
            kept = [*range(end), end + (number not in self._rivals), end + 1]
            first = self._wants[number][0] if self._wants[number] else None
            self.unbegun[first].append(select(graph_of(rule), kept))
        self.begin = lru_cache(_REMEMBERED)(self._begin)
        self.advance = lru_cache(_REMEMBERED)(self._advance)
        self.begin_word = lru_cache(_REMEMBERED)(self._begin_word)

    def _begin(self, name: str, category: Graph) -> list[Row]:
        return self._rows(feed(self.unbegun[CATEGORY, name], category))

    def _advance(self, state: str, category: Graph) -> list[Row]:
        fed = feed(state.split(_BETWEEN_ITEMS), category)  # most calls end here, with nothing
        return self._rows(fed) if fed else []

    def _begin_word(self, word: str) -> list[Row]:
        return self._rows(map(_past_word, self.unbegun.get((WORD, word), ())))

    def scan(self, state: str) -> list[Row]:
        return self._rows(map(_past_word, split(state)))

    def empty(self) -> list[Row]:
        return self._rows(self.unbegun.get(None, ()))

    def start(self, category: Graph) -> list[Row]:
        return [()] if unifiable(self.grammar.goal, 0, category, 0) else []

    def _rows(self, items: Iterable[Graph]) -> list[Row]:
        states: dict[Want, list[Graph]] = {}
        finished: dict[object, Row] = {}
        for item in items:
            number, lacking = last_number(item), count_roots(item) - _TAIL
            if lacking:
                states.setdefault(self._wants[number][-lacking], []).append(item)
            else:
                key = self._instance(number, item) if number in self._rivals else number
                finished.setdefault(key, (RULE, number, self._head(number, item)))
        waiting = [(*want, _BETWEEN_ITEMS.join(each)) for want, each in states.items()]
        return [*finished.values(), *waiting]

    def _instance(self, number: int, item: Graph) -> object:
        """Give the rule as written, with the item's values in place of its variables."""
        rule = self.grammar.rules[number]
        variables = head_root(rule) + 1
        instance = unify(graph_of(rule), variables, item, 1, range(variables), False)
        return instance, self.grammar.apart[number : number + 1]

    def _head(self, number: int, item: Graph) -> Graph:
        head = self.grammar.settled(select(item, [0]), self.grammar.rules[number], self._limits)
        if len(head) > self._limits.nesting and depth_of(head) > self._limits.nesting:
            rule = self.grammar.rules[number]
            cause = f"this rule puts a structure ever deeper into {rule.head}"
            raise self._limits.reached("nesting", cause, self.grammar.place(rule))
        return head


def item_lines(grammar: Backbone, model: Model) -> list[str]:
    """Write the items of a run as dotted rules. A child that has been read shows only its name."""
    lines = set()
    for start, end, kind, wanted, state in model.rows(ITEM):
        for item in split(str(state)):
            rule = grammar.rules[int(wanted) if kind == RULE else last_number(item)]
            if kind == RULE:
                dot, sides = head_root(rule), [write_category(item, grammar.chart_signature)]
            else:
                dot = dot_of(item, rule)
                sides = write_sides(rule, item, grammar.chart_signature, dot, as_label=True)
            read = [write_word(name) if kind == WORD else name for kind, name in wants(rule)[:dot]]
            dotted = " ".join([sides[0], "->", *read, "•", *sides[1:]])
            lines.add((int(end), -int(start), kind != RULE, dotted))
    return [f"[{-start},{end}] {dotted}" for end, start, _, dotted in sorted(lines)]


def split(state: str) -> list[Graph]:
    return state.split(_BETWEEN_ITEMS)


def dot_of(item: Graph, rule: Rule) -> int:
    return head_root(rule) + _TAIL - count_roots(item)


def wants(rule: Rule) -> list[Want]:
    items = rule.components[0]
    return [(WORD, i) if isinstance(i, str) else (CATEGORY, rule.body[i.child]) for i in items]


def _past_word(item: Graph) -> Graph:
    return select(item, range(1, count_roots(item)))


def _rivals(rules: Sequence[Rule]) -> set[int]:
    """Find the rules that some children might make equal to another."""
    alike: dict[object, list[int]] = defaultdict(list)
    for number, rule in enumerate(rules):
        if rule.body:
            alike[rule[:3]].append(number)
    return {number for group in alike.values() for number in _overlapping(group, rules)}


def _overlapping(group: Sequence[int], rules: Sequence[Rule]) -> Iterator[int]:
    roots = range(head_root(rules[group[0]]) + 1)
    graphs = {number: graph_of(rules[number]) for number in group}
    for number, one in graphs.items():
        others = (other for other in graphs.values() if other is not one)
        if len(group) > _MOST_COMPARED or any(
            all(unifiable(one, root, other, root) for root in roots) for other in others
        ):
            yield number
