"""Automata as input, against scoring each path alone."""

import math
import random
from itertools import islice, product
from unittest.mock import Mock

import pytest
from pytest import approx

import gramlog
from gramlog import Automaton, GramlogError
from gramlog.compiler.composition.arcs import label_weights, with_end_mark, with_spare_labels
from gramlog.solvers.parsing.intersection import Intersector, chart_of
from reference import automata
from reference.automata import FORMALISMS, grammars, paths, random_automaton

SPEECH = "0 1 the 0.5\n0 1 a\n1 2 <eps> 0.1\n1 2 <eps>\n2 3 dog\n2 3 cat 1\n3 4 barks\n4 0.2\n"


def lattice_for(grammar, rng, cyclic=False):
    sentences = list(islice(grammar.generate(5), 30))
    return random_automaton(rng, rng.choices(sentences, k=2), grammar.words, cyclic)


def check_against_paths(grammar, lattice):
    alone = [(grammar.parse(words), cost) for words, cost in paths(lattice)]
    alone = [(forest, cost) for forest, cost in alone if forest]
    forest = grammar.parse(lattice)
    assert forest.count() == sum(each.count() for each, _ in alone)
    total = sum(each.weight() * math.exp(-cost) for each, cost in alone)
    assert forest.weight() == approx(total)
    best = max(each.best_log_weight() - cost for each, cost in alone)
    assert forest.best_log_weight() == approx(best)
    if forest.count() < 60:
        trees = sorted((p.words, str(p.tree)) for each, _ in alone for p in each)
        assert sorted((p.words, str(p.tree)) for p in forest) == trees
    return total


@pytest.mark.parametrize("formalism", FORMALISMS)
def test_a_finite_lattice_is_the_sum_of_its_paths(formalism):
    rng = random.Random(1)
    for grammar in grammars(formalism, 6):
        check_against_paths(grammar, lattice_for(grammar, rng))


def test_the_clauses_for_components_in_any_order_agree(monkeypatch):
    monkeypatch.setattr(Intersector, "lacks_predictions", True)
    rng = random.Random(5)
    for grammar in (g for kind in ("mcfg", "mg") for g in grammars(kind, 3, convergent=True)):
        lattice = lattice_for(grammar, rng)
        total = check_against_paths(grammar, lattice)
        assert math.exp(grammar.intersect(lattice).log_prefix("")) == approx(total)
    two_ways = Automaton([(0, 1, "a"), (0, 2, "a"), (1, 3, "b"), (2, 3, "b")], 0, 3)
    assert gramlog.loads("S(x y) <- T(x, y)\nT('a' 'b', '')").parse(two_ways).count() == 2


def test_a_lexicon_with_many_movers_is_repaired_within_little_memory(data):
    lexicon = gramlog.load(data / "mg/larsonian1.pl", limits=gramlog.Limits(memory=300))
    repairs = lexicon.repair("the girl who sell -ed the the house matter", k=3)
    assert [(len(r.edits), lexicon.accepts(r.words)) for r in repairs] == [(1, True)] * 3


@pytest.mark.parametrize("settings", [{"strategy": "bottom-up"}, {"engine": "pydatalog"}])
def test_other_strategies_and_engines_agree(settings):
    grammar = gramlog.load("english", **settings)
    check_against_paths(grammar, Automaton.loads(SPEECH))


@pytest.mark.parametrize("formalism", FORMALISMS)
def test_the_written_intersection_reads_back_with_the_product_of_the_weights(formalism):
    rng = random.Random(2)
    for number, grammar in enumerate(grammars(formalism, 4)):
        automaton = lattice_for(grammar, rng, cyclic=number % 2)
        written = grammar.intersect(automaton)
        if len(text := written.dumps()) > 8000:  # too slow to compile here
            continue
        again = gramlog.loads(text, written.format)
        assert again == written
        wanted = {s: automata.weight(automaton, s) for s in islice(grammar.generate(5), 40)}
        wanted = {s: weight for s, weight in wanted.items() if weight > 1e-14}
        assert list(islice(again.generate(5), len(wanted))) == list(wanted)
        for sentence, weight in islice(wanted.items(), 4):
            assert again.parse(sentence).weight() == approx(
                grammar.parse(sentence).weight() * weight
            )


