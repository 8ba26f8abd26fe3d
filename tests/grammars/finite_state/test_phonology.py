"""Rules and constraints in the phonologist's notation."""

import itertools
import pickle
import random
import subprocess
from pathlib import Path

import pytest
from conftest import program

from gramlog import GramlogError, GramlogWarning, Optimality, Transducer
from reference import foma


def rules(text):
    return Transducer.loads(text, format="rules")


def outputs(machine, text, **how):
    return " ".join(sorted(each or "ε" for each in machine.apply(text, **how)))


# rule, input; then rightward, leftward, at once and optional
DIRECTIONS = [
    ("o -> u / u _", "uooo", "uuuu", "uuoo", "uuoo", "uooo uuoo uuuo uuuu"),
    ("o -> u / _ u", "ooou", "oouu", "uuuu", "oouu", "ooou oouu"),
    ("e -> i / e _ e", "eeeee", "eieie", "eieie", "eiiie", "eeeee eeeie eeiee eieee eieie"),
    ("t -> d / [aio] _ [aio]", "atitot", *["adidot"] * 3, "adidot aditot atidot atitot"),
    ("n -> m / _ [pb]", "anpanba", *["ampamba"] * 3, "ampamba ampanba anpamba anpanba"),
    ("ε -> e / # _ s [tp]", "stop", *["estop"] * 3, "estop stop"),
    ("ε -> i / [kt] _ [kt]", "ktk", *["kitik"] * 3, "kitik kitk ktik ktk"),
    ("ε -> x", "ab", *["xaxbx"] * 3, 8),
    ("h -> ε / _ #", "ahh", "ah", "a", "ah", "ah ahh"),
    ("k -> ε / k _", "akkka", *["aka"] * 3, "aka akka akkka"),
    ("a -> ε / # _", "aab", "b", "ab", "ab", "aab ab b"),
    ("a -> e / e [ptk]* _", "etapka", "etepke", "etepka", "etepka", "etapka etepka etepke"),
    ("s -> z | r / a _ a", "asasa", *["arara araza azara azaza"] * 3, 9),
    ("a -> a a", "aba", *["aabaa"] * 3, "aaba aabaa aba abaa"),
    ("a b -> b a", "aabb", *["abab"] * 3, "aabb abab"),
    ("p -> f / a _ a", "tot", *["tot"] * 4),
    ("o o -> u", "ooo", "uo", "ou", "ou uo", "ooo ou uo"),
]


@pytest.mark.parametrize("row", DIRECTIONS, ids=lambda row: row[0])
def test_each_direction(row):
    rule, text, *answers = row
    forms = [rule, f"%direction leftward\n{rule}", f"{rule} (at once)", f"{rule} (optional)"]
    for form, wanted in zip(forms, answers, strict=True):
        found = outputs(rules(form), text)
        assert (len(found.split()) if isinstance(wanted, int) else found) == wanted, form


@pytest.mark.parametrize(
    ("text", "given", "wanted"),
    [
        ("t -> s / _ i; i -> ε / _ #", "pati", "pas"),
        ("i -> ε / _ #; t -> s / _ i", "pati", "pat"),
        ("e -> i / _ #; t -> s / _ i", "pate", "pasi"),
        ("t -> s / _ i; e -> i / _ #", "pate", "pati"),
        ("V = a e\n1. Voicing: [ptk] → [bdg] / V__V  # between vowels", "apetak", "abedak"),
        ("V = {a, e}\nC = [pt]\nCV > VC / _# ! metathesis", "pate", "paet"),
        ("V = a, e\nV -> V V / # _", "ea", "eea"),
        ("C = p t\na -> e / i C0 _", "iptaia", "ipteie"),
        ("C = p t\na -> e / i C₁ _", "iptaia", "ipteia"),
        ("a -> ∅ / _ (h) #, # _", "abaxah", "baxh"),
        ("a -> o / _ {k, #}", "akata", "okato"),
        ("a -> o / _ [^k]", "akata", "akota"),
        ("a (->) o", "a", "a o"),
        ('"+Pl" -> s', "cat+Pl", "cats"),
        ("n -> 'N' / _ k\nN -> ŋ / a _", "anknk", "aŋkNk"),
        ("t -> d", "tatʰat͡ʃt̪tʰʷ", "datʰat͡ʃt̪tʰʷ"),
        ("tʰ -> θ; ʃ -> s", "tʰtʰʷt͡ʃʃ", "θtʰʷt͡ʃs"),
        ("a -> aː / ˈ ? _", "ˈtʰata", "ˈtʰaːta"),
        ("a -> a\u0303 / _ n; ã -> õ / # _; ɛ̃ -> e", "ananɛ̃ɛ", "õnãneɛ"),
        ("a: -> o", "a:a", "oa"),
    ],
)
def test_the_notation(text, given, wanted):
    assert outputs(rules(text), given) == wanted


