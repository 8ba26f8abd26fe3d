"""Regular expressions, phrases, the unknown word and letters, in every job."""

import itertools
import math
import pickle
import random
import re

import pytest

import gramlog
from gramlog import GramlogError, loads
from gramlog.grammars import library
from gramlog.grammars.notation.terminals import MARK

AGES = "S -> 'age' N [1]\nN -> /[0-9]+/ [0.6] | '42' [0.3] | 'none' [0.1]"
CITIES = "S -> 'to' City [1]\nCity -> 'New York' [0.5] | 'New Jersey' [0.3] | 'Rome' [0.2]"
UNKNOWN = "%unknown 'UNK'\nS -> 'the' N [1]\nN -> 'dog' [0.9] | 'UNK' [0.1]"


def trees(forest):
    return [str(parse) for parse in forest]


def test_a_word_may_match_several_terminals():
    grammar = loads(AGES)
    assert trees(grammar.parse("age 42")) == ["(S age (N 42))"] * 2
    assert grammar.parse("age 42").weight() == pytest.approx(0.9)
    assert grammar.parse("age 7").weight() == pytest.approx(0.6)
    assert not any(map(grammar.accepts, ["age 4x", "age /[0-9]+/", f"age {MARK}/[0-9]+/"]))
    assert grammar.words == {"age", "42", "none"}


def test_a_phrase_matches_its_words_or_itself():
    grammar = loads(CITIES)
    for sentence in "to New York", ["to", "New York"], ["to", "New", "York"]:
        assert trees(grammar.parse(sentence)) == ["(S to (City New York))"]
        assert grammar.parse(sentence).best().tree.leaves() == ["to", "New York"]
        assert math.exp(grammar.log_prefix(sentence)) == pytest.approx(0.5)
    assert ("to", "New York") in grammar.generate()
    assert grammar.query("City(I,J)", "to New York") == [{"I": 1, "J": 3}]
    assert grammar.next_words("to New") == pytest.approx({"York": 5 / 8, "Jersey": 3 / 8})
    assert [str(each) for each in grammar.repair("to New", 1)] == ["to New York"]
    assert trees(grammar.parse(gramlog.Automaton.pattern("to _ York"))) == [
        "(S to (City New York))"
    ]
    rejection = grammar.parse("to New Rome").rejection
    assert (rejection.position, rejection.unknown) == (1, [])
    assert "New York" in grammar.parse("to New York").draw()
    assert loads(CITIES, tokenize=True).accepts("to New York.")


def test_an_expression_with_a_space_matches_several_words():
    grammar = loads("S -> 'to' /New (York|Jersey)/ | 'by' /.+/")
    assert grammar.parse("to New York").best().tree.leaves() == ["to", "New York"]
    assert not grammar.accepts("by the way")
    with pytest.raises(GramlogError, match="word by word"):
        grammar.next_words("to")


@pytest.mark.parametrize("name", ["questions", "clauses", "combinatory", "agreement"])
def test_letters_give_the_trees_of_words_in_every_formalism(name):
    words, letters = gramlog.load(name), gramlog.load(name, letters=True)
    suite = library.find(name).with_suffix(".suite").read_text(encoding="utf-8")
    lines = (re.sub(r"^\d+ *: *", "", line) for line in suite.splitlines())
    for sentence in [line for line in lines if words.accepts(line)][:3]:
        assert set(trees(words.parse(sentence))) <= set(trees(letters.parse(sentence))) != set()


def test_a_proof_counts_the_words_of_a_phrase():
    [(_, proof)] = loads("S -> C 'is'\nC -> 'New York'").why("S(0,3)", "New York is")
    assert re.findall(r"^ *(.*?)  %", str(proof), re.MULTILINE) == [
        *("S(0,3)", "C(0,2)", "word('New York',0,2)", "word('is',2,3)")
    ]


def test_translation():
    text = "S -> 'New York' 'is' / 'NY' 'da'"
    assert [str(each) for each in loads(text, "scfg").translate("New York is")] == ["NY da"]
    assert loads(text, "scfg").align("New York is", "NY da").count == 1
    assert loads(text, "scfg").reversed().align("NY da", "New York is").count == 1
    assert loads("S -> 'ab' / 'cd'", "scfg", letters=True).align("ab", "cd").count == 1


