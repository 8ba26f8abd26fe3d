"""Draw derivations from the top down, each rule by its share of its head's total weight.

Those shares are the normalised grammar's, so every draw ends, also where the weights as written
would leak into derivations that never do.
"""

import random
from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate

from gramlog.base.limits import Limits
from gramlog.compiler.deduction import DeductionSystem, DerivationStep
from gramlog.grammars.pmcfg import Derivation, Rule
from gramlog.solvers.forest.kbest import check_tree_size
from gramlog.solvers.parsing.chart import Preorder
from gramlog.solvers.parsing.parser import Parser
from gramlog.solvers.prediction.moments import GrammarMoments

_BETWEEN_CHECKS = 4096


class Sampler(Parser):
    """To a Parse it is a parser, with no clause, and with a whole rule for each step."""

    def __init__(self, moments: GrammarMoments, limits: Limits) -> None:
        """The total weight must be positive and finite, and each rule have an origin."""
        steps = tuple(map(DerivationStep, range(len(moments.grammar.rules))))
        super().__init__(moments.grammar, DeductionSystem((), steps, {}), "native", limits)
        self._moments = moments
        self._shares = {
            variable: list(accumulate(float(choice.probability) for choice in choices))
            for variable, choices in moments.choices.items()
        }

    def draw(self, count: int, seed: int | None) -> list[Preorder]:
        generator = random.Random(seed)
        return [self._one(generator) for _ in range(count)]

    def _one(self, generator: random.Random) -> Preorder:
        preorder: Preorder = []
        pending = [0]
        while pending:
            variable = pending.pop()
            shares = self._shares[variable]
            chosen = bisect(shares, generator.random() * shares[-1], hi=len(shares) - 1)
            choice = self._moments.choices[variable][chosen]
            preorder.append((self._moments.rules[variable][choice.place], len(choice.children)))
            pending += reversed(choice.children)
            if len(preorder) % _BETWEEN_CHECKS == 0:
                check_tree_size(len(preorder), self.limits)
        return preorder

    def derivation(self, preorder: Sequence[tuple[int, int]]) -> Derivation:
        built: list[Derivation] = []
        for number, rank in reversed(preorder):
            rule = self.grammar.rules[number].origin
            assert isinstance(rule, Rule)
            built.append(Derivation(rule, [built.pop() for _ in range(rank)]))
        return built[0]
