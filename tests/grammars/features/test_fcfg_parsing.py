import itertools
import math
import pickle
import random

import pytest

import gramlog
from gramlog import LimitError, Limits
from reference.features import Oracle, our_trees, random_grammar

pytestmark = pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")

COUNTER = """
S -> A[N=?n] B[N=?n] C[N=?n]
A[N=[MORE=?n]] -> 'a' A[N=?n]
B[N=[MORE=?n]] -> 'b' B[N=?n]
C[N=[MORE=?n]] -> 'c' C[N=?n]
A[N=one] -> 'a'
B[N=one] -> 'b'
C[N=one] -> 'c'
"""


def fcfg(text, **options):
    return gramlog.loads(text, "fcfg", **options)


def strings(longest):
    return [words for n in range(longest + 1) for words in itertools.product("ab", repeat=n)]


@pytest.fixture(scope="module")
def english():
    return gramlog.load("agreement")


def test_random_grammars_have_the_trees_of_nltk(effort):
    accepted = 0
    for seed in range(25 * effort):
        text = random_grammar(random.Random(seed))
        grammar, oracle = fcfg(text), Oracle(text)
        for words in strings(3):
            forest = grammar.parse(words)
            if forest.count() < 50:
                assert our_trees(forest) == oracle.trees(words), (seed, words)
                accepted += bool(forest)
    assert accepted > 50


@pytest.mark.parametrize("name", ["feat0", "feat1", "german"])
def test_the_grammars_of_the_nltk_book_agree_with_nltk(data, name, effort):
    path = data / "nltk-features" / f"{name}.fcfg"
    grammar, oracle, rng = gramlog.load(path), Oracle(path.read_text()), random.Random(0)
    drawn = [oracle.generated(rng, 8) for _ in range(1500 * effort)]
    sentences = [words for words in drawn if grammar.accepts(words)][: 40 * effort]
    assert len(sentences) >= 40
    for words in sentences[:]:
        at = rng.randrange(len(words))
        other = rng.choice([[], [words[at]] * 2, [rng.choice(sorted(grammar.words))]])
        sentences.append(words[:at] + other + words[at + 1 :])
    for words in sentences + drawn[: 40 * effort]:
        assert our_trees(grammar.parse(words)) == oracle.trees(words), words


def test_alvey_gives_the_counts_of_its_file_or_else_those_of_nltk(data):
    grammar = gramlog.load(data / "large/alvey.fcfg")
    lines = (data / "large/alvey_sentences.txt").read_text("latin-1").splitlines()
    cases = [line.split(":", 1) for line in lines if line[:1].isdigit()]
    counts = [(int(count), grammar.parse(sentence).count()) for count, sentence in cases]
    assert len(counts) == 229
    assert [pair for pair in counts if pair[0] != pair[1]] == [(447, 375), (320, 360), (52, 62)]
    rejection = grammar.parse("he help the abbot").rejection
    assert (rejection.position, rejection.exact) == (1, False)
    assert "helps" in rejection.expected


def test_pydatalog_gives_the_same_trees(english):
    other = gramlog.load("agreement", engine="pydatalog")
    for sentence in ["who does she follow", "the sheep slept", "she follow me"]:
        ours, theirs = english.parse(sentence), other.parse(sentence)
        assert list(map(str, ours)) == list(map(str, theirs))
        assert ours.rejection == theirs.rejection


@pytest.mark.parametrize(
    ("rules", "count"),
    [
        ("S[F=?x] -> A[F=?x]\nS[F=u] -> A[F=u]\nA[F=u] -> 'a'", 1),
        ("S[F=?x] -> A[F=?x]\nS[F=u] -> A[F=u]\nA -> 'a'", 2),
        ("S -> A[F=?x]\nS -> A[F=u]\nA[F=u] -> 'a'", 1),
        ("S -> A[F=u]\nS -> A[G=v]\nA[F=u, G=v] -> 'a'", 2),
        ("S -> A[F=?x, G=?x]\nA[F=?y, G=[H=?y]] -> 'a'", 1),
        ("S -> A[F=?x, G=?x]\nA[F=[H=u], G=[H=v]] -> 'a'", 0),
        ("S -> A[F=[H=u], G=[H=v]]\nA[F=(1)[], G->(1)] -> 'a'", 0),
        ("S -> A[F=[H=u], G=[K=v]]\nA[F=(1)[], G->(1)] -> 'a'", 1),
        ("S -> A[F=[u, ?x], G=?x]\nA[F=[?y, v], G=v] -> 'a'\nA[F=[u]] -> 'a'\nA[F=[]] -> 'a'", 1),
        ("S -> A/?x\nA -> 'a'", 0),
        ("S -> A\nA/B -> 'a'", 0),
        ("S -> A[F=3, G='x']\nA[F=3, G=x] -> 'a'\nA[F='3'] -> 'a'", 1),
        ("S[+F] -> 'b'\nS[-F] -> 'a'", 0),
    ],
)
def test_corners_of_unification_and_counting(rules, count):
    assert fcfg(rules).parse("a").count() == len(Oracle(rules).trees(["a"])) == count


def test_only_a_cycle_of_categories_gives_infinitely_many_trees():
    assert fcfg("S -> S[+F]\nS[+F] -> 'a'").parse("a").count() == math.inf
    grammar = fcfg("S[-F] -> S[+F]\nS[+F] -> 'a'")
    assert grammar.parse("a").count() == 1
    assert grammar.check().problems == []


def test_counts_are_not_found_by_listing():
    grammar = fcfg("S[F=?x] -> S[F=?x] S[F=?x] | 'a'")
    assert grammar.parse(["a"] * 41).count() == math.comb(80, 40) // 41


