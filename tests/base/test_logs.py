import math
from decimal import Decimal
from fractions import Fraction

import pytest

from gramlog.base.logs import exp_or_infinity, log_of, log_sum


@pytest.mark.parametrize("tens", [-5000, -300, -3, 0, 299, 5000])
def test_a_weight_beyond_floats_has_its_logarithm(tens):
    expected = pytest.approx(math.log(3) + tens * math.log(10), rel=1e-14)
    assert log_of(Decimal(f"3e{tens}")) == expected
    assert log_of(3 * Fraction(10) ** tens) == expected


def test_a_decimal_may_lie_beyond_the_usual_context():
    assert log_of(Decimal("1e-99999999")) == pytest.approx(-99999999 * math.log(10), rel=1e-15)


def test_zero_and_infinity():
    assert log_of(0.0) == log_of(Fraction()) == log_sum([]) == log_sum([-math.inf] * 2) == -math.inf
    assert log_of(Decimal("inf")) == log_sum([0, math.inf, math.inf]) == math.inf
    assert exp_or_infinity(705) == math.exp(705)
    assert exp_or_infinity(710) == math.inf


def test_a_sum_does_not_underflow():
    logs = [-5000 + math.log(n) for n in (2, 1, 3)]
    assert log_sum([*logs, -math.inf]) == pytest.approx(-5000 + math.log(6), rel=1e-15)
