"""BNF and EBNF as people write them."""

import random
import re
import warnings
from collections import Counter
from itertools import product

import pytest

import gramlog

pytestmark = pytest.mark.filterwarnings("error")

# A grammar, then sentences that have one tree, and after "/" those that have none.
FILES = [
    ("sum ::= 'n' ('+' | '-') 'n'", "n + n; n - n / n n"),
    ("list ::= item {',' item}\nitem ::= 'x'", "x; x , x , x / x ,"),
    ("list = item , { ',' , item } ;\nitem = 'x' ;", "x; x , x , x / x x"),
    ("call ::= 'f' [arg]\narg ::= 'x'", "f; f x / x"),
    ("<n> ::= <d>|<n><d>\n<d> ::= 0|1", "1 0 1 / 2"),
    ("<e> ::= <e> + <t> | <t>\n<t> ::= ( <e> ) | <t> * x | x", "( x + x ) * x / x x"),
    ("<e> ::= <e>+<t>|<t>\n<t> ::= (<e>)|x", "( x + x ) / x x; ( x"),
    ("<e> → <t> {(* | -) <t>}\n<t> → id | ( <e> )", "id * ( id - id ) / id id"),
    ("<if part> ::= if <a b> [else <a b>]\n<a b> ::= x", "if x; if x else x / if"),
    ("<r> ::= < | <= | <> | > | ( | ) | [ | ]", "<; <=; <>; (; ] / < ="),
    ("<b> ::= begin {<s>}* end\n<s> ::= go ;", "begin end / begin go end"),
    ("<l> ::= <x> { , <x> }\n<x> ::= a | <empty>", "a , a; , / a a"),
    ("<d> ::= 0 | 1 | ... | 9", "0; 5; 9 / ..."),
    ("<n> ::= <d>+ | x\n<d> ::= [0-9]", "4 2 / +"),
    ('<s> ::= "a" <s> "|"\n   | ""', "a | / a"),
    ('<s> ::= " <c> "\n<c> ::= a', '" a " / a'),
    ("<s> ::= { a | b } <c>\n<c> ::= c [ { , c }... ]", "a c; b c , c , c / c; a a c"),
    (
        "whole number = first digit, {digit};\nfirst digit = '1';\ndigit = '0' | first digit;",
        "1 0 1 / 0",
    ),
    (
        "(* a (* nested *) = ; *) s = 3 * 'a', 2 * ['b']; t = 'c';",
        "a a a; a a a b / a a; a a a b b b",
    ),
    ("s = {'a'}-, (/ 'b' /), (: 'c' :) / 'd'.", "a; a a b c c; d / b"),
    ("s = 'a', e;\ne = ;", "a / a a"),
    ('S = "a" { T } .\nT = "0" … "9" | `\\` . // Go', "a 3 \\ / 3"),
    ("s := 'a' t?\nt := 'b'+", "a; a b b / b"),
    ("[1] s ::= t+ /* one */\n[2a] t ::= [a-c_] | #x41 [ wfc: Good ]", "a _ A / d"),
    ("s ::= [+-]? [0-9]+ ([eE] [0-9])?", "- 1 E 2; 7 / eE; + -"),
    ("s ::= '\"' [^\"\\]* '\"' | '\\' [#x61-#x63]", '" é x "; \\ b / " \\ "'),
    ('s ::= "\\"" [^"\\\\]* "\\""', '" x " / " \\ "'),
    ("s ::= ([^a] | 'b' | [b-z])*", "b c é / a"),
    ("s ::= 'a'{2,3} | 'b'{2}", "a a; a a a; b b / a; b b b"),
    ("s ::= 'a'..'c' | '0' - '2'", "b; 1 / d"),
    ("s = c - 'b';\nc = 'a' | 'b' | 'c';", "a; c / b"),
    ("s ::= c* - (c* 'a' 'b' c*)\nc ::= [^x]", "b a; a é b / a b; é a b a"),
    ("s ::= n - ('a' 'a')\nn ::= [a-b]+ - ('b' 'b')", "a; a b; a a a / a a; b b"),
    ("s ::= 'age' /[0-9]+/ 'x'*", "age 42 / age x"),
    ("s ::=\n    'a'\n  | 'b'\n    'c'*\n\n# two\nt ::= 'd'", "a; b c / d"),
    ("R1. <s> ::= '(' (<t> | <t> : <t>) ')'\nR2. <t> ::= x", "( x : x ) / ( ( x : x ) )"),
    ("s ::= [[a-c] | 'x'] ('A' | ... | 'z')", "b Q; q / _"),
    ("<s> ::= a \\\n  b | \\", "a b; \\ / a"),
    ("<s> ::= a-z | 0-9", "q; 7 / a-z"),
    ("e ::= e + n | n\nn ::= [0-9]+", "1 + 2 3 / 1 +"),
    ("s = 'a' | \\\n'b';", "a; b / a b"),
    ("s: t (',' t)*\nt: 'a' | 'b'", "a , b / a b"),
    ("s ::= a + s | b t\nt ::= ''", "a + b / a b"),
    ("op ::= * | //", "*; // / + +"),
    ("<s> ::= a <t> <u>\n<t> ::= \\epsilon\n<u> ::= b | ∅", "a; a b / a ∅"),
    ("s ::= a* {b}\na ::= x\nb ::= y", "x x y / y x"),
]


