"""Translate a parsed sentence with a synchronous grammar, and parse it beside a translation.

A pair is parsed with just the rules that the source's forest holds, so that a large table of rules
costs a sentence no more than the part that it uses.

Translations rank by their best derivations, which need not be the order of their sums. Weights
within about one part in 10^12 rank as equal.
"""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

from gramlog.base.arguments import take
from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, LimitError
from gramlog.base.limits import Limits
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.grammars.synchronous.grammar import target_of
from gramlog.grammars.synchronous.pairs import SEPARATOR, pair_grammar
from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.language.ranking import DistinctOutputs
from gramlog.solvers.language.target_forest import Strings, TargetForest, Words, target_side
from gramlog.solvers.parsing.chart import sentence_chart
from gramlog.solvers.parsing.parser import Parser

FACTS_PER_STRING = 50  # a partial translation counts as so many facts
_WORDS_PER_STRING = 40  # and a long one as several


class Target(NamedTuple):
    """A translation, with the count, total weight and best weight of its derivations."""

    words: Words
    derivations: int | float
    log_weight: float
    best_log_weight: float


class ParsedSource:
    def __init__(self, parser: Parser, words: Words, parser_for: Callable[[Pmcfg], Parser]) -> None:
        """`parser_for` compiles the grammars of pairs."""
        self._parser, self._words, self._parser_for = parser, words, parser_for
        chart, tags = sentence_chart(parser, words), range(len(parser.steps))
        self._forest = chart.explicit(tags) if chart else ExplicitForest([], [])

    @cached_property
    def _tags(self) -> set[int]:
        return {tag for edges in self._forest.edges for tag, _ in edges}

    def translations(self, k: int | None) -> list[Target]:
        """Give the `k` best, or all."""
        if not self._forest.edges:
            return []
        steps, rules = self._parser.steps, self._parser.grammar.rules
        with collector_paused():
            sides = {
                tag: target_side(steps[tag], rules, self._parser.fractions) for tag in self._tags
            }
            forest = TargetForest(self._forest, sides)
            if k is None and forest.is_infinite():
                raise LimitError("there are infinitely many translations; ask for some with -k")
            ranker = DistinctOutputs(self._forest, sides, _Work(self._parser.limits).spend)
            if k is not None and not ranker.has_best:
                raise GramlogError(
                    "this sentence has no best translation: a cycle of rules that weighs more "
                    "than 1 makes its derivations ever better"
                )
            found = dict(take(ranker, k))
            if len(found) != k and not forest.is_cyclic:  # the ranker has seen every derivation
                totals = zip(found.items(), ranker.totals(), strict=True)
                return [Target(words, *total, best) for (words, best), total in totals]
        parser = self._parser_for(self.pair_grammar(word for words in found for word in words))
        return [self._weighed(parser, words) for words in found]

    def pair_grammar(self, target_words: Iterable[str]) -> Pmcfg:
        grammar, known = self._parser.grammar, set(target_words)
        numbers = sorted({self._parser.steps[tag].rule for tag in self._tags} - {-1})
        used = (grammar.rules[number] for number in numbers)
        rules = (r for r in used if all(i in known for i in target_of(r) if isinstance(i, str)))
        return pair_grammar(grammar, rules)

    def paired_with(self, target: Words) -> Words:
        """Give the sentence of the pair grammar."""
        return (*self._words, SEPARATOR, *target)

    def _weighed(self, parser: Parser, target: Words) -> Target:
        chart = sentence_chart(parser, self.paired_with(target))
        assert chart is not None  # the source's forest derives it
        best = chart.viterbi.best if parser.grammar.weighted else 0.0
        return Target(target, chart.count, chart.log_weight, best)


class _Work:
    """Counts the translations of parts against the limit on facts."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self._strings = limits, 0

    def spend(self, strings: Strings) -> None:
        self._strings += 1 + sum(map(len, strings)) // _WORDS_PER_STRING
        if self._strings * FACTS_PER_STRING > self._limits.facts:
            cause = (
                f"there are too many translations of parts, which count as {FACTS_PER_STRING} "
                "facts each; ask for the best few with -k"
            )
            raise self._limits.reached("facts", cause)
