"""Context-free files as people and other tools write them."""

import math
import re
import subprocess
import sys
import warnings

import pytest

import gramlog
from gramlog.base.errors import GramlogError
from gramlog.base.files import read_source, text_source
from gramlog.grammars.cfg.grammar import write_rule
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.formats import read_grammar


def read(text, suffix="cfg", **options):
    return read_grammar(text_source(text, f"toy.{suffix}"), None, ReadOptions(**options))


def rules(grammar):
    return "; ".join(write_rule(rule) for rule in grammar.pmcfg.rules)


def clean(text, suffix="cfg", **options):
    grammar = read(text, suffix, **options)
    assert not grammar.warnings
    again = read(grammar.dumps(), grammar.format)
    assert (again.equality_key, again.warnings) == (grammar.equality_key, ())
    return grammar


AFTER = ["({})", "{}", ": {}", ":{}", "; {}", ", {}", "# {}", "#p={}", "// {}", "<{}>", "( {} )"]
LINES = [
    *("{head} -> {right} " + each.format("{weight}") for each in AFTER),
    "{head} -> {right}: {weight}",
    "{head} -> {right} {weight};",
    "{head} -> {right} | {weight}",
    "{head} -> {weight} {right}",
    "{weight} {head} --> {right}",
    "[{weight}] {head} -> {right}",
    "{weight}\t{head}\t{right}   # a comment",
    "{head}\t{right}\t{weight}",
]


@pytest.mark.parametrize("suffix", ["cfg", "pcfg", "txt"])
@pytest.mark.parametrize("line", LINES)
def test_a_weight_wherever_it_stands(line, suffix):
    rows = [("S", "NP steams", "1.0"), ("NP", "tea", "0.7"), ("NP", "rice", "0.3")]
    text = "\n".join(line.format(head=h, right=r, weight=w) for h, r, w in rows)
    wanted = read("S -> NP steams [1]\nNP -> tea [0.7] | rice [0.3]")
    assert clean(text, suffix).equality_key == wanted.equality_key


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("pcfg", "S -> NP steams (1.0)\nNP -> tea (0.7) | rice (0.3)"),
        ("pcfg", "S -> NP 'steams' 1\nNP -> 'tea' 7/10 | 'rice' 30%"),
        ("gr", "0.7\tNP\ttea\n0.3\tNP\trice\n1\tROOT\tNP steams"),
        ("lt", "S --> NP steams\n0.7 NP --> tea\n3e-1 NP --> rice"),
        ("grammar", "ROOT->[NP _steams] : 1\nNP->[_tea] : 0.7\nNP->[_rice] : 0.3"),
        ("pcfg", "NP -> tea ; 0.7\nNP -> 's ; 0.3\nS ; 1.0\nS -> NP steams ; 1.0"),
        ("bnf", "<s> ::= <np> steams (1.0)\n<np> ::= tea (0.7) | rice (0.3)"),
        ("pcfg", '1.0 S --> N V (* S -> NP VP *)\n1 V --> "steams"\n.7 N --> "tea"\n.3 N --> "x"'),
    ],
)
def test_other_tools_layouts(tmp_path, suffix, text):
    (path := tmp_path / f"toy.{suffix}").write_text(text)
    assert gramlog.load(path).parse("tea steams").weight() == pytest.approx(0.7)