@pytest.mark.parametrize("formalism", ["cfg", "finite mcfg", "mg"])
def test_a_cyclic_automaton_sums_over_a_finite_language(formalism):
    rng, tried = random.Random(3), 0
    for grammar in grammars(formalism, 6 if "finite" in formalism else 25):
        language = list(islice(grammar.generate(), 25))
        if len(language) < 25:
            automaton, tried = lattice_for(grammar, rng, cyclic=True), tried + 1
            weights = ((s, automata.weight(automaton, s)) for s in language)
            total = sum(grammar.parse(s).weight() * w for s, w in weights if w > 1e-14)
            assert grammar.parse(automaton).weight() == approx(total)
    assert tried > 1


def test_a_loop_of_words_and_a_loop_of_empty_arcs():
    grammar = gramlog.loads("S -> 'a' S [1/2] | 'a' [1/2]")
    half = math.log(2)
    forest = grammar.parse(Automaton([(0, 0, "a", half)], 0, 0))
    assert (forest.count(), forest.weight()) == (math.inf, approx(1 / 3))
    assert [parse.words for parse in forest.kbest(2)] == [("a",), ("a", "a")]
    assert grammar.parse(Automaton([(0, 0, None, half), (0, 1, "a")], 0, 1)).weight() == approx(1)
    assert grammar.parse(Automaton([(0, 0, None), (0, 1, "a")], 0, 1)).weight() == math.inf


def test_a_path_through_empty_arcs_counts_once_beside_empty_rules():
    grammar = gramlog.loads("S -> E 'a' E E\nE -> ''")
    row = Automaton([(0, 1, None), (1, 2, None), (2, 3, "a"), (3, 4, None), (4, 5, None)], 0, 5)
    assert grammar.parse(row).count() == 1
    assert gramlog.loads("S -> ''").parse(Automaton([(0, 1, None)], 0, [0, 1])).count() == 2


def test_a_deleted_word_needs_no_arc_and_pays_no_cost():
    grammar = gramlog.loads("S(x) <- T(x, y)\nT('a', 'a' 'b')", "mcfg")
    assert grammar.parse(Automaton([(0, 1, "a", 2)], 0, 1)).log_weight() == approx(-2)


def test_costs_do_not_underflow():
    lattice = Automaton([(0, 1, "a", 3000), (1, 2, "a", 90_000)], 0, 2)
    grammar = gramlog.loads("S -> 'a' 'a'")
    assert grammar.parse(lattice).log_weight() == approx(-93_000)
    assert grammar.parse(lattice).best().log_weight == approx(-93_000)
    again = gramlog.loads(grammar.intersect(Automaton([(0, 0, "a", 3000)], 0, 0)).dumps())
    assert again.parse("a a").log_weight() == approx(-6000)


def test_copying_works_on_one_path_and_is_refused_on_more():
    doubling = gramlog.load("doubling")
    row = Automaton([(5, 1, "a", 1), (1, 2, None, 1), (2, 3, "a"), (3, 4, None), (2, 9, "a")], 5, 4)
    assert doubling.parse(row).log_weight() == approx(-2)
    assert doubling.parse(row).best().words == ("a", "a")
    assert list(doubling.complete("a a a a")) == [("a",) * 4]
    assert not doubling.accepts(Automaton.pattern("a a a"))
    assert doubling.query("grammatical", Automaton.pattern("a a")) == [{}]
    for pattern in ("a* a", "a _", "a+"):
        for ask in (doubling.parse, doubling.intersect, lambda a: doubling.query("S(I,J)", a)):
            with pytest.raises(GramlogError, match="does not copy") as caught:
                ask(Automaton.pattern(pattern))
            assert caught.value.line


def test_queries_speak_of_the_automatons_own_states():
    english = gramlog.load("english")
    lattice = Automaton(
        [(7, 3, "the"), (3, 4, None), (4, 0, "dog"), (9, 0, "Kim"), (0, 2, "barks"), (0, 8, "the")],
        [7, 9],
        [2, 8],
    )
    assert english.query('constituent("NP",I,J)', lattice) == [{"I": 7, "J": 0}, {"I": 9, "J": 0}]
    assert english.query("Det(I,J)", lattice) == [{"I": 0, "J": 8}, {"I": 7, "J": 3}]
    assert english.query("length(N)", lattice) == [{"N": 2}, {"N": 8}]
    assert english.query("word(W,3,J)", lattice) == [{"W": "dog", "J": 0}]
    assert english.query("word(W,1,2), Vi(1,2)", Automaton.pattern("Kim _")) != []