def test_rules_run_backward():
    assert outputs(rules("n -> m / _ [pb]"), "ampam", up=True) == "ampam anpam"
    assert outputs(rules("n -> m / _ [pb]"), "anpa", up=True) == ""
    assert outputs(rules("ε -> i / [kt] _ [kt]"), "kitik", up=True) == "kitik kitk ktik ktk"
    assert outputs(rules("d -> t / _ #"), "tat", up=True) == "tad tat"
    assert rules("h -> ε").apply("ab", up=True).infinite


def test_spelling_rules():
    spelling = rules(
        """1. ε -> p / # h o p _ + [ei]
        2. e -> ε / _ + [ei]
        3. y -> i e / [lr] _ + s
        4. y -> i / [lr] _ + e
        5. ε -> e / [hx] + _ s
        6. + -> ε"""
    )
    given = ["dish+s", "toy+s", "dry+ed", "dry+ing", "hop+ing", "hope+ing", "fly+s"]
    found = [outputs(spelling, each) for each in given]
    assert found == ["dishes", "toys", "dried", "drying", "hopping", "hoping", "flies"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t -> d / V _ V", "1:10: the class V is not defined"),
        ("Vowel = a\nt -> d / Vowl _", "2:10: the class Vowl is not defined; did you mean Vowel"),
        ("t -> d / a", "1:10: a context needs _"),
        ("t -> / a _", "1:3: an arrow needs two sides"),
        ("t -> d / [a _", "1:10: "),
        ("t -> d / _ # final", "1:12: this # may be the edge"),
        ("[-voice] -> d", "1:1: features are not read"),
        ("[ptk] -> [bd]", "1:10: 3 members cannot be paired with 2"),
        ("# only\n", "has no rule"),
        ("t # -> d", "1:3: the edge of a word cannot change"),
        ("rules of tea\nt -> d", "1:1: expected a rule"),
        ("V = a\nV = e\nV -> o", "2:5: the class V is defined twice"),
        ("%direction up\nt -> d", "1:12: a direction is"),
    ],
)
def test_faults_have_their_place(text, message):
    with pytest.raises(GramlogError, match=message):
        rules(text)


@pytest.mark.parametrize("text", ["a+ -> x", "N -> m", "V = aeiou\nV -> x"])
def test_doubts_are_told(text):
    with pytest.warns(GramlogWarning):
        rules(text)


def test_the_derivation_table(cli):
    Path("p.rules").write_text("Palatal: t -> s / _ i\nk -> g\ni -> ε / _ # (optional)\n")
    table = cli("apply", "p.rules", "pati", "--trace").out
    rows = [line.rsplit("   ", 1)[1] for line in table.splitlines()]
    assert rows == ["pati", "pasi", "—", "pas, pasi", "pas, pasi"]
    assert pickle.loads(pickle.dumps(Transducer.load("p.rules"))).trace("pati") + "\n" == table
    assert cli("apply", "p.rules", stdin="kʰak\n\nka\n").out == "kʰak\tkʰag\n\n\nka\tga\n\n"


def test_random_rule_sets_agree_with_foma(tmp_path, effort):
    words = ["".join(each) for n in range(5) for each in itertools.product("abz", repeat=n)]
    sides = {"": "", "a": "a", "b": "b", "[ab]": "[a|b]", "b* a": "b* a", "(a) b": "(a) b"}
    for seed in range(12 * effort):
        rng, ours, theirs = random.Random(seed), [], []
        for _ in range(3):
            old, new = rng.sample(["a", "b", "a b", "ε"], 2)
            left, right = (rng.choice([*sides, "#"]) for _ in range(2))
            way, tapes = rng.choice([("rightward", "//"), ("leftward", "\\\\"), ("at once", "||")])
            ours.append(f"{old} -> {new} / {left} _ {right} ({way})")
            change = f"{old.replace('ε', '[..]')} -> {new.replace('ε', '0')}"
            context = f"{sides.get(left, '.#.')} _ {sides.get(right, '.#.')}"
            theirs.append(f"[{change} {tapes} {context}]")
        written = foma.compiled_by_foma(program("foma"), " .o. ".join(theirs), tmp_path)
        machine, wanted = rules("\n".join(ours)), Transducer.loads(written)
        assert [outputs(machine, w) for w in words] == [outputs(wanted, w) for w in words], ours