def test_the_kinds_of_tree(english):
    parse = english.parse("the sheep sleeps").best()
    assert "(NP[AGR=[PER=3],-WH] (Det the) (Nom (N sheep)))" in str(parse.tree)
    assert "(Det[NUM=sg] the) (Nom[NUM=sg] (N[NUM=sg] sheep))" in str(parse.tree_as("unified"))
    plain = "(Root (S (NP (Det the) (Nom (N sheep))) (VP (V sleeps))))"
    assert str(parse.tree_as("plain")) == plain


def test_labels_show_what_is_shared():
    grammar = fcfg("S[A=?x, B=?x, C=?y, D=?y, E=?z] -> T[F=?x]\nT[F=[N=1]] -> 'a'")
    assert grammar.parse("a").best().tree.label == "S[A=#1[N=1],B=#1,C=?a,D=?a]"


def test_a_deep_tree():
    grammar = fcfg("S[F=?x] -> S[F=?x] 'a'\nS[F=u] -> 'b'")
    tree = grammar.parse(["b"] + ["a"] * 3000).best().tree_as("unified")
    assert [node.label for node in tree.subtrees()] == ["S[F=u]"] * 3001


def test_the_order_of_trees_does_not_depend_on_earlier_sentences():
    text = "S -> S S | A\nA[F=u] -> 'a'\nA[F=v] -> 'a' | 'b'"
    used = fcfg(text)
    list(used.parse_many(["b b a", "b a"], jobs=2))
    copy = pickle.loads(pickle.dumps(used))
    assert list(map(str, used.parse("a b a"))) == list(map(str, copy.parse("a b a")))


def test_queries_see_features(english):
    sentence = "these geese follow her"
    assert english.query("feature('NP',I,J,'AGR.NUM',N)", sentence) == [{"I": 0, "J": 2, "N": "pl"}]
    assert english.query("feature('NP',3,4,P,V)", sentence) == [
        {"P": "CASE", "V": "acc"},
        {"P": "WH", "V": "false"},
    ]
    goal = "category('V',2,3,L), category_feature(L,'FRAME',F)"
    label = "V[AGR=[NUM=pl],FORM=fin,FRAME=object]"
    assert english.query(goal, sentence) == [{"L": label, "F": "object"}]
    assert english.query("V(I,J)", sentence) == [{"I": 2, "J": 3}]
    assert english.query("child('VP',2,4,C,_,_)", sentence) == [{"C": "NP"}, {"C": "V"}]
    gaps = english.query("feature(C,_,_,slash,'NP')", "who does she follow")
    assert gaps == [{"C": "NP"}, {"C": "Question"}, {"C": "VP"}]


def test_rejections_are_those_of_the_listed_language(effort):
    checked = 0
    for seed in range(60 * effort):
        grammar = fcfg(random_grammar(random.Random(seed), finite=True))
        language = [(*words, None) for words in strings(5) if grammar.accepts(words)]
        for words in strings(3) if language else ():
            if rejection := grammar.parse(words).rejection:
                at = max(n for n in range(4) for s in language if s[:n] == words[:n] and s[n:])
                at = min(at, len(words))
                expected = {s[at] for s in language if s[:at] == words[:at]}
                assert (rejection.position, {*rejection.expected}) == (at, expected), (seed, words)
                assert rejection.exact
                checked += 1
    assert checked > 300


def test_a_rejection_looks_past_the_next_category():
    grammar = fcfg("S -> A[F=?x] B[F=?x]\nA[F=u] -> 'a'\nA[F=v] -> 'b'\nB[F=v] -> 'c'")
    rejection = grammar.parse("a c").rejection
    assert (rejection.position, rejection.expected, rejection.exact) == (0, ["b"], True)


def test_with_unboundedly_many_categories_a_rejection_is_a_bound():
    grammar = fcfg(COUNTER)
    assert grammar.parse("a a a b b b c c c").count() == 1
    rejection = grammar.parse("a a a b b c c c").rejection
    assert (rejection.position, rejection.expected, rejection.exact) == (5, ["b"], False)


def test_goals_that_grow_without_end_are_cut_down():
    rules = "".join(f"A[N=?n] -> A[N=[{f}=?n]] '{f}'\n" for f in "xy")
    rejection = fcfg(f"%start A[N=z]\n{rules}A -> 'a'").parse("a a").rejection
    assert (rejection.position, rejection.expected) == (1, ["x", "y", None])


def test_nesting_has_a_limit():
    with pytest.raises(LimitError, match="100 levels of nesting") as caught:
        fcfg("S -> A\nA[N=[MORE=?n]] -> A[N=?n]\nA[N=one] -> 'a'").parse("a")
    assert caught.value.line == 2
    words = ["a"] * 110 + ["b"] * 110 + ["c"] * 110
    assert fcfg(COUNTER, limits=Limits(nesting=120)).accepts(words)


def test_categories_that_multiply_without_end_reach_a_limit():
    text = "S -> A\nA[N=[L=?n]] -> A[N=?n]\nA[N=[R=?n]] -> A[N=?n]\nA[N=one] -> 'a'"
    with pytest.raises(LimitError, match=r"new categories.*--max-rules"):
        fcfg(text, limits=Limits(rules=2000)).parse("a")


def test_check_finds_a_category_that_nothing_matches():
    [problem] = fcfg("S -> A[F=u] | A[F=w]\nA[F=u] -> 'a'\nA[F=v] -> 'b'").check().problems
    assert (problem.kind, problem.symbol, problem.line) == ("unmatched", "A", 1)
    assert "A[F=w]" in problem.message


def test_the_trace_shows_dotted_rules(english):
    lines = english.trace("she sleeps")
    assert "[0,1] S -> NP • VP[AGR=[NUM=sg,PER=3],FORM=fin]" in lines
    assert "[0,2] Root -> S •" in lines
