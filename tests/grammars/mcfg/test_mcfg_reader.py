import contextlib
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from gramlog.base.errors import GramlogError, Source
from gramlog.base.files import read_source
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.mcfg import reader as mcfg_reader
from gramlog.grammars.mcfg import rustomata
from gramlog.grammars.mcfg.grammar import write_ccpc, write_mcfg
from gramlog.grammars.pmcfg import Pmcfg, Ref, Rule
from reference.mcfg import TooManyTuples, random_pmcfg, sentences

OURS = """\
%start S
S(x y) <- T(x, y) [1]
T('a' x, 'a' y) <- T(x, y) [0.3]     # also ← and :-
T('', '') [0.7]
"""
CCPC = """\
(* the copy language *)
1 / 1 S --> T [0,0;0,1]
3 / 10 T --> A T [0,0;1,0][0,1;1,1] (* one more *)
7 / 10 T --> E [0,0][Epsilon]
1 / 1 A --> W W [0,0][1,0]
1 / 1 W --> "a"
1 / 1 E --> " "
"""
RUSTOMATA = """\
% the copy language
initial: [S]
S → [[Var 0 0, Var 0 1]] (T)
T → [[T a, Var 0 0], [T "a", Var 0 1]] (T) # 0.3 % one more
T → [[], []] () # 0.7
"""


def read(text, start=None):
    return mcfg_reader.read_mcfg(Source("g.mcfg", text), ReadOptions(start=start))


@pytest.mark.parametrize("text", [OURS, CCPC, RUSTOMATA])
def test_each_notation_is_chosen_by_content(text):
    found = sentences(read(text).pmcfg, 4)
    assert {len(s): value.weight for s, value in found.items()} == {
        0: Fraction(7, 10),
        2: Fraction(21, 100),
        4: Fraction(63, 1000),
    }


@pytest.mark.parametrize(
    ("text", "mcfg", "pmcfg"),
    [
        (OURS, True, False),
        (CCPC, True, False),
        (RUSTOMATA, False, True),
        ("# comment\nS('->')", True, False),
        ("S --> NP VP [0.5]\nNP --> 'tea' [1]", False, False),
        ('S --> "tea"', False, False),
        ("S->(Det) N", False, False),
        ("S -> 'f(x)' # S(x) <- A(x)", False, False),
        ("which :: =N D -wh", False, False),
        ("% lexicon\n[]::[='T','C'].\nstartCategory('C').", False, False),
        ("startCategory('C').\n[]::[='T','C'].", False, False),
    ],
)
def test_recognises_only_its_own(text, mcfg, pmcfg):
    source = Source("g", text)
    assert (mcfg_reader.recognises(source), rustomata.recognises(source)) == (mcfg, pmcfg)


@pytest.mark.parametrize(
    "text",
    [
        "S(x 'a' y) <- A(x), B(y)",
        "S(x 'a' y) ← A(x) B(y)",
        "S (x ‘a’ y) :- A (x), B (y).",
        "S(X₁\"a\"x')<-A(X₁),B(x')",
        "S(ε x '' 'a' y) <- A(x),  # goes on\n    B(y)\n\n",
        "S(x 'a' y) \\\n  <- A(x), B(y)",
    ],
)
def test_what_people_type(text):
    assert read(text).pmcfg.rules[0][:3] == ("S", ("A", "B"), ((Ref(0, 0), "a", Ref(1, 0)),))


def test_copying_deleting_and_empty_components():
    rules = read("S(y y) <- A(_, y, _)\nA(, ',', ε) <-").pmcfg.rules
    assert [rule.components for rule in rules] == [((Ref(0, 1), Ref(0, 1)),), ((), (",",), ())]


def test_start_symbol():
    text = "A('a')\nS(x) <- A(x)\n"
    assert read(text).pmcfg.start == "A"
    assert read(text + "%start S").pmcfg.start == "S"
    assert read(text + "%start S", start="A").pmcfg.start == "A"
    assert read('A --> "a"\nS --> A [0,0]').pmcfg.start == "S"
    assert read('B --> A [0,0]\nA --> "a"').pmcfg.start == "B"


