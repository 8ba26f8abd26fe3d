"""Choose the tree whose brackets are likeliest, from the posteriors of spans (Goodman 1996).

In Chomsky normal form all trees of a sentence have equally many brackets, and the tree has the most
correct ones that can be expected. Elsewhere more brackets would always mean more correct ones, so
each is charged a price. The price is half the expected F1, which maximises that figure
(Dinkelbach 1967). Discontinuous brackets are charged 1/2, since those worth more never cross.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property

from gramlog.base.errors import GramlogError
from gramlog.base.graphs import reachable
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.pmcfg import Pmcfg, Ref, Rule
from gramlog.grammars.tree import Tree
from gramlog.grammars.treebank.induced import Induced
from gramlog.grammars.treebank.symbols import OF_ROOT, label_of
from gramlog.learning.expected_counts import node_uses, rule_uses
from gramlog.learning.treebanks.nodes import Analysis, TreebankNode, bottom_up, in_word_order
from gramlog.solvers.parsing.chart import Chart

Posteriors = Mapping[int, Mapping[str, float]]
"""The expected count of each label on each cover: a set of word positions, a bit for each."""

Brackets = dict[int, list[str]]
_Table = dict[int, dict[str, float]]

_NEGLIGIBLE = 1e-15  # below the rounding error of the sums that it would go into
_EVEN = 0.5 + 1e-9
_LONGEST_CHAIN = 1000  # a cycle of weight nearly 1 makes any number of copies likely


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

    @cached_property
    def _tags(self) -> set[str]:
        """The nonterminals, but for the root, that always have just one word under them."""
        phrasal = {
            rule.head
            for rule in self._grammar.rules
            if sum(map(len, rule.components)) != 1
            or any(self._labels[child] is not None for child in rule.body)
        }
        return self._labels.keys() - phrasal - {self._grammar.start}

    @cached_property
    def _is_chomsky(self) -> bool:
        shapes = {(len(rule.body), len(rule.components[0])) for rule in self._grammar.rules}
        return not self._induced and not self._positioned and shapes <= {(2, 2), (0, 1)}

    def tree(self, chart: Chart, words: tuple[str, ...]) -> Tree:
        root = self._labels[self._grammar.start] or self._grammar.start
        if not words:
            return Tree(root)
        phrases, tags = self._posteriors(chart, len(words))
        whole = (1 << len(words)) - 1
        phrases[whole][root] -= 1  # the root is certain, and is added below
        if self._is_chomsky:
            brackets = _compatible({c: [_likeliest(p)] for c, p in phrases.items()}, phrases, 0)
            brackets.pop(whole, None)
        elif self._grammar.is_context_free:
            brackets = _for_best_f1(phrases)
        else:
            brackets = _without_crossings(_above_price(phrases, _EVEN), phrases)
        self._order_chains(brackets, chart)
        brackets.setdefault(whole, []).append(root)
        leaves = [TreebankNode("", (), word) for word in words]
        for position, leaf in enumerate(leaves):
            leaf.position, options = position, tags.get(1 << position, {})
            leaf.label = _likeliest(options) if sum(options.values()) > 0.5 else ""
        nodes = _nested(leaves, brackets)
        tree = (in_word_order(nodes) if self._positioned else Analysis(nodes)).tree()
        return self._induced.with_root(tree) if self._induced else tree

    def _posteriors(self, chart: Chart, length: int) -> tuple[_Table, _Table]:
        """Give those of phrases and of tags. No phrase covers a word that belongs to the root."""
        found = []
        of_root: dict[int, float] = defaultdict(float)
        for (predicate, row), uses in node_uses(chart, 0 if self._is_chomsky else _NEGLIGIBLE):
            category = chart.parser.categories.get(predicate)
            if category and (label := self._labels[category.nonterminal]) is not None:
                ends = map(int, row)
                cover = sum([(1 << end) - (1 << at) for at, end in zip(ends, ends, strict=True)])
                found.append((category.nonterminal, label, cover, uses))
                if self._positioned and OF_ROOT in category.nonterminal:
                    of_root[cover] += uses
        others = (1 << length) - 1 - sum(cover for cover, uses in of_root.items() if uses > 0.5)
        phrases: _Table = defaultdict(lambda: defaultdict(float))
        tags: _Table = defaultdict(lambda: defaultdict(float))
        for symbol, label, cover, uses in found:
            if symbol in self._tags:
                tags[cover][label] += uses
            elif cover := cover if symbol == self._grammar.start else cover & others:
                phrases[cover][label] += uses
        return phrases, tags

    def _order_chains(self, brackets: Brackets, chart: Chart) -> None:
        """Sort each cover's labels from the lowest up, by how this sentence uses unary rules."""
        chains = [labels for labels in brackets.values() if len(labels) > 1]
        above: dict[tuple[str | None, str | None], float] = defaultdict(float)
        for index, uses in rule_uses(chart).items() if chains else ():
            rule = self._grammar.rules[index]
            for child in rule.body:
                share = 1 if len(rule.body) == 1 else 1e-3  # the others may derive nothing
                above[self._labels[rule.head], self._labels[child]] += share * uses
        for labels in chains:
            wins = {a: sum(above[a, b] > above[b, a] for b in labels) for a in labels}
            labels.sort(key=lambda label: (wins[label], label))


