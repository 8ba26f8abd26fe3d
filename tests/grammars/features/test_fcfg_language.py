"""Weights, long lists, and the jobs that multiply a feature grammar out."""

import itertools
import math
import pickle
import random
from fractions import Fraction

import pytest

import gramlog
from gramlog import Automaton, LimitError, Limits
from gramlog.solvers.parsing import feature_lists, feature_prediction, long_lists
from reference.features import Oracle, our_trees, random_grammar

pytestmark = pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")

COUNTER = """
S -> A[N=?n] B[N=?n]
A[N=[MORE=?n]] -> 'a' A[N=?n]
B[N=[MORE=?n]] -> 'b' B[N=?n]
A[N=one] -> 'a'
B[N=one] -> 'b'
"""
NUMBER = """
S -> N[NUM=?n] V[NUM=?n] [1]
N[NUM=sg] -> 'fox' [1/2]
N[NUM=pl] -> 'foxes' [0.25]
N -> 'sheep' [0.25]
V[NUM=sg] -> 'sleeps' [3/4]
V[NUM=pl] -> 'sleep' [1/4]
"""
SMALL = Limits(rules=2000, nesting=12)


def fcfg(text, **options):
    return gramlog.loads(text, "fcfg", **options)


def strings(longest):
    return [words for n in range(longest + 1) for words in itertools.product("ab", repeat=n)]


def said(sentences):
    return [" ".join(words) for words in sentences]


def test_random_grammars_generate_what_they_accept(effort):
    sentences = 0
    for seed in range(40 * effort):
        grammar = fcfg(random_grammar(random.Random(seed)), limits=SMALL)
        expected = [words for words in strings(4) if grammar.accepts(words)]
        assert list(grammar.generate(max_length=4)) == expected, seed
        sentences += len(expected)
    assert sentences > 150


def test_the_expansion_has_the_trees_of_nltk(effort):
    compared = 0
    for seed in range(25 * effort):
        text = random_grammar(random.Random(seed), finite=seed % 2 == 0)
        grammar, oracle = fcfg(text, limits=SMALL), Oracle(text)
        for words in list(grammar.generate(max_length=3))[1:] * grammar._compiled.has_exact_rules:
            forest = grammar.parse(Automaton.pattern(" ".join(words)))
            assert forest.count() == grammar.parse(words).count(), (seed, words)
            if forest.count() < 30:
                assert our_trees(forest) == oracle.trees(words), (seed, words)
                compared += 1
    assert compared > 30


def test_prefix_weights_are_sums_over_the_parses_of_all_sentences(effort):
    compared = 0
    for seed in range(15 * effort):
        rng = random.Random(seed)
        start, *rules = random_grammar(rng, finite=True).splitlines()
        grammar = fcfg("\n".join([start, *(f"{rule} [{rng.randint(1, 9)}/10]" for rule in rules)]))
        weights = {words: sum(p.weight for p in grammar.parse(words)) for words in strings(5)}
        for prefix in strings(2):
            total = sum(w for words, w in weights.items() if words[: len(prefix)] == prefix)
            assert math.exp(grammar.log_prefix(prefix)) == pytest.approx(total), (seed, prefix)
            compared += total > 0
    assert compared > 30


def test_weights_are_read_used_and_written():
    grammar = fcfg(NUMBER)
    assert grammar.parse("sheep sleeps").best().weight == 3 / 16
    assert grammar.partition()["S"] == Fraction(11, 16)
    assert grammar.check().z == 11 / 16
    assert grammar.next_words("sheep") == pytest.approx({"sleeps": 0.75, "sleep": 0.25})
    assert str(grammar.kbest(1)[0]) == "(S (N[NUM=sg] fox) (V[NUM=sg] sleeps))"
    assert "N[NUM=pl] -> 'foxes' [0.25]" in grammar.dumps()
    assert fcfg(grammar.dumps()) == grammar != fcfg(NUMBER.replace("1/2", "1/3"))
    assert fcfg(NUMBER.replace("1/2", "q")).subs(q=0.5) == grammar
    assert grammar.normalize().parse("fox sleeps").best().weight == pytest.approx(6 / 11)


def test_all_rules_have_weights_or_none():
    with pytest.raises(gramlog.GramlogError, match="has no weight, but the rule on line 2"):
        fcfg(NUMBER.replace("[1/2]", ""))


def test_with_weights_no_rule_is_lost_to_its_rival():
    text = "S[F=?x] -> A[F=?x] [0.2]\nS[F=u] -> A[F=u] [0.3]\nA[F=u] -> 'a' [1]"
    assert math.exp(fcfg(text).parse("a").log_weight()) == pytest.approx(0.5)
    assert fcfg(text).check().z == pytest.approx(0.5)


def test_training_gives_a_feature_grammar():
    trained = gramlog.train(fcfg(COUNTER), {"a b": 1, "a a a b b b": 1}, rounds=3).grammar
    assert "A[N=one] -> 'a' [0.5]" in trained.dumps()
    assert pickle.loads(pickle.dumps(trained)) == trained == fcfg(trained.dumps())


