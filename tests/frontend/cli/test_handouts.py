"""What a teacher copies from a handout, and what goes back into one."""

from pathlib import Path

import pytest

OT = "Gen: ? -> ε\nMax: * ? -> ε\nNoT: * t\n"


@pytest.mark.parametrize(
    "line",
    [
        ["apply", "syllables", "pat", "--trace"],
        ["prove", "a/b, b => a"],
        ["interpret", "scope", "Ann sang"],
    ],
)
def test_a_tex_file_gets_latex(cli, line):
    cli(*line, "-o", "out.tex")
    assert Path("out.tex").read_text(encoding="utf-8") == cli(*line, "--latex").out


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [
        ("a.rules", "t -> d between vowels", "write a context as in / V _ V"),
        ("a.rules", "t -> s / _ i or e", "write a choice as in {i, e}"),
        ("a.ot", OT + "Max, NoT", "no constraints can be unranked"),
        ("a.fcfg", "S -> (A[N=sg]) 'b'", "write a rule for each choice"),
    ],
)
def test_prose_and_shorthand_get_advice(cli, name, text, advice):
    Path(name).write_text(text, encoding="utf-8")
    assert advice in cli("parse" if name == "a.fcfg" else "apply", name, "t").err


def test_a_rule_may_have_prose_in_its_name(cli):
    Path("a.rules").write_text("Voicing before i or e: t -> d / _ {i, e}")
    assert cli("apply", "a.rules", "ti")[1:] == ("di\n", "")


@pytest.mark.parametrize(
    ("features", "faults"),
    [
        ("GEN=f, NUM=pl", []),
        ("GEND=f", ["line 3: misspelt: no other line has GEND; did you mean GEN?"]),
        ("num=sg", ["line 3: misspelt: no other line has num; did you mean NUM?"]),
        ("NUM=Sg", ["line 3: misspelt: no other line has NUM=Sg; did you mean NUM=sg?"]),
    ],
)
def test_check_finds_a_misspelt_feature(cli, features, faults):
    text = f"S -> N[GEN=?g, NUM=sg]\nN[GEN=m, NUM=sg] -> 'sol'\nN[{features}] -> 'luna' | 'mar'"
    Path("a.fcfg").write_text(text)
    assert [line for line in cli("check", "a.fcfg").out.split("\n") if "misspelt" in line] == faults


def test_a_meaning_may_have_square_brackets(cli):
    lexicon = ":- S, N\nsing => S/N {λP.∀x[P(x) → sing(x)]}\nbirds => N {[λx.bird(x)]}"
    Path("a.ccg").write_text(lexicon, encoding="utf-8")
    assert cli("interpret", "a.ccg", "sing birds").out == "all x.(bird(x) -> sing(x))\n"
