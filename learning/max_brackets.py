"""Choose the tree whose brackets are likeliest, from the posteriors of spans (Goodman 1996).

In Chomsky normal form all trees of a sentence have equally many brackets, and the tree has the most
correct ones that can be expected. Elsewhere more brackets would always mean more correct ones, so
each is charged a price. The price is half the expected F1, which maximises that figure
(Dinkelbach 1967). Discontinuous brackets are charged 1/2, since those worth more never cross.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cached_property
from itertools import accumulate, chain

from gramlog.base.errors import GramlogError
from gramlog.base.graphs import components
from gramlog.base.limits import MEGABYTE, Limits
from gramlog.compiler.deduction import without_blanks
from gramlog.grammars.cfg.helper_symbols import helpers_of, is_helper
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.pmcfg import Pmcfg, Rule, copies, refs
from gramlog.grammars.tree import Tree
from gramlog.grammars.treebank.induced import Induced
from gramlog.grammars.treebank.symbols import OF_ROOT, label_of
from gramlog.learning.covers import Cover, best_nesting, first_fit, nested, renumbered
from gramlog.learning.expected_counts import node_uses, rule_uses
from gramlog.learning.treebanks.nodes import TreebankNode, TreebankTree, bottom_up, in_word_order
from gramlog.solvers.parsing.chart import Chart

Posteriors = Mapping[Cover, Mapping[str, float]]
"""The expected count of each label on each cover."""

Brackets = dict[Cover, list[str]]
_Table = dict[Cover, dict[str, float]]
_Above = Mapping[str, Mapping[str, float]]

_NEGLIGIBLE = 1e-15  # below the rounding error of the sums that it would go into
_EVEN = 0.5 + 1e-9
_LONGEST_CHAIN = 1000  # a cycle of weight nearly 1 makes any number of copies likely
_BYTES_A_POSTERIOR = 700  # with its fact, its cover and its place in the tables
_BYTES_A_BRACKET = 400


class BracketDecoder:
    def __init__(self, formalism: Formalism) -> None:
        grammar = formalism.pmcfg
        if not formalism.is_own_lowering or not all(
            _is_linear(rule, grammar) for rule in grammar.rules
        ):
            raise GramlogError(
                "max-brackets needs a CFG, or an MCFG that neither copies nor deletes"
            )
        self._grammar, self._positioned = grammar, "discbracket" in formalism.tree_kinds
        self._induced = formalism if isinstance(formalism, Induced) else None
        self._labels = {name: label_of(name) if self._induced else name for name in grammar.fanouts}
        self._labels |= dict.fromkeys(helpers_of(grammar))

    @cached_property
    def _tags(self) -> set[str]:
        """The nonterminals, but for the root, that always have just one word under them."""
        phrasal = {
            rule.head
            for rule in self._grammar.rules
            if sum(map(len, rule.components)) != 1
            or any(self._labels[child] is not None or is_helper(child) for child in rule.body)
        }
        return self._labels.keys() - phrasal - {self._grammar.start}

    @cached_property
    def _is_chomsky(self) -> bool:
        shapes = {(len(rule.body), len(rule.components[0])) for rule in self._grammar.rules}
        is_plain = not (self._induced or self._positioned or helpers_of(self._grammar))
        return is_plain and shapes <= {(2, 2), (0, 1)}

    def tree(self, chart: Chart, words: tuple[str, ...]) -> Tree:
        root = self._labels[self._grammar.start] or self._grammar.start
        if not words:
            return Tree(root)
        phrases, tags, covered = self._posteriors(chart, len(words))
        whole = renumbered((0, len(covered)), range(len(covered) + 1))
        if whole:
            phrases[whole][root] -= 1  # the root is certain, and is added below
        if self._is_chomsky:
            brackets = _compatible({c: [_likeliest(p)] for c, p in phrases.items()}, phrases, 0)
            brackets.pop(whole, None)
        elif self._grammar.is_context_free:
            brackets = _for_best_f1(phrases, chart.parser.limits)
        else:
            brackets = _above_price(phrases, _EVEN, chart.parser.limits)
        self._order_chains(brackets, chart)
        leaves = [TreebankNode("", (), word) for word in words]
        for position, leaf in enumerate(leaves):
            leaf.position, options = position, tags.get((position, position + 1), {})
            leaf.label = _likeliest(options) if sum(options.values()) > 0.5 else ""
        in_phrases = [leaves[position] for position in covered]
        tops = nested(in_phrases, brackets)
        if tops is None:  # only a label that one tree has twice on the same words can cause this
            by_worth = sorted(brackets, key=lambda c: (-_correct(c, brackets[c], phrases), c[::-1]))
            tops = nested(in_phrases, {cover: brackets[cover] for cover in first_fit(by_worth)})
        of_root = sorted(set(range(len(words))).difference(covered))
        nodes = bottom_up(TreebankNode(root, [*(tops or ()), *(leaves[at] for at in of_root)]))
        tree = (in_word_order(nodes) if self._positioned else TreebankTree(nodes)).as_tree()
        return self._induced.with_root(tree) if self._induced else tree

    def _posteriors(self, chart: Chart, length: int) -> tuple[_Table, _Table, list[int]]:
        """Give the posteriors of phrases and of tags, and the positions of the words in phrases.

        Punctuation that hangs on the root is in no phrase, and is not counted in phrases' covers.
        Posteriors are summed over all the marked forms of a label.
        """
        limits = chart.parser.limits
        most = limits.memory * MEGABYTE // _BYTES_A_POSTERIOR
        posteriors = node_uses(chart, 0 if self._is_chomsky else _NEGLIGIBLE)
        if len(posteriors) > most:
            raise limits.reached("memory", "the spans of this sentence have too many posteriors")
        found = []
        of_root: dict[int, float] = defaultdict(float)
        for (predicate, row), uses in posteriors:
            category = chart.parser.categories.get(predicate)
            if category and (label := self._labels[category.nonterminal]) is not None:
                ends = tuple(without_blanks(row))
                found.append((category.nonterminal, label, ends, uses))
                if (
                    self._positioned
                    and OF_ROOT in category.nonterminal
                    and ends[1:] == (ends[0] + 1,)
                ):
                    of_root[ends[0]] += uses
        is_covered = [of_root.get(position, 0) <= 0.5 for position in range(length)]
        covered_before = [0, *accumulate(is_covered)]
        phrases: _Table = defaultdict(lambda: defaultdict(float))
        tags: _Table = defaultdict(lambda: defaultdict(float))
        for symbol, label, ends, uses in found:
            if symbol in self._tags:
                tags[renumbered(ends, range(length + 1))][label] += uses
            elif cover := renumbered(ends, covered_before):
                phrases[cover][label] += uses
        return phrases, tags, [position for position in range(length) if is_covered[position]]

    def _order_chains(self, brackets: Brackets, chart: Chart) -> None:
        """Sort each cover's labels from the lowest up, by how this sentence uses unary rules."""
        chains = [labels for labels in brackets.values() if len(labels) > 1]
        unary: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        longer: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for index, uses in rule_uses(chart).items() if chains else ():
            rule = self._grammar.rules[index]
            above = unary if len(rule.body) == 1 else longer  # the others may derive nothing
            for child in rule.body:
                if (head := self._labels[rule.head]) and (label := self._labels[child]):
                    above[head][label] += uses
        for labels in chains:
            labels.sort()
            _sort_upward(labels, longer)
            _sort_upward(labels, unary)


