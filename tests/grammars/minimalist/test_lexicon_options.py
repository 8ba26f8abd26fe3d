import pickle
from collections import Counter, defaultdict

import pytest

import gramlog
from reference import mcfg, minimalist

SEES = "Ann :: D; Bo :: D; see :: =D =D V; will :: =V +D C"
TEA = "tea :: N; green :: =N N; or no :: =N +N& C"
NEAR = "Ann :: D; who :: D -wh; saw :: =D =D V; near :: =D P; V << P; ε :: =V +wh C"
RUMOUR = (
    "Ann :: D; who :: D -wh!; saw :: =D =D V; thinks :: =C =D V; the rumour :: =C D; "
    "ε :: =V T; ε :: =T C; ε :: =T +wh C"
)
CARRIED = "w :: W -f; x :: =W X -g; y :: =X Y; z :: =Y Z; c :: =Z +g +f C"
LANDED = "w :: W -f; x :: =W X -g; v :: =X V; y :: =V +g Y; c :: =Y +f C"


def load(text):
    return gramlog.loads(text.replace("; ", "\n"))


@pytest.mark.parametrize(
    ("text", "directive", "sentence", "off", "on"),
    [
        (SEES, "%persistent-categories", "Ann will see Bo", 0, 1),
        (SEES, "%persistent-categories", "Ann will Bo see", 0, 0),
        (TEA, "%persistent-categories", "green tea or no green tea", 0, 1),
        (TEA, "%persistent-categories", "green tea or no tea", 0, 0),
        (NEAR, "%adjunct-islands", "who Ann saw near Ann", 1, 1),
        (NEAR, "%adjunct-islands", "who Ann saw Ann near", 1, 0),
        (RUMOUR, "%subjacency T C", "who Ann saw", 1, 1),
        (RUMOUR, "%subjacency T C", "who Ann thinks Ann saw", 2, 1),
        (RUMOUR, "%subjacency T C", "who Ann saw the rumour Ann saw", 2, 0),
        (CARRIED, "%subjacency X Y", "w x c z y", 1, 1),  # x takes w out of Y
        (CARRIED.replace("+g +f", "+f +g"), "%subjacency X Y", "x w c z y", 1, 0),
        (LANDED, "%subjacency X Y", "w c x y v", 1, 0),  # X is a complement no longer
        (LANDED.replace("+g Y", "Y").replace("+f", "+f +g"), "%subjacency X Y", "x w c y v", 1, 1),
    ],
)
def test_directives(text, directive, sentence, off, on):
    assert load(text).parse(sentence).count() == off
    grammar = load(f"{directive}; {text}")
    for each in (grammar, gramlog.loads(grammar.dumps()), pickle.loads(pickle.dumps(grammar))):
        assert each.parse(sentence).count() == on
        assert f"{directive}\n" in each.dumps()


def test_left_selection():
    grammar = load("Ann :: D; Bo :: D; saw :: D= D= C")
    assert not grammar.warnings
    assert not grammar.accepts("Ann saw Bo")
    (parse,) = grammar.parse("Ann Bo saw")
    assert str(parse.tree) == "(merge2 (merge1 (::D=.D=.C saw) (::D Bo)) (::D Ann))"
    assert str(parse.tree_as("xbar")) == "(CP (DP (D' (D Ann))) (C' (DP (D' (D Bo))) (C saw)))"


def test_a_head_hops_to_a_later_specifier():
    grammar = load("x :: =O =A S==> C; o :: O; a :: A; s :: =O S")
    assert grammar.query("moved_head(C, Host, I, J)", "s x o a o") == [
        {"C": "C", "Host": "S", "I": 1, "J": 2}
    ]


@pytest.mark.parametrize(
    ("directive", "column", "cause"),
    [
        ("%subjacency C Tp", 15, "no item has the category Tp; did you mean TP"),
        ("%subjacency", 1, "takes categories"),
        ("%subjacency TP, C", 13, "spaces between"),
        ("%adjunct-islands on", 18, "takes nothing"),
        ("%persistent", 1, "%persistent-categories"),
    ],
)
def test_bad_directives(directive, column, cause):
    with pytest.raises(gramlog.GramlogError, match=cause) as caught:
        load(f"a :: =TP C; b :: TP; {directive}")
    assert (caught.value.line, caught.value.column) == (3, column)


def test_subjacency_warns_of_verbs_that_are_not_called_v():
    with pytest.warns(gramlog.GramlogWarning, match="call v V"):
        grammar = load(RUMOUR.replace("V", "v") + "; %subjacency T C")
    assert not grammar.accepts("who Ann thinks Ann saw")


def test_random_lexicons_agree_with_brute_force_on_trees(effort):
    exercised = Counter()
    for seed in range(200 * effort):
        lexicon = minimalist.random_lexicon(seed, extended=True)
        try:
            derivations = minimalist.derivations(lexicon, 5, budget=150)
        except minimalist.TooManyTrees:
            continue
        weights = defaultdict(list)
        for sentence, weight, _ in derivations:
            weights[sentence].append(weight)
        grammar = load(lexicon.text)
        expected = {key: (len(each), sum(each), max(each)) for key, each in weights.items()}
        assert mcfg.sentences(grammar._pmcfg, 5) == expected, lexicon.text
        for sentence in list(weights)[-1:] if seed % 3 == 0 else ():
            assert gramlog.loads(grammar.dumps()) == grammar
            for parse in grammar.parse(sentence).kbest(3):
                assert parse.tree_as("bare").leaves() == list(sentence), lexicon.text
                assert parse.tree_as("xbar").leaves() == list(sentence), lexicon.text
        exercised.update({name for _, _, used in derivations for name in used})
        for option, free in (("adjunct_islands", False), ("subjacency", ())):
            if exercised[option] < 2:
                exercised[option] += load(lexicon._replace(**{option: free}).text) != grammar
    later = [f"specifier {mark}" for mark in ("x=", "=x>", "=>x", "x<=", "x==>", "<==x")]
    for name in ("x=", "persistent category", "adjunct_islands", "subjacency", *later):
        assert exercised[name] >= 2, name
