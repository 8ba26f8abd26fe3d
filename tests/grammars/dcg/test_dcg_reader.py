import pickle
import re

import pytest

import gramlog

AGREEMENT = "s --> np(N), vp(N).\nnp(sg) --> [tea].\nvp(sg) --> [steams].\nvp(pl) --> [steam].\n"


def dcg(text, **options):
    return gramlog.loads(text, "pl", **options)


def test_arguments_agree():
    grammar = gramlog.loads(AGREEMENT)
    assert str(grammar.parse("tea steams").best()) == "(s (np[sg] tea) (vp[sg] steams))"
    assert not grammar.accepts("tea steam")
    assert gramlog.loads(grammar.dumps()) == pickle.loads(pickle.dumps(grammar)) == grammar


def test_left_recursion_and_strings():
    assert dcg('e --> e, "+", e | "1".').parse("1 + 1 + 1 + 1").count() == 5
    assert dcg('s --> "ab", s ; "".', letters=True).accepts("abab")


def test_terms_count_beyond_context_free():
    grammar = dcg(
        "s --> r(a,N), r(b,N), r(c,N).\n"
        "r(_,0) --> [].\nr(W,s(N)) --> [W], {w(W)}, r(W,N).\nw(a). w(b). w(c)."
    )
    assert grammar.accepts("a a b b c c")
    assert not grammar.accepts("a a b b c")


def test_operators_and_lists_in_labels():
    grammar = dcg(":- op(200, xfy, &).\ns((1+2)*X, [X|_], a & 'B') --> [a].")
    assert grammar.parse("a").best().tree.label == "s['+'[1,2]*A,[A|_],'&'[a,'B']]"
    assert dcg(grammar.dumps()) == grammar


def test_the_rest_of_a_program_is_passed_over():
    program = "#!/usr/bin/env swipl\n:- use_module(library(lists)).\nmain :- s([tea],[]), !.\n"
    assert dcg(program + AGREEMENT + "?- main.") == dcg(AGREEMENT)


@pytest.mark.parametrize(
    ("text", "start", "sentence"),
    [
        ("n --> [a].\ns --> n, n.", None, "a a"),
        ("top --> s, s.\ns --> [a].", None, "a a"),
        ("%start here\n%start n(2)\nn(1) --> [a].\nn(2) --> [b].", None, "b"),
        ("s --> [a].\nn(_) --> [b].\nn --> [c].", "n//1", "b"),
        ("s --> [a].\nn(_) --> [b].\nn --> [c].", "n", "c"),
    ],
)
def test_the_start_symbol(text, start, sentence):
    grammar = dcg(text, start=start)
    assert [each for each in ("a", "b", "c", "a a") if grammar.accepts(each)] == [sentence]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("s --> [a], !.", (1, 12), "the cut"),
        ("s --> \\+ [a].", (1, 7), "negation"),
        ("s --> ([a] -> [b] ; []).", (1, 12), "if-then-else"),
        ("s --> [W], {member(W, [a|T])}.", (1, 13), "member/2"),
        ("s --> [W], {n(W)}.\nn(X) :- m(X).", (1, 13), "line 2 is no plain fact"),
        ("s --> call(n), [a].", (1, 7), "call//1"),
        ("s --> [Kim].", (1, 8), "quote it"),
        ("s, [a] --> [b].", (1, 2), "pushback"),
        ("s --> [a].\ns([b|R], R).", (1, 1), "plain Prolog clause on line 2"),
        ("s --> [the], n\nn --> [dog].", (2, 1), "full stop is missing"),
        ("s --> [a].\ns -> [b].", (2, 3), "no rule such as"),
        ("s --> [a].\ns → [b].", (2, 3), "is -->"),
        ("s --> [a].\ns --> ∅.", (2, 7), "written []"),
        ("s --> [b].\ns --> [a, .].", (2, 11), "needs quotes"),
        ("# my grammar\ns --> [a].", (1, 3), "begins with %"),
        ("My grammar\ns --> [a].", (1, 4), 'begin it with "%"'),
    ],
)
def test_errors_give_place_and_cause(text, place, cause):
    for format in ("pl", None):
        with pytest.raises(gramlog.GramlogError, match=re.escape(cause)) as caught:
            gramlog.loads(text, format)
        assert (caught.value.line, caught.value.column) == place


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("s --> [a] ; tea.", "a word is written [tea]"),
        ("s --> [a] ; ε.", "the empty string is written []"),
        ("s --> n(_).\nn --> [a].", "n//0 has another number of arguments"),
        ("s --> [a] ; n.\nn :- [a].", "has :- where a rule has -->"),
        ("s --> [a] ; n(_).\nn(a).", "in braces"),
        ('s --> "tea", "s".', "--letters"),
        (":- consult(lexicon).\ns --> [a].", "nothing is loaded"),
        ("det --> [the].\nnp --> det, [tea].", "%start np"),
    ],
)
def test_warnings(text, cause):
    with pytest.warns(gramlog.GramlogWarning, match=re.escape(cause)) as caught:
        dcg(text)
    assert len(caught) == 1


def test_alternatives_multiply_up_to_the_limit():
    with pytest.raises(gramlog.LimitError, match="alternatives and goals multiply"):
        dcg("s --> " + ", ".join(["([a] ; [b])"] * 40) + ".", limits=gramlog.Limits(rules=100))


def test_a_rule_that_no_fact_fits_is_told():
    text = "s(X) --> [W], {lex(W, noun, X)}.\nlex(tea, n, sg).\n"
    with pytest.raises(gramlog.GramlogError, match=r"1:1: no facts.*start symbol has no other"):
        gramlog.loads(text, "dcg")
    with pytest.warns(gramlog.GramlogWarning, match="1:1: no facts satisfy"):
        assert gramlog.loads(text + "s(pl) --> [teas].", "dcg").accepts("teas")
