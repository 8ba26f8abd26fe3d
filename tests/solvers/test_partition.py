import math
from fractions import Fraction

import pytest
import sympy
from sympy import Rational, oo, sqrt

import gramlog
from reference.partition import agrees, grammar, random_pcfg, totals

p, q, x = sympy.symbols("p q x")
HAIR = Fraction(1, 10**20)
BRANCHING = "S -> S S [q] | a [1-q]"
COMPENSATED = "S -> A [q/(1-q)]; A -> A A [q] | a [1-q]"
QUINTIC = "S -> S S S S S [1/6] | a [1/2]"


@pytest.mark.parametrize(
    ("text", "z", "proper"),
    [
        ("S -> S S [1/2] | a [1/2]", 1, True),
        ("S -> S S [1/2 - 10^-20] | a [1/2 + 10^-20]", 1, True),
        ("S -> S S [1/2 + 10^-20] | a [1/2 - 10^-20]", (1 - 2 * HAIR) / (1 + 2 * HAIR), True),
        ("S -> S S [3/4] | a [1/4]", Rational(1, 3), True),
        ("S -> A [3]; A -> A A [3/4] | a [1/4]", 1, False),
        ("S -> S S S [1/2] | a [1/2]", (sqrt(5) - 1) / 2, True),
        (QUINTIC, sympy.CRootOf(x**5 - 6 * x + 3, 1), False),
        ("S -> S S [.5] | a [.6]", oo, False),
        ("S -> a [3] | b [1]", 4, False),
        ("S -> a [.5] | B [.5]; B -> b B [1]", Rational(1, 2), True),
        ("S -> a [1]; U -> U U [.9] | u [.1]", 1, True),
        ("S -> S S [1/4] | a [1]", 2, False),
        ("S -> S S [1/4 + 10^-50] | a [1]", oo, False),
        ("S -> S a [1] | a [1]", oo, False),
        ("S -> a [1] | B [0]; B -> B B [2] | b [3]", 1, False),
        ("S -> A B [1] | a [1]; A -> A A [2] | a [2]; B -> B [1]", 1, False),
        ("S -> A A [1/2]; A -> B [1] | a [1]; B -> B B [1/2] | b [1/3] | c [0]", None, False),
    ],
)
def test_values_and_verdicts(text, z, proper):
    z = sympy.expand((2 - sqrt(3) / 3) ** 2 / 2 if z is None else z)
    report = grammar(text).check()
    assert grammar(text).partition()["S"] == sympy.sympify(report.z_exact) == z
    assert report.z == pytest.approx(float(z), rel=1e-14)
    assert (report.proper, report.convergent, report.consistent) == (proper, z != oo, z == 1)
    assert report.exact and not report.rounded


def test_partition_covers_every_nonterminal():
    found = grammar(
        "S -> a [1]; U -> U U [.9] | u [.1]; B -> B [1]; D -> D [2] | d [1]"
    ).partition()
    assert found == {"S": 1, "U": Rational(1, 9), "B": 0, "D": oo}


def test_more_digits_on_request():
    assert grammar(QUINTIC).check().z_digits == "0.505501230405524666847532494625"
    golden = grammar("S -> S S S [1/2] | a [1/2]").check(digits=200).z_digits
    assert golden == str(((sqrt(5) - 1) / 2).evalf(200)).rstrip("0")


def stack(depth, nudge):
    """Critical grammars, each over the next. The lowest is moved by `nudge`."""
    rows = [f"N{i} -> N{i} N{i} [1/2] | N{i + 1} [1/2]" for i in range(depth)]
    return grammar(
        "; ".join([*rows, f"N{depth} -> N{depth} N{depth} [1/2 + {nudge}] | a [1/2 - {nudge}]"])
    )


@pytest.mark.parametrize("nudge", ["0", "-10^-40"])
def test_a_stack_of_critical_grammars_is_consistent(nudge):
    report = stack(60, nudge).check()
    assert (report.consistent, report.critical, report.exact) == (True, True, True)
    assert report.expected_length == math.inf


def test_each_critical_grammar_takes_the_root_of_a_leak():
    report = stack(5, "10^-64").check(budget=0)
    assert (report.consistent, report.exact) == (False, True)
    assert 1 - report.z == pytest.approx(4e-64 ** (1 / 32))


def ring(size, nudge):
    """One component, whose rules have one child on average, or `nudge` more in one row."""
    rows = []
    for i in range(size):
        both = Fraction(1, 3 + i % 5)
        extra = nudge if i == size // 2 else 0
        pair, one = f"N{(i + 1) % size} N{(7 * i + 3) % size}", f"N{(3 * i + 2) % size}"
        rows.append(
            f"N{i} -> {pair} [{both + extra}] | {one} [{1 - 2 * both}] | a [{both - extra}]"
        )
    return grammar("; ".join(rows))


@pytest.mark.parametrize("size", [2, 12, 45])
@pytest.mark.parametrize("side", [-1, 0, 1])
def test_a_hair_to_either_side_in_one_component(size, side):
    report = ring(size, side * HAIR).check(budget=0)
    assert (report.consistent, report.critical, report.exact) == (side <= 0, side == 0, True)
    assert ["just below 1", "radius  1\n", "just above 1"][side + 1] in str(report)


def test_a_leak_far_below_any_float_is_proved():
    text = "S -> S S S [1/3 + 10^-400] | a [2/3 - 10^-400]; U -> u [2]"
    report = grammar(text).check(budget=0)
    assert (report.z, report.consistent, report.exact) == (1, False, True)
    assert "nearly 1" in str(report)


