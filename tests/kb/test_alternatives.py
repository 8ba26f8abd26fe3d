import random

import pytest

from gramlog import GramlogError, GramlogWarning
from gramlog.kb import Program

FACTS = "n(1). n(2). n(3). n(4). a(1). a(2). b(2). b(3). e(1,2). e(2,4). e(3,1). "
TESTS = {
    "a(X)": {1, 2},
    "not (b(X))": {1, 4},
    "X > 2": {3, 4},
    "not (X > 2)": {1, 2},
    "not (a(X), b(X))": {1, 3, 4},
    "not (a(X) ; b(X))": {4},
    "not (e(X,Y), Y > X)": {3, 4},
    "not (e(Y,X), not a(Y) ; X = 4)": {2, 3},
}


@pytest.mark.parametrize("engine", ["native", "pydatalog"])
def test_bodies_agree_with_sets(engine, effort):
    for seed in range(15 * effort):
        rng = random.Random(seed)
        text, expected = rng.choice(list(TESTS.items()))
        for other, values in rng.choices(list(TESTS.items()), k=3):
            if rng.random() < 0.5:
                text, expected = f"({text} ; {other})", expected | values
            else:
                text, expected = f"{text}, {other}", expected & values
        program = Program(f"{FACTS} p(X) :- n(X), {text}.")
        assert {row["X"] for row in program.query("p(X)", engine=engine)} == expected, text
        assert Program(str(program)) == program


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p(X) :- a(X) ; b(Y).", "X is unsafe"),
        ("p(X) :- n(X), not (a(X), p(X)).", "negation through recursion"),
        ("p(N) :- N = count { X : a(X) ; b(X) }.", "cannot hold a ;"),
        ("p :- not (a(X), not (b(X), n(X))).", "cannot stand in one another"),
        ("p :- " + ", ".join(["(a(1) ; b(1))"] * 13) + ".", "4,096 ways"),
    ],
)
def test_what_is_refused(text, cause):
    with pytest.raises(GramlogError, match=cause):
        Program(FACTS + text)


def test_a_number_with_a_zero_in_front_draws_a_warning(tmp_path):
    (tmp_path / "age.csv").write_text("Ann,041\nBo,38\n")
    with pytest.warns(GramlogWarning, match="041 is read as text.*no 0 in front"):
        Program("old(X) :- age(X,A), A > 40.").query("old(X)", tmp_path)
