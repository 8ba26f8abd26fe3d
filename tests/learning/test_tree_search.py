import random
import re
from functools import cache
from pathlib import Path

import pytest
from nltk import ParentedTree, tgrep

import gramlog
from gramlog import GramlogError, Tree
from gramlog.learning.treebanks.bracket_scanner import scan

BANK = """( (S (NP-SBJ-1 (DT the) (NN cat)) (VP (VBD sat) (PP (IN on) (NP (-NONE- *T*-1))))) )
( (S (NP-SBJ (NN tea)) (VP (VBZ steams))) )
"""
GAPPED = "(S (VP (VB 0=is) (JJ 2=rich)) (NP 1=John) (PU 3=?))\n"

AS_TGREP = {
    "A < B": "parent(X,_Y), label(_Y,'B')",
    "A > B": "parent(_Y,X), label(_Y,'B')",
    "A << B": "dominates(X,_Y), label(_Y,'B')",
    "A >> A": "dominates(_Y,X), label(_Y,'A')",
    "A << x": "dominates(X,_Y), leaf(_Y,x)",
    "A <2 B": "daughter(X,1,_Y), label(_Y,'B')",
    "A <- B": "arity(X,_N), daughter(X,_N-1,_Y), label(_Y,'B')",
    "A $ A": "sister(X,_Y), label(_Y,'A')",
    "A $. B": "next_sister(X,_Y), label(_Y,'B')",
    "A . B": "adjacent(X,_Y), label(_Y,'B')",
    "A . y": "adjacent(X,_Y), leaf(_Y,y)",
    "A .. B": "precedes(X,_Y), label(_Y,'B')",
    "A ,, /[BC]/": "precedes(_Y,X), like(_Y,'[BC]')",
    "A !<< B": "0 = count { Y : dominates(X,Y), label(Y,'B') }",
    "A !$ *": "not sister(_,X)",
    "A < (* < C) !< B": "parent(X,_Y), over(_Y,'C'), not over(X,'B')",
}


def random_tree(rng, depth=4):
    children = [
        random_tree(rng, depth - 1) if depth and rng.random() < 0.7 else rng.choice("xy")
        for _ in range(rng.randint(1, 3))
    ]
    return Tree(rng.choice("AABC"), children)


def found(goal, trees, rules="", **options):
    matches = gramlog.search(goal, trees, rules, **options)
    return [(each.number, *map(str, each.answer.values())) for each in matches]


@pytest.fixture
def bank(tmp_path):
    (tmp_path / "bank.mrg").write_text(BANK)
    return tmp_path / "bank.mrg"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("pattern", AS_TGREP)
def test_random_trees_agree_with_tgrep(pattern, effort):
    rng = random.Random(pattern)
    trees = [random_tree(rng) for _ in range(12 * effort)]
    theirs = [ParentedTree.fromstring(str(tree)) for tree in trees]
    pairs = enumerate(zip(theirs, tgrep.tgrep_positions(pattern, theirs), strict=True), 1)
    expected = [(n, tree.treepositions().index(p)) for n, (tree, places) in pairs for p in places]
    goal, rules = f"label(X,'A'), {AS_TGREP[pattern]}", "over(X,L) :- parent(X,Y), label(Y,L)."
    for limits in (gramlog.Limits(), gramlog.Limits(facts=100_000)):  # in one run, and in several
        matches = list(gramlog.search(goal, trees, rules, limits=limits))
        assert [(each.number, each.nodes["X"]) for each in matches] == expected != []
    for each in matches:
        assert str(each) == f"{each.number}: X = {each.answer['X']}"
        assert each.tree == trees[each.number - 1]


@cache
def binary_trees(leaves):
    if leaves == 1:
        return [Tree("x"), Tree("y")]
    cuts = ((binary_trees(k), binary_trees(leaves - k)) for k in range(1, leaves))
    return [Tree("f", [a, b]) for lefts, rights in cuts for a in lefts for b in rights]


def test_a_tree_automaton_is_a_clause_for_each_transition():
    rules = """f(N,A,B) :- label(N,f), daughter(N,0,A), daughter(N,1,B).
        q(N) :- label(N,x).               p(N) :- label(N,y).
        p(N) :- f(N,A,B), p(A), p(B).     q(N) :- f(N,A,B), p(A), q(B).
        q(N) :- f(N,A,B), q(A), p(B).     p(N) :- f(N,A,B), q(A), q(B)."""
    accepted = [found("root(N), q(N)", binary_trees(n), rules) for n in range(1, 6)]
    assert list(map(len, accepted)) == [1, 2, 8, 40, 224]
    assert all(tree.count("x") % 2 for _, tree in accepted[-1])


def test_labels_functions_and_words(bank):
    assert found("label(X,'NP')", bank) == [(1, "(NP (-NONE- *T*-1))")]
    assert found("category(_X,'NP'), function(_X,F), extent(_X,I,J)", bank) == [
        (1, "SBJ", "0", "2"),
        (2, "SBJ", "0", "1"),
    ]
    assert found("root(_X), category(_X,C), length(N), word(W,1,_)", bank) == [
        (1, "S", "5", "cat"),
        (2, "S", "2", "steams"),
    ]
    assert found("like(_X,'^VB'), parent(_X,Y)", bank) == [(1, "sat"), (2, "steams")]


def test_negation_and_aggregates_see_one_tree(bank):
    assert found("not label(_,'PP')", bank) == [(2,)]
    assert found("N = count { X : category(X,'NP') }", bank) == [(1, "2"), (2, "1")]
    assert found("X = max { Y : label(Y,'NN') }", bank) == [(1, "(NN cat)"), (2, "(NN tea)")]
    rules = "drink(tea). dry :- not wet. wet :- drink(W), leaf(_,W)."
    assert found("dry", bank, rules) == [(1,)]
    assert found("parent(X,Y)", bank, "parent(ann,bo).") == [(1, "ann", "bo"), (2, "ann", "bo")]