@pytest.mark.parametrize(("text", "sentences"), FILES)
@pytest.mark.parametrize("format", ["bnf", "ebnf", None])
def test_a_file_means_what_it_says(text, sentences, format):
    grammar = gramlog.loads(text, format)
    good, bad = (part.split("; ") for part in sentences.split(" / "))
    assert [grammar.parse(each).count() for each in good + bad] == [1] * len(good) + [0] * len(bad)
    assert gramlog.loads(grammar.dumps(), grammar.format) == grammar


@pytest.mark.parametrize(
    ("text", "sentence", "tree"),
    [
        ("<e> ::= <e> + a | ( <e> ) | a", "a + a", "(<e> (<e> a) + a)"),
        ("NP ::= (Det) N\nDet ::= the\nN ::= dog", "dog", "(NP (N dog))"),
        ("NP ::= {N|Name}\nN ::= dog\nName ::= Kim", "Kim", "(NP (Name Kim))"),
        ("S ::= 'a' S [0.5] | 'b' [0.5]", "a b", "(S a (S b))"),
        ("%start B\nA ::= a\nB ::= A A", "a a", "(B (A a) (A a))"),
        ("S ::= N' PRP$\nN' ::= 'a'\nPRP$ ::= 'his'", "a his", "(S (N' a) (PRP$ his))"),
    ],
)
def test_the_arrow_of_bnf_also_serves_plain_grammars(text, sentence, tree):
    assert [str(each) for each in gramlog.loads(text).parse(sentence)] == [tree]


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("s = 'x' [0.5] | 'y' [0.25];", "s -> 'x' [0.5] | 'y' [0.25]"),
        ("s = t [1/3] | [ 2/3 ];\nt = 'y' [1];", "s -> t [1/3] | ε [2/3]\nt -> 'y' [1]"),
        ("s := 'x' ['y'] [1e-3]", "s -> 'x' [0.001] | 'x' 'y' [0.001]"),
        ("s: [a-b] [2] | '[0.5]' [3]", "s -> 'a' [2] | 'b' [2] | '[0.5]' [3]"),
        ("<s> = x [p] | y [1-p]", "<s> -> 'x' [p] | 'y' [1-p]"),
        ("s = 'x' [12] | [1];", "s -> 'x' '1' | 'x' '2' | '1'"),
        ("s = [.0123] | 'x';", "s -> '.' | '0' | '1' | '2' | '3' | 'x'"),
        ("%start x\ns = 'z';\nx = 'a';", "%start x\ns -> 'z'\nx -> 'a'"),
        ("s = 'z';\n%start x y; (* it *)\nx y = 'a';", "%start x_y\ns -> 'z'\nx_y -> 'a'"),
        ("%start b\n<a> ::= x\n<b> ::= [<a>]", "%start <b>\n<a> -> 'x'\n<b> -> <a> | ε"),
        ("% start of it all\ns = 'z';", "s -> 'z'"),
        *((f"s = 'x' | {sign};", "s -> 'x' | ε") for sign in ("∅", "⌀", "%empty", r"\epsilon")),
    ],
)
def test_weights_start_and_the_empty_string_are_as_in_a_plain_grammar(text, plain):
    assert gramlog.loads(text, "ebnf") == gramlog.loads(plain, "cfg")


@pytest.mark.parametrize("format", [None, "bnf"])
def test_a_start_symbol_leaves_the_notation_as_it_is(format):
    grammar = gramlog.loads("%start <a>\n<b> ::= x\n<a> ::= y {<b>}", format)
    assert grammar.parse("y x x").count() == 1


