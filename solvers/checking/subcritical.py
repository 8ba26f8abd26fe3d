"""Prove quickly that a large proper CFG, such as a treebank's, is subcritical and so consistent.

With the expectation matrix M, floats guess v = Mv + 1, and whole numbers check that Mv < v. That
proves a spectral radius below 1, and so that Z is 1. Any doubt is left to the full solver.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import lcm
from typing import NamedTuple

import numpy

from gramlog.base.graphs import components
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.solvers.checking.properness import RowSums
from gramlog.solvers.checking.report import Report
from gramlog.solvers.partition.power_iteration import fixed_point, in_floats, power_iteration

_ROUNDS = 4000  # of iteration in floats; enough for a radius of 0.99
_SCALE = 1 << 20  # makes the guess whole


class _Row(NamedTuple):
    """Expected numbers of children and words, as multiples of 1 / `total`."""

    children: dict[str, int]
    words: int
    total: int


def judge_subcritical(report: Report, grammar: Pmcfg, rows: RowSums) -> Report | None:
    """Take rows whose sums are 1 or rounded. None means that nothing was proved."""
    if not all(type(rule.weight) is Fraction for rule in grammar.rules):
        return None
    whole = {head: _row(rules) for head, rules in rows.rules.items()}
    blocks = list(components([grammar.start], lambda h: whole[h].children if h in whole else ()))
    names = [name for block in blocks for name in block]
    if not all(name in whole for name in names):
        return None
    number = {name: index for index, name in enumerate(names)}
    ordered = [whole[name] for name in names]
    matrix = in_floats([{number[c]: n / r.total for c, n in r.children.items()} for r in ordered])
    radius = power_iteration(matrix, list(map(len, blocks)), _ROUNDS, 1e-13).radius
    if radius is None or radius >= 1:
        return None
    steps = fixed_point(matrix, numpy.ones(len(names)), _ROUNDS, _SCALE)
    if steps is None:
        return None
    guess = {name: int(v * _SCALE) for name, v in zip(names, steps.tolist(), strict=True)}
    if not _converges(whole, guess, rows, report.rank):
        return None
    words = numpy.array([row.words / row.total for row in ordered])
    lengths = fixed_point(matrix, words, _ROUNDS, _SCALE)
    if lengths is None:
        return None
    return replace(
        report,
        convergent=True,
        consistent=True,
        exact=True,
        z=1.0,
        z_exact="1",
        z_digits="1",
        spectral_radius=float(f"{radius:.12g}"),
        critical=False,
        expected_length=float(lengths[number[grammar.start]]),
    )


def _row(rules: Sequence[Rule]) -> _Row:
    ratios = [rule.weight.as_integer_ratio() for rule in rules]
    common = lcm(*{denominator for _, denominator in ratios})
    children: dict[str, int] = defaultdict(int)
    words = total = 0
    for rule, (numerator, denominator) in zip(rules, ratios, strict=True):
        weight = numerator * (common // denominator)
        total += weight
        words += weight * (len(rule.components[0]) - len(rule.body))
        for child in rule.body:
            children[child] += weight
    return _Row(children, words, total)


def _converges(whole: dict[str, _Row], guess: dict[str, int], rows: RowSums, rank: int) -> bool:
    """Prove Mv < v, with so much room that the weights as written have the upper bound 1 + 2tv.

    If no row sums to more than 1 + t, then at that point none gives more than 1 + t + 2t Mv / room.
    """
    t = Fraction(max([1, *rows.sums.values()]) - 1)
    room = 1 - t - 2 * t * rank * Fraction(max(guess.values()), _SCALE)
    return room > 0 and all(
        sum(count * guess[child] for child, count in whole[name].children.items())
        <= room * (whole[name].total * (own - _SCALE // 2))
        for name, own in guess.items()
    )
