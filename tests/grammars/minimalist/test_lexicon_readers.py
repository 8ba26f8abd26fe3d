import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gramlog.base.errors import GramlogError, Source
from gramlog.base.files import nfc, text_source
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.formats import read_grammar
from gramlog.grammars.minimalist.entries import Adjunction, Item, MgListing
from gramlog.grammars.minimalist.features import Feature, FeatureKind
from gramlog.grammars.minimalist.mg_writer import write_mg

MG = """\
# a comment
%start S
who :: D -wh
new york :: D   # two words
'' :: =V +wh S
-s :: V==> V
up :: <==V V
ε :: =>V V
:: V<= V
left::=D V
A >> D
V<<A -wh
"""
PROLOG = """\
% a comment
:- op(500, xfy, ::).
:- dynamic (::)/2, startCategory/1.
:- use_module(library(lists)).
[who]::['D',-wh].   [new, york] :: ['D'].  /* two
words */
[]::[='V',+wh,'S'].
['-s']::['V'==>,'V'].
[up]::[<=='V','V'].
[]::[=>'V','V'].
[]::['V'<=,
     'V'].
[left]::[=('D'),'V'].
['A']>>['D'].
['V']<<['A',-wh].
startCategory('S').
"""


def read(text, format=None, name="toy", **options):
    return read_grammar(text_source(text, name), format, ReadOptions(**options))


def entries(lexicon):
    return [str(entry) for entry in lexicon.listing.entries]


@pytest.mark.parametrize("text", [MG, PROLOG])
def test_both_notations_give_the_same_entries(text):
    lexicon = read(text)
    assert (lexicon.pmcfg.start, lexicon.pmcfg.weighted) == ("S", False)
    assert entries(lexicon) == [
        "who :: D -wh",
        "new york :: D",
        "ε :: =V +wh S",
        "-s :: V==> V",
        "up :: <==V V",
        "ε :: =>V V",
        "ε :: V<= V",
        "left :: =D V",
        "A >> D",
        "V << A -wh",
    ]


def test_our_own_marks():
    (item,) = read("w :: =x +a~ +b& C! −f -g!").listing.items
    assert item.features == (
        Feature(FeatureKind.SELECT, "x"),
        Feature(FeatureKind.COVERT, "a"),
        Feature(FeatureKind.COPY, "b"),
        Feature(FeatureKind.CATEGORY, "C", persistent=True),
        Feature(FeatureKind.LICENSEE, "f"),
        Feature(FeatureKind.LICENSEE, "g", persistent=True),
    )


def test_words_and_names_in_any_spelling():
    lexicon = read("""don't "'s" 'ε' '#' किताब :: =संज्ञा =N' =V-fin =v\\* C""")
    (item,) = lexicon.listing.items
    assert item.words == ("don't", "'s", "ε", "#", "किताब")
    assert [feature.name for feature in item.features] == ["संज्ञा", "N'", "V-fin", "v*", "C"]


def test_prolog_atoms():
    (item,) = read(
        r"""['it''s', 'a\'b', '\x41\', '\101\', "q", 12, ?, été]::['C']."""
    ).listing.items
    assert item.words == ("it's", "a'b", "A", "A", "q", "12", "?", "été")


def test_a_missing_weight_is_one():
    lexicon = read("a :: C [0.25]\nb :: C\nC << C [1/3]")
    assert lexicon.pmcfg.weighted
    assert [entry.weight for entry in lexicon.listing.entries] == [0.25, 1, Fraction(1, 3)]


@pytest.mark.parametrize(
    ("text", "weight", "outcome"),
    [
        ("a :: C\na :: C", 1, "counts once"),
        ("[a]::['C'].\n[a]::['C'].", 1, "counts once"),
        ("a :: C [0.25]\na :: C [0.5]", 0.75, "weights are added"),
    ],
)
def test_a_repeated_item(text, weight, outcome):
    lexicon = read(text)
    assert [rule.weight for rule in lexicon.pmcfg.rules] == [weight]
    (warning,) = lexicon.warnings
    assert warning.line == 2
    assert outcome in warning.message


