import html
import pickle

import pytest

import gramlog
from gramlog.solvers.checking import check, subcritical
from reference.partition import grammar, random_pcfg

pytestmark = pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")

THIRDS = "S -> a [.33333] | b [.33333] | c [.33333]"


def found(report):
    return [(problem.kind, problem.symbol, problem.line) for problem in report.problems]


def test_a_leak_is_traced_from_its_cause():
    report = grammar("S -> A b [1/2] | c [1/2]; A -> a [1/4]; A -> A A [3/4]").check()
    assert found(report) == [("leak", "A", 3), ("leak", "S", 1)]
    assert [problem.message for problem in report.problems] == [
        "A loses 2/3 of its probability, through A -> A A (line 3)",
        "S loses 1/3 of its probability, through S -> A 'b' (line 1)",
    ]


@pytest.mark.parametrize(
    ("text", "problems"),
    [
        ("S -> a [3] | b [1]", [("improper", "S", 1)]),
        ("S -> a [1]; U -> U U [.9] | u [.1]", [("unreachable", "U", 2)]),
        ("S -> a [.5] | B [.5]; B -> b B [1]", [("unproductive", "B", 2), ("leak", "S", 1)]),
        ("S -> 'a' [.5]; S -> B [.5]", [("undefined", "B", 2), ("leak", "S", 2)]),
        ("S -> A [1]; A -> A A [.5] | a [.6]", [("improper", "A", 2), ("divergent", "A", 2)]),
        ("S -> T [.5] | w [.5]; T -> S [1]", [("cycle", "S", 1)]),
        ("S -> a [0]", [("unproductive", "S", 1), ("improper", "S", 1)]),
        ("S -> a [1] | B [0]; B -> b [0]", [("unproductive", "B", 2)]),
        ("S -> a [.5]; S -> a [.5]", [("warning", None, 2)]),
        ("S -> S E | a; E -> ε", [("cycle", "S", 1)]),
        ("S -> S E | a; E -> e", []),
        ("S -> a | A B; A -> a; B -> B", [("unreachable", "A", 2), ("unproductive", "B", 3)]),
        ("S(x) <- T(x, y); T(x, 'b' y) <- T(x, y); T('a', '')", [("cycle", "T", 2)]),
        ("S(x x) <- S(x); S('a')", []),
    ],
)
def test_problems_have_a_kind_a_symbol_and_a_line(text, problems):
    assert found(grammar(text).check()) == problems


def test_labels_in_messages_have_no_escapes():
    [cycle] = grammar(r"A\(b\) -> A\(b\) | 'a'").check().problems
    assert cycle.message.endswith("A(b) -> A(b) (line 1)")


def test_an_unweighted_grammar_gets_structure_only():
    report = grammar("S -> S S | a").check()
    verdicts = ["proper", "rounded", "convergent", "consistent", "exact", "z", "spectral_radius"]
    assert [getattr(report, name) for name in verdicts] == [None] * len(verdicts)
    assert "consistent" not in str(report)


def test_rules_of_weight_zero_parse_but_are_not_judged():
    made = grammar("S -> a [1] | S S [0] | B [0]; B -> B B [.9] | b [.1]")
    assert (made.parse("a a a").count(), made.parse("b").weight()) == (2, 0)
    report = made.check()
    assert (report.proper, report.consistent, report.spectral_radius) == (True, True, 0)


def test_rounded_decimals_are_rescaled_by_check_alone():
    report = grammar(THIRDS).check()
    assert (report.proper, report.rounded, report.consistent, report.z) == (True, True, True, 1)
    assert report.largest_miss == 1e-5
    assert float(grammar(THIRDS).partition()["S"]) == 0.99999
    assert grammar(THIRDS).parse("a").weight() == pytest.approx(0.33333, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "tolerance", "rounded"),
    [
        (THIRDS, 0, False),
        (THIRDS, 1e-5, True),
        (THIRDS, 0.9e-5, False),
        ("S -> a [.3333] | b [.3333] | c [.3333]", 1e-4, True),
        ("S -> a [99999/100000]", 1e-4, False),
        ("S -> A [.99999]; A -> a [1/2]", 1e-4, False),
        ("S -> a [0.0]", 5, False),
    ],
)
def test_what_counts_as_rounding(text, tolerance, rounded):
    report = grammar(text).check(tolerance=tolerance)
    assert report.rounded == report.proper == report.consistent == rounded


def test_rounding_does_not_hide_divergence():
    made = grammar("S -> S S [.5] | a [.50001]")
    assert made.check().consistent
    assert found(made.check()) == [("divergent", "S", 1)]
    assert not made.check(tolerance=0).convergent


@pytest.mark.parametrize(
    ("text", "radius", "length"),
    [
        ("S -> S S [1/4] | a [3/4]", 0.5, 1.5),
        ("S -> S S [3/4] | a [1/4]", 1.5, 1.5),
        ("S -> a T [1]; T -> b S [1/4] | ε [3/4]", 0.5, 5 / 3),
        ("S(x x) <- S(x) [1/4]; S('a') [3/4]", 0.25, 1.5),
        ("S(x x) <- S(x) [1/2]; S('a') [1/2]", 0.5, float("inf")),
        ("S(x) <- T(x, y) [1]; T('a', 'b' 'c') [1]", 0, 1),
    ],
)
def test_spectral_radius_and_expected_length(text, radius, length):
    report = grammar(text).check()
    assert (report.spectral_radius, report.expected_length) == pytest.approx((radius, length))