def test_the_unknown_word():
    grammar = loads(UNKNOWN)
    assert trees(grammar.parse("the wug")) == ["(S the (N wug))"]
    assert grammar.parse("the wug").weight() == pytest.approx(0.1)
    assert grammar.parse("the dog").count() == 1
    assert not grammar.accepts("the the")
    assert [row.unknown for row in grammar.surprisal("the wug")] == [False, True]
    assert list(grammar.generate()) == [("the", "UNK"), ("the", "dog")]
    assert [*map(str, grammar.compare(loads("S -> 'the' 'cat' | 'the' 'dog'"), 2))] == ["the UNK"]


@pytest.mark.parametrize("text", [AGES, CITIES, UNKNOWN])
def test_they_outlast_writing_pickling_and_rewriting(text):
    grammar = loads(text)
    assert loads(grammar.dumps()) == grammar == pickle.loads(pickle.dumps(grammar))
    rewritten = loads(grammar.transform("cnf").dumps())
    for sentence in "age 42", "to New York", "the wug":
        assert rewritten.parse(sentence).weight() == pytest.approx(grammar.parse(sentence).weight())


@pytest.mark.parametrize(("text", "sentence"), [(AGES, "age 7"), (UNKNOWN, "the wug")])
def test_no_mark_reaches_a_user(text, sentence):
    grammar, first = loads(text), sentence.split()[0]
    forest = grammar.parse(sentence)
    outputs = [
        *(grammar.dumps(), grammar.words, grammar.compile(), grammar.check(equations="text")),
        *(grammar.export("prolog", sentence=sentence), grammar.trace(sentence), forest.html()),
        *(forest.draw(), forest.best().draw("svg"), forest.max_brackets(), grammar._repr_html_()),
        *(grammar.parse(first).rejection, grammar.next_words(first), grammar.kbest(5)),
        *(grammar.query("rhs_word(R,P,W)"), grammar.why("grammatical", sentence)[0][1]),
        *(grammar.repair(first), list(grammar.best_completions("_ _")), grammar.sample(9)),
        grammar.intersect("_ _").dumps(),
    ]
    for output in map(str, outputs):
        assert not re.search(f"{MARK}|fdd0", output, re.IGNORECASE), output[:200]


def test_prediction_adds_up_the_terminals_that_a_word_matches():
    grammar = loads(AGES)
    assert grammar.surprisal("age 42")[1].surprisal == pytest.approx(-math.log2(0.9))
    entropy = -(2 / 3) * math.log2(2 / 3) - (1 / 3) * math.log2(1 / 3)
    assert grammar.surprisal("age 42", entropy=True)[1].entropy == pytest.approx(entropy)
    assert grammar.next_words("age") == pytest.approx({"/[0-9]+/": 0.6, "42": 0.3, "none": 0.1})
    assert grammar.next_words("age 42") == pytest.approx({None: 1})


def test_training_and_repair():
    grammar = loads(AGES)
    trained = gramlog.train(grammar, ["age 1", "age 2", "age 3", "age none"]).grammar
    assert trained.parse("age 9").weight() == pytest.approx(0.75)
    [repair] = grammar.repair("aeg 7", 1)
    assert (repair.words, len(repair.edits)) == (("age", "7"), 1)
    assert all(grammar.accepts(each.words) for each in grammar.repair("age") + grammar.sample(9))


def test_listing_is_exact_or_refused():
    digits = loads("S -> /[0-2]/ | '2' | 'x'")
    assert list(digits.generate()) == list(digits.complete("_")) == [(c,) for c in "012x"]
    assert [str(each) for each in digits.compare(loads("S -> /[1-3]|x/"), 1)] == ["0", "3"]
    assert list(digits.complete("1")) == [("1",)]
    assert list(loads(UNKNOWN).complete("_ wug")) == [("the", "wug")]
    assert list(loads(UNKNOWN).complete("the _")) == [("the", "dog"), ("the", "UNK")]
    assert list(loads(AGES).complete("_ 7")) == [("age", "7")]
    for job in (
        lambda g: list(g.generate()),
        lambda g: g.compare(g, 2),
        lambda g: g.export("mcfg"),
        lambda g: g.to_nltk(),
    ):
        with pytest.raises(GramlogError, match=re.escape("/[0-9]+/")):
            job(loads(AGES))


