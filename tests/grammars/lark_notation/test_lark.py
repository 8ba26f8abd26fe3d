"""Lark grammars, against Lark's Earley parser with its complete dynamic lexer."""

import itertools
import pickle
import random

import lark
import pytest

import gramlog
from gramlog import GramlogError

JSON = r"""
?start: value
?value: object | array | ESCAPED_STRING -> string | SIGNED_NUMBER -> number | "null"i -> null
array: "[" [_list{value}] "]"
object: "{" [_list{pair}] "}"
pair: ESCAPED_STRING ":" value
_list{item}: item ("," item)*
%import common (ESCAPED_STRING, SIGNED_NUMBER, WS, C_COMMENT)
%ignore WS
%ignore C_COMMENT
"""
TEXTS = ["".join(each) for n in range(6) for each in itertools.product("ab ", repeat=n)]
TERMINALS = [
    *('"a"', '"b"', '"ab"', '" "', '"A"i', '"a".."b"', "/a+/", "/a|ab/", "/[ab]+?/", "/a ?/"),
    *("/a(?!b)/", r"/\w+\b/", "/(?<!a)b/", "/ *b/", "WORD", "T"),
]


def load(text, **options):
    return gramlog.loads(text, "lark", **options)


def oracle(text):
    return lark.Lark(text, lexer="dynamic_complete", keep_all_tokens=True, maybe_placeholders=False)


def as_ours(tree):
    if isinstance(tree, str):
        return str(tree)
    return gramlog.Tree(str(tree.data), map(as_ours, tree.children))


def random_grammar(chance):
    def item():
        atom = chance.choice([*TERMINALS, "x", "x", "_y", "start", "two{x}", '("a" | x)'])
        return atom + chance.choice(["", "", "", "?", "*", "+", "~1..2"])

    def right():
        sides = (" ".join(item() for _ in range(chance.randint(1, 2))) for _ in range(2))
        return " | ".join(sides)

    ignored = chance.choice(["", '%ignore " "', "%ignore / +/", '%ignore " "\n%ignore "bb"'])
    rules = f"start: {right()}\n?x: {right()}\n_y: {right()}\ntwo{{z}}: z z\n"
    return f'{rules}T: "b"+ "a"?\n%import common.WORD\n{ignored}\n'


def test_random_grammars_have_the_language_that_lark_gives_them(effort):
    chance, verdicts = random.Random(0), set()
    for _ in range(25 * effort):
        text = random_grammar(chance)
        ours, theirs = load(text), lark.Lark(text, lexer="dynamic_complete", ambiguity="forest")
        for sentence in chance.sample(TEXTS[:121], 14):
            try:
                expected = theirs.parse(sentence) is not None
            except lark.UnexpectedInput:
                expected = False
            except RuntimeError:  # Lark has found the start symbol twice, and cannot choose
                expected = True
            forest = ours.parse(sentence)
            assert bool(forest) == expected, (text, sentence)
            verdicts.add(expected)
            if not forest:
                assert str(forest.rejection).startswith("rejected")
            for parse in forest.kbest(3):
                letters = iter(sentence)
                assert all(char in letters for char in "".join(parse.tree.leaves()))
    assert verdicts == {True, False}


@pytest.mark.parametrize("text", ['{"a \\" b": [1, -2.5e3, NULL],\n "": {}} ', " /* c */ [ ]/**/ "])
def test_trees_are_larks_with_every_token(text):
    forest = load(JSON).parse(text)
    assert forest.count() == 1
    assert forest.best().tree == as_ours(oracle(JSON).parse(text))


def test_ignoring_adds_no_ambiguity():
    grammar = load('start: "a" x "b"\nx: "c"?\n%ignore " "\n%ignore / +/\n%ignore "  "')
    assert grammar.parse("    a     b    ").count() == 1
    assert load('start: "a"*\n%ignore " "').parse("   ").count() == 1


def test_each_way_to_cut_a_text_is_a_tree():
    forest = load("start: A A A\nA: /a+/").parse("aaaaa")
    cuts = {tuple(map(len, parse.tree.leaves())) for parse in forest}
    assert forest.count() == len(cuts) == 6
    assert {tuple(map(len, parse.tree.leaves())) for parse in forest.sample(100)} == cuts


def test_too_many_matches_reach_a_limit():
    with pytest.raises(gramlog.LimitError, match="too many ways"):
        load("start: /a+/+", limits=gramlog.Limits(memory=20)).parse("a" * 100_000)


def test_a_rejection_has_a_place_and_the_names_of_terminals():
    rejection = load(JSON).parse("[1,\n  2,  ]").rejection
    assert rejection.position == 10
    assert str(rejection).splitlines()[1:] == [
        "    2,  ]",
        "        ^ at line 2, column 7 the grammar expects: "
        '/(?i:null)/, ESCAPED_STRING, SIGNED_NUMBER, "[", "{"',
    ]


def test_the_page_of_parses_names_no_helper():
    page = gramlog.loads('start: "a"+', "lark").parse("aa").html()
    assert "(part of start)" in page
    assert "1>>" not in page


def test_other_jobs():
    grammar = load(JSON)
    assert gramlog.loads(JSON) == grammar == pickle.loads(pickle.dumps(grammar))
    assert grammar.query("array(I,J)", "[[1]]") == [{"I": 0, "J": 5}, {"I": 1, "J": 4}]
    assert "-LRB-" not in grammar.parse("[12, 3]").draw()
    assert all(grammar.accepts(parse.words) for parse in grammar.kbest(30))
    assert list(load('start: "a" ("0".."1" | "bc")').generate()) == [("a0",), ("a1",), ("abc",)]
    for job in grammar.repair, grammar.surprisal, grammar.complete:
        with pytest.raises(GramlogError, match="raw text"):
            job("1")


def test_imports_are_files_beside_the_grammar(tmp_path):
    (tmp_path / "words.lark").write_text('greeting: "hi" NAME\nNAME: /[A-Z]/')
    (tmp_path / "main.lark").write_text("start: greeting\n%import .words.greeting")
    assert gramlog.load(tmp_path / "main.lark").accepts("hiX")
    (tmp_path / "words.lark").write_text("greeting: start\n%import .main.start")
    with pytest.raises(GramlogError, match="import each other"):
        gramlog.load(tmp_path / "main.lark")


@pytest.mark.parametrize(
    ("text", "line", "fault"),
    [
        ('start: "a"\nx: y)', 2, "brackets match"),
        ('start: "a"\n  | thing', 2, "'thing' used but not defined"),
        ("start: A\nA: /(a)\\1/", 2, "backtracking"),
        ("start: 'a'", 1, "double quotes"),
        ("start: A\nA: /a*/", 2, "empty string"),
        ("start: A\nA: /[a/", 2, "unterminated"),
        ("start: _INDENT\n%declare _INDENT", 1, "indenter"),
        ("start: A\n%import nowhere.A", 2, "no grammar nowhere"),
        ("start: A\n%import .beside.A", 2, "only a grammar in a file"),
        ('start: t{"a"}\nt{x}: x | t{t{x}}', 2, "ever larger"),
        ("start: " + '"a"? "b"? ' * 20, 1, "multiply"),
        ("// nothing", 1, "empty"),
    ],
)
def test_faults(text, line, fault):
    with pytest.raises(GramlogError, match=fault) as caught:
        load(text)
    assert caught.value.line == line


def test_priorities_draw_one_warning():
    with pytest.warns(gramlog.GramlogWarning, match=r"no effect.*1 more"):
        assert load('start: a | b\na.2: "x"\nb.1: "x"').parse("x").count() == 2