def test_a_weight_is_that_of_any_number_of_repeats():
    grammar = gramlog.loads("s = 'x', {'y'} [0.25] | 'z' [0.75];")
    assert grammar.parse("x y y").weight() == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("s = 'x' [0.5] | 'y';", "1:17: this rule has no weight"),
        ("s ::= 'x' [0.5] | {'y'}", "1:19: this rule has no weight"),
        ("s = ('x' [0.5] | 'y' [0.5]), 'z';", "1:10: a weight comes last"),
        ("s = [0.5] 'x';", "1:5: a weight comes last"),
        ("%start t\ns = 'x';", "1:8: the start symbol t has no rule"),
        ("%start\ns = 'x';", "followed by a nonterminal"),
    ],
)
def test_a_faulty_weight_or_start_symbol_is_named(text, fault):
    with pytest.raises(gramlog.GramlogError, match=fault):
        gramlog.loads(text, "ebnf")


def test_the_start_symbol_needs_no_angle_brackets():
    assert gramlog.loads("<a> ::= <b c> x\n<b c> ::= y", start="b c").start == "<b_c>"


def test_an_exception_goes_by_letters_when_sentences_do():
    grammar = gramlog.loads("name ::= [a-z]+ - key\nkey ::= 'if' | 'do'", letters=True)
    assert [grammar.parse(each).count() for each in ("if", "iff", "d")] == [0, 1, 1]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("s ::= ('a'", "1:7", "never closed"),
        ("s ::= 'a' )", "1:11", "closes nothing"),
        ("s ::= ('a'\n  | 'b']", "2:8", 'cannot close the "(" on line 1'),
        ("s ::= 'a' 'b", "1:11", "quote is never closed"),
        ("s = 'a'; 'b';", "1:8", "ends a rule"),
        ("s ::= t .\nt ::= 'x'", "1:9", "/./ for any character"),
        ("s = 'a' (* open", "1:9", "comment is never closed"),
        ("My grammar\n\ns ::= 'a'", "1:1", "comment"),
        ("<s> ::= a\nTerminals\n<t> ::= b", "2:1", "has no ::="),
        ("s = ? any letter ?, 'a';", "1:5", "special sequence"),
        ("s ::= 'a' / 'b'", "1:11", "ABNF or PEG"),
        ("<s> ::= 'a' {<s}", "1:14", "never closed with >"),
        ("s ::= [z-a]", "1:7", "backwards"),
        ("s ::= #x110000", "1:7", "beyond the last"),
        ("s ::= t - 'a'\nt ::= 'a' | t 'a'", "1:9", "t is recursive"),
        ("s ::= t - 'a'\nt ::= 'a'", "1:9", "leaves nothing"),
        ("s ::= 'a' | * 'b'", "1:13", "must follow"),
        ("s ::= 'a' ++ ','", "1:11", "write a list as"),
        ("s ::= 'a' t ::= 'b'", "1:13", "a line of its own"),
        ("s = 999999999999 * 'a';", "1:1", "--max-rules"),
        ("s ::= " + "(" * 500 + "'a'" + ")" * 500, "1:107", "--max-nesting"),
    ],
)
def test_a_fault_has_its_place_and_cause(text, place, cause):
    with pytest.raises(gramlog.GramlogError, match=f":{place}: .*{re.escape(cause)}"):
        gramlog.loads(text, "ebnf")


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("<b> ::= { <s> }\n<s> ::= a", "is read as two words, but may be a repetition"),
        ("<v> ::= <i> [ <i> ]\n<i> ::= a", "is read as an optional part, but may be two words"),
        ("<v> ::= <i>[<i>]\n<i> ::= a", "is read as two words, but may be an optional part"),
        ("<np> ::= (<d>) <n>\n<d> ::= a\n<n> ::= b", "is read as an optional part"),
        ("<s> ::= <dgit>\n<digit> ::= 0", "did you mean <digit>"),
        ("digit = '0';\nnumber = {digit};", "only a part of number"),
        ("a = ε | <empty>;", "repeats one earlier on this line"),
        ("s:\n  'a'\n  'b'", "one sequence"),
        ("<l> ::= <d>, ..., <d>\n<d> ::= 0", "not as repetition"),
        ("e ::= e // t | t\nt ::= x", "// is read as the start of a comment"),
        ("<s> ::= a <s> | e", "not as the empty string"),
        ("<s> ::= a | epsilon", "not as the empty string"),
        ("<t> ::= int, float, char", "with its comma.*1 more"),
        ("<s> ::= 'a' ; the whole", "start of a comment"),
        ("e ::= e + n | n\nn ::= 'x'", r"\+ is read as repetition"),
    ],
)
def test_a_doubt_draws_one_warning(text, doubt):
    with pytest.warns(gramlog.GramlogWarning, match=doubt) as caught:
        gramlog.loads(text, "bnf")
    assert len(caught) == 1


