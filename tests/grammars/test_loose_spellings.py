"""Weights, signs for the empty string and stray lines, in the formalisms beyond CFGs."""

import re
import warnings
from fractions import Fraction

import pytest

import gramlog

# Each has the sentence "a", and a place for what stands before and after each of two entries.
TEMPLATES = {
    "mg": "{0}a :: C{1}\n{2}b :: C{3}",
    "tag": "{0}(S\n  (A a)){1}\n{2}t: (S b){3}",
    "ccg": ":- S\n{0}a => S{1}\n{2}b => S {{f}}{3}",
    "mcfg": "{0}S(x) <- A(x){1}\n{2}A('a'){3}",
    "scfg": "{0}S -> a / c{1}\n{2}S -> b / d{3}",
}
AFTER = [" ({})", " {}", "\t{}  # why", " : {}", " <{}>", " (p={})", " # {}"]
BEFORE = ["{} ", "({})\t"]


def read(text, format=None, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return gramlog.loads(text, format, **options), [each.message for each in caught]


def quietly(text, format=None, **options):
    grammar, doubts = read(text, format, **options)
    assert not doubts
    return grammar


@pytest.mark.parametrize("format", TEMPLATES)
def test_weights_stand_wherever_people_put_them(format):
    write = TEMPLATES[format].format
    plain = quietly(write("", " [0.25]", "", " [3/4]"), format)
    texts = [write("", each.format("0.25"), "", each.format("3/4")) for each in AFTER]
    texts += [write(each.format(".25"), "", each.format("75%"), "") for each in BEFORE]
    for text in texts:
        assert quietly(text, format) == plain, text
    assert quietly(texts[0]) == quietly(texts[1]) == plain


@pytest.mark.parametrize(
    ("format", "text", "weight"),
    [
        ("mg", "a :: C 0.5\nb :: C", Fraction(1, 2)),
        ("mg", "a :: C 3", 3),
        ("mg", "[0.5] a :: C", Fraction(1, 2)),
        ("mg", ":: =1 +3 C\na :: 1 -3 (0.5)", Fraction(1, 2)),
        ("mg", ":: =1 +3 C\na :: =0 1 -3\n:: 0", 1),
        ("mg", "a :: C # 0.5\nb :: C", 1),
        ("tag", "(S a)(0.25)\n(S b)", Fraction(1, 4)),
        ("tag", "1.1: (S a)\n1.2: (S (N b) 0.5\n c)", 1),
        ("scfg", "S -> a / c 0.25 | b / d (0.75)", Fraction(1, 4)),
        ("scfg", "S -> a / 0.5 | b / 2", 1),
        ("ccg", ":- S\n0.5 => S\na => S 2", 2),
    ],
)
def test_a_number_is_a_weight_only_where_it_can_be(format, text, weight):
    assert quietly(text, format).parse("a").weight() == pytest.approx(float(weight))


@pytest.mark.parametrize(
    ("format", "text", "place", "cause"),
    [
        ("mg", "a :: C\n0.5 b :: C", (2, 1), "0.5 is read as a word"),
        ("mg", "1 a :: C\n2 b :: C", (1, 1), "1 is read as a word"),
        ("scfg", "S -> a / c | b / d 0.5", (1, 20), "0.5 is read as a word"),
        ("scfg", "S -> a / c 3\nS -> b / d 1", (1, 12), "3 is read as a word"),
        ("scfg", "[X] ||| a ||| b 0.5", (1, 17), "put ||| before a weight"),
        ("scfg", "[X] ||| chat ||| cat ||| EgivenF=0.1\n[X] ||| a ||| b ||| E=1", (1, 34), "costs"),
        ("mg", "λ :: =V C\na :: V", (1, 1), "not as the empty string"),
        ("pl", "[epsilon]::[c]. startCategory(c).", (1, 2), "write [] for that"),
        ("pl", "s --> [a], [ε].", (1, 13), "write [] for that"),
        ("pl", "s --> [a], [0.5].", (1, 13), "no weights"),
        ("tag", "(S a (X λ))", (1, 9), "not as the empty string"),
        ("scfg", "S -> a / eps", (1, 10), "not as the empty string"),
        ("ccg", ":- S\n∅ => S", (2, 1), "no silent entries"),
        ("mg", "a :: =D +wh C\nwho :: D-wh", (2, 8), '"-" is read as part of the name "D-wh"'),
        ("mg", "a :: =D C\nb :: D…", (2, 6), '"…" is read as part'),
        ("mg", "a :: C\nb :: =C.V", (2, 7), '"." is read as part'),
        ("pl", "[a]::['=d',c]. [b]::[d]. startCategory(c).", (1, 8), '"=" is read as part'),
    ],
)
def test_a_doubtful_spelling_draws_one_warning(format, text, place, cause):
    grammar, (doubt,) = read(text, format)
    assert (doubt.line, doubt.column) == place
    assert cause in doubt.message
    if "part" not in cause:
        assert quietly(grammar.dumps(), grammar.format) == grammar


@pytest.mark.parametrize(
    ("format", "text", "cause"),
    [
        ("tag", "(S a) (0.25) (S b) (0.75)", "write a weight as [0.25]"),
        ("tag", "(S a)\n(0.25)", "write a weight as [0.25]"),
        ("tag", "(S a (0.25))", "write a weight as [0.25]"),
        ("mg", "a :: C -0.5", "cannot be negative"),
        ("pl", "[a]::[c, 0.5].", "no weights"),
        ("pl", "[a]::[c] (0.5).", "no weights"),
        ("pl", "s --> [a], 0.5.", "no weights"),
        ("pl", "s --> [a] (0.5).", "no weights"),
        ("pl", "s --> [a] [0.5].", "no weights"),
        ("fcfg", "S -> 'a' 0.5", "in square brackets"),
        ("fcfg", "S -> 'a' (0.5)", "in square brackets"),
        ("python-mg", "a::C 0.5", "no weights"),
    ],
)
def test_a_weight_that_has_no_place_is_refused(format, text, cause):
    with pytest.raises(gramlog.GramlogError, match=re.escape(cause)):
        gramlog.loads(text, format)


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("mg", "{} :: =V C\na :: V"),
        ("tag", "(S a (X {}))"),
        ("mcfg", "S('a' x) <- X(x)\nX({})"),
        ("scfg", "S -> a / {}"),
        ("scfg", "S -> 'a' / {}"),
        ("scfg", "[X] ||| a ||| {}"),
        ("fcfg", "S -> 'a' X[F=1]\nX -> {}"),
        ("python-mg", "{}::V= C\na::V"),
    ],
)
def test_signs_for_the_empty_string(format, text):
    plain = quietly(text.format("ε"), format)
    assert plain.accepts("a")
    for sign in ("∅", "ϵ", r"\epsilon", "<eps>"):
        assert quietly(text.format(sign), format) == plain, sign


