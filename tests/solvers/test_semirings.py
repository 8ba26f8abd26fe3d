import math
import operator
from fractions import Fraction
from types import SimpleNamespace

import pytest
import sympy

import gramlog
from reference.partition import agrees, grammar, random_pcfg, sentence_weight

LOOP = "S -> T [.5] | w [.5]; T -> S [1]"
CONJUNCTS = "NP -> NP and NP [.4] | tea [.6]"
GOLDEN = "S -> S S S [1/2] | ε [1/2]"
COMPANY = """S -> NP VP [1]; NP -> N [.4] | PosPr N [.3] | AP N [.2] | VP [.1]
    VP -> Aux VP [.3] | V NP [.7]; N -> company [.6] | workers [.4]; V -> training [.9] | is [.1]
    PosPr -> our [1]; Aux -> is [1]; AP -> training [1]"""


def semiring(zero, one, plus, times, lift, **more):
    return SimpleNamespace(zero=zero, one=one, plus=plus, times=times, lift=lift, **more)


def geometric(a):
    return 1 / (1 - a) if a < 1 else math.inf


REALS = semiring(0.0, 1.0, operator.add, operator.mul, lambda r: float(r.weight), star=geometric)
SIZES = semiring(math.inf, 0, min, operator.add, lambda rule: 1, star=lambda a: 0)


@pytest.mark.parametrize(
    ("text", "sentence", "count", "total", "best"),
    [
        ("S -> M go [1]; M -> do [.3] | ε [.7]", "go", 1, 0.7, 0.7),
        (LOOP, "w", math.inf, 1, 0.5),
        (CONJUNCTS, " and ".join(["tea"] * 30), 1002242216651368, 6.386309357e-4, 6.372021904e-19),
        (COMPANY, "our company is training workers", 3, 0.006578208, 0.0054432),
        (CONJUNCTS, "tea tea", 0, 0, 0),
        ("S -> S [1] | a [1/2]", "a", math.inf, math.inf, 0.5),
        ("S -> S [2] | a [1/2]", "a", math.inf, math.inf, math.inf),
        ("S -> S S [1/2] | ε [1/2]", "", math.inf, 1, 0.5),
        ("S -> S [2] | a [0]", "a", math.inf, 0, 0),
    ],
    ids=range(9),
)
def test_the_named_semirings_agree(text, sentence, count, total, best):
    forest = grammar(text).parse(sentence)
    assert (forest.evaluate("boolean"), forest.evaluate("counting")) == (count > 0, count)
    assert forest.evaluate("viterbi") == pytest.approx(best, rel=1e-9, abs=0)
    totals = [float(forest.evaluate(name)) for name in ("inside", "rational", "sympy")]
    assert [*totals, math.exp(forest.evaluate("log"))] == pytest.approx([total] * 4, rel=1e-9)


def test_a_long_sentence_does_not_underflow():
    forest = grammar("S -> a S [.001] | a [.999]").parse(["a"] * 120)
    assert forest.evaluate("log") == pytest.approx(-822.0238786992, abs=1e-9)
    assert forest.evaluate("rational") == Fraction(999, 1000**120)


def test_rational_refuses_an_irrational_weight():
    forest = grammar(GOLDEN).parse("")
    with pytest.raises(gramlog.GramlogError, match="irrational; the sympy semiring"):
        forest.evaluate("rational")
    assert forest.evaluate("sympy") == (sympy.sqrt(5) - 1) / 2


def test_rational_sees_irrational_parts_cancel():
    forest = grammar(f"R -> S a [1] | S S a [1]; {GOLDEN}").parse("a")
    assert forest.evaluate("rational") == 1


def test_sympy_keeps_parameters():
    q = sympy.Symbol("q")
    assert gramlog.load("branching").parse("a a a").evaluate("sympy") == -2 * q**2 * (q - 1) ** 3
    looping = grammar("S -> S [q] | a [1]").parse("a").evaluate("sympy")
    assert [looping.subs(q, value) for value in (0, Fraction(3, 4), 1)] == [1, 4, sympy.oo]


@pytest.mark.parametrize("name", ["inside", "viterbi", "log", "rational"])
def test_a_number_needs_values_for_parameters(name):
    with pytest.raises(gramlog.GramlogError, match="--set q=") as caught:
        grammar("S -> A [1]; A -> a [q]").parse("a").evaluate(name)
    assert caught.value.line == 2


@pytest.mark.parametrize("seed", range(16))
def test_random_forests_agree_with_iteration(seed):
    made = gramlog.loads(random_pcfg(seed, proper=True))
    for words in ([], ["a"], ["b", "a"]):
        forest, expected = made.parse(words), sentence_weight(made, words)
        exact = forest.evaluate("sympy")
        assert agrees(exact, expected, 30)
        assert agrees(forest.evaluate(REALS), expected, 9)
        if exact.is_Rational:
            assert forest.evaluate("rational") == exact
        else:
            with pytest.raises(gramlog.GramlogError, match="is irrational"):
                forest.evaluate("rational")


def test_lift_sees_the_rules_as_written_in_order():
    rules = semiring(
        frozenset(),
        frozenset([()]),
        operator.or_,
        lambda first, second: frozenset(a + b for a in first for b in second),
        lambda rule: frozenset([((rule.lhs, rule.rhs, rule.weight, rule.line, str(rule)),)]),
    )
    forest = grammar("S -> A x B A [1/2]; A -> a [1]; B -> ε [3]").parse("a x a")
    a = ("A", ("a",), 1, 2, "A -> 'a'")
    top = ("S", ("A", "x", "B", "A"), Fraction(1, 2), 1, "S -> A 'x' B A")
    assert forest.evaluate(rules) == {(top, a, ("B", (), 3, 3, "B -> ε"), a)}


@pytest.mark.parametrize(
    ("text", "sentence", "size"),
    [(LOOP, "w", 1), ("S -> S S | A | ε; A -> a", "a a", 5), (LOOP, "w w", math.inf)],
)
def test_an_idempotent_semiring_solves_cycles(text, sentence, size):
    assert grammar(text).parse(sentence).evaluate(SIZES) == size


def test_star_keeps_the_order_of_values_that_do_not_commute():
    patterns = semiring(
        "∅", "", "({}|{})".format, operator.add, lambda rule: rule.rhs[0], star="({})*".format
    )
    assert grammar("S -> S | w").parse("w").evaluate(patterns) == "(S)*w"
    with pytest.raises(gramlog.GramlogError, match="commutative = True"):
        grammar("S -> A S B | w; A -> E; B -> E; E -> ε").parse("w").evaluate(
            semiring("∅", "", patterns.plus, operator.add, str, star=patterns.star)
        )


def test_a_cycle_is_refused_and_never_cut():
    starless = semiring(0, 1, operator.add, operator.mul, lambda rule: rule.weight)
    with pytest.raises(gramlog.GramlogError, match="no star") as caught:
        grammar(LOOP).parse("w").evaluate(starless)
    assert caught.value.line in (1, 2)
    fractions = SimpleNamespace(**vars(starless), star=geometric)
    assert grammar(LOOP).parse("w").evaluate(fractions) == 1
    with pytest.raises(gramlog.GramlogError, match="does not come to rest"):
        grammar(GOLDEN).parse("").evaluate(fractions)


@pytest.mark.parametrize(
    ("bad", "cause"),
    [("vitterbi", "did you mean viterbi"), (3, "has no zero"), (semiring(*range(5)), "function")],
)
def test_what_is_not_a_semiring(bad, cause):
    with pytest.raises(gramlog.GramlogError, match=cause):
        grammar(LOOP).parse("w").evaluate(bad)