def _sort_upward(labels: list[str], above: _Above) -> None:
    """Put each label after those that it is more often above than below; else keep the order."""
    places = {label: place for place, label in enumerate(labels)}

    def below(label: str) -> list[str]:
        under = above[label]
        lower = (
            other
            for other in under.keys() & places.keys()
            if under[other] > above[other].get(label, 0)
        )
        return sorted(lower, key=places.__getitem__)

    cycles = (sorted(cycle, key=places.__getitem__) for cycle in components(places, below))
    heights = {label: height for height, label in enumerate(chain.from_iterable(cycles))}
    labels.sort(key=heights.__getitem__)


def _is_linear(rule: Rule, grammar: Pmcfg) -> bool:
    components = sum(grammar.fanouts[child] for child in rule.body)
    return not copies(rule.components) and len(refs(rule.components)) == components


def _likeliest(options: Mapping[str, float]) -> str:
    return max(sorted(options), key=lambda label: round(options[label], 12))


def _above_price(phrases: Posteriors, price: float, limits: Limits) -> Brackets:
    """Choose for each cover the labels whose posteriors exceed the price, the likeliest first.

    It takes as many as its posteriors add up to, rounded. At a price of 0.3, the rivals NP 0.55 and
    VP 0.45 give (NP old books); NP 0.9 and S 0.8 occur together, and give (S (NP old books)).
    A label that is expected more than once may be worth having twice.
    """
    brackets = {}
    spare = limits.memory * MEGABYTE // _BYTES_A_BRACKET
    for cover, labels in phrases.items():
        offers = [
            (-round(min(uses - copy, 1), 12), label)
            for label, uses in labels.items()
            for copy in range(math.ceil(min(uses - price, _LONGEST_CHAIN)))
        ]
        if offers:
            room = max(1, round(sum(labels.values())))
            brackets[cover] = [label for _, label in sorted(offers)[:room]]
            if (spare := spare - len(brackets[cover])) < 0:
                raise limits.reached("memory", "the tree of this sentence has too many brackets")
    return brackets


def _correct(cover: Cover, labels: list[str], phrases: Posteriors) -> float:
    return sum(min(phrases[cover][label], times) for label, times in Counter(labels).items())


def _for_best_f1(phrases: Posteriors, limits: Limits) -> Brackets:
    """The root counts as one bracket that is right."""
    expected = 1 + sum(uses for labels in phrases.values() for uses in labels.values())
    best: Brackets = {}
    f1 = 2 / (1 + expected)
    while True:
        brackets = _compatible(_above_price(phrases, f1 / 2, limits), phrases, f1 / 2)
        correct = 1 + sum(_correct(cover, labels, phrases) for cover, labels in brackets.items())
        reached = 2 * correct / (1 + sum(map(len, brackets.values())) + expected)
        if reached <= f1 + 1e-12:
            return best
        best, f1 = brackets, reached


def _compatible(candidates: Brackets, phrases: Posteriors, price: float) -> Brackets:
    def gain(cover: Cover) -> float:
        return _correct(cover, candidates[cover], phrases) - price * len(candidates[cover])

    return {cover: candidates[cover] for cover in best_nesting(candidates, gain)}