@pytest.mark.parametrize("word", ["∅", "<eps>", "λ", "0.5", "(0.5)"])
def test_a_quoted_sign_or_number_stays_a_word(word):
    for format, text in {"mg": "'{}' :: C", "tag": "(S '{}')", "ccg": ":- S\n'{}' => S"}.items():
        written = quietly(text.format(word), format).dumps()
        assert quietly(written, format).accepts([word])


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("S -> A B\nA -> 'a'\nB -> 'x[y=1]' | b::c", "cfg"),
        ("S -> A [1.0]\nA -> 'a' [0.5]\nA -> 'b' [0.5]", "pcfg"),
        ("first:\n(S a)\nsecond = (S\n (B b)\n (C c))", "tag"),
        ('(* a copy *)\n(* of a *)\nS --> A [0,0]\nA --> "a"', "mcfg"),
        ("a = (b c)\nb = 'x'\nc = 'y'", "cfg"),
        ("a = (b b)\nb = 'x'", "cfg"),
        ("a :: C\nC << C\n'->' :: C", "mg"),
        ("S(x y) <- A(x),\n  A(y)\nA('a')", "mcfg"),
    ],
)
def test_the_whole_file_decides_the_format(text, format):
    assert read(text)[0].format == format


@pytest.mark.parametrize("entries", ["a :: C\nb :: C", "(S a)\n(S b)", "S('a')\nS('b')"])
def test_a_title_is_named_as_one(entries):
    with pytest.raises(gramlog.GramlogError, match='begin it with "#"') as caught:
        gramlog.loads(f"My first grammar\n{entries}")
    assert caught.value.line == 1


