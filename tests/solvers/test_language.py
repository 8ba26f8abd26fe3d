"""Generation, completion, repair and comparison, against brute force."""

import math
import random
from collections import Counter
from itertools import islice

import pytest
from pytest import approx

import gramlog
from gramlog import Automaton, GramlogError, LimitError, Limits
from gramlog.solvers.language import completion, enumeration
from reference import mcfg
from reference.automata import FORMALISMS, edit_distance, grammars, strings


def language(grammar, max_length):
    return [words for words in strings(grammar.words, max_length) if grammar.accepts(words)]


@pytest.mark.parametrize("formalism", FORMALISMS)
def test_generation_gives_what_the_parser_accepts_in_order(formalism):
    for grammar in grammars(formalism, 6, copying=True):
        most = 4 if len(grammar.words) < 4 else 3
        assert list(grammar.generate(most)) == language(grammar, most)


def test_generation_with_copying_deletion_and_permutation():
    for seed in range(50):
        pmcfg = mcfg.random_pmcfg(seed)
        try:
            wanted = sorted(mcfg.sentences(pmcfg, 6, budget=3000), key=lambda s: (len(s), s))
        except mcfg.TooManyTuples:
            continue
        assert list(enumeration.sentences(pmcfg, 6, Limits())) == wanted


def test_generation_ends_with_a_finite_language_and_is_lazy_on_a_huge_one():
    cyclic = gramlog.loads("S -> S | S E | 'a' | 'b' 'b' 'b' 'b' 'b' 'b' 'b' 'b'\nE -> E E | ''")
    assert list(cyclic.generate()) == [("a",), ("b",) * 8]
    assert list(gramlog.loads("S -> S 'a'").generate()) == []
    huge = gramlog.loads("S -> " + "W " * 60 + "\nW -> 'a' | 'b' | 'c'")
    assert [s[-2:] for s in islice(huge.generate(), 2)] == [("a", "a"), ("a", "b")]
    assert [len(s) for s in gramlog.load("doubling").generate(300)] == [2**n for n in range(9)]


def test_generation_crosses_gaps_in_length_whatever_the_limit_on_facts():
    text = "S -> 'a' | A A\nA -> B B\nB -> C C\nC -> 'c' 'c' 'c' 'c' 'c'"
    grammar = gramlog.loads(text, limits=Limits(facts=1, computed_facts=1))
    assert [len(words) for words in grammar.generate()] == [1, 40]
    assert [len(list(grammar.generate(most))) for most in (0, 1, 39, 40)] == [0, 1, 1, 2]


def test_generation_does_not_recurse_and_stops_at_the_limit_on_memory():
    chain = "\n".join(f"A{n} -> A{n + 1}" for n in range(3000)) + "\nA3000 -> 'a' | 'b'"
    assert list(gramlog.loads(chain).generate()) == [("a",), ("b",)]
    with pytest.raises(LimitError, match="--max-memory"):
        list(gramlog.load("english", limits=Limits(memory=1)).generate())


@pytest.mark.parametrize("formalism", ["cfg", "mcfg", "mg"])
def test_the_best_derivations_are_the_best_of_all_sentences(formalism):
    for grammar in grammars(formalism, 8, copying=True, convergent=True):
        best = grammar.kbest(6)
        for parse in best:
            assert str(parse) in map(str, grammar.parse(parse.words).kbest(40))
        others = (
            p.weight for s in islice(grammar.generate(5), 40) for p in grammar.parse(s).kbest(6)
        )
        for ours, theirs in zip(best, sorted(others, reverse=True), strict=False):
            assert ours.weight >= theirs * (1 - 1e-12)


def test_samples_of_one_length_need_no_convergence():
    grammar = gramlog.loads("S -> S S [1] | 'a' [3] | 'b' [1]")
    drawn = Counter(parse.words for parse in grammar.sample(2000, length=2))
    assert [drawn[s] / 2000 for s in sorted(drawn)] == approx(
        [9 / 16, 3 / 16, 3 / 16, 1 / 16], abs=0.03
    )
    doubling = gramlog.load("doubling")
    assert ([len(p.words) for p in doubling.sample(1, length=8)], doubling.sample(1, length=6)) == (
        [8],
        [],
    )
    with pytest.raises(GramlogError, match="no best derivation"):
        grammar.kbest(1)


