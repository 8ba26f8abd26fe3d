"""The quick way for a large proper CFG that is well short of critical, as a treebank's is.

With the expectation matrix M, floats guess v = Mv + 1, and whole numbers check that Mv < v. That
proves a spectral radius below 1, and so that Z is 1. Any doubt is left to the full solver.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

import numpy

from gramlog.base.graphs import components
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.solvers.checking.properness import Rows
from gramlog.solvers.checking.report import Report

_ROUNDS = 4000  # of iteration in floats; enough for a radius of 0.99
_SCALE = 1 << 20  # makes the guess whole


class _Row(NamedTuple):
    """Expected numbers of children and words, as multiples of 1 / `total`."""

    children: dict[str, int]
    words: int
    total: int


class _Matrix(NamedTuple):
    heads: Any
    children: Any
    entries: Any

    def times(self, vector: Any) -> Any:
        return numpy.bincount(self.heads, self.entries * vector[self.children], len(vector))


def judge_subcritical(report: Report, grammar: Pmcfg, rows: Rows) -> Report | None:
    """Take rows whose sums are 1 or rounded. None means that nothing was proved."""
    if not all(type(rule.weight) is Fraction for rule in grammar.rules):
        return None
    whole = {head: _row(rules) for head, rules in rows.rules.items()}
    blocks = list(components([grammar.start], lambda h: whole[h].children if h in whole else ()))
    names = [name for block in blocks for name in block]
    if not all(name in whole for name in names):
        return None
    number = {name: index for index, name in enumerate(names)}
    matrix = _in_floats([whole[name] for name in names], number)
    steps = _fixed_point(matrix, numpy.ones(len(names)))
    if steps is None:
        return None
    guess = {name: int(v * _SCALE) for name, v in zip(names, steps.tolist(), strict=True)}
    if not _converges(whole, guess, rows, report.rank):
        return None
    words = numpy.array([whole[name].words / whole[name].total for name in names])
    lengths, radius = _fixed_point(matrix, words), _radius(matrix, list(map(len, blocks)))
    if lengths is None or radius is None:
        return None
    return replace(
        report,
        convergent=True,
        consistent=True,
        exact=True,
        z=1.0,
        z_exact="1",
        z_digits="1",
        spectral_radius=radius,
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


def _in_floats(rows: Sequence[_Row], number: dict[str, int]) -> _Matrix:
    return _Matrix(
        numpy.repeat(numpy.arange(len(rows)), [len(row.children) for row in rows]),
        numpy.array([number[child] for row in rows for child in row.children], dtype=int),
        numpy.array([count / row.total for row in rows for count in row.children.values()]),
    )


def _fixed_point(matrix: _Matrix, constants: Any) -> Any:
    """Rounding is monotone, so x = Mx + b comes exactly to rest. Give None if it does not soon."""
    point = constants
    for _ in range(_ROUNDS):
        point, before = matrix.times(point) + constants, point
        if (point == before).all():
            return point
        if point.max() > _SCALE:
            break
    return None


def _converges(whole: dict[str, _Row], guess: dict[str, int], rows: Rows, rank: int) -> bool:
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


def _radius(matrix: _Matrix, sizes: Sequence[int]) -> float | None:
    """Iterate in all the components at once, until Collatz and Wielandt's bounds meet."""
    block = numpy.repeat(numpy.arange(len(sizes)), sizes)
    starts = numpy.cumsum(sizes) - sizes
    inside = block[matrix.heads] == block[matrix.children]
    matrix = _Matrix(*(part[inside] for part in matrix))
    vector = numpy.ones(len(block))
    for _ in range(_ROUNDS):
        if min(vector.min(), matrix.entries.min(initial=1)) < 1e-100:
            break
        after = matrix.times(vector)
        ratios = after / vector
        low, high = numpy.minimum.reduceat(ratios, starts).max(), ratios.max()
        if high - low <= 1e-13 * low:
            return float(f"{high:.12g}")
        vector = after + vector * (high / 4)  # the old vector damps any period
        vector /= numpy.maximum.reduceat(vector, starts)[block]
    return None
