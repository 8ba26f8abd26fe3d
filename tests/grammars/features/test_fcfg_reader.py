import random

import pytest

import gramlog
from gramlog import GramlogError, GramlogWarning, LimitError
from reference.features import Oracle, random_grammar


def fcfg(text, **options):
    return gramlog.loads(text, "fcfg", **options)


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("S[ B = x , +A , ]->'a'", "S[+A, B=x] -> 'a'"),
        ("S[A=True, B=None, C=-3, D='3'] → 'a'", "S[+A, B=None, C=-3, D='3'] -> 'a'"),
        (r"""S[A="x, y]", B='it\'s', C=3sg] -> "a" """, r"S[A='x, y]', B='it\'s', C='3sg'] -> 'a'"),
        ("S[A=?long]/?x -> S[B=?long] / ?x # note", "S[A=?a]/?b -> S[B=?a]/?b"),
        ("S[A=T[], B=T[+C]/U/V] -> ε", "S[A=T[], B=T[+C]/U/V] ->"),
        ("S[B=(7)[C=x], A->(7)] -> ''", "S[A=(1)[C=x], B->(1)] ->"),
        ("(1)S[A->(1)] -> 'a'", "(1)S[A->(1)] -> 'a'"),
        ("S[A=[x, [B=?y], ?y, 2]] -> 'a'", "S[A=[x, [B=?a], ?a, 2]] -> 'a'"),
        ("S-BAR[KÄSUS=é]->S-BAR \\\n 'ü'", "S-BAR[KÄSUS='é'] -> S-BAR 'ü'"),
        ("S[+A] -> 'a'\n  | 'b'", "S[+A] -> 'a'\nS[+A] -> 'b'"),
    ],
)
def test_notation(text, written):
    grammar = fcfg(text)
    assert grammar.dumps().partition("\n")[2] == written + "\n"
    assert fcfg(grammar.dumps()) == grammar


@pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")
def test_what_is_written_reads_back_here_and_in_nltk():
    for seed in range(30):
        text = random_grammar(random.Random(seed))
        grammar = fcfg(text)
        assert fcfg(grammar.dumps()) == grammar
        assert bool(Oracle(grammar.dumps()).trees(["a"])) == grammar.accepts("a")


def test_features_count_for_equality():
    assert fcfg("S[A=?x, B=u] -> S[A=?x]") == fcfg("S[B=u, A=?y] -> S[A=?y]")
    assert fcfg("S[A=u] -> 'a'") != fcfg("S[A=v] -> 'a'")
    assert fcfg("S[A=u] -> 'a'") != gramlog.loads("S -> 'a'")


def test_the_start_category_has_features():
    text = "% start S[+Q]\nS[-Q] -> 'a'\nS[+Q] -> 'b'"
    assert [fcfg(text).accepts(word) for word in "ab"] == [False, True]
    assert [fcfg(text, start="S[-Q]").accepts(word) for word in "ab"] == [True, False]
    assert [fcfg(text, start="S").accepts(word) for word in "ab"] == [True, True]
    with pytest.raises(GramlogError, match="start symbol T has no rule"):
        fcfg(text, start="T")


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("S[NUM=sg] -> 'a'", "fcfg"),
        ("S[+Q] -> 'a'", "fcfg"),
        ("S/?x -> 'a'", "fcfg"),
        ("S -> 'A[B=c]' # as in N[NUM=sg]", "cfg"),
        ("S -> S[1-q] | 'a'[q]", "pcfg"),
    ],
)
def test_the_content_picks_the_format(text, format):
    assert gramlog.loads(text).format == format


@pytest.mark.parametrize(
    ("line", "column", "cause"),
    [
        ("A[NUM=sg -> 'a'", 10, "still open"),
        ("A -> B[NUM=[PER=3]", 19, "still open"),
        ("A[NUM=sg]] -> 'a'", 10, "closes nothing"),
        ("A[NUM=] -> 'a'", 7, "expected a value"),
        ("A[NUM=?] -> 'a'", 7, "expected a value"),
        ("A[=sg] -> 'a'", 3, "expected a feature"),
        ("A[NUM=sg,,PER=3] -> 'a'", 10, "expected a feature"),
        ("A[NUM=sg PER=3] -> 'a'", 10, 'expected "," or "]"'),
        ("A[NUM:sg] -> 'a'", 6, 'after "="'),
        ("A[sg] -> 'a'", 3, "has no feature"),
        ("A[NUM=sg|pl] -> 'a'", 9, "cannot be a choice"),
        ("A[NUM='sg] -> a", 7, "never closed"),
        ("A[NUM=sg, +Q, NUM=pl] -> 'a'", 15, "NUM is given twice"),
        ("A[F->(2)] -> 'a'", 3, "marked (2)"),
        ("A[F=(1)[], G=(1)[]] -> 'a'", 14, "two structures"),
        ("A -> B [NUM=sg]", 8, "no space before"),
        ("A -> 'a' (0.5)", 10, "in square brackets"),
        ("A -> 'a' [0.5] 'b'", 16, "at the end of its rule"),
        ("A -> B[0.5]", 8, "a space before"),
        ("?x -> 'a'", 1, "can be a variable only"),
        ("A -> B/ | 'a'", 9, "a slash needs"),
        ("A[+Q] 'a'", 7, "no arrow"),
        ("A B -> 'a'", 3, "must be one category"),
        ("A -> B -> C", 8, "second arrow"),
        ("A -> 'a", 6, "never closed"),
        ("%begin S", 1, "only directive"),
    ],
)
def test_errors_have_a_cause_and_a_place(line, column, cause):
    with pytest.raises(GramlogError) as caught:
        fcfg(f"S -> A\n{line}\nB -> 'b'\n")
    assert cause in caught.value.message
    assert (caught.value.line, caught.value.column) == (2, column)


def test_an_empty_file_and_a_deep_one():
    with pytest.raises(GramlogError, match="no rules"):
        fcfg("# nothing\n")
    with pytest.raises(LimitError, match="100 levels of nesting"):
        fcfg("S" + "[A=" * 20_000 + "x" + "]" * 20_000 + " -> 'a'")


def test_warnings():
    with pytest.warns(GramlogWarning) as caught:
        grammar = fcfg("S[A=?x] -> 'a'\nS[A=?y] -> 'a'\nS -> T[+B]")
    assert [(each.message.line, each.message.message) for each in caught] == [
        (2, "this rule for S repeats one on line 1; it counts once"),
        (3, "the nonterminal T has no rule, so it derives nothing"),
    ]
    assert grammar.parse("a").count() == 1


@pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")
def test_damaged_files_never_give_a_traceback():
    text, rng = (
        "S[A=?x, B=(1)[+C], D->(1)]/?y -> T[E=[u, 'v']] 'a' | S/T\nT -> 'b'",
        random.Random(0),
    )
    refused = 0
    for _ in range(600):
        at = rng.randrange(len(text))
        damaged = (
            text[:at] + rng.choice(["", *"[]()=,?/'+-|<%\\\n 1"]) + text[at + rng.randrange(3) :]
        )
        try:
            grammar = fcfg(damaged)
        except GramlogError as error:
            assert error.line, damaged
            refused += 1
        else:
            assert fcfg(grammar.dumps()) == grammar, damaged
    assert 100 < refused < 550
