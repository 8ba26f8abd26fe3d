"""Rules in each direction, by the compiler's own call and in foma's notation."""

import pytest

from gramlog import Transducer
from gramlog.grammars.finite_state.automaton import as_transducer, net_of
from gramlog.grammars.finite_state.replacement import rewrite

# old, new, left, right, input; then rightward, leftward, at once and optional
TABLE = [
    ("o", "u", "u", "", "uooo", "uuuu", "uuoo", "uuoo", "uooo uuoo uuuo uuuu"),
    ("o", "u", "", "u", "ooou", "oouu", "uuuu", "oouu", "ooou oouu"),
    ("e", "i", "e", "e", "eeeee", "eieie", "eieie", "eiiie", "eeeee eeeie eeiee eieee eieie"),
    ("t", "d", "a|i|o", "a|i|o", "atitot", *["adidot"] * 3, "adidot aditot atidot atitot"),
    ("n", "m", "", "p|b", "anpanba", *["ampamba"] * 3, "ampamba ampanba anpamba anpanba"),
    ("0", "e", ".#.", "s [t|p]", "stop", *["estop"] * 3, "estop stop"),
    ("0", "i", "k|t", "k|t", "ktk", *["kitik"] * 3, "kitik kitk ktik ktk"),
    ("0", "x", "", "", "ab", *["xaxbx"] * 3, 8),
    ("h", "0", "", ".#.", "ahh", "ah", "a", "ah", "ah ahh"),
    ("k", "0", "k", "", "akkka", *["aka"] * 3, "aka akka akkka"),
    ("a", "0", ".#.", "", "aab", "b", "ab", "ab", "aab ab b"),
    ("a", "e", "e [p|t|k]*", "", "etapka", "etepke", "etepka", "etepka", "etapka etepka etepke"),
    ("s", "z|r", "a", "a", "asasa", *["arara araza azara azaza"] * 3, 9),
    ("a", "a a", "", "", "aba", *["aabaa"] * 3, "aaba aabaa aba abaa"),
    ("a b", "b a", "", "", "aabb", *["abab"] * 3, "aabb abab"),
    ("p", "f", "a", "a", "tot", *["tot"] * 4),
]
WAYS = [("rightward", "->", "//"), ("leftward", "->", "\\\\"), ("at once", "->", "||")]


def rule(old, new, left="", right="", direction="rightward", optional=False):
    change, *context = (
        net_of(Transducer.regex(text)) for text in (f"[{old}]:[{new}]", f"[{left}]", f"[{right}]")
    )
    return as_transducer(rewrite(change, [context], direction, optional))


@pytest.mark.parametrize("row", TABLE, ids=lambda row: " ".join(row[:4]))
def test_each_direction(row):
    old, new, left, right, text, *answers = row
    for way, wanted in zip([*WAYS, ("rightward", "(->)", "//")], answers, strict=True):
        direction, arrow, tapes = way
        written = Transducer.regex(f"[.{old}.] {arrow} {new} {tapes} {left} _ {right}")
        for machine in written, rule(old, new, left, right, direction, arrow != "->"):
            found = sorted(machine.apply(text))
            assert (len(found) if isinstance(wanted, int) else " ".join(found)) == wanted, way


def test_matches_that_overlap():
    assert list(rule("o o", "u").apply("ooo")) == ["uo"]
    assert list(rule("o o", "u", direction="leftward").apply("ooo")) == ["ou"]
    for text, given, wanted in [
        ("o o -> u", "ooo", "ou uo"),
        ("o o ->@ u", "ooo", "ou"),
        ("a+ @-> x", "baab", "bxb"),
        ("a+ @> x", "baab", "bxxb"),
        ("a+ -> x", "baab", "bxb bxxb"),
        ("a @-> x, a b @-> y", "aab", "xy"),
    ]:
        assert " ".join(Transducer.regex(text).apply(given)) == wanted


def test_the_order_of_rules():
    palatalise, drop, lift = (
        rule("t", "s", "", "i"),
        rule("i", "0", "", ".#."),
        rule("e", "i", "", ".#."),
    )
    assert list((palatalise @ drop).apply("pati")) == ["pas"]
    assert list((drop @ palatalise).apply("pati")) == ["pat"]
    assert list((lift @ palatalise).apply("pate")) == ["pasi"]
    assert list((palatalise @ lift).apply("pate")) == ["pati"]


def test_rules_run_backward():
    for machine, output, wanted in [
        (rule("n", "m", "", "p|b"), "ampam", "ampam anpam"),
        (rule("n", "m", "", "p|b"), "anpa", ""),
        (rule("0", "i", "k|t", "k|t"), "kitik", "kitik kitk ktik ktk"),
        (rule("d", "t", "", ".#."), "tat", "tad tat"),
    ]:
        found = machine.apply(output, up=True)
        assert (" ".join(sorted(found)), found.infinite) == (wanted, False)
    found = rule("h", "0").apply("ab", up=True, k=4)
    assert (list(found), found.infinite) == (["ab", "abh", "ahb", "hab"], True)


def test_a_rule_costs_once_for_each_change_in_however_many_contexts():
    found = Transducer.regex("a (->) b::2 || c _ , _ c").apply("caca")
    assert found.outputs == (("caca", 0), ("cacb", -2), ("cbca", -2), ("cbcb", -4))