def test_parameters_get_values_in_the_lowering_and_in_the_text():
    lexicon = read("a :: =C C [q]\nb :: C [1-q]")
    fixed = lexicon.substituted({"q": Fraction(1, 4)})
    assert fixed.pmcfg.equality_key == read("a :: =C C [1/4]\nb :: C [3/4]").pmcfg.equality_key
    assert "b :: C [3/4]" in fixed.dumps()
    with pytest.raises(GramlogError, match=r"toy:2:1: .* is negative"):
        lexicon.substituted({"q": Fraction(2)})


def test_options_override_the_file():
    text = "[a]::[x]. [b]::[y]. startCategory(x). startCategory(y)."
    lexicon = read(text, start="y", spic=True)
    assert lexicon.dumps() == "%start y\n%spic\na :: x\nb :: y\n"
    with pytest.raises(GramlogError, match="is for minimalist lexicons"):
        read("S -> 'a'", spic=True)


@pytest.mark.parametrize(
    ("format", "text", "line", "column", "cause"),
    [
        ("mg", "a :: C\nb :: ?x C", 2, 6, "unknown feature mark in ?x"),
        ("mg", "a :: " + "é" * 60 + "? C", 1, 6, "unknown feature mark"),
        ("mg", "a :: x* C", 1, 6, "unknown feature mark"),
        ("mg", "a :: =x! C", 1, 6, "unknown feature mark"),
        ("mg", "a :: C -f~", 1, 8, "unknown feature mark"),
        ("mg", "a :: =x, C", 1, 6, "only spaces separate"),
        ("mg", "a :: = x C", 1, 6, "must touch a name"),
        ("mg", "a ::", 1, 3, "no features"),
        ("mg", "a :: C\nb : C", 2, 6, "no ::"),
        ("mg", "a :: C b :: C", 1, 10, "second operator"),
        ("mg", "'s :: C", 1, 1, "quote"),
        ("mg", "a :: C [0.5", 1, 8, "never closed"),
        ("mg", "a :: C [-1]", 1, 9, "negative"),
        ("mg", "[a] :: C", 1, 1, "no brackets"),
        ("mg", "a :: C\n=A >> C", 2, 1, "must be a category"),
        ("mg", "a :: C\nC <<", 2, 3, "must be a category"),
        ("mg", "% note\na :: C", 1, 1, "a comment begins with #"),
        ("mg", "%spic on\na :: C", 1, 7, "takes nothing"),
        ("mg", "%start -C\na :: C", 1, 8, "one category"),
        ("mg", "%start C\n%start D\na :: C", 2, 8, "no item has the start category D"),
        ("mg", "%start Cp\na :: CP", 1, 8, "did you mean CP"),
        ("mg", "a :: D", 1, 1, "start category C, which is the default"),
        ("mg", "# nothing", 1, 1, "no items"),
        ("pl", "[a]::['C'].\n:- shell('ls').", 2, 1, "cannot be run"),
        ("pl", ":- op(1, fx, a), halt.", 1, 1, "cannot be run"),
        ("pl", ":- dynamic a/1, halt.", 1, 1, "cannot be run"),
        ("pl", ":- [more_words].", 1, 1, "cannot be run"),
        ("pl", "[a]::['C'].\n[W]::['C'] :- noun(W).", 2, 1, "not a lexical fact"),
        ("pl", "noun(king).", 1, 1, "not a lexical fact"),
        ("pl", "[John]::['C'].", 1, 2, "write 'John'"),
        ("pl", "[a]::[=Ñ,c].", 1, 8, "variable"),
        ("pl", "[a]::[*x,'C'].", 1, 7, "unknown feature mark"),
        ("pl", "[a]::[=x 'C'].", 1, 10, "commas"),
        ("pl", "[a]::[=x,,'C'].", 1, 6, "comma too many"),
        ("pl", "[-s]::['C'].", 1, 2, "quote it"),
        ("pl", "[a]::[].", 1, 6, "at least one feature"),
        ("pl", "[a]::['C']\n[b]::['C'].", 1, 1, "full stop"),
        ("pl", "[a]::['C']", 1, 11, "full stop"),
        ("pl", "[a]::['C'.", 1, 10, '"]"'),
        ("pl", "[a]::['C].", 1, 7, "never closed"),
        ("pl", "/* [a]::['C'].", 1, 1, "never closed"),
        ("pl", r"['\xd800\']::['C'].", 1, 2, "escape"),
    ],
)
def test_errors_give_place_and_cause(format, text, line, column, cause):
    with pytest.raises(GramlogError) as caught:
        read(text, format)
    assert cause in caught.value.message
    assert (caught.value.line, caught.value.column) == (line, column)


