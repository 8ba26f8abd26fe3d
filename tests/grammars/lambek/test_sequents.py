"""`prove` decides sequents, and counts readings."""

import random
import subprocess

import pytest
from conftest import program

import gramlog
from gramlog.grammars.semantics.reader import read_term
from reference import lambek as plain

TRANSITIVE = r"s/(np\s), (np\s)/np, (s/np)\s"


@pytest.mark.parametrize(
    ("sequent", "readings"),
    [
        ("a/b, b => a", 1),
        ("b, a/b => a", 0),
        (r"a => b/(a\b)", 1),
        (r"b/(a\b) => a", 0),
        ("a/b, b/c => a/c", 1),
        (r"a/b, c\b => c\a", 0),
        ("a/b => (a/c)/(b/c)", 1),
        (r"(a\b)/c => a\(b/c)", 1),
        (r"a/a, a, a\a => a", 2),
        (r"a/a, a/a, a, a\a, a\a => a", 6),
        ("a/(b/b) => a", 0),
        ("=> a/a", 0),
        ("a, a => a", 0),
        (f"{TRANSITIVE} => s", 2),
        (rf"s/(np\s), (np\s)/s, {TRANSITIVE} => s", 4),
        (r"n, (n\n)/(s/np), np, (np\s)/np => n", 1),
        (r"n, (n\n)/(s/np), np, (np\s)/np, s\s => n", 0),
        ("(a/b)/c => a/(c*b)", 1),
        ("a*b => b*a", 0),
        ("a*(b/c) => (a*b)/c", 1),
        ("(a*b)/c => a*(b/c)", 0),
        ("(a*b)/c, c, (d*e)/f, f => a*b*d*e", 1),
        (r"a•b, b\a\c ⊢ c", 1),
        (r"np, np\s/np, np -> s", 1),
    ],
)
def test_known_sequents(sequent, readings):
    found = gramlog.prove(sequent)
    assert (found.provable, found.readings, len(list(found))) == (readings > 0, readings, readings)


@pytest.mark.parametrize("sequent", ["a/(b/b) => a", "=> a/a", r"a => a*(b\b)"])
def test_empty_left_sides(cli, sequent):
    assert cli("prove", sequent)[:2] == (1, "not provable\n")
    assert cli("prove", sequent, "--empty-left-sides", "--json").records[0]["readings"] == 1


@pytest.mark.parametrize("empty", [False, True])
@pytest.mark.parametrize("signs", ["/\\", "/\\*"])
def test_the_terms_are_those_of_a_plain_prover(signs, empty, effort):
    counts = set()
    for seed in range(60 * effort):
        rng = random.Random(f"{seed} {empty}")
        left, goal = plain.random_sequent(rng, signs, rng.randint(2, 4 + (effort > 1)))
        sequent = f"{', '.join(map(plain.text, left))} => {plain.text(goal)}"
        names = [f"X{n + 1}" for n in range(len(left))]
        expected = set(map(read_term, plain.proofs(left, goal, empty, names)))
        found = gramlog.prove(sequent, empty_left_sides=empty)
        assert found.readings == len(expected), sequent
        assert {read_term(as_functions(each.term, len(left))) for each in found} == expected, (
            sequent
        )
        assert all(each.tree.leaves() == [name.lower() for name in names] for each in found)
        counts.add(found.readings)
    assert counts >= {0, 1, 2}


def as_functions(term, count):
    """NLTK's notation applies no small variable."""
    for n in range(count):
        term = term.replace(f"x{n + 1}", f"X{n + 1}")
    return term


def test_readings_are_counted_without_being_listed():
    assert gramlog.prove("a/a, " * 20 + "a" + r", a\a" * 20 + " => a").readings == 137_846_528_820


def test_a_long_proof_needs_no_recursion():
    sequent = ", ".join(f"a{n}/a{n + 1}" for n in range(400)) + " => a0/a400"
    assert next(iter(gramlog.prove(sequent))).term.count("(") == 400


def test_a_hard_search_meets_the_limit(cli):
    sequent = ", ".join([r"(a/a)/(a/a)", "a/a", r"(a/a)\(a/a)"] * 12) + " => a/a"
    status, _, err = cli("prove", sequent, "--max-rules", 20_000)
    assert status == 3
    assert "search for a proof grows too large" in err
    assert "--max-rules" in err


@pytest.mark.parametrize(
    ("sequent", "column", "cause"),
    [
        ("a/b, b", 7, "one arrow"),
        ("a => b => c", 8, "one arrow"),
        ("a/b b => a", 5, "comma is missing"),
        ("a,, b => a", 3, "category is missing"),
        ("a =>", 5, "category is missing"),
        ("a => a, b", 7, "but no ,"),
        ("(a/b => a", 5, "still open"),
        ("a/b) => a", 4, "closes nothing"),
        (r"a/b\c => a", 4, "two ways"),
        ("a*b/c => a", 4, "two ways"),
        (r"a\\b => a", 3, "one backslash"),
        ("a, a\b => b", 5, "raw string"),
        ("n, n\n => n", 5, "raw string"),
    ],
)
def test_a_malformed_sequent_gets_its_place(sequent, column, cause):
    with pytest.raises(gramlog.GramlogError, match=cause) as caught:
        gramlog.prove(sequent)
    assert caught.value.column == column


def test_hypotheses_are_numbered_by_the_steps_that_end_them(cli):
    assert cli("prove", "a*(b/c) => (a*b)/c").out.splitlines()[2:] == [
        "  x1",
        "a*(b/c)  [b/c]1  [c]2",
        "----*E1  ----------/E",
        "   a          b",
        "-------------------*I",
        "         a*b",
        "------------------/I2",
        "       (a*b)/c",
        r"\x.pair(fst(x1),snd(x1,x))",
    ]


def test_the_latex_compiles(cli, tmp_path):
    body = cli("prove", f"{TRANSITIVE} => s", "--all", "--latex").out
    assert body.count(r"\begin{tabular}") == body.count("\n\\[") == 2
    page = f"\\documentclass{{article}}\\begin{{document}}\n{body}\\end{{document}}"
    (tmp_path / "proof.tex").write_text(page)
    subprocess.run(
        [program("pdflatex"), "-halt-on-error", "proof"], check=True, capture_output=True
    )


@pytest.mark.parametrize(
    ("sequent", "slip"), [(r"np, s\np => s", "those of a CCG"), (r"NP, np\s => s", "NP and np")]
)
def test_a_likely_slip_is_named(cli, sequent, slip):
    status, out, err = cli("prove", sequent)
    assert (status, out, slip in err) == (1, "not provable\n", True)
