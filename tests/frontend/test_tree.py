"""A tree is an ordinary Python object: users change it, and derive classes from it."""

import pickle

import pytest
import sympy

import gramlog
from gramlog import Tree


@pytest.mark.parametrize(
    ("name", "sentence"), [("english", "Kim barks"), ("questions", "who will eat the pie")]
)
def test_every_node_of_every_kind_is_public(name, sentence):
    grammar = gramlog.load(name)
    parse = grammar.parse(sentence).best()
    for kind in grammar.tree_kinds:
        assert {type(node) for node in parse.tree_as(kind).subtrees()} == {Tree}


def test_the_nodes_of_a_ccg_are_public_and_keep_their_combinators():
    tree = gramlog.loads(":- S, NP\nKim => NP\nsleeps => S\\NP").parse("Kim sleeps").best().tree
    for each in (tree, pickle.loads(pickle.dumps(tree))):
        assert all(isinstance(node, Tree) for node in each.subtrees())
        assert [node.rule for node in each.subtrees()] == ["<", "", ""]


def test_children_are_the_very_object_that_was_assigned():
    tree, children = Tree("S"), [Tree("B", ["b"])]
    tree.children = children
    children[0] = "z"
    assert str(tree) == "(S z)"


def test_a_subclass_has_its_own_fields():
    class Ruled(Tree):
        def __init__(self, rule):
            self.label, self.children, self.spans, self.rule = "R", ("a",), (), rule

    assert (str(Tree("S", [Ruled(1)])), Ruled(1).rule) == ("(S (R a))", 1)


@pytest.mark.parametrize("weight", [sympy.Dummy("d"), sympy.Function("f")(1)], ids=str)
def test_unusual_weights_pickle(weight):
    grammar = gramlog.loads("S -> 'a' [q]").subs(q=weight)
    assert pickle.loads(pickle.dumps(grammar)) == grammar
