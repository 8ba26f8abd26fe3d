from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.pmcfg import Derivation, Pmcfg, Ref, Rule

X, Y = Ref(0, 0), Ref(0, 1)


def trees(derivation):
    formalism = Mcfg(Pmcfg("S", ()))
    return {kind: formalism.tree(derivation, kind) for kind in formalism.tree_kinds}


def node(head, components, *children):
    return Derivation(Rule(head, tuple(c.rule.head for c in children), components), children)


def texts(derivation):
    return [str(tree) for tree in trees(derivation).values()]


def test_discontinuous_and_permuted_components():
    phrase = node("VP", (("do",), ("what", "(")))
    root = node("S", ((Y, Ref(1, 0), X),), phrase, node("NP", (("we",),)))
    assert texts(root) == [
        "(S[0:4] (VP[3:4,0:2] do what -LRB-) (NP[2:3] we))",
        "(S (VP do what -LRB-) (NP we))",
        "(S (VP 0=what 1=-LRB- 3=do) (NP 2=we))",
    ]
    tree = trees(root)["spans"]
    assert [(each.label, each.spans) for each in tree.subtrees()][1] == ("VP", ((3, 4), (0, 2)))
    assert tree != trees(root)["derivation"]


def test_copied_deleted_and_empty_components():
    pair, silent, empty = node("A", (("a",), ("b",))), node("B", (("c",),)), node("E", ((),))
    assert texts(node("S", (("x", X, Ref(2, 0), X),), pair, silent, empty)) == [
        "(S[0:3] x (A[1:2,_] a b) (E[2:2] ) (B[_] c))",
        "(S x (A a b) (E ) (B c))",
        "(S 0=x (A 1=a 2=a))",
    ]


def test_a_shared_derivation_has_a_place_for_each_use():
    leaf = node("A", (("a",),))
    assert texts(node("S", ((X, Ref(1, 0)),), leaf, leaf))[0] == "(S[0:2] (A[0:1] a) (A[1:2] a))"


def test_depth_10_000_and_copies_of_nothing():
    derivation = node("T", ((), ()))
    for _ in range(10_000):
        derivation = node("T", (("a", X), (Y, Y)), derivation)
    made = trees(node("S", ((X, Y),), derivation))
    assert list(made["spans"].subtrees())[-2].spans == ((9_999, 10_000), (10_000, 10_000))
    assert made["discbracket"].leaves() == [f"{k}=a" for k in range(10_000)]