SYLLABLES = """V = a o\nC = p t k
Gen: ? -> ε\nGen: ε -> a | t
Max: * ? -> ε\nDep: * ε -> ?\nNoCoda: * C / _ {C, #}\nOnset: * {#, V} V\n"""


@pytest.mark.parametrize(
    ("ranking", "text", "winners", "counts"),
    [
        ("NoCoda > Max > Dep > Onset", "pat", "pata", [0, 0, 1, 0]),
        ("NoCoda > Dep > Max > Onset", "pat", "pa", [0, 0, 1, 0]),
        ("Max > Dep > NoCoda > Onset", "pat", "pat", [0, 0, 1, 0]),
        ("Onset > NoCoda > Max > Dep", "okto", "tokato", [0, 0, 0, 2]),
        ("Onset > NoCoda > Dep > Max", "okto", "ko to", [0, 0, 0, 2]),
        ("Onset > Dep > Max > NoCoda", "pao", "pa po", [0, 0, 1, 0]),
        ("Onset > Max > Dep > NoCoda", "pao", "pato", [0, 0, 1, 0]),
        ("NoCoda > Dep > Max > Onset", "apto", "apo ato", [0, 0, 1, 1]),
        ("NoCoda > Dep > Max > Onset", "kt", "ε", [0, 0, 2, 0]),
        ("NoCoda > Dep > Max > Onset", "ptkptka", "ka pa ta", [0, 0, 5, 0]),
        ("NoCoda >> Dep ≫ Max >> Onset", "p" * 300 + "a", "pa", [0, 0, 299, 0]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_winners(ranking, text, winners, counts):
    grammar = Optimality.loads(SYLLABLES + ranking)
    assert outputs(grammar, text) == winners
    assert [*grammar.violations(text, winners.split()[0].strip("ε")).values()] == counts


def test_winners_agree_with_a_list_of_all_candidates(effort):
    for seed in range(6 * effort):
        rng = random.Random(seed)
        ranking = rng.sample(["Max", "Dep", "NoCoda", "Onset"], 4)
        text, gap = "".join(rng.choices("aopt", k=3)), ["", "a", "t"]
        marks = {}
        for parts in itertools.product(gap, *(x for c in text for x in ([c, ""], gap))):
            form = "".join(parts)
            pairs = list(itertools.pairwise(f"#{form}#"))
            counts = {
                "Max": parts[1::2].count(""),
                "Dep": len("".join(parts[::2])),
                "NoCoda": sum(a in "pt" and b not in "ao" for a, b in pairs),
                "Onset": sum(a not in "pt" and b in "ao" for a, b in pairs),
            }
            marks.setdefault(tuple(map(counts.get, ranking)), set()).add(form)
        grammar = Optimality.loads(SYLLABLES + " >> ".join(ranking))
        assert set(grammar.apply(text)) == marks[min(marks)]


def test_constraints_may_be_any_machines():
    gen = Transducer.regex("[a | a:b | 0:c]*")
    no_a, same = Transducer.regex("[a::1 | b | c]*"), Transducer.regex("[a | [a:b]::1 | 0:c]*")
    assert list(Optimality(gen, {"*a": no_a, "Ident": same}).apply("aa", k=1)) == ["bb"]
    found = Optimality(gen, {"Ident": same, "*a": no_a}).apply("a", k=3)
    assert (list(found), found.infinite) == (["a", "ac", "ca"], True)


def test_the_tableau(cli):
    out = cli("apply", "syllables", "pat", "--candidate", "pat", "--candidate", "apata").out
    rows = [[cell.strip() for cell in line.split("│")] for line in out.splitlines()[2:]]
    assert rows == [
        ["☞ pata", "", "", "*", ""],
        ["apata", "", "", "**!", "*"],
        ["pat", "*!", "", "", ""],
    ]
    assert "not among the candidates" in cli("apply", "syllables", "pat", "--candidate", "x").err
    assert "only down" in cli("apply", "syllables", "pat", "--up").err


def test_the_tables_compile_in_latex(cli):
    Path("p.rules").write_text("[tk] -> ε / _ # (optional)\n% -> x\n'&' -> '$'")
    tables = [cli("apply", each, "pat", "--latex").out for each in ("syllables", "p.rules")]
    body = "\n".join([r"\documentclass{article}\begin{document}", *tables, r"\end{document}"])
    Path("t.tex").write_text(body, encoding="utf-8")
    subprocess.run(
        [program("pdflatex"), "-halt-on-error", "t.tex"], check=True, capture_output=True
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SYLLABLES + "Max >> Dep >> NoCoda", "9:1: the ranking must have Onset"),
        (SYLLABLES + "Max >> Dep >> NoCod >> Onset", "did you mean NoCoda"),
        (SYLLABLES + "Long: * a a -> ε", "9:7: a constraint on changes takes one segment"),
        ("Max: * ? -> ε", "no line for Gen"),
    ],
)
def test_faults_in_constraints(text, message):
    with pytest.raises(GramlogError, match=message):
        Optimality.loads(text)


CLASSES = "V = a e i\nC = p t s n\n"


@pytest.mark.parametrize(
    ("rule", "given", "wanted"),
    [
        ("V → Ṽ / _ n", "pan", "pãn"),
        ("V → Vː / _ #", "papa", "papaː"),
        ("Vː → V / _ Cʰ", "aːtʰaːt", "atʰaːt"),
        ("T = ts p\nT → Tʲ / _ i", "tsi", "tsʲi"),
        ("/t/ → [d] / V＿V", "tata", "tada"),
        ("1) ⌀ \uf0e0 e / ## _ s", "sas", "esas"),
        ("• t −> d / _ [#C] (Optional)", "at", "ad at"),
        ("C1 = C\nC2 = C\nC1 C2 → C2 C1", "apt", "atp"),
        ("F = ø\ne → ø", "e", "ø"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_rules_as_textbooks_print_them(rule, given, wanted):
    assert outputs(rules(CLASSES + rule), given) == wanted


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        *[(f"V → {each}", "features") for each in ("[+hi]", "[–voice]", "[nasal]", "[a, +low]")],
        ("V₁ V₂ → V₂", "no index"),
        ("t → d / _ {a e}", "commas"),
        ("Final devoicing", "a title"),
    ],
)
def test_what_is_not_read_is_refused_by_name(rule, cause):
    with pytest.raises(GramlogError, match=f":3:.*{cause}"):
        rules(CLASSES + rule)


@pytest.mark.parametrize(
    ("rule", "doubt"),
    [
        ("t → [tʃ] / _ i", "an output for each"),
        ("e → ø / _ #", "the empty string is"),
        ("t → ʔ / _ $", "no syllables"),
        ("t → d / _ … i", "dots"),
        ("t → d / V_V.", "this stop"),
        ("t → d elsewhere", "this word"),
        ("t → d / V _ V (opt)", "optional segments"),
        ("t → d / V # _", "nothing stands beyond"),
        ("t → d // V _", "begins a comment"),
        ("a. t → d", "label a rule"),
    ],
)
def test_a_likely_slip_draws_a_warning(rule, doubt):
    with pytest.warns(GramlogWarning, match=f":3:.*{doubt}"):
        rules(CLASSES + rule)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("C = k g\n\u0261 -> k / _ #", "U.0261.* is not the g"),
        ("a -> a\u02d0 / _ #\na: -> o", "colon.* is not the .*triangular"),
        ("V = a e\n\u0430 -> i", "cyrillic small letter a"),
        ("V = a \u03b5\nV -> i", "read as the empty string"),
    ],
)
def test_letters_that_look_alike_are_told(text, cause):
    with pytest.warns(GramlogWarning, match=cause):
        Transducer.loads(text, format="rules")


@pytest.mark.filterwarnings("error::gramlog.GramlogWarning")
def test_input_that_only_looks_like_the_rules_letters_is_told_once():
    assert list(Transducer.loads("g -> \u0261\n\u0261 -> k").apply("g\u0261")) == ["kk"]
    constraints = Optimality.loads("Gen: g -> k\nNoG: * g")
    for machine in (Transducer.loads("g -> k"), constraints):
        with pytest.warns(GramlogWarning, match="input has \u0261.*only g"):
            assert list(machine.apply("a\u0261")) == ["a\u0261"]
        assert list(machine.apply("\u0261g")) == ["\u0261k"]


def test_lines_of_input_are_told_of_lookalikes(cli, tmp_path):
    (path := tmp_path / "a.rules").write_text("a\u02d0 -> o", encoding="utf-8")
    assert cli("apply", str(path), stdin="ta:\nka:\n").err.count("U+003A colon") == 1


def test_an_arrow_within_an_open_bracket_is_refused():
    with pytest.raises(GramlogError, match="cannot stand here"):
        Transducer.loads("a [n -> t", format="rules")