def test_wallstreet_gives_its_published_weights(data):
    folder = data / "wallstreet"
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        grammar = gramlog.load(folder / "wallstreet.gr")
    sentences = (folder / "wallstreet.sen").read_text().strip().split("\n")
    published = re.findall(r"\)\s+([0-9.]+)$", (folder / "wallstreet.par").read_text(), re.M)
    bits = [-grammar.parse(each).best().log_weight / math.log(2) for each in sentences]
    assert len(bits) == 9
    assert bits == pytest.approx(list(map(float, published)), abs=1e-3)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("Digit -> 0 | 1", "Digit -> '0'; Digit -> '1'"),
        ("Num -> 0.5 | 1.5", "Num -> '0.5'; Num -> '1.5'"),
        ("S -> 0 S 1 | 0 1", "S -> '0' S '1'; S -> '0' '1'"),
        ("S -> S 0 | 1", "S -> S '0'; S -> '1'"),
        ("S -> a # 1\nS -> b # 2\nS -> c # 3", "S -> 'a'; S -> 'b'; S -> 'c'"),
        ("1. S -> A\n(2) A -> a", "S -> A; A -> 'a'"),
        *((f"D -> the | {sign}", "D -> 'the'; D ->") for sign in ["∅", "ϵ", "λ", r"\epsilon"]),
        ("T -> λ x T | x", "T -> 'λ' 'x' T; T -> 'x'"),
        ("S -> A b;\nA -> a\n | c;", "S -> A 'b'; A -> 'a'; A -> 'c'"),
        ("S -> A 'b'.\nA -> 'a'.", "S -> A 'b'; A -> 'a'"),
        ("T -> Mr.\nT -> Dr.", "T -> 'Mr.'; T -> 'Dr.'"),
        ("S -> A | 0.5\nA -> 1 | 2.5", "S -> A; S -> '0.5'; A -> '1'; A -> '2.5'"),
        ("S -> go P .\nP -> .", "S -> 'go' P '.'; P -> '.'"),
        ("// toy\nS -> a // it's a clause", "S -> 'a'"),
        ("S -> A* b\nA* -> a", "S -> A* 'b'; A* -> 'a'"),
        ("T -> T * x | C++ | why?", "T -> T '*' 'x'; T -> 'C++'; T -> 'why?'"),
        ("S -> Sam | Mr. S | empty", "S -> 'Sam'; S -> 'Mr.' S; S -> 'empty'"),
        ("C -> /p/|/t/", "C -> '/p/'; C -> '/t/'"),
        ("S -> age /[0-9]+|x/", "S -> 'age' /[0-9]+|x/"),
        ("N -> D N|<A-N>\nN|<A-N> -> a\nD -> b", r"N -> D N\|<A-N>; N\|<A-N> -> 'a'; D -> 'b'"),
    ],
)
def test_what_means_one_thing_is_read_in_silence(text, wanted):
    assert rules(clean(text)) == wanted


def test_what_nltk_prints():
    text = "Grammar with 2 productions (start state = S)\n    A -> 'a' [1.0]\n    S -> A [1.0]"
    assert clean(text, "pcfg").pmcfg.start == "S"


@pytest.mark.parametrize(
    ("right", "counts"),
    [
        ("A* b", {"b": 1, "a a b": 1}),
        ("A+ A* b?", {"": 0, "a a a": 1, "a b": 1}),
        ("(A b)+ A?", {"": 0, "a b a b a": 1}),
        ("{A|b}* c+", {"b a c c": 1, "a": 0}),
        ("A /[0-9]+/+", {"a 1 22": 1, "a": 0}),
    ],
)
def test_repetition_adds_no_ambiguity_and_no_node(right, counts):
    grammar = gramlog.loads(f"S -> {right}\nA -> a", "cfg")
    assert {each: grammar.parse(each).count() for each in counts} == counts
    for sentence in filter(counts.get, counts):
        children = " ".join("(A a)" if word == "a" else word for word in sentence.split())
        assert str(grammar.parse(sentence).best().tree) == f"(S {children})"


def test_open_vocabulary():
    text = "%unknown UNK\nS -> 'to' City | 'age' /[0-9]+/ '!'*\nCity -> 'New York' | 'UNK'"
    clean(text)
    grammar = gramlog.loads(text, "cfg")
    sentences = ["to New York", "to Oslo", "age 42 ! !", "age x"]
    assert [grammar.parse(each).count() for each in sentences] == [1, 1, 1, 0]


def test_letters_split_symbols_that_touch():
    assert gramlog.loads("S -> aSb | ε", letters=True).parse("aabb").count() == 1


def test_operators_on_labels():
    text = "NP -> Det Adj* N PP?\nPP -> in NP\nDet -> the\nAdj -> old\nN -> box"
    clean(text)
    assert gramlog.loads(text).parse("the old old box").count() == 1