def _is_linear(rule: Rule, grammar: Pmcfg) -> bool:
    used = [item for component in rule.components for item in component if isinstance(item, Ref)]
    return len(used) == len(set(used)) == sum(grammar.fanouts[child] for child in rule.body)


def _likeliest(options: Mapping[str, float]) -> str:
    return max(sorted(options), key=lambda label: round(options[label], 12))


def _above_price(phrases: Posteriors, price: float) -> Brackets:
    """Choose for each cover the labels whose posteriors exceed the price, the likeliest first.

    It takes as many as its posteriors add up to, rounded. At a price of 0.3, the rivals NP 0.55 and
    VP 0.45 give (NP old books); NP 0.9 and S 0.8 occur together, and give (S (NP old books)).
    A label that is expected more than once may be worth having twice.
    """
    brackets = {}
    for cover, labels in phrases.items():
        offers = [
            (-round(min(uses - copy, 1), 12), label)
            for label, uses in labels.items()
            for copy in range(math.ceil(min(uses - price, _LONGEST_CHAIN)))
        ]
        if offers:
            room = max(1, round(sum(labels.values())))
            brackets[cover] = [label for _, label in sorted(offers)[:room]]
    return brackets


def _correct(cover: int, labels: list[str], phrases: Posteriors) -> float:
    return sum(min(phrases[cover][label], copies) for label, copies in Counter(labels).items())


def _for_best_f1(phrases: Posteriors) -> Brackets:
    """The root counts as one bracket that is right."""
    expected = 1 + sum(uses for labels in phrases.values() for uses in labels.values())
    best: Brackets = {}
    f1 = 2 / (1 + expected)
    while True:
        brackets = _compatible(_above_price(phrases, f1 / 2), phrases, f1 / 2)
        correct = 1 + sum(_correct(cover, labels, phrases) for cover, labels in brackets.items())
        reached = 2 * correct / (1 + sum(map(len, brackets.values())) + expected)
        if reached <= f1 + 1e-12:
            return best
        best, f1 = brackets, reached


def _compatible(candidates: Brackets, phrases: Posteriors, price: float) -> Brackets:
    """Choose the spans that gain most and do not cross: weighted interval scheduling, nested."""
    spans = {((c & -c).bit_length() - 1, c.bit_length()): c for c in candidates}
    if not _any_cross(spans):
        return dict(candidates)
    ending_at: dict[int, list[int]] = defaultdict(list)
    gain: dict[tuple[int, int], float] = {}
    inside: dict[tuple[int, int], list[tuple[int, int]]] = {}
    whole = -1, max((end for _, end in spans), default=0)
    for start, end in [*sorted(spans, key=lambda span: (span[1] - span[0], span)), whole]:
        best = {
            start: (0.0, start)
        }  # up to each position: the gain, and where the last piece began
        for stop in range(start + 1, end + 1):
            options = [(best[at][0] + gain[at, stop], at) for at in ending_at[stop] if at >= start]
            best[stop] = max([*options, (best[stop - 1][0], -2)])
        inside[start, end], stop = [], end
        while stop > start:
            if (at := best[stop][1]) >= 0:
                inside[start, end].append((at, stop))
            stop = at if at >= 0 else stop - 1
        if cover := spans.get((start, end)):
            own = _correct(cover, candidates[cover], phrases) - price * len(candidates[cover])
            gain[start, end] = best[end][0] + own
            ending_at[end].append(start)
    chosen = reachable(inside[whole], inside.__getitem__)
    return {spans[span]: candidates[spans[span]] for span in chosen}


def _any_cross(spans: Iterable[tuple[int, int]]) -> bool:
    open_ends: list[int] = []
    for start, end in sorted(spans, key=lambda span: (span[0], -span[1])):
        while open_ends and open_ends[-1] <= start:
            open_ends.pop()
        if open_ends and open_ends[-1] < end:
            return True
        open_ends.append(end)
    return False


def _without_crossings(candidates: Brackets, phrases: Posteriors) -> Brackets:
    """Only a label that one tree has twice on the same words can make two of them cross."""
    kept: Brackets = {}
    for cover in sorted(candidates, key=lambda c: (-_correct(c, candidates[c], phrases), c)):
        if all(cover & other in (0, cover, other) for other in kept):
            kept[cover] = candidates[cover]
    return kept


def _nested(leaves: list[TreebankNode], brackets: Brackets) -> list[TreebankNode]:
    tops = {1 << position: (1 << position, leaf) for position, leaf in enumerate(leaves)}
    for cover in sorted(brackets, key=int.bit_count):
        children, rest = [], cover
        while rest:
            below, child = tops.pop(rest & -rest)
            children.append(child)
            rest ^= below
        for label in brackets[cover]:
            children = [TreebankNode(label, children)]
        tops[cover & -cover] = cover, children[0]
    return bottom_up(tops[1][1])
