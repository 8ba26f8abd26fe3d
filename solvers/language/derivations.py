"""The best derivations of any sentence, and random ones of a given length.

Without its words a grammar derives only the empty sentence, whose forest then holds every
derivation. With all its words alike, the forest of one sentence holds every one of that length.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from gramlog.base.arguments import capped
from gramlog.base.errors import GramlogError
from gramlog.compiler.rewrites import ANY_ONE_WORD
from gramlog.solvers.parsing.chart import Preorder, sentence_chart
from gramlog.solvers.parsing.intersection import Intersector
from gramlog.solvers.parsing.parser import Parser


class Derivations(NamedTuple):
    parser: Parser
    preorders: list[Preorder]

    def sentences(self) -> list[tuple[str, ...]]:
        parser = self.parser
        return [parser.derivation(steps).words(parser.limits) for steps in self.preorders]


def best_derivations(intersector: Intersector, k: int) -> Derivations:
    """With no weights, the best are the smallest."""
    parser = intersector.wordless_parser
    if not (chart := sentence_chart(parser, ())):
        return Derivations(parser, [])
    if parser.grammar.weighted and chart.viterbi.best == math.inf:
        raise GramlogError(
            "the grammar has no best derivation: a cycle of rules that weighs more than 1 makes "
            "them ever better; `gramlog check` shows where"
        )
    ranker = chart.by_weight if parser.grammar.weighted else chart.by_size
    ranks = range(len(ranker.log_weights(0, capped(k))))
    return Derivations(parser, [ranker.steps(rank) for rank in ranks])


def samples_of_length(
    intersector: Intersector, length: int, n: int, seed: int | None, refuse: Callable[[], None]
) -> Derivations:
    """`refuse` raises the error that says why the total weight is infinite."""
    parser = intersector.one_word_parser
    if length > parser.limits.facts:
        raise parser.limits.reached("facts", "a sentence of that length has more")
    chart = sentence_chart(parser, [ANY_ONE_WORD] * length)
    if chart is None or chart.log_weight == -math.inf:
        return Derivations(parser, [])
    if chart.log_weight == math.inf:
        refuse()
    return Derivations(parser, chart.samples(n, seed))