def test_the_jobs_on_a_language_respect_agreement():
    english = gramlog.load("agreement")
    assert all(map(english.accepts, itertools.islice(english.generate(), 200)))
    after_she = {words[1] for words in english.complete("she _")}
    assert "sleeps" in after_she
    assert "sleep" not in after_she
    [repair] = english.repair("she sleep", k=1)
    assert len(repair.edits) == 1
    assert repair.parse.tree in [parse.tree for parse in english.parse(repair.words)]
    weighted = english.normalize(local=True)
    assert weighted.format == "fcfg"
    assert set(weighted.next_words("she")) == set(english.parse("she").rejection.expected)
    loose = gramlog.loads("S -> N V\nN -> 'fox' | 'foxes' | 'sheep'\nV -> 'sleeps' | 'sleep'")
    assert [str(each) for each in fcfg(NUMBER).compare(loose, 3)] == ["fox sleep", "foxes sleeps"]


def test_a_rule_with_many_kinds_of_children_is_not_multiplied_out():
    words = "".join(f"W[F={n}] -> 'w{n}'\n" for n in range(20))
    grammar = fcfg(f"S -> W[F=?x] {'W ' * 8} W[F=?x]\n{words}")
    assert grammar.partition()["S"] == 20**9
    [repair] = grammar.repair("w1 " * 9 + "w2", k=1)
    assert repair.parse.tree == grammar.parse(repair.words).best().tree


def test_what_no_rule_tests_may_grow():
    meant = fcfg("S[SEM=<f(?x)>] -> 'a' S[SEM=?x]\nS[SEM=<c>] -> 'b'")
    assert str(meant.repair("a a")[0].parse.words) == "('a', 'b')"
    trees = gramlog.loads("s(N, t(L, R)) --> s(N, L), s(N, R).\ns(x, a) --> [a].\ns(y, b) --> [b].")
    assert said(trees.complete("a _ _")) == ["a a a"]


def test_infinitely_many_categories_allow_the_jobs_that_have_a_length():
    grammar = fcfg(COUNTER)
    assert said(itertools.islice(grammar.generate(), 3)) == ["a b", "a a b b", "a a a b b b"]
    assert said(grammar.complete("a a ...", max_length=5)) == ["a a b b"]
    assert list(grammar.compare(gramlog.loads("S -> 'a' S 'b' | 'a' 'b'"), 8)) == []
    report = grammar.check(ambiguity=6)
    assert (report.ambiguous, report.problems) == (None, [])
    assert "infinite or too many" in report.notes[0]
    for job in (grammar.next_words, grammar.repair, grammar.surprisal, grammar.complete):
        with pytest.raises(LimitError, match=r"infinite or too many.*ever deeper"):
            job("a")


def test_check_sees_through_features():
    cycle = "S -> A\nA[F=u] -> A[F={}]\nA[F=v] -> 'a'\nA[F=u] -> 'b'"
    assert fcfg(cycle.format("v")).check().problems == []
    assert [(p.kind, p.line) for p in fcfg(cycle.format("u")).check().problems] == [("cycle", 2)]
    [empty] = fcfg("S -> A[F=?x] B[F=?x]\nA[F=u] -> 'a'\nB[F=v] -> 'b'").check().problems
    assert "the language is empty" in empty.message


def test_prediction_changes_no_tree_and_no_rejection(effort, monkeypatch):
    def outcome(grammar, words):
        forest = grammar.parse(words)
        trees = sorted(map(str, forest)) if forest.count() < 20 else forest.count()
        return trees, forest.rejection and (forest.rejection.position, forest.rejection.expected)

    for seed in range(12 * effort):
        grammar = fcfg(random_grammar(random.Random(seed)), limits=SMALL)
        expected = [outcome(grammar, words) for words in strings(4)]
        with monkeypatch.context() as patch:
            for module in (feature_lists, feature_prediction, long_lists):
                patch.setattr(module, "LONG", 0)
            assert [outcome(grammar, words) for words in strings(4)] == expected, seed


@pytest.mark.parametrize("top", ["L", "L W W"])
@pytest.mark.parametrize("step", ["W[N=?n] L[N=?n]", "L[N=?n] W[N=?n]"])
def test_a_list_needs_few_facts_to_a_word(top, step):
    text = f"S -> {top}\nL[N=?n] -> {step} | W[N=?n]\nW[N=u] -> 'a'\nW[N=v] -> 'b'"
    grammar = fcfg(text, limits=Limits(facts=40_000))
    assert grammar.parse(["a"] * 1000).count() == 1
    if top == "L":
        rejection = grammar.parse(["a"] * 1000 + ["b", "a"]).rejection
        assert (rejection.position, rejection.expected) == (1000, ["a", None])


def test_member_is_a_choice():
    rules = "s --> n(N), v(N).\nn(N) --> [W], {member(W-N, [fox-sg, foxes-pl, sheep-_])}.\n"
    grammar = gramlog.loads(rules + "v(sg) --> [W], {member(W, [runs])}.")
    assert said(grammar.generate()) == ["fox runs", "sheep runs"]
    assert said(gramlog.loads("s --> [W], {member(W, [a])}.\nmember(b, _).").generate()) == ["b"]
