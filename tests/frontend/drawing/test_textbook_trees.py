"""Trees as textbooks print them, and as word processors keep them."""

from xml.etree import ElementTree

import pytest

import gramlog


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("[DP [+wh] who]", "[DP[+wh] who]"),
        ("[DP [-wh] it]", "[DP[-wh] it]"),
        ("[TP [T [uφ, EPP]] [VP go]]", "[TP [T[uφ, EPP]] [VP go]]"),
        ("[DP [Case: nom, φ:3sg] she]", "[DP[Case=nom, φ=3sg] she]"),
        ("[DP[uCase:NOM] she]", "[DP[uCase=NOM] she]"),
        ("[S [Op =] [X[Mark , ]]]", "(S (Op =) (X (Mark ,)))"),
        ("[T [-ed]]", "(T -ed)"),
        ("[S [NP: Kim] [VP: left]]", "(S (NP: Kim) (VP: left))"),
        ("[ [ un [ lock ]V ]V able ]A", "(A (V un (V lock)) able)"),
        ("[[A dog]_NP [barks]_{VP}]_S.", "(S (NP A dog) (VP barks))"),
        ("[[the dog] [bit [a cat]]]", r"\Tree [ \qroof{the dog} [ bit \qroof{a cat} ] ]"),
        ("[CP [which dog]_i [TP t_i]]", r"\Tree [.CP \qroof{which dog_i} [.TP t_i ] ]"),
        ("[CP [Which dog]_i [TP t_i]]", r"\Tree [.CP \qroof{Which dog_i} [.TP t_i ] ]"),
        ("[S [Kim's dog]_i [VP left]]", r"\Tree [.S \qroof{Kim's dog_i} [.VP left ] ]"),
        ("[S [Subj Kim]_i [Adv so]_j]", "[S [Subj_i Kim] [Adv_j so]]"),
        ("[s [np kim]_i]", "[s [np_i kim]]"),
        ("[VP [ran] [off]]", r"\Tree [.VP ran off ]"),
        ("[TP [DP₁₂ it] [T⁰ will] [V° go] t₁₂ tᵢ]", "[TP [DP_12 it] [T^0 will] [V^0 go] t_12 t_i]"),
    ],
)
def test_another_way_to_type_a_tree(typed, meant):
    assert gramlog.draw(typed, "latex") == gramlog.draw(meant, "latex")


def test_bars_need_no_unicode_in_latex():
    picture = gramlog.draw("[&' [V\u0304 go]]", "latex")
    assert r"\&$'$" in picture
    assert r"\={V}" in picture


def test_a_forest_has_no_void_beside_its_ambiguous_part(cli):
    sentence = "the girl saw the dog" + " with a cat" * 3 + " with tea"
    picture = ElementTree.fromstring(
        cli("parse", "english", sentence, "--forest", "--draw=svg").out
    )
    x = {text.text: int(text.get("x")) for text in picture.iterfind(".//{*}text")}
    assert x["saw"] - x["girl"] < (x["tea"] - x["girl"]) / 5
