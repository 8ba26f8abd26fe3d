import pytest

import gramlog

THEIRS = "::V= C\nε::V= +wh C\nsaw::D[an]= =D[an] V\nAnn::D[an]\nwho::D[an] -wh\n"
OURS = r"""
:: =V C
:: =V +wh C
saw :: =D\[an\] =D\[an\] V
Ann :: D\[an\]
who :: D\[an\] -wh
"""


def test_selectors_are_turned_round():
    lexicon = gramlog.loads(THEIRS, "python-mg")
    assert lexicon == gramlog.loads(OURS) == gramlog.loads(lexicon.dumps(), lexicon.format)
    assert lexicon.accepts("who Ann saw")


def test_a_guess_at_the_convention_is_told():
    with pytest.warns(gramlog.GramlogWarning, match="--format python-mg"):
        assert gramlog.loads(THEIRS) == gramlog.loads(OURS)


def test_heads_move():
    lexicon = gramlog.loads("s::=>V =D C\ndid::V<= C\nrun::V\nAnn::D", "python-mg")
    assert [lexicon.accepts(s) for s in ("Ann run s", "did run", "Ann s run")] == [1, 1, 0]


def test_a_phrase_that_always_moves_is_selected_on_either_side():
    assert gramlog.loads("a::=D +k C\nb::D -k", "python-mg").accepts("b a")


def test_meanings_are_passed_over():
    with pytest.warns(gramlog.GramlogWarning, match="meanings"):
        assert gramlog.loads("a::C::lambda a x pa_a(x)", "python-mg").accepts("a")


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("the :: =N C\ntea :: N", (1, 8), "a complement on the left.*--format mg"),
        ("a::N= N= C\nb::N", (1, 7), "a specifier on the right"),
        ("a::=N= C", (1, 4), "unknown feature mark"),
        ("a::C\nb c::C", (2, 1), "each line is an item"),
        ("a::", (1, 1), "no features"),
    ],
)
def test_errors_give_place_and_cause(text, place, cause):
    with pytest.raises(gramlog.GramlogError, match=cause) as caught:
        gramlog.loads(text, "python-mg")
    assert (caught.value.line, caught.value.column) == place
