"""Find a shortest sentence that has two derivations.

Somewhere in such a sentence, two edges of one node in the table of lengths give the same string.
So each node is looked at once, shortest first. Edges that have no word in common at some position
cannot agree, and only the strings of the others are listed. Words that behave alike count as one.
A regular expression is tried only on the grammar's own words and on a few examples.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING

from gramlog.base.errors import LimitError
from gramlog.base.graphs import components
from gramlog.base.limits import Limits
from gramlog.compiler.composition.arcs import preterminal_of, with_preterminals
from gramlog.grammars.notation.terminals import shown
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.solvers.language.comparison import with_only, word_classes
from gramlog.solvers.language.enumeration import Streams
from gramlog.solvers.language.lengths import Edge, Node

if TYPE_CHECKING:
    from gramlog.grammars.text.matching import WordMatcher

Words = tuple[str, ...]
_Outline = tuple[int, ...]  # for each position, a bit for each word that can stand there

_COMPARED_EDGES = 300  # for more, comparing each pair costs more than it is likely to spare
_EXAMPLES = 5  # of each regular expression


def shortest_ambiguous(
    grammar: Pmcfg, matcher: "WordMatcher | None", most: int, limits: Limits
) -> Words | None:
    """Look at sentences of up to `most` words."""
    spelt = _in_words(grammar, matcher) if matcher else grammar
    search = _Search(with_only(spelt, word_classes([spelt])), limits)
    cleared = 0
    try:
        for root in search.streams.table.roots(most):
            cleared = max(root.lengths[0] - 1, 0)
            if (found := search.sentence_under(root)) is not None:
                return matcher.sentence(found) if matcher else found
    except LimitError:
        cause = f"no sentence of up to {cleared} words is ambiguous, but longer ones are too many"
        raise limits.reached("memory", cause) from None
    return None


def _in_words(grammar: Pmcfg, matcher: "WordMatcher") -> Pmcfg:
    """Split phrases, and let each open terminal derive the fixed words and examples it matches."""
    grammar, chance = grammar.respelt(matcher.parts), random.Random(0)
    opened = sorted(grammar.open_terminals)
    examples = {each: set(matcher.texts_for([each] * _EXAMPLES, chance)) for each in opened}
    texts = grammar.words.difference(opened).union(*examples.values())
    rules = [
        Rule(preterminal_of(terminal), (), (matcher.parts(text),))
        for terminal in opened
        for text in sorted(texts)
        if text in examples[terminal]
        or (terminal in matcher.regexes and matcher.regexes[terminal].matches(text))
        or text == shown(terminal)
    ]
    rules += [with_preterminals(rule, examples.keys()) for rule in grammar.rules]
    return replace(grammar, rules=tuple(rules))


class _Search:
    def __init__(self, grammar: Pmcfg, limits: Limits) -> None:
        self.streams = Streams(grammar, limits)
        self._bits = {word: 1 << number for number, word in enumerate(sorted(grammar.words))}
        self._outlines: dict[Node, _Outline] = {}  # of the nodes that are known to be unambiguous

    def sentence_under(self, root: Node) -> Words | None:
        edges = self.streams.table.edges
        parents: dict[Node, tuple[Node, Edge]] = {}

        def unseen(node: Node) -> Iterator[Node]:
            for edge in edges(node):
                for child in edge.children:
                    if child not in self._outlines:
                        parents.setdefault(child, (node, edge))
                        yield child

        for node, *others in components([root], unseen):
            is_cycle = others or any(node in edge.children for edge in edges(node))
            string = self.streams.first(node) if is_cycle else self._twice_derived(node)
            if string is None:
                continue
            while node != root:
                parent, edge = parents[node]
                node, string = parent, self.streams.around(edge, edge.children.index(node), string)
            return self.streams.sentence(string)
        return None

    def _twice_derived(self, node: Node) -> str | None:
        edges = self.streams.table.edges(node)
        outlines = list(map(self._outline, edges))
        self._outlines[node] = tuple(reduce(or_, each) for each in zip(*outlines, strict=True))
        rivals = [edges[number] for number in _overlapping(outlines)]
        return self.streams.repeated(rivals, sum(node.lengths)) if rivals else None

    def _outline(self, edge: Edge) -> _Outline:
        bits: list[int] = []
        for item in (item for row in edge.production.components for item in row):
            if isinstance(item, str):
                bits.append(self._bits[item])
            else:
                child = edge.children[item.child]
                start = sum(child.lengths[: item.component])
                bits += self._outlines[child][start : start + child.lengths[item.component]]
        return tuple(bits)


def _overlapping(outlines: Sequence[_Outline]) -> Sequence[int]:
    if len(outlines) > _COMPARED_EDGES:
        return range(len(outlines))
    found: set[int] = set()
    for one, outline in enumerate(outlines):
        for other in range(one):
            if not (one in found and other in found) and all(
                map(int.__and__, outline, outlines[other])
            ):
                found |= {one, other}
    return sorted(found)
