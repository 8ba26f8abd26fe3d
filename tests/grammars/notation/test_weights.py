from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.notation.weights import parameter_value, read_weight, substitute, write_weight

p, q = sympy.symbols("p q")


def read(text):
    return read_weight(text, Source("toy", f"S -> a [{text}]"), 1, 9)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1", Fraction(1, 10)),
        (" .5 ", Fraction(1, 2)),
        ("1.", Fraction(1)),
        ("2/3", Fraction(2, 3)),
        ("1E-400", Fraction(1, 10**400)),
        ("1/2 + 10^-20", Fraction(1, 2) + Fraction(1, 10**20)),
        ("1 - 1/2 - 1/4", Fraction(1, 4)),
        ("2^3**2", Fraction(512)),
        ("5 + -2^2", Fraction(1)),
        ("q - q + 1", Fraction(1)),
        ("q/(1-q)", q / (1 - q)),
        ("(1-p)*q^2", (1 - p) * q**2),
        ("E * I * pi", sympy.prod(sympy.symbols("E I pi"))),
    ],
)
def test_weights_are_exact(text, value):
    assert read(text) == value
    assert type(read(text)) is type(value)


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("", 9, "empty"),
        ("-0.5", 9, "negative"),
        ("0,5", 10, "decimal point"),
        ("1/0", 10, "divides by zero"),
        ("0^-1", 10, "divides by zero"),
        ("1/((q+1)^2 - q^2 - 2*q - 1)", 10, "divides by zero"),
        ("nan", 9, "finite"),
        ("2^q", 10, "whole number"),
        ("1 +", 12, "the end of the weight"),
        ("0.5 0.5", 13, "expected an operator"),
        ("exit()", 13, "expected an operator"),
        ("50%", 11, "expected an operator, but"),
        ("1e999999999", 9, "absurd"),
        ("9^9^9", 10, "absurd"),
        ("(1+q)^1000", 14, "absurd"),
    ],
)
def test_errors_point_into_the_weight(text, column, cause):
    with pytest.raises(GramlogError, match=cause) as caught:
        read(text)
    assert caught.value.column == column


def test_deep_nesting_is_read_or_refused():
    assert read("(" * 5000 + "1" + ")" * 5000) == 1
    with pytest.raises(GramlogError, match="absurd"):
        read("1-q*(" * 5000 + "1" + ")" * 5000)


@pytest.mark.parametrize(
    ("weight", "decimal", "text"),
    [
        (Fraction(1, 4), True, "0.25"),
        (Fraction(1, 4), False, "1/4"),
        (Fraction(1, 3), True, "1/3"),
        (Fraction(20), True, "20.0"),
        (Fraction(0), True, "0.0"),
        (q**2 / 2, False, "q^2/2"),
        (sympy.sqrt(2) / 1000, False, "0.0014142"),
    ],
)
def test_writing(weight, decimal, text):
    assert write_weight(weight, decimal, digits=5) == text


@pytest.mark.parametrize("text", ["1e-4000", "0.5/(1+p)", "(1-p)*(1-q)*2"])
def test_awkward_weights_read_back(text):
    weight = read(text)
    assert read(write_weight(weight, decimal=True)) == weight


@pytest.mark.parametrize("value", [0.4, "0.4", "2/5", Fraction(2, 5), sympy.Rational(2, 5)])
def test_a_value_means_what_it_would_in_a_file(value):
    assert substitute(1 - q, {"q": parameter_value("q", value)}) == Fraction(3, 5)


def test_substitution_keeps_weights_weights():
    assert substitute(p * q, {"p": Fraction(2)}) == 2 * q
    with pytest.raises(GramlogError, match=r"with q = 2 .* is negative"):
        substitute(1 - q, {"q": Fraction(2)})
    with pytest.raises(GramlogError, match="divides by zero"):
        substitute(q / (1 - q), {"q": Fraction(1)})


ATOMS = st.sampled_from(["0", "1", "2", "0.5", "1e3", "p", "q", "-q"])
EXPRESSIONS = st.recursive(
    ATOMS,
    lambda part: st.builds("({} {} {})".format, part, st.sampled_from("+-*/^"), part),
    max_leaves=12,
)


@given(EXPRESSIONS | st.text("019.e+-*/^() q,", max_size=8))
@settings(max_examples=200, deadline=None, derandomize=True, database=None)
def test_any_text_is_refused_or_reads_back(text):
    try:
        weight = read(text)
    except GramlogError as error:
        assert 9 <= error.column <= 9 + len(text)
    else:
        assert read(write_weight(weight)) == weight
