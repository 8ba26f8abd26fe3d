"""What newcomers type by mistake draws one message, and its innocent twin draws none."""

import warnings

import pytest
from every_result import bundled

import gramlog
from gramlog import GramlogWarning


def messages(call, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", GramlogWarning)
        call(*arguments, **keywords)
    return [each.message.message for each in caught]


def test_a_list_of_sentences_is_not_one_sentence():
    hmm = gramlog.induce([[("tea", "N"), ("steams", "V")]], model="hmm")
    for call in (gramlog.Tagger(hmm).tag, gramlog.Tagger(hmm).posteriors, hmm.surprisal):
        (message,) = messages(call, ["tea steams", "tea boils"])
        assert message.startswith('"tea steams" is read as one unknown word')
        assert not messages(call, ["tea", "boils"])
    assert not messages(gramlog.loads("S -> 'New York' [1]").surprisal, ["New York"])


@pytest.mark.parametrize(
    ("declared", "form", "missing"),
    [
        ("+N +Pl", "+Abl:dan", "+Abl"),
        ("+N", "ev+Nom:ev", "+Nom"),
        ("%<n%>", "ev%<pl%>:ev", "<pl>"),
        ("[N]", "ev[Pl]:ev", "[Pl]"),
        ("+N +Use/NG +P10", "ev+N+Use/NG+P10:ev+Ler", None),
        ("+N", "cat+s", None),
        ("", "ev+Abl", None),
    ],
)
def test_a_tag_that_lexc_does_not_declare(declared, form, missing):
    text = f"Multichar_Symbols {declared}\nLEXICON Root\n{form} # ;\n"
    found = messages(gramlog.Transducer.loads, text, format="lexc")
    assert [each.split()[0] for each in found] == [missing] * bool(missing)


@pytest.mark.parametrize(
    ("entries", "doubted"),
    [
        ("e :: =T C", True),
        ("0 :: =T C", True),
        ("'e' :: =T C", False),
        ("e :: =T C\nε :: =T C", False),
        ("che :: =T C\ne :: =C =C C", False),
        ("che :: =T C\ne :: =T T", False),
    ],
)
def test_a_complementiser_that_may_be_meant_as_silent(entries, doubted):
    found = messages(gramlog.loads, f"piove :: T\n{entries}", "mg")
    assert ["not as the empty string" in each for each in found] == [True] * doubted


def test_coordinators_draw_one_warning():
    entries = "".join(f"{word} => var\\var/var\n" for word in ("and", "or", "but"))
    found = messages(gramlog.loads, f":- S, NP\nKim => NP\nleft => S\\NP\n{entries}", "ccg")
    (message,) = (each for each in found if "coordinator" in each)
    assert message.endswith("(and 2 more like it)")


def test_a_bad_meaning_is_reported_once(cli, tmp_path):
    (tmp_path / "m.ccg").write_text(":- S\na => S {\\x.(foo}\n")
    status, _, err = cli("interpret", "m.ccg", "a")
    assert (status, err.count("never closed")) == (2, 1)


@pytest.mark.parametrize("text", ["student = {john, bill}", "john => j\nstudent => {j, b}"])
def test_a_model_of_sets_gets_an_example(cli, tmp_path, text):
    (tmp_path / "world.txt").write_text(text)
    status, _, err = cli("interpret", "scope", "Ann sang", "--model", "world.txt")
    assert (status, "student(john). student(bill)." in err) == (2, True)


def test_several_words_are_sent_to_input(cli):
    assert "for several, give --input" in cli("apply", "plurals", "bund", "tag").err


def test_steps_in_a_tex_file_are_a_tree(cli, tmp_path):
    cli("interpret", "scope", "Ann sang", "--steps", "-o", "x.tex")
    (reading,) = bundled("scope").interpret("Ann sang")
    expected = f"${reading.latex}$\n\n{reading.tree.draw('latex')}"
    assert (tmp_path / "x.tex").read_text().strip() == expected


def test_a_written_lexicon_draws_no_doubt():
    text = gramlog.loads("piove :: T\n'e' :: =T C", "mg").dumps()
    assert not messages(gramlog.loads, text, "mg")
