"""Trees in the terminal."""

import pytest
from wcwidth import wcswidth

import gramlog
from gramlog import GramlogError, Tree
from reference.pictures import branches, labels_at, random_tree, read_sideways, read_upright

SCRIPTS = ("w", "猫が", "읽다", "e\u0301te\u0301", "שָׁלוֹם", "كلب", "กิน")


def test_a_small_tree():
    tree = Tree("S", [Tree("NP", ["tea"]), Tree("VP", ["steams"])])
    assert tree.draw().split("\n") == [
        "    S",
        " ┌──┴───┐",
        "NP     VP",
        " │      │",
        "tea  steams",
    ]


@pytest.mark.parametrize("shuffled", [False, True])
def test_following_the_lines_gives_the_tree_back(shuffled):
    for seed in range(100):
        tree = random_tree(seed, SCRIPTS, ("N", "VeryLongLabel", "名詞句"), shuffled)
        picture = tree.draw(width=1000)
        assert read_upright(picture) == branches(tree), picture
        places = labels_at(picture)
        words = sorted((leaf.split("=")[-1] for leaf in tree.leaves()), key=lambda w: w[-1])
        assert words == sorted(words, key=lambda word: places[word][1][0]), picture


@pytest.mark.parametrize("shuffled", [False, True])
def test_a_tree_that_is_too_wide_lies_on_its_side(shuffled):
    turned = 0
    for seed in range(100):
        tree = random_tree(seed, SCRIPTS, ("N", "Label", "名詞句"), shuffled)
        picture = tree.draw(width=32)
        assert max(map(wcswidth, picture.split("\n"))) <= 32, picture
        if picture != tree.draw(width=1000):
            turned += 1
            assert read_sideways(picture) == branches(tree), picture
    assert turned > 20


def test_words_keep_their_places_when_crossing_branches_cannot_be_shown():
    tree = Tree("S", [Tree("V", ["0=wake", "2=up"]), "1=him"])
    assert tree.draw(width=20).split("\n")[-1].split() == ["wake", "him", "up"]
    assert tree.draw(width=12).split("\n") == ["S ┬ V [1]", "  └ 1=him", "", *SPLIT_VERB]


SPLIT_VERB = ["[1] V ┬ 0=wake", "      └ 2=up"]


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("cross_serial", "dass mer d'chind em Hans es huus lönd hälfe aastriiche"),
        ("anbncn", "a a a b b b c c c"),
    ],
)
def test_spans_and_numbered_words_draw_alike(name, sentence):
    parse = gramlog.load(name).parse(sentence).best()
    assert parse.draw(kind="spans") == parse.draw(kind="discbracket")
    assert parse.draw().split("\n")[-1].split() == sentence.split()


def test_children_follow_the_sentence_and_not_the_rule():
    grammar = gramlog.loads("S(y x) <- P(x, y)\nP(x, y) <- A(x), B(y)\nA('a')\nB('b')")
    assert grammar.parse("b a").best().draw().split("\n")[-3:] == ["B  A", "│  │", "b  a"]


@pytest.mark.parametrize(
    ("text", "sentence", "label"),
    [
        ("S(x x) <- A(x)\nA('a')", "a a", "S[0:2]"),
        ("S(x) <- A(x, y)\nA('a', 'b')", "a", "A[0:1,_]"),
    ],
)
def test_a_tree_that_copies_or_deletes_shows_its_spans(text, sentence, label):
    assert label in gramlog.loads(text).parse(sentence).best().draw()


def test_no_label_can_steer_the_terminal():
    picture = Tree("S", ["\x1b[2J", "a\nb", "\u202eabc", "\u0301x", "שלום"]).draw()
    words = [r"\x1b[2J", r"a\nb", r"\u202eabc", "◌\u0301x", "\u200eשלום\u200e"]
    assert picture.split("\n")[-1].split() == words


def test_an_empty_label_is_a_stretch_of_line():
    assert Tree("", [Tree("S", ["a"])]).draw().split("\n") == ["│", "│", "S", "│", "a"]
    assert Tree("S").draw() == "S"


def test_a_categorial_derivation_is_a_proof_if_there_is_room():
    parse = gramlog.load("combinatory").parse("Kim saw the book").best()
    assert parse.draw().split("\n")[0].split() == ["Kim", "saw", "the", "book"]
    assert "-->" in parse.draw()
    assert max(map(len, parse.draw(width=24).split("\n"))) <= 24


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"format": "gif"}, "or brackets, not gif"), ({"width": 0}, "positive whole number")],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(GramlogError, match=message):
        Tree("S").draw(**arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [([3], "label is a string"), (["S", [3]], "trees or strings"), (["S", "word"], "a list")],
)
def test_what_is_no_tree_is_refused(arguments, message):
    with pytest.raises(GramlogError, match=message):
        Tree(*arguments)
