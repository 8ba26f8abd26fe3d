from xml.etree import ElementTree

import gramlog
from gramlog.base.errors import display_width

RELATIVE = r"""
:- NP, S
tea => NP
that => (NP\NP)/(S/NP)
I => NP
like => (S\NP)/NP
"""
PROOF = r"""
tea       that          I        like
NP   (NP\NP)/(S/NP)     NP     (S\NP)/NP
                     ------>T
                     S/(S\NP)
                     ----------------->B
                            S/NP
     ---------------------------------->
                    NP\NP
---------------------------------------<
                   NP
"""


def parse(text, sentence):
    return gramlog.loads(text).parse(sentence).best()


def test_rules_are_drawn_under_their_words():
    found = parse(RELATIVE, "tea that I like")
    assert found.draw() == found.draw(kind="rules") == PROOF.strip("\n")


def test_wide_characters_keep_their_columns():
    lines = parse(":- 文, 名詞\n猫猫猫 => 名詞\n寝る => 文\\名詞", "猫猫猫 寝る").draw().split("\n")
    assert lines == ["猫猫猫   寝る", " 名詞   文\\名詞", "--------------<", "      文"]
    assert display_width(lines[1]) == display_width(lines[2])


def test_words_stay_text_in_svg_and_latex():
    found = parse(":- S\n<b>&% => S/S\nx_ => S", "<b>&% x_")
    picture = ElementTree.fromstring(found.draw("svg"))
    texts = [each.text for each in picture.iterfind(".//{*}text")]
    assert texts == ["<b>&%", "S/S", "x_", "S", ">", "S"]
    latex = found.draw("latex")
    assert r"{\textless{}b\textgreater{}\&\%} & \multicolumn{1}{c}{x\_}" in latex
    assert r"\multicolumn{2}{c}{\hrulefill{\scriptsize \textgreater{}}}" in latex