def test_several_initial_nonterminals():
    grammar = read('initial: [A, START]\nA → [[T a]] ()\nSTART → [[T "\\""]] ()').pmcfg
    assert (grammar.start, list(sentences(grammar, 1))) == ("START'", [('"',), ("a",)])
    assert not grammar.weighted


def test_warnings():
    warnings = read("S(x) <- A(x)\nS(y) <- A(y)").warnings
    assert [(w.line, w.message[:20]) for w in warnings] == [
        (1, "the nonterminal A ha"),
        (2, "this rule for S repe"),
    ]


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("S(x) <- A(x)\nA('a', 'b')", 2, 1, "A has fan-out 2 here, but fan-out 1 on line 1"),
        ("S(x y) <- A(x)\nA('a')", 1, 5, "the variable y is unbound"),
        ("S(xy) <- A(x, y)", 1, 3, "put spaces between variables"),
        ("S(a)", 1, 3, "quote it if it is a word"),
        ("# two\nS('a', 'b')", 2, 1, "the start symbol S has fan-out 2"),
        ("%start T\nS('a')\nT('a', 'b')", 1, 8, "fan-out 2 on line 3"),
        ("%start T\nS('a')", 1, 8, "T has no rule"),
        ("%begin S", 1, 1, "the only directive"),
        ("S(x) <- A(x), B(x)", 1, 17, "bound twice"),
        ("S(x) <- A(x, 'a')", 1, 14, "words belong in the head"),
        ("S(x) <- A(x) 'a'", 1, 14, "words belong in the head"),
        ("S(x y) <- A(x y)", 1, 15, "one variable for each component"),
        ("S('a') <- A()", 1, 11, "A needs a variable"),
        ("S(x) -> A(x)", 1, 6, "the arrow points from the children"),
        ("S(x <- A(x)", 1, 5, "a bracket is still open"),
        ("S('a)", 1, 3, "never closed"),
        ("S('a') [1]\nS('b')", 2, 1, "no weight"),
        ("S('a') [-1]", 1, 9, "negative"),
        ('S($"\\q")', 1, 3, "JSON"),
        ("# nothing", 1, 1, "no rules"),
        ('S --> A [0,0;1,0]\nA --> "a"', 1, 14, "there is no child 1"),
        ('S --> A [0,1]\nA --> "a"', 1, 10, "A has no component 1"),
        ("S --> A [0,999999999]", 1, 10, "A has no rule"),
        ('S --> A [0,0]\nA --> "a"\nA --> S [0,0][0,0]', 3, 9, "fan-out 2 here"),
        ('S --> A A [0,0][1,0]\nA --> "a"', 1, 1, "start symbol S has fan-out 2"),
        ('1 / 0 S --> "a"', 1, 3, "divides by zero"),
        ('1 / 2 S --> "a"\nS --> "b"', 2, 1, "no weight"),
        ('S --> "a" "b"', 1, 11, "a word stands alone"),
        ("S --> A [0;0]", 1, 9, "pairs of child and component"),
        ("S --> A", 1, 8, "expected a nonterminal or components"),
        ('S --> "a" (* open', 1, 11, "never closed"),
        ("initial: [S]\nS → [[Var 0 0]] ()", 2, 7, "there is no child 0"),
        ("initial: [S]\nS → [[Var 0 1]] (S)", 2, 7, "S has no component 1"),
        ("initial: [S]\nS → [[T a], []] ()", 1, 11, "fan-out 2 on line 2"),
        ("initial: [S, B]\nS → [[T a]] ()", 1, 14, "B has no rule"),
        ("initial: []\nS → [[T a]] ()", 1, 1, "no initial nonterminal"),
        ("initial: [S]\nS → [[a]] ()", 2, 7, 'expected "Var"'),
        ("initial: [S]\nS → [[T a]] () # note", 2, 16, "% begins a comment"),
    ],
)
def test_bad_input_names_place_and_cause(text, line, column, cause):
    with pytest.raises(GramlogError) as caught:
        read(text)
    assert cause in caught.value.message
    assert (caught.value.line, caught.value.column) == (line, column)


