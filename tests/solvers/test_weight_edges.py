"""Verdicts and transformations at their edges: zeros, rounding, budgets and large cycles."""

import random
from fractions import Fraction

import pytest
import sympy

import gramlog
from gramlog.solvers.partition import expected_length, float_newton, newton
from gramlog.solvers.partition.algebra_budget import spending
from gramlog.solvers.partition.bounds import INFINITE
from gramlog.solvers.partition.equations import equations
from gramlog.solvers.partition.numeric import least_solution
from gramlog.solvers.partition.symbolic.resultants import factors, resultant

QUADRATICS = """
A -> A B [1/5] | C C [1/7] | 'a' [1/3]
B -> B C [1/4] | A A [1/9] | 'b' [1/3]
C -> C A [1/3] | B B [1/8] | 'c' [1/4]
"""


def test_the_largest_fault_comes_first_and_rounding_is_one_line():
    rows = [f"N{n} -> 'a' N{n + 1} [0.5] | 'b' [0.4999999999999999]" for n in range(12)]
    rows += ["N12 -> N13 [0.5] | 'b' [0.4]", "N13 -> 'a' [1] | 'b' [0.5]"]
    problems = gramlog.loads("\n".join(rows)).check().problems
    improper = [problem for problem in problems if problem.kind == "improper"]
    assert [problem.symbol for problem in improper] == ["N13", "N12", "N0"]
    assert "rounding" in improper[2].message and "11 more" in improper[2].message


@pytest.mark.parametrize("slight", ["10^-15", "10^-3"])
def test_slight_leaks_do_not_hide_a_large_one(slight):
    rows = ["S -> S S [3/4] | N0 [1/4]", f"N12 -> N12 N12 [1/2+{slight}] | 'a' [1/2-{slight}]"]
    rows += [f"N{n} -> 'a' N{n + 1} [1]" for n in range(12)]
    assert gramlog.loads("\n".join(rows)).check().problems[0].symbol == "S"


def test_the_budget_does_not_depend_on_what_ran_before():
    grammar = gramlog.loads("S -> S T [q] | 'a' [1/2]\nT -> T T [q] | 'a' [1/2]")

    def suffices(budget):
        try:
            return bool(grammar.partition(budget=budget))
        except gramlog.LimitError:
            return False

    budgets = [0.02 * 1.6**step for step in range(5)]
    rising = list(map(suffices, budgets))
    assert not rising[0] and rising[-1]
    assert list(map(suffices, reversed(budgets))) == rising[::-1]


def test_a_divergent_part_under_a_weight_of_zero_is_left_out():
    grammar = gramlog.loads("S -> A 'a' [0] | 'a' [1]\nA -> A [1] | '' [1]")
    with pytest.warns(gramlog.GramlogWarning, match="weight 0"):
        assert grammar.transform("cnf") == gramlog.loads("S -> 'a' [1]")


@pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")
@pytest.mark.parametrize(
    ("rules", "step", "values"),
    [
        ("E E [q] | '' [1/4]", "remove-empty", {"q": 0}),
        ("E E [q] | '' [1/4] | 'e' [1/8]", "cnf", {"q": 0}),
        ("E E [1/2-q] | '' [1/4]", "remove-empty", {"q": 0.5}),
        ("E E [q] | '' [p]", "remove-empty", {"q": 0, "p": 0.25}),
        ("E [1-q] | '' [q]", "cnf", {"q": 0}),
    ],
)
def test_a_transformation_holds_where_a_weight_becomes_zero(rules, step, values):
    grammar = gramlog.loads(f"S -> E 'a' [1]\nE -> {rules}")
    result = gramlog.loads(grammar.transform(step).dumps())
    before, after = (g.subs(**values).parse("a").evaluate("rational") for g in (grammar, result))
    assert after == before


def tangled(seed, branching, word, size=70):
    draw, lines = random.Random(seed), []
    for head in range(size):
        others = [f"N{draw.randrange(size)}" for _ in range(5)]
        bodies = [f"N{(head + 1) % size} {others[0]}", " ".join(others[1:4]), others[4]]
        weights = [branching * Fraction(draw.randint(90, 110), 300) for _ in bodies]
        lines += [f"N{head} -> {body} [{w}]" for body, w in zip(bodies, weights, strict=True)]
        lines.append(f"N{head} -> 'a' [{word or 1 - sum(weights)}]")
    return gramlog.loads("\n".join(lines))


@pytest.mark.parametrize(
    ("branching", "word"), [("0.505", None), ("0.7", None), ("0.3", "1/3"), ("0.7", "2")]
)
def test_newton_in_floats_agrees_with_newton_in_decimals(branching, word, monkeypatch):
    grammar = tangled(0, Fraction(branching), word)._pmcfg
    system, found = equations(grammar.start, grammar.rules).system, []
    by_floats = float_newton.enclose_by_floats
    monkeypatch.setattr(
        float_newton, "enclose_by_floats", lambda *a: found.append(by_floats(*a)) or found[-1]
    )
    quick = least_solution(system, 20).values
    assert (found[0][0] is INFINITE) == (quick[0] is INFINITE) == (word == "2")
    monkeypatch.setattr(newton, "fills_in", lambda _: False)
    for variable, bounds in least_solution(system, 40).values.items():
        assert quick[variable].low <= bounds.low and bounds.high <= quick[variable].high


@pytest.mark.parametrize("excess", [0, Fraction(1, 10**12), -Fraction(1, 10**12)])
def test_floats_claim_no_divergence_at_the_critical_point(excess):
    size, half = 60, Fraction(1, 2)
    system = [[(half, ((v + 1) % size, 7 * v % size)), (half + excess, ())] for v in range(size)]
    assert not float_newton._diverges(float_newton._FloatSystem(system))


@pytest.mark.parametrize("branching", ["0.505", "0.7"])
def test_a_length_in_floats_agrees_with_one_in_decimals(branching, monkeypatch):
    grammar = tangled(0, Fraction(branching), None)
    with monkeypatch.context() as patch:
        patch.setattr(expected_length, "probabilities", None)
        quick = grammar.check().expected_length
    monkeypatch.setattr(expected_length, "fills_in", lambda _: False)
    assert quick == pytest.approx(grammar.check().expected_length, rel=1e-11)


def test_the_budget_counts_work_on_long_numbers(monkeypatch):
    x, y = sympy.symbols("x y")
    monkeypatch.setattr(sympy.Poly, "factor_list", lambda _: (1, []))
    with pytest.raises(gramlog.LimitError), spending(3):
        factors(3**1000 * x**120 + x + 1, x)
    with pytest.raises(gramlog.LimitError), spending(3):
        resultant(3**1000 * x**9 + y**9, x**9 * y**9 + 1, x)


def test_a_tangled_grammar_gets_numbers_and_spends_no_budget(monkeypatch):
    monkeypatch.setattr("gramlog.solvers.partition.symbolic.algebraic.spending", None)
    report = tangled(1, Fraction(7, 10), None).check()
    assert (report.consistent, report.exact, report.z_exact) == (False, True, None)


def test_a_long_exact_value_is_one_root():
    report = gramlog.loads(QUADRATICS).check()
    assert report.z_exact.count("CRootOf") == 1
    assert float(sympy.sympify(report.z_exact)) == pytest.approx(report.z)