def test_deep_brackets_are_no_trouble():
    with pytest.raises(GramlogError, match="must be an atom"):
        read(f"[a]::[{'(' * 5000}x{')' * 5000}].")


@pytest.mark.parametrize(
    ("name", "text", "format"),
    [
        ("toy", "a :: C", "mg"),
        ("toy", "the::=N C\ncat::N", "mg"),
        ("toy.txt", "'->' :: C", "mg"),
        ("toy", "startCategory(c).\n[a]::[c].", "mg"),
        ("toy.MG", "[a]::['C'].", "mg"),
        ("toy", "S ::= a S | b", "cfg"),
        ("toy", "%start a::b\na::b -> '::'  # x :: y\n | c::d", "cfg"),
        ("toy", "S -> (a) b", "cfg"),
        ("toy", "S(x x) <- S(x)\nS('::')", "mcfg"),
        ("toy", 'S --> A [0,0]\nA --> "a"', "mcfg"),
        ("toy", "initial: [S]\nS → [[T a]] ()", "mcfg"),
        ("toy.pmcfg", "S('a')", "mcfg"),
    ],
)
def test_the_content_picks_the_reader(name, text, format):
    assert read(text, name=name).format == format


def test_an_unknown_format_lists_the_known():
    with pytest.raises(GramlogError, match=r"unknown format hpsg; .* mg, pl"):
        read("a :: C", "hpsg")


def test_a_cfg_imports_no_other_reader():
    script = (
        "import sys, gramlog; gramlog.loads('S -> a', 'cfg');"
        "print([m for m in sys.modules if m.endswith(('mg_reader', 'mcfg_reader'))])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


def test_text_pasted_from_a_paper():
    pasted = read("„Hund“\xa0::\xa0D –wh\n‘it’s’ :: =D +wh C", "mg")
    assert pasted.pmcfg == read("Hund :: D -wh\nit’s :: =D +wh C", "mg").pmcfg
    for text in ("a :: C\u200b", "a\u200b :: C"):
        with pytest.raises(GramlogError, match="zero width space"):
            read(text, "mg")


AWKWARD = st.sampled_from(
    [*"ab1_'\"\\#%:<>=+-!~&[]()|$.ε‘’„“\u200b∷→ \u00a0\u2028\u0301\ufeff", "::", ">>"]
)
NAMES = st.lists(AWKWARD, min_size=1, max_size=4).map("".join).map(nfc)
WORDS = st.lists(AWKWARD | st.sampled_from("\n\t\0"), min_size=1, max_size=4).map("".join).map(nfc)
FEATURES = st.builds(Feature, st.sampled_from(FeatureKind), NAMES, st.just(False))


@given(st.lists(WORDS, max_size=3), st.lists(FEATURES, max_size=3), NAMES, st.booleans())
@settings(max_examples=200, deadline=None, derandomize=True, database=None)
def test_what_is_written_reads_back(words, features, start, flag):
    own = (Feature(FeatureKind.CATEGORY, start),)
    item = Item(
        tuple(words), (*features, own[0]._replace(persistent=flag)), Fraction(1, 8), 3, flag
    )
    listing = MgListing((item, Adjunction(own, own, flag, Fraction(2, 3), 4)), start, True, True)
    assert read(write_mg(listing, 30), "mg").listing == listing


@pytest.mark.parametrize(("format", "text"), [("mg", MG), ("pl", PROLOG), (None, MG + PROLOG)])
@given(data=st.data())
@settings(max_examples=150, deadline=None, derandomize=True, database=None)
def test_damaged_text_gives_a_lexicon_or_a_located_error(format, text, data):
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(text)))
        insert = data.draw(st.just("") | WORDS | st.text(max_size=2))
        text = text[:at] + insert + text[at + data.draw(st.integers(0, 4)) :]
    try:
        lexicon = read_grammar(Source("toy", text), format, ReadOptions())
    except GramlogError as error:
        assert 1 <= error.line <= text.count("\n") + 1
    else:
        assert read(lexicon.dumps()).pmcfg.equality_key == lexicon.pmcfg.equality_key