@pytest.mark.parametrize(
    ("text", "line", "column", "says"),
    [
        ("E -> E + T | T\nT -> (E) | id", 2, 6, "( E ) with spaces"),
        ("S -> f(A)\nA -> a", 1, 7, "optional part"),
        ("S -> a {b}", 1, 8, "repetition"),
        ("S -> aSb | ε", 1, 6, "--letters"),
        ("S -> Sa | b", 1, 6, "S a"),
        ("N -> dog, cat", 1, 6, '"|"'),
        ("N -> {dog, cat}", 1, 7, '"|"'),
        ("N -> dog / cat", 1, 10, '"|"'),
        ("S -> a VP;\nVP -> b", 1, 8, "end of the rule"),
        ("S -> a VP.\nVP -> b", 1, 8, "end of the rule"),
        ("S -> a VP // a clause\nVP -> b", 1, 11, '"#"'),
        ("S -> Np b\nNP -> a", 1, 6, "nonterminal NP"),
        ("S -> NP VP\nNP -> tea", 1, 9, "give it a rule"),
        ("S -> a S | epsilon", 1, 12, "empty string"),
        ("S -> 'a' S | e", 1, 14, "empty string"),
        ("S -> a S | &", 1, 12, "empty string"),
        ("S -> Adj * box\nAdj -> old", 1, 10, "write Adj*"),
        ("3 LABEL NP\n2 UNARY NP tea", 1, 1, "none uses another"),
        ("D -> 0 | 1 | ... | 9", 1, 14, "range"),
        ("S -> go please?", 1, 9, "optional please"),
        ("S -> 'a' ( ',' S )*", 1, 18, "touch"),
        ("S -> the N\nN -> dog | cat | 'it'", 1, 6, "quote the rest"),
        ("S -> A 3\nA -> a 7", 1, 8, "not as weights"),
        ("S -> a 0.5 | b | c", 1, 8, "not as a weight"),
        ("S -> version 1.0 | version 2.0 | it", 1, 14, "not as a weight"),
        ("E -> E || x | y", 1, 8, "two bars"),
        (r"N -> dog \mid cat", 1, 10, '"|"'),
        ("S -> a (1)\nS -> b (2)\nS -> c (3)", 1, 9, "count up"),
        ("1 S -> a\n2 S -> b\n3 S -> c", 1, 1, "count up"),
        ("N -> " + " ".join(f"w{i}," for i in range(100)), 1, 6, "99 more"),
        ("S -> 'a' " + " ".join(f"X{i}" for i in range(100)), 1, 10, "99 more"),
    ],
)
def test_a_doubt_is_one_warning_at_its_place(text, line, column, says):
    (warning,) = read(text).warnings
    assert says in warning.message
    assert (warning.line, warning.column) == (line, column)


def test_a_pcfg_with_no_weight():
    (warning,) = read("S -> a", "pcfg").warnings
    assert "every rule weighs 1" in warning.message
    with pytest.raises(GramlogError, match=":2:6: this rule has no weight"):
        read("S -> a 0.5 | b 0.3\nS -> c", "pcfg")


@pytest.mark.parametrize(
    ("text", "line", "says"),
    [
        ("S -> a -0.5\nS -> b -0.9", 1, "negative"),
        ("0.5 S -> a\nS -> b", 2, "no weight"),
        ("S -> A* [1]\nA -> a [1]", 1, "no weights"),
        ("S -> [0-9]", 1, "/[0-9]/"),
        ("S => a", 1, "in place of =>"),
        ("%unknown X\nS -> a", 1, "no rule has that word"),
        ("S -> a\nS -> b\nb :: c", 3, "no arrow"),
        ("%token N\n%%\ne : e '+' N ;", 1, "yacc"),
        ("grammar Sum;\ne : e '+' N ;", 1, "ANTLR"),
        ('date = 4DIGIT "-" 1*DIGIT', 1, "ABNF"),
        ('main -> "a" {% id %}', 1, "nearley"),
        ("#JSGF V1.0;\ngrammar g;\npublic <s> = a | b;", 1, "JSGF"),
        ("le [X][X] [X] ||| the [X][X] [X] ||| 0.5 ||| 1-1", 1, "Moses"),
    ],
)
def test_refusals(text, line, says):
    with pytest.raises(GramlogError) as caught:
        read(text, "txt")
    assert says in caught.value.message
    assert caught.value.line == line


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("title", ["My toy grammar", "Grammar 1 (draft):"])
@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("cfg", "S -> a"),
        ("gr", "1 S A\n1 A a"),
        ("mcfg", "S(x) <- T(x)\nT('a')"),
        ("mg", "a :: C"),
        ("fcfg", "S -> N[n=sg]\nN[n=sg] -> 'a'"),
        ("ccg", ":- S\na => S"),
        ("scfg", "S -> 'a' / 'b'"),
        ("tag", "a: (S a)"),
    ],
)
def test_a_title_is_told_to_become_a_comment(suffix, text, title, named):
    with pytest.raises(GramlogError, match="#") as caught:
        read(f"{title}\n\n{text}\n", suffix if named else "txt")
    assert caught.value.line == 1


def test_large_shared_grammars_draw_no_doubts(data):
    for name in ("large/atis.cfg", "large/commandtalk.cfg", "craft-pcfg/craft.pcfg"):
        grammar = read_grammar(read_source(data / name), None, ReadOptions())
        assert not [each for each in grammar.warnings if " read as " in each.message]


def test_a_plain_file_needs_no_lark():
    code = (
        "import sys; from gramlog.grammars.formats import *; "
        "read_grammar(Source('a.cfg', 'S -> a S [1/3] | ε [2/3] # b'), None, ReadOptions()); "
        "sys.exit('lark' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