def test_written_text_reads_back_equal():
    for seed in range(100):
        grammar = random_pmcfg(seed)
        assert read(write_mcfg(grammar)).pmcfg.equality_key == grammar.equality_key


def test_ccpc_text_keeps_counts_and_weights():
    compared = 0
    for seed in range(60):
        grammar = random_pmcfg(seed)
        converted = read(write_ccpc(grammar)).pmcfg
        assert max(len(rule.body) for rule in converted.rules) <= 2
        with contextlib.suppress(TooManyTuples):
            assert sentences(converted, 3, 4000) == sentences(grammar, 3, 2000)
            compared += 1
    assert compared > 30


NAMES = st.text(st.sampled_from("aS ,.()[]'\"#%\\<-:>←→ε$*‘"), min_size=1, max_size=4)


@settings(max_examples=200, derandomize=True, deadline=None)
@given(NAMES, NAMES, NAMES)
def test_odd_names_and_words_read_back(start, child, word):
    rules = (Rule(start, (child, child), ((Ref(1, 0), word),)), Rule(child, (), ((word,),)))
    grammar = Pmcfg(start, rules)
    assert read(write_mcfg(grammar)).pmcfg.equality_key == grammar.equality_key
    if not {*'"( '} & {*word}:
        assert sentences(read(write_ccpc(grammar)).pmcfg, 2) == sentences(grammar, 2)


def test_ccpc_refuses_what_it_cannot_hold():
    with pytest.raises(GramlogError, match="give a value to q"):
        write_ccpc(read("S('a') [1-q]").pmcfg)
    with pytest.raises(GramlogError, match=r"g.mcfg:2:1: .* cannot hold the word"):
        write_ccpc(read("S('a')\nS('\"')").pmcfg)


def test_irrational_weights_are_written_to_digits():
    grammar = Pmcfg("S", (Rule("S", (), (("a",),), sympy.sqrt(2)),), weighted=True)
    assert write_mcfg(grammar, 4) == "%start S\nS('a') [1.414]\n"
    assert write_ccpc(grammar, 4) == '707 / 500 S --> "a"\n'


def test_a_grammar_with_no_rule_is_written_as_one_with_no_sentence():
    for write in (write_mcfg, write_ccpc):
        assert sentences(read(write(Pmcfg("C", ()))).pmcfg, 3) == {}


def test_public_files_read_and_read_back(data):
    paths = sorted((data / "mcfg").glob("*mcfg"))
    assert len(paths) >= 6
    for path in paths:
        mcfg = mcfg_reader.read_mcfg(read_source(path), ReadOptions())
        assert not mcfg.warnings
        assert read(mcfg.dumps()).pmcfg.equality_key == mcfg.pmcfg.equality_key
        if path.suffix != ".pmcfg":
            assert read(write_ccpc(mcfg.pmcfg)).pmcfg.equality_key == mcfg.pmcfg.equality_key


PIECES = st.sampled_from(
    [
        *"()[],;.'\"#%\\/$ \n\t\xa0→←ε_‘’0192xST",
        "<-",
        "-->",
        "(*",
        "*)",
        "Var",
        "initial:",
        "%start",
        "",
    ]
)
EDITS = st.lists(st.tuples(st.integers(0, 200), st.integers(0, 4), PIECES), min_size=1, max_size=4)


@pytest.mark.parametrize("text", [OURS, CCPC, RUSTOMATA])
@settings(max_examples=200, derandomize=True, deadline=None)
@given(edits=EDITS)
def test_damaged_text_gives_a_grammar_or_an_error_with_a_place(text, edits):
    for place, length, piece in edits:
        place %= len(text)
        text = text[:place] + piece + text[place + length :]
    try:
        mcfg = read(text)
    except GramlogError as error:
        assert 1 <= error.line <= text.count("\n") + 1
    else:
        assert read(mcfg.dumps()).pmcfg.equality_key == mcfg.pmcfg.equality_key