@pytest.mark.parametrize("form", ["discbracket", "export"])
def test_order_in_a_discontinuous_tree(form, tmp_path):
    (path := tmp_path / "gapped").write_text(GAPPED)
    path.write_text("\n".join(gramlog.write_trees(list(gramlog.read_treebank(path)), form)) + "\n")
    assert found("discontinuous(X), extent(X,I,J)", path) == [
        (1, "(VP (VB 0=is) (JJ 2=rich))", "0", "3")
    ]
    assert found("label(_X,'VP'), precedes(_X,_Y), label(_Y,L)", path) == [(1, "PU")]
    assert found("label(_X,'NP'), adjacent(_X,_Y), leaf(_Y,W)", path) == [(1, "rich")]


def test_an_empty_phrase_has_a_place_in_the_order():
    tree = Tree("S", ["a", Tree("E"), Tree("B", ["b"])])
    assert found("adjacent(X,Y), label(Y,_)", tree) == [(1, "a", "(E )"), (1, "(E )", "(B b)")]
    assert found("label(_X,'E'), extent(_X,I,J)", tree) == [(1, "1", "1")]


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("english", "the girl saw a dog in the park"),
        ("copy", "a b b a b b"),
        ("agreement", "these geese sleep"),
        ("combinatory", "Kim liked the book"),
        ("english_japanese", "Kim read a book"),
    ],
)
def test_the_words_of_a_parse_are_those_of_its_sentence(name, sentence):
    forest = gramlog.load(name).parse(sentence)
    words = [(str(at), word) for at, word in enumerate(sentence.split())]
    expected = [(number + 1, *word) for number in range(forest.count()) for word in words]
    assert found("extent(_X,I,_), leaf(_X,W)", forest) == expected != []


def test_each_parse_in_turn(cli):
    Path("g.cfg").write_text("S -> S S | a")
    goal = "root(_R), daughter(_R,0,X), arity(X,2)"
    done = cli("query", "g.cfg", goal, "a a a", "--each-parse")
    assert done.out[1:] == ": X = (S (S a) (S a))\n"
    assert len(cli("query", "g.cfg", "length(4)", "a a a a", "--each-parse", "--json").records) == 5
    assert cli("query", "g.cfg", goal, "a b", "--each-parse")[:2] == (1, "no\n")
    assert "(T 1=b 3=b)" in cli("query", "copy", "discontinuous(X)", "a b a b", "--each-parse").out
    Path("g.cfg").write_text("S -> S | a")
    assert cli("query", "g.cfg", "length(1)", "a", "--each-parse").status == 3
    assert cli("query", "g.cfg", "length(1)", "a", "--each-parse", "-k", 2).out == (
        "1: (S a)\n2: (S (S a))\n"
    )


def test_the_command_names_file_and_tree(cli):
    Path("a.mrg").write_text(BANK.replace("\n", "\n( (S (NP bad) )\n", 1))
    goal = "label(X,'NN')"
    assert cli("search", goal, "a.mrg")[:2] == (2, "a.mrg:1: X = (NN cat)\n")
    assert cli("search", goal, "a.mrg", "--skip-bad", "--json").records[1] == {
        "file": "a.mrg",
        "number": 3,
        "answer": {"X": "(NN tea)"},
        "nodes": {"X": 2},
    }
    assert cli("search", "leaf(X,_)", "-", "--total", stdin=BANK).out == "7 matches in 2 trees\n"
    assert cli("search", "leaf(X,dog)", "-", stdin=BANK)[:2] == (1, "")
    assert "write 'NP'" in cli("search", "category(X,NP)", "-", stdin=BANK).err


@pytest.mark.parametrize(
    ("goal", "cause"),
    [
        ("dominate(X,Y)", "did you mean dominates"),
        ("parent(X)", "argument"),
        ("like(X,'(')", "regular expression cannot be read"),
        ("label(X,L), like(X,L)", "in quotes"),
        ("not root(X)", "X"),
    ],
)
def test_bad_goals(goal, cause, bank):
    with pytest.raises(GramlogError, match=cause) as error:
        gramlog.search(goal, bank)
    assert error.value.place


def test_a_deep_tree(tmp_path):
    (path := tmp_path / "deep").write_text("(A " * 10_000 + "(B x)" + ")" * 10_000)
    assert len(found("label(_X,'B'), dominates(_Y,_X), root(_Y), parent(_Y,Z)", path)) == 1
    with pytest.raises(gramlog.LimitError):
        found("dominates(X,Y)", path, limits=gramlog.Limits(facts=100_000))


def test_the_scanner_agrees_with_a_regular_expression(effort):
    word = r"[^\s()]+(?:[^\S \t\n]+[^\s()]+)*"
    token = re.compile(rf"\(\s*([^\s()]*+)(?:\s+({word})\s*\))?|(\)|{word})")
    rng = random.Random(0)
    for _ in range(3000 * effort):
        text = "(" + "".join(rng.choices("()) \n\u2009aé😀", k=rng.randint(0, 9))) + ")"
        expected, above = [], []
        for label, leaf, other in token.findall(text):
            if not (leaf or other):
                above.append(label)
            elif other and not above:
                above = [None]
                break
            else:
                expected.append(above.pop() if other == ")" else (label, leaf or other))
        if above:
            with pytest.raises(ValueError, match="bracket"):
                scan(text)
            continue
        nodes = [node for tree in scan(text) for node in tree]
        assert [(n.label, n.word) if n.children == () else n.label for n in nodes] == expected
