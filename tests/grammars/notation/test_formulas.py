from fractions import Fraction

import pytest
import sympy
from sympy import Piecewise, sqrt

import gramlog
from gramlog.grammars.notation.formulas import read_formula
from gramlog.grammars.notation.weights import write_weight

p, q, x = sympy.symbols("p q x")


@pytest.mark.parametrize(
    "value",
    [
        (1 - sqrt(1 - 8 * q)) / 2,
        (1 - q) ** sympy.Rational(3, 2),
        sympy.Symbol("sqrt") * sympy.Symbol("Eq") + sympy.Symbol("True"),
        Piecewise((q, q <= 1), (1, True)),
        Piecewise((q, sympy.Eq(q, 0)), (p, (p > q) & (q < 1) | (abs(p) >= 2)), (1, True)),
        Piecewise((q, q < sympy.CRootOf(x**5 - 6 * x + 3, 1)), (1, True)),
    ],
    ids=str,
)
def test_what_sympy_prints_reads_back(value):
    assert read_formula("test", write_weight(value)) == value


def test_a_constant_comes_down_to_a_fraction():
    assert read_formula("test", "sqrt(9/4) * Piecewise((5, 2 < 1), (8^(1/3), True))") == Fraction(3)


def test_a_long_sum_has_a_low_degree():
    text = " + ".join(f"p{index}^3" for index in range(100))
    assert len(read_formula("test", text).args) == 100


def test_a_large_divisor_is_not_multiplied_out():
    assert read_formula("test", "1/(a+b+c+d+e+f)^150").exp == -150


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sqrt(1 - 2)", "negative"),
        ("2^(1/1000)", "short fraction"),
        ("(1 + sqrt(2))^1000", "absurd"),
        ("Piecewise((1, q < 1))", "the condition True"),
        ("Piecewise((1, q), (2, True))", "a comparison"),
        ("q < 1", "expected an operator"),
        ("CRootOf(x^2 + 1, 0)", "real root"),
        ("CRootOf(x - 1, 4)", "real root"),
        ("CRootOf(x*y - 1, 0)", "polynomial in x"),
        ("CRootOf(3, 0.5)", "polynomial in x"),
        ("CRootOf(x^99 - x - 1, 0)", "absurd"),
        pytest.param("(" * 10**5 + "q" + "+1)" * 10**5, "characters", id="long"),
    ],
)
def test_errors(text, cause):
    with pytest.raises(gramlog.GramlogError, match=cause):
        read_formula("test", text)


@pytest.mark.parametrize("value", [None, True, [1], sympy.oo, 10**5000, float("nan")], ids=range(6))
def test_what_is_not_a_value(value):
    with pytest.raises(gramlog.GramlogError, match="value of q"):
        gramlog.load("branching").subs(q=value)


def test_a_value_must_leave_a_root_real():
    with pytest.raises(gramlog.GramlogError, match="not a real number"):
        gramlog.loads("S -> a [2 - sqrt(1 - q)]").subs(q=2)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("S -> a [p/(q + 1)]", {"p": 0.5}),
        ("S -> a [r*(p + 1)*(q + 1)]", {"r": 2}),
        ("S -> a [(p + 1)*(q + 1)] | a [(p + 1)*(q + 1)]", {}),
    ],
)
@pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")
def test_a_computed_weight_reads_back_equal(text, values):
    made = gramlog.loads(text).subs(**values)
    again = gramlog.loads(made.dumps())
    assert again == made and hash(again) == hash(made)