@pytest.mark.parametrize("formalism", ["cfg", "finite mcfg", "mg"])
def test_a_query_agrees_on_what_is_grammatical(formalism):
    rng = random.Random(4)
    for grammar in grammars(formalism, 4):
        other = [tuple(rng.choices(sorted(grammar.words), k=2))]
        for lattice in (
            lattice_for(grammar, rng, True),
            random_automaton(rng, other, grammar.words),
        ):
            assert bool(grammar.query("grammatical", lattice)) == grammar.accepts(lattice)


def test_the_forest_of_a_lattice_has_the_values_of_any_other():
    english, lattice = gramlog.load("english"), Automaton.loads(SPEECH)
    forest = english.parse(lattice)
    assert forest.posteriors()["NP", 0, 3] == approx(1)
    assert {parse.words[0] for parse in forest.sample(40)} == {"the", "a"}

    class Sum:
        zero, one = 0, 1
        plus, times = staticmethod(lambda a, b: a + b), staticmethod(lambda a, b: a * b)
        lift = staticmethod(lambda rule: float(rule.weight))

    assert forest.evaluate(Sum()) == approx(forest.weight())
    with pytest.raises(GramlogError, match="rounded"):
        forest.evaluate("rational")
    with pytest.raises(GramlogError, match="one sentence"):
        forest.draw()
    assert (
        str(english.parse(Automaton.pattern("Kim (barks|sleeps)")).evaluate("rational")) == "9/400"
    )


def test_a_rejected_automaton_names_its_unknown_words():
    english = gramlog.load("english")
    forest = english.parse(Automaton.pattern("the dgo ..."))
    assert (bool(forest), forest.count(), forest.rejection.unknown) == (False, 0, ["dgo"])
    assert "did you mean dog" in str(forest.rejection)
    assert list(english.intersect("the the").generate()) == []


def test_long_rules_are_cut_where_whole_ones_would_be_too_many():
    grammar = gramlog.loads("S -> A A A A A A A A A A [1]\nA -> 'a' [1/2] | 'a' A [1/2]")
    written = grammar.intersect("a " * 25)
    assert len(written.dumps().splitlines()) < 5000
    assert written.parse("a " * 25).count() == math.comb(24, 9)


def test_a_feature_grammar_keeps_its_agreement_in_an_intersection():
    written = gramlog.load("agreement").intersect("she _")
    assert written.accepts("she sleeps")
    assert not written.accepts("she sleep")


@pytest.mark.parametrize("formalism", FORMALISMS)
def test_spare_labels_give_the_forest_of_a_composition(formalism):
    rng = random.Random(7)
    for grammar in grammars(formalism, 4):
        if (intersector := grammar._compiled.intersector("a test")).copies:
            continue
        spare = intersector.parser_for(with_spare_labels(with_end_mark(intersector.grammar), 12))
        for words in islice(grammar.generate(4), 3):
            arcs = [(at, at + 1, w, rng.random()) for at, w in enumerate(words) for _ in range(3)]
            lattice = Automaton(arcs, 0, len(words))
            _, composed, given = intersector.intersect(lattice, "a test")
            parser = spare.reweighted(label_weights(spare.grammar, given.kinds))
            chart = chart_of(parser, given.rows, len(given.states))
            assert (chart.count, chart.log_weight) == (composed.count, approx(composed.log_weight))


def test_lattices_that_differ_in_their_costs_share_one_translation(monkeypatch):
    sides = (" ".join(side) for size in (2, 3, 4) for side in product(["S", "'a'"], repeat=size))
    grammar = gramlog.loads("S -> 'b' [0.5]" + "".join(f" | {side} [0.01]" for side in sides))
    intersector = grammar._compiled.intersector("a test")
    lattices = [
        Automaton([(0, 1, "a", cost), (0, 1, "b", 1), (1, 2, "b", 2), (1, 2, "b", cost)], 0, 2)
        for cost in (0, 0.5, 3)
    ]
    alone = [intersector.intersect(lattice, "a test").chart for lattice in lattices]
    monkeypatch.setattr(intersector, "parser_for", Mock(wraps=intersector.parser_for))
    shared = [intersector.intersect(lattice, "a test", many=True).chart for lattice in lattices]
    assert intersector.parser_for.call_count == 1
    assert [chart.count for chart in shared] == [chart.count for chart in alone] == [4] * 3
    assert [chart.log_weight for chart in shared] == approx([chart.log_weight for chart in alone])