def test_several_start_categories():
    lexicon = quietly("[a]::[c]. [b]::[f]. [d]::[g]. startCategory(c). startCategory(f).", "pl")
    assert [lexicon.parse(word).count() for word in "abd"] == [1, 1, 0]
    assert str(lexicon.parse("b").best()) == "(::f b)"
    assert lexicon.dumps().startswith("%start c\n%start f\n")
    assert quietly(lexicon.dumps()) == lexicon
    assert not quietly(lexicon.dumps(), start="c").accepts("b")
    assert quietly("%start START\n%start C\na :: START\nb :: =START C!").parse("b a").count() == 1


def test_ccpc_starts_at_the_one_left_side_like_s():
    assert quietly('A --> "a"\nS1 --> A A [0,0;1,0]', "mcfg").accepts("a a")
    assert quietly('A --> "a"\nS1 --> "b"\nS2 --> "c"', "mcfg").accepts("a")
    grammar, (doubt,) = read('A --> S1 S1 [0,0;1,0]\nS1 --> "a"', "mcfg")
    assert grammar.accepts("a")
    assert "for A, give --start" in doubt.message


def test_what_is_written_for_ccpc_fits_its_reader(cli, tmp_path):
    (tmp_path / "g.mcfg").write_text("A(x) <- S1(x), B(y), B(z), B(u)\nS1('a')\nB('b')")
    text = cli("compile", "g.mcfg", "--to", "ccpc").out
    rules = [line for line in text.splitlines() if not line.startswith("(*")]
    for rule in rules:
        assert re.fullmatch(r'\w+ --> ("[^ (]*"|(\w+ )+(\[\d,\d(;\d,\d)*\])+)', rule)
    assert {rule.split()[0] for rule in rules if re.match(r"S[^A-Za-z]* ", rule)} == {"S"}
    assert quietly(text, "mcfg").parse("a").count() == 1
    refusal = cli("compile", "arithmetic", "--to", "ccpc")
    assert (refusal.status, refusal.out) == (2, "")
    assert "cannot hold the word '('" in refusal.err


@pytest.mark.parametrize(
    "value",
    [r"it\u00e9", r"it\xe9", r"ite\u0301", r"it\351", r"it\N{LATIN SMALL LETTER E WITH ACUTE}"],
)
def test_a_feature_value_has_the_escapes_of_python(value):
    grammar = quietly(f"S -> A[F='{value}', G='\\n\\'']\nA[F='ité'] -> 'a'", "fcfg")
    assert grammar.parse("a").count() == 1
    assert quietly(grammar.dumps(), "fcfg") == grammar


@pytest.mark.parametrize(
    ("format", "entry"), [("ccg", ":- S\na => S"), ("lambek", "a => s"), ("mg", "a :: C")]
)
def test_lexicons_are_equal_only_if_their_meanings_are(format, entry):
    terms = "{f(b)}", "{ f (b) }", "{f(c)}", ""
    one, spaced, other, bare = (gramlog.loads(f"{entry} {term}", format) for term in terms)
    assert one == spaced == gramlog.loads(one.dumps(), format)
    assert len({one, spaced, other, bare}) == 3


def test_lark_grammars_are_equal_only_if_their_trees_are():
    texts = 'start: "a" -> x', 'start : "a"  -> x', 'start: "a" -> y', '?start: "a"', 'start: "a"'
    assert len({gramlog.loads(text, "lark") for text in texts}) == 4
