import pytest

import gramlog

PLAIN = ":- S, NP\nKim => NP[nom,sg]\nsaw => (S\\NP[sg])/.,NP\n"


def ccg(text, **options):
    return gramlog.loads(text, "ccg", **options)


@pytest.mark.parametrize(
    "text",
    [
        ":- S  # sentences\n:- NP\nVP::S\\NP[sg]\nKim-->NP[sg, nom]\nsaw ==> VP/,.NP # seen",
        ":- S,NP,\n'Kim' -> (NP[nom,sg])\nsaw := S \\ NP[sg] /., NP",
    ],
)
def test_other_spellings_read_alike(text):
    assert ccg(text) == gramlog.loads(text) == ccg(PLAIN)


@pytest.mark.parametrize("format", ["ccg", "lambek"])
@pytest.mark.parametrize(
    ("written", "word"),
    [("‘a’", "a"), ("“a # b”", "a # b"), ("‘it’s’", "it’s"), ("'‘a’'", "‘a’"), ("'=a'", "=a")],
)
def test_any_usual_quotes_are_taken_off(format, written, word):
    grammar = gramlog.loads(f":- S\n{written} => S", format)
    assert grammar.words == {word}
    assert gramlog.loads(grammar.dumps(), format) == grammar


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("word", "doubt"), [("''", "empty string"), ("“”", "empty string"), ("«a»", "quotation marks")]
)
def test_quotes_that_stay_draw_a_warning(word, doubt):
    with pytest.warns(gramlog.GramlogWarning, match=f"2:1: {word} is read .*{doubt}"):
        grammar = ccg(f":- S\n{word} => S")
    assert ccg(grammar.dumps()).words == {word}


def test_odd_words_semantics_and_weights_read_back():
    words = ["#", "=>", "'s", "%", "%start", ":-", "e-", "a b", '"it\'s"', ",", "-", "ε", "::"]
    lines = [
        "'#'",
        "'=>'",
        "'s",
        "%",
        "%start",
        "':-'",
        "'e-'",
        "'a b'",
        r'$"\"it' + '\'s\\""',
        ",",
        "-",
        "ε",
        "'::'",
    ]
    grammar = ccg(
        ":- S\n" + "".join(f"{word} => S[f] {{x}} [1/3]\n" for word in lines), start="S[f]"
    )
    assert grammar.words == set(words)
    assert ccg(grammar.dumps()) == grammar
    assert "S[f] {x} [1/3]" in grammar.dumps()
    assert ccg(":- S\na => S[0.25]").parse("a").weight() == 0.25


def test_a_feature_may_be_a_number():
    assert ccg(":- S, NP\nit => NP[3,sg]\nis => S\\NP[3]").accepts("it is")


def test_options_override_directives_and_are_written():
    text = PLAIN + "%combinators AB\n%normal-form off\n%category-bound 7\n"
    grammar = ccg(text, combinators="type-raising(NP), >B", normal_form=True, start="S\\NP[sg]")
    assert grammar.dumps().splitlines()[1:5] == [
        "%start S\\NP[sg]",
        "%combinators > < >B >T(NP) <T(NP)",
        "%category-bound 7",
        "%normal-form on",
    ]
    assert ccg(grammar.dumps()) == grammar != ccg(text)
    assert grammar.accepts("saw Kim")


def test_the_options_are_for_lexicons_only():
    with pytest.raises(gramlog.GramlogError, match="categorial"):
        gramlog.load("english", normal_form=False)


@pytest.mark.parametrize(
    ("line", "message", "column"),
    [
        ("a => S\\Np", "the category Np is not declared; did you mean NP", 8),
        ("a => Det\nDet :: NP", "Det is not declared", 6),
        ("a => S\\", "a category must follow the slash", 8),
        ("a => (S\\)/NP", "a category must follow the slash", 9),
        ("a => S\\\\NP", "one backslash is enough", 8),
        ("a => /NP", "a category must come before the slash", 6),
        ("a => (S\\NP/NP", "a bracket is still open", 14),
        ("a => S\\NP)/NP", "closes nothing", 10),
        ("a => S NP", "a slash is missing", 8),
        ("a => S | NP", "its own line", 8),
        ("a => S/_.NP", "not both", 7),
        ("a => NP[sg", "never closed", 8),
        ("a => NP[]", "features are names", 8),
        ("a => var[sg]", "takes no features", 6),
        ("a =>", "a category must follow the arrow", 5),
        ("a b => NP", "one word must stand before the arrow", 1),
        ("a NP", "has no arrow", 1),
        ("a => NP [-1]", "cannot be negative", 10),
        ("F :: NP [0.5]", "a family takes no weight", 9),
        (":- N N", "primitive categories are names", 6),
        ("%rules AB", "unknown directive %rules", 1),
        ("%combinators", "needs a value", 1),
        ("%combinators AB compositon", "did you mean composition", 17),
        ("%combinators >B(VP)", "VP is not a primitive category", 14),
        ("%combinators nltk >B2", "NLTK has no rule >B2", 19),
        ("%category-bound 0", "a whole number from 1", 17),
        ("%normal-form maybe", "on or off", 14),
        ("%start VP", "VP is not declared", 8),
    ],
)
def test_errors_give_cause_and_place(line, message, column):
    with pytest.raises(gramlog.GramlogError) as caught:
        ccg(f":- S, NP\n{line}\nb => S")
    assert message in caught.value.message
    assert (caught.value.line, caught.value.column) == (2, column)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a => S", "declares no primitive categories"),
        (":- S", "has no words"),
        (":- S\nF :: S\n" + "F :: F/F\n" * 40, "absurd"),
        (":- S\na => S" + "/S" * 200, "levels of nesting"),
    ],
)
def test_files_that_are_no_lexicon(text, message):
    with pytest.raises(gramlog.GramlogError, match=message):
        ccg(text)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ("a => S\na => S", "it counts once"),
        ("a => S\nor => var\\var/var", "cannot compose"),
        ("a => S[dcl]", r"try %start S\[dcl\]"),
    ],
)
def test_warnings(entries, message):
    with pytest.warns(gramlog.GramlogWarning, match=message):
        ccg(f":- S\n{entries}")