def test_letters():
    grammar = loads("S -> 'a' S 'b' | 'ok' | /[0-9]+/", letters=True)
    assert trees(grammar.parse("aaokbb")) == ["(S a (S a (S ok) b) b)"]
    assert trees(grammar.parse("a 12 b")) == ["(S a (S 12) b)"]
    assert str(grammar.parse("aaokx").rejection).splitlines()[1:] == [
        "  aaokx",
        '      ^ at column 5 the grammar expects: "b"',
    ]
    assert pickle.loads(pickle.dumps(grammar)).accepts("aokb")
    spaced = loads("S -> 'a' ' ' 'b'", letters=True)
    assert (spaced.accepts("a b"), spaced.accepts("ab")) == (True, False)
    assert loads("S -> 'ab' [0.5] | 'ac' [0.5]", letters=True).next_words("a") == pytest.approx(
        {"b": 0.5, "c": 0.5}
    )


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("mcfg", "S(x y) <- T(x, y)\nT('ab' x, 'c' y) <- T(x, y)\nT('a' 'b', 'c')\nT('ab', 'c')"),
        (
            "fcfg",
            "S -> A[n=?n] B[n=?n]\nA[n=1] -> 'abab' | 'a' 'bab'\nB[n=1] -> 'cc'\nB[n=2] -> 'c'",
        ),
    ],
)
def test_letters_in_other_formalisms(name, text, strategy):
    grammar = loads(text, name, letters=True, strategy=strategy)
    assert grammar.parse("ababcc").count() == 2
    assert grammar.parse("ababc").rejection.position == 5


def test_copies_are_compared_by_their_letters():
    grammar = loads("S(x x) <- T(x)\nT('ab')\nT('a' 'b')", "mcfg", letters=True)
    assert grammar.parse("abab").count() == 2


def slow_trees(rules, symbol, words, gap):
    """No rule is empty or unary, so each part is shorter than the whole."""
    if symbol not in rules:
        if symbol[0] == "/":
            fits = (not gap or len(words) == 1) and re.fullmatch(symbol[1:-1], gap.join(words))
        else:
            fits = symbol[1:-1] == gap.join(words)
        return [gap.join(words)] if fits else []
    found = []
    for right in rules[symbol]:
        for cuts in itertools.combinations(range(1, len(words)), len(right) - 1):
            pieces = (words[i:j] for i, j in itertools.pairwise((0, *cuts, len(words))))
            parts = [slow_trees(rules, *each, gap) for each in zip(right, pieces, strict=True)]
            found += [gramlog.Tree(symbol, each) for each in itertools.product(*parts)]
    return found


@pytest.mark.parametrize("engine", ["native", "pydatalog"])
@pytest.mark.parametrize("gap", ["", " "])
def test_random_grammars_against_a_search(gap, strategy, engine, effort):
    chance, most = random.Random(gap), 0
    terminals = ["'a'", "'b'", f"'a{gap}b'", f"'a{gap}a'", "/a+/", "/[ab]/", "/b|ab/", "/./"]
    for _ in range((12 if engine == "native" else 1) * effort):
        rules = {
            head: {(chance.choice(terminals),)}
            | {tuple(chance.choices([*terminals, *"SAA"], k=chance.randint(2, 3))) for _ in "123"}
            for head in "SA"
        }
        text = "\n".join(f"{h} -> {' '.join(right)}" for h in rules for right in sorted(rules[h]))
        grammar = loads(text, letters=not gap, strategy=strategy, engine=engine)
        for _ in range(10):
            words = chance.choices("aab", k=chance.randint(1, 5))
            expected, forest = slow_trees(rules, "S", words, gap), grammar.parse(words)
            assert forest.count() == len(expected), (text, words)
            assert sorted(map(repr, expected)) == sorted(repr(each.tree) for each in forest)
            if gap:
                assert grammar.parse(gramlog.Automaton.pattern(" ".join(words))).count() == len(
                    expected
                )
            most = max(most, len(expected))
    assert most > 1 or engine != "native"