def test_a_deep_grammar_needs_no_recursion():
    rows = [f"N{i} -> N{i + 1} [1/2] | a [1/2]" for i in range(2000)]
    assert grammar("; ".join([*rows, "N2000 -> a [1]"])).check().consistent


def test_a_total_beyond_floats_is_still_finite():
    rows = [f"N{i} -> N{i + 1} N{i + 1} [1]" for i in range(30)]
    report = grammar("; ".join([*rows, "N30 -> a [10]"])).check()
    assert (report.convergent, report.z) == (True, None)
    assert report.z_digits == f"1e+{2**30}"


def test_past_the_budget_check_answers_in_numbers():
    report = grammar(QUINTIC).check(budget=0)
    assert (report.z_exact, report.consistent, report.exact) == (None, False, True)
    assert report.z == pytest.approx(0.5055012304055247, rel=1e-15)
    assert "the exact value was not found" in str(report)
    with pytest.raises(gramlog.LimitError, match="--budget"):
        grammar(QUINTIC).partition(budget=0)


def test_a_verdict_from_floating_point_says_so():
    text = "S -> A [1] | A A [1]; A -> A A A [1/2] | a [1/2]"  # z + z^2 = 1 at the golden section
    proved, guessed = grammar(text).check(), grammar(text).check(budget=0)
    assert (proved.consistent, proved.exact, proved.z_exact) == (True, True, "1")
    assert (guessed.consistent, guessed.exact) == (True, False)
    assert "by floating point alone" in str(guessed)


def test_irrational_weights_are_judged_exactly():
    report = grammar("S -> S S [1 - sqrt(2)/2] | a [sqrt(2)/2]").check(budget=0)
    assert (report.proper, report.consistent, report.exact, report.z) == (True, True, True, 1)


def test_closed_forms_in_a_parameter():
    assert grammar(BRANCHING).partition()["S"] == sympy.Piecewise(
        (1, q <= Rational(1, 2)), ((1 - q) / q, True)
    )
    assert grammar("S -> a S [q] | a [1]").partition()["S"] == sympy.Piecewise(
        (1 / (1 - q), q < 1), (oo, True)
    )


@pytest.mark.parametrize(
    ("text", "values", "consistent"),
    [
        (BRANCHING, sympy.Interval(0, Rational(1, 2)), None),
        (COMPENSATED, sympy.Interval.Ropen(Rational(1, 2), 1), None),
        ("S -> S S S S S [q] | a [1-q]", sympy.Interval(0, Rational(1, 5)), None),
        ("S -> S S [q^2] | a [1-q^2]", sympy.Interval(-sqrt(2) / 2, sqrt(2) / 2), None),
        ("S -> a S [q] | a [1-q]", sympy.Interval.Ropen(0, 1), None),
        ("S -> a [q] | b [q]", sympy.FiniteSet(Rational(1, 2)), None),
        ("S -> a [q] | b [1-q]", sympy.Interval(0, 1), True),
        ("S -> a [q] | b [2]", sympy.EmptySet, False),
    ],
)
def test_the_condition_is_the_range_of_consistency(text, values, consistent):
    report = grammar(text).check()
    assert sympy.S(sympy.sympify(report.condition)).as_set() == values
    assert (report.consistent, report.exact) == (consistent, True)


def test_no_closed_form_is_said_plainly():
    with pytest.raises(gramlog.GramlogError, match=r"degree above 2.*--set"):
        grammar("S -> S S S S S S [q] | a [1-q]").partition()


def test_a_parameter_needs_some_range():
    with pytest.raises(gramlog.GramlogError, match="every value of q makes some weight") as caught:
        grammar("S -> a [1]; S -> b [q-2] | c [1-q]").check()
    assert caught.value.line == 2


@pytest.mark.parametrize(
    "text",
    ["S -> S S [p] | a [q]", "S -> S S [p/3] | S a [q/3] | a [1-p/3-q/3]", "S -> a S [p] | a [q]"],
)
def test_several_parameters(text):
    z = grammar(text).partition()["S"]
    for first, second in [(0, 1), (2, 0), (Rational(1, 5), Rational(1, 2)), (1, 2), (2, 0.5)]:
        given = grammar(text).subs(p=first, q=second)
        assert agrees(z.subs({p: first, q: sympy.nsimplify(second)}), given.check().z)


@pytest.mark.parametrize("seed", range(30))
def test_random_grammars_agree_with_iteration(seed):
    made = gramlog.loads(random_pcfg(seed, proper=seed % 2 == 1))
    expected = totals(made)
    found = made.partition()
    assert "S" in found
    assert all(agrees(value, expected[name], 30) for name, value in found.items())
    assert made.check().consistent == agrees(1, expected["S"], 30)


@pytest.mark.parametrize("seed", range(8))
def test_random_closed_forms_agree_with_iteration(seed):
    made = gramlog.loads(random_pcfg(seed, proper=seed % 2 == 1, size=2, parameter=True))
    report = made.check()
    for value in (0, Rational(1, 7), Rational(5, 6), 1):
        expected = totals(made.subs(q=value))
        holds = sympy.S(sympy.sympify(report.condition)).subs(q, value)
        assert bool(holds) == agrees(1, expected["S"], 30)
        if seed == 0:  # its equation is cubic
            assert report.z_exact is None and "degree above 2" in report.notes[0]
        else:
            assert agrees(sympy.sympify(report.z_exact).subs(q, value), expected["S"], 25)
