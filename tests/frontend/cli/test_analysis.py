from pathlib import Path

import pytest

DIVERGENT = "S -> S S [.5] | 'a' [.6]"


def saved(text, name="g.pcfg"):
    Path(name).write_text(text, encoding="utf-8")
    return name


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["english"], 0),
        (["leaky"], 1),
        (["arithmetic"], 0),
        (["branching"], 0),
        (["branching", "--set", "q=0.5"], 0),
        (["branching", "--set", "q=1/2+10^-20"], 1),
        (["branching", "--set", "q=2"], 2),
        (["english", "--tolerance", "nan"], 2),
    ],
)
def test_the_status_is_the_verdict(cli, arguments, status):
    assert cli("check", *arguments).status == status


def test_json(cli):
    [record] = cli("check", saved(DIVERGENT), "--json").records
    expected = {
        "proper": False,
        "rounded": False,
        "convergent": False,
        "consistent": False,
        "exact": True,
        "z": "infinite",
        "spectral_radius": 1.0,
        "z_exact": "oo",
        "condition": None,
        "fanout": 1,
        "rank": 2,
        "well_nested": True,
        "exponent": 3,
    }
    assert {key: record[key] for key in expected} == expected
    assert record["problems"][0] == {
        "kind": "improper",
        "symbol": "S",
        "line": 1,
        "message": "the weights of S sum to 1.1, not 1",
    }
    assert not any(key.startswith("_") for key in record)


def test_tolerance(cli):
    name = saved("S -> 'a' [.33333] | 'b' [.66666]")
    assert "up to rounding (the largest miss is 1e-05)" in cli("check", name).out
    assert cli("check", name, "--tolerance", "0").status == 1


def test_equations(cli):
    assert "Z(S) = q Z(S)^2 + (1 - q)" in cli("check", "branching", "--equations").out
    latex = cli("check", "branching", "--latex").out
    assert latex.startswith(r"\begin{align*}") and r"\begin{cases}" in latex


def test_a_warning_of_the_reader_is_given_once(cli):
    outcome = cli("check", saved("S -> 'a' B"))
    assert (outcome.out.count("B has no rule"), outcome.err) == (1, "")


@pytest.mark.parametrize(
    "arguments", [["leaky"], ["leaky", "--decimals"], ["branching"], ["english", "--local"]]
)
def test_a_normalised_file_passes_check(cli, arguments):
    assert cli("normalize", *arguments, "-o", "out.pcfg").status == 0
    [record] = cli("check", "out.pcfg", "--json", "--tolerance", "0").records
    assert record["proper"] and record["consistent"]


@pytest.mark.parametrize(
    ("text", "command", "reason"),
    [
        (DIVERGENT, ["normalize"], "divergent"),
        ("S -> 'a' S [1]", ["normalize"], "the language is empty"),
        ("S -> 'a' [q]", ["normalize", "--decimals"], "--set q="),
        ("S -> S [1] | 'a' [1]", ["transform", "cnf"], "infinite total weight"),
    ],
)
def test_a_refusal_leaves_the_output_as_it_was(cli, text, command, reason):
    outcome = cli(command[0], saved(text), *command[1:], "-o", saved("old", "out.pcfg"))
    assert (outcome.status, outcome.out) == (2, "")
    assert reason in outcome.err and "g.pcfg:1:" in outcome.err
    assert Path("out.pcfg").read_text() == "old"


def test_a_formula_that_no_file_can_hold_is_refused(cli):
    name = saved("S -> A A [1]\nA -> [q^150] | 'a' [1]")
    outcome = cli("transform", name, "remove-empty", "-o", "out.pcfg")
    assert outcome.status == 3 and "--set" in outcome.err
    assert not Path("out.pcfg").exists()


def test_a_lexicon_is_not_overwritten_with_an_mcfg(cli):
    name = saved("go :: C [2]", "g.mg")
    outcome = cli("normalize", name, "-o", name)
    assert outcome.status == 2 and "name it g.mcfg" in outcome.err
    assert Path(name).read_text() == "go :: C [2]"
    assert cli("normalize", name, "-o", "g.txt").status == cli("check", "g.txt").status == 0


def test_a_doubtful_encoding_is_still_warned_of(cli):
    Path("g.cfg").write_bytes("S -> 'дома'".encode("cp1251"))
    assert "--encoding" in cli("check", "g.cfg").err


def test_notices_go_to_standard_error(cli):
    outcome = cli("normalize", saved("S -> S S S [1/2] | 'a' [1/2]"), "--digits", "3")
    assert outcome.out == "%start S\nS -> S S S [0.191]\nS -> 'a' [0.809]\n"
    assert "rounded to 3 digits" in outcome.err


def test_steps_apply_in_order(cli):
    name = saved("S -> A B [1]\nA -> 'a' [1]\nB -> [1/2]")
    assert (
        cli("transform", name, "remove-empty", "remove-unary").out == "%start S\nS -> 'a' [1/2]\n"
    )


@pytest.mark.parametrize(
    ("weight", "cause"),
    [
        ("-0.5", "negative"),
        ("NaN", "finite"),
        ("0.5.1", "expected an operator"),
        ("1/0", "divides by zero"),
        ("9^9^9", "absurd"),
        ("1e999999999", "absurd"),
        ("sqrt(-2)", "root of a negative number"),
    ],
)
def test_a_bad_weight_is_an_error_with_its_line(cli, weight, cause):
    outcome = cli("check", saved(f"S -> 'a' [1]\nS -> 'b' [{weight}]"))
    assert outcome.status == 2
    assert outcome.err.startswith("g.pcfg:2:") and cause in outcome.err
