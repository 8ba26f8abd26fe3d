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


def test_either_side_can_have_a_complement_or_a_specifier():
    lexicon = gramlog.loads("v::=O S= C\no::O\ns::S", "python-mg")
    assert lexicon.accepts("o v s")
    assert "v :: O= =S> C" in lexicon.dumps()


@pytest.mark.parametrize(
    ("name", "text", "sentence"),
    [
        ("a.txt", "v::=O C\no::O", "v o"),
        ("a.mg", "v::=>O S= C\no::O\ns::S", "s o v"),
        ("a.mg", "v::=O C\no::O", "v o"),
        ("a.mg", "v::O= C\no::O", "o v"),
        ("a.txt", "v :: O= =S C\no :: O\ns :: S", "s o v"),
    ],
)
def test_what_could_be_either_is_not_read_in_silence(tmp_path, name, text, sentence):
    (path := tmp_path / name).write_text(text)
    with pytest.warns(gramlog.GramlogWarning, match="Stabler's.*--format python-mg"):
        guessed = gramlog.load(path)
    assert guessed.accepts(sentence)
    assert not gramlog.load(path, "python-mg").accepts(sentence)
    for confirmed in (gramlog.load(path, "mg"), gramlog.loads(guessed.dumps())):
        assert (confirmed, confirmed.warnings) == (guessed, ())


def test_a_lexicon_that_looks_like_stablers_is_doubted():
    with pytest.warns(gramlog.GramlogWarning, match="--format mg"):
        assert gramlog.loads("the :: =N C\ntea :: N", "python-mg").accepts("tea the")


def test_meanings_are_passed_over():
    with pytest.warns(gramlog.GramlogWarning, match="meanings"):
        assert gramlog.loads("a::C::lambda a x pa_a(x)", "python-mg").accepts("a")


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("a::=N= C", (1, 4), "unknown feature mark"),
        ("a::C\nb c::C", (2, 1), "each line is an item"),
        ("a::", (1, 1), "no features"),
    ],
)
def test_errors_give_place_and_cause(text, place, cause):
    with pytest.raises(gramlog.GramlogError, match=cause) as caught:
        gramlog.loads(text, "python-mg")
    assert (caught.value.line, caught.value.column) == place
