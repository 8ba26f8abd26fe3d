"""The product of the weights of the rules that one derivation uses."""

from collections import Counter

from gramlog.solvers.parsing.chart import Preorder
from gramlog.solvers.parsing.parser import Parser


def exact_weight(parser: Parser, derivation: Preorder) -> tuple[int, int]:
    """Give a numerator and a denominator. They are not reduced, as that would cost more."""
    above = below = 1
    uses = Counter(parser.steps[tag].rule for tag, _ in derivation)
    del uses[-1]
    for rule, count in uses.items():
        above *= parser.fractions[rule].numerator ** count
        below *= parser.fractions[rule].denominator ** count
    return above, below