LONGEST = 4


def random_side(rng, names, depth):
    """Give it in ISO's notation and in the W3C's, and its strings of up to LONGEST symbols."""
    kind = rng.randrange(6) if depth else 0
    if kind == 0:
        symbol = rng.choice(["a", "b", *names])
        return *[symbol if symbol in names else f"'{symbol}'"] * 2, {symbol}

    def joined(lefts, rights):
        return {x + y for x in lefts for y in rights if len(x + y) <= LONGEST}

    iso, w3c, strings = random_side(rng, names, depth - 1)
    if kind < 3:
        other = random_side(rng, names, depth - 1)
        if kind == 1:
            return f"({iso} | {other[0]})", f"({w3c} | {other[1]})", strings | other[2]
        return f"{iso}, {other[0]}", f"{w3c} {other[1]}", joined(strings, other[2])
    if kind == 3:
        return f"[{iso}]", f"({w3c})?", strings | {""}
    many = set(strings)
    for _ in range(LONGEST):
        many |= joined(many, strings)
    return (
        (f"{{{iso}}}", f"({w3c})*", many | {""})
        if kind == 4
        else (f"({{{iso}}}-)", f"({w3c})+", many)
    )


def tree_counts(children):
    """Each string of children has a word or two symbols, so rounds settle the counts."""
    counts = {name: Counter() for name in children}
    for _ in range(LONGEST + 1):
        for name, strings in children.items():
            total = Counter()
            for string in strings:
                partial = Counter({"": 1})
                for symbol in string:
                    below, longer = counts.get(symbol, {symbol: 1}), Counter()
                    for (left, m), (right, n) in product(partial.items(), below.items()):
                        if len(left + right) <= LONGEST:
                            longer[left + right] += m * n
                    partial = longer
                total += partial
            counts[name] = total
    return counts


def test_random_grammars_have_the_sentences_and_counts_of_brute_force(effort):
    for seed in range(25 * effort):
        rng, iso, w3c, children = random.Random(seed), "", "", {}
        for name in "STU":
            one, other, strings = random_side(rng, "STU", 3)
            word = rng.choice("ab")  # which keeps out cycles and empty nodes
            iso += f"{name} = {one}, '{word}';\n"
            w3c += f"{name} ::= {other} '{word}'\n"
            children[name] = {each + word for each in strings}
        expected = tree_counts(children)["S"]
        for text in iso, w3c:
            with warnings.catch_warnings(action="ignore"):
                grammar = gramlog.loads(text, "ebnf", start="S")
            found = {"".join(s): grammar.parse(s).count() for s in grammar.generate(LONGEST)}
            assert found == expected, text


@pytest.mark.parametrize(
    "side", ['1*<d> "x"', '"." *<d>', '2*3<d> "x"', "<d> *( + <d> )", "<d> , 1*<d>", '3*<d> "x"']
)
def test_the_repetition_of_abnf_is_not_misread_in_silence(side):
    with pytest.warns(gramlog.GramlogWarning, match="not as ABNF's repetition"):
        gramlog.loads(f"<n> ::= {side}\n<d> ::= 0 | 1", "bnf")


def test_tatsu_is_refused_by_name():
    with pytest.raises(gramlog.GramlogError, match="TatSu"):
        gramlog.loads("@@grammar::Sums\n\nstart = 'a' $ ;", "ebnf")


@pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")
@pytest.mark.parametrize("side", ["'d' /e ]/", "'d' /e 'f/", "t ''", "/a/ ''", "/a+/ t ''"])
def test_odd_grammars_are_written_so_that_they_read_back(side):
    grammar = gramlog.loads(f"s = {side};", "ebnf")
    assert gramlog.loads(grammar.dumps(), "cfg") == grammar


def test_the_empty_string_may_touch_a_name_that_has_no_rule():
    with pytest.warns(gramlog.GramlogWarning, match="b has no rule"):
        assert gramlog.loads('s = "a" b"" | "a";', "ebnf").accepts("a")