@pytest.mark.parametrize(
    ("path", "length", "rounded"),
    [
        ("mcfg/strauss.wmcfg", 7.5555555556, False),
        ("mcfg/larsonian1.wmcfg", 15.7217971675, False),
        ("craft-pcfg/craft.pcfg", 25.69805817, True),
    ],
)
def test_public_grammars(data, path, length, rounded):
    report = gramlog.load(data / path).check()
    assert (report.consistent, report.exact, report.rounded) == (True, True, rounded)
    assert report.expected_length == pytest.approx(length, abs=1e-8)
    assert not rounded or report.spectral_radius == pytest.approx(0.9481136, abs=1e-7)


def test_the_quick_way_agrees_with_the_full_solver(monkeypatch):
    texts = [
        *(random_pcfg(seed, proper=True, size=5) for seed in range(40)),
        *(f"S -> S S [.{q}] | a [.{10**5 - q + 9}]" for q in (30000, 45000, 49400, 49990)),
        "S -> a [1/2] | B [1/2]; B -> B [1]",
        "S -> 'a' [1/2] | B [1/2]",
        "S -> S S [1/2] | a [1/2]",
        "S -> a [1]",
    ]
    expected = [grammar(text).check(budget=0).as_dict() for text in texts]
    judge, proofs = subcritical.judge_subcritical, []

    def watched(*arguments):
        proofs.append(judge(*arguments))
        return proofs[-1]

    monkeypatch.setattr(check, "_MANY_RULES", 0)
    monkeypatch.setattr(subcritical, "judge_subcritical", watched)
    for text, record in zip(texts, expected, strict=True):
        for key, value in grammar(text).check(budget=0).as_dict().items():
            assert value == (
                pytest.approx(record[key], 1e-10) if type(value) is float else record[key]
            )
    assert 5 < proofs.count(None) < len(proofs) - 15


def test_complexity_is_in_the_text_and_the_data():
    report = grammar(
        "S(x1 y1 x2 y2) <- A(x1, x2), A(y1, y2); A('a' x, 'b' y) <- A(x, y); A('a', 'b')"
    ).check()
    assert (report.fanout, report.rank, report.well_nested, report.exponent) == (2, 2, False, 5)
    assert "fan-out 2, rank 2, ill-nested, parsing time O(n^5)" in str(report)


def test_an_empty_lexicon_is_explained_once():
    report = gramlog.loads("a :: =X C [0.5]", "mg").check()
    assert (report.proper, report.consistent, report.z) == (False, False, 0)
    assert found(report) == [("unmatched-selector", "X", 1), ("empty-language", "C", None)]
    assert report.notes == []


def test_a_lexicon_is_judged_by_its_compiled_grammar():
    report = gramlog.loads("very :: =a a [1/2]\ngood :: a [1/4]", "mg", "a").check()
    assert (report.z_exact, report.expected_length) == ("1/2", 2)
    assert "compile --to mcfg" in str(report)


def test_equations_as_text_and_latex():
    made = grammar("PRP$ -> PRP$ PRP$ PRP$ [1/2] | a [1/2]")
    assert made.check(equations="text", digits=5).equations.splitlines() == [
        "equations",
        "  Z(PRP$) = 1/2 Z(PRP$)^3 + 1/2",
        "least solution",
        "  Z(PRP$) = -1/2 + sqrt(5)/2 ≈ 0.61803",
    ]
    latex = made.check(equations="latex").equations
    assert r"Z_{\text{PRP\$}} &= \frac{1}{2} Z_{\text{PRP\$}}^{3} + \frac{1}{2}" in latex


def test_a_notebook_shows_labels_as_text():
    report = grammar("<b> -> '<script>' <b> <b> [3/4] | '&' [1/4]").check(equations="text")
    page = report._repr_html_()
    assert "<b>" not in page and "<script>" not in page
    assert html.escape(report.problems[0].message) in page
    assert html.escape(report.equations) in page


def test_a_report_pickles():
    report = gramlog.load("branching").check()
    assert str(pickle.loads(pickle.dumps(report))) == str(report)
    assert "exactly when 0 <= q <= 1/2" in str(report)


def test_a_formula_too_large_to_multiply_out_meets_the_budget():
    with pytest.raises(gramlog.LimitError, match="--budget"):
        grammar("S -> a [(b+c+d+e+f)^40]").check(budget=0)


@pytest.mark.parametrize(
    "bad",
    [
        {"tolerance": -1},
        {"tolerance": float("nan")},
        {"digits": 0},
        {"budget": "x"},
        {"equations": 1},
    ],
)
def test_bad_settings(bad):
    with pytest.raises(gramlog.GramlogError, match=next(iter(bad))):
        grammar(THIRDS).check(**bad)


@pytest.mark.parametrize(
    ("format", "text"),
    [("cfg", "S -> 'a' | B"), ("bnf", "<s> ::= 'a' | <b>"), ("fcfg", "S -> 'a' | B[x=1]")],
)
def test_the_readers_warning_of_an_undefined_symbol_is_not_repeated(format, text):
    with pytest.warns(gramlog.GramlogWarning, match="has no rule"):
        report = gramlog.loads(text, format=format).check()
    assert [problem.kind for problem in report.problems] == ["undefined"]


def test_a_note_says_whether_the_condition_or_the_value_is_missing():
    notes = grammar("S -> S S [q] | a [1-q]").check(budget=0.001).notes
    subjects = [note.partition(" was not found")[0] for note in notes]
    assert subjects == ["the condition", "the exact value"]