@pytest.mark.parametrize("patience", [0, 50])
@pytest.mark.parametrize("formalism", ["cfg", "mcfg", "mg"])
def test_completions_come_once_each_in_either_order(formalism, patience, monkeypatch):
    monkeypatch.setattr(completion, "PATIENCE", patience)
    for grammar in grammars(formalism, 6, convergent=True):
        word = min(grammar.words)
        wanted = [words for words in grammar.generate(3) if word in words]
        assert list(grammar.complete(f"... {word} ...", 3)) == wanted
        ranked = list(grammar.best_completions(f"... {word} ...", 3))
        assert sorted(parse.words for parse in ranked) == sorted(wanted)
        bests = {words: grammar.parse(words).best_log_weight() for words in wanted}
        assert [p.log_weight for p in ranked] == approx([bests[p.words] for p in ranked])
        assert [p.log_weight for p in ranked] == approx(sorted(bests.values(), reverse=True))


def test_endless_derivations_of_one_sentence_do_not_hide_the_next(monkeypatch):
    monkeypatch.setattr(completion, "PATIENCE", 50)
    grammar = gramlog.loads("S -> A [1] | 'b' [1e-90]\nA -> A [1] | 'a' [1]")
    assert [parse.words for parse in grammar.best_completions("_")] == [("a",), ("b",)]
    lattice = Automaton([(0, 1, "a", 300), (0, 1, "b"), (1, 1, None)], 0, 1)
    assert [parse.words for parse in grammar.best_completions(lattice)] == [("b",), ("a",)]


@pytest.mark.parametrize("formalism", FORMALISMS)
def test_repairs_are_all_the_nearest_sentences(formalism):
    rng = random.Random(0)
    for grammar in grammars(formalism, 4, convergent=True):
        words = tuple(rng.choices([*sorted(grammar.words), "zzz"], k=rng.randint(0, 3)))
        repairs = grammar.repair(words, k=1000)
        distance = len(repairs[0].edits)
        distances = {s: edit_distance(words, s) for s in grammar.generate(len(words) + distance)}
        assert min(distances.values()) == distance
        nearest = [s for s in distances if distances[s] == distance]
        assert sorted(repair.words for repair in repairs) == sorted(nearest)


def test_a_repair_has_its_edits_and_its_parse():
    english = gramlog.load("english")
    [repair] = english.repair("dog the dgo barks", k=1)
    assert str(repair) == "the dog barks"
    assert list(map(str, repair.edits)) == ['delete "dog"', '"dgo" -> "dog"']
    assert str(repair.parse) == str(english.parse("the dog barks").best())
    assert [r.edits for r in english.repair("the dog barks")] == [()]
    assert english.repair("dog the dgo barks", max_edits=1) == []
    assert gramlog.loads("S -> S 'a'").repair("a") == []
    with pytest.raises(GramlogError, match="does not copy"):
        gramlog.load("doubling").repair("a a a")


def test_comparison_across_formalisms():
    pool = [g for kind in ("cfg", "mcfg", "tag") for g in grammars(kind, 6, copying=True)]
    for first, second in zip(pool, pool[7:] + pool[:7], strict=True):
        ours, theirs = set(first.generate(5)), set(second.generate(5))
        wanted = sorted(ours ^ theirs, key=lambda words: (len(words), words))
        found = [(each.words, each.accepted_by) for each in first.compare(second, 5)]
        assert found == [(words, "first" if words in ours else "second") for words in wanted]


def test_comparison_does_not_pay_for_the_size_of_a_lexicon():
    lexicon = "\nN -> " + " | ".join(f"'n{number:03}'" for number in range(500))
    left = gramlog.loads("S -> S 'and' N | N" + lexicon)
    assert list(left.compare(gramlog.loads("S -> N 'and' S | N" + lexicon), 21)) == []
    short = gramlog.loads("S -> N 'and' N | N" + lexicon)
    assert [str(each) for each in islice(short.compare(left, 9), 2)] == [
        "n000 and n000 and n000",
        "n000 and n000 and n001",
    ]


def test_words_that_a_grammar_knows_by_their_class():
    trees = [
        gramlog.Tree("S", [gramlog.Tree("N", [w]), gramlog.Tree("V", ["runs"])]) for w in "aaaxyz"
    ]
    grammar = gramlog.induce(trees)
    assert "q" not in grammar.words
    total = grammar.parse("q runs").log_weight()
    assert grammar.log_prefix("q runs") == approx(total) and total > -math.inf
    assert grammar.parse(Automaton.pattern("(q|r) runs")).count() == 2
    assert list(grammar.complete("q runs?")) == [("q", "runs")]
    assert [str(repair) for repair in grammar.repair("q", k=1)] == ["q runs"]
    assert "q" in grammar.repair("q")[0].parse.tree.leaves()


@pytest.mark.parametrize("bad", [-1, 1.5, "3"])
def test_bad_numbers_are_refused_at_once(bad):
    english = gramlog.load("english")
    for ask in (
        english.generate,
        english.kbest,
        english.sample,
        lambda n: english.compare(english, n),
    ):
        with pytest.raises(GramlogError, match="whole number"):
            ask(bad)
