import math
import pickle
from collections import defaultdict

import pytest

import gramlog
from gramlog.compiler.tuples import normal_form
from gramlog.grammars.minimalist import wide
from reference import minimalist


def silent_movers(licensees):
    lines = ["go :: V", "ε :: =V C", "with :: =V =D V"]
    for i in range(licensees):
        lines += [f"w{i} :: D -f{i}", f"ε :: D -f{i}", f"at{i} :: =V +f{i} V"]
    return "\n".join(lines)


@pytest.mark.parametrize("licensees", [8, 40])
def test_many_silent_movers(licensees):
    grammar = gramlog.loads(silent_movers(licensees))
    sentences = ["go", "w1 at1 with go", "at2 w1 at1 with with go", "with go", "w1 at2 with go"]
    assert [grammar.parse(each).count() for each in sentences] == [1, 1, 2, 0, 0]


def test_a_verdict_needs_no_position():
    text = silent_movers(40)
    rejection = pickle.loads(pickle.dumps(gramlog.loads(text))).parse("with goo").rejection
    assert (rejection.position, rejection.expected, rejection.unknown) == (None, [], ["goo"])
    assert "position of the fault is unknown" in str(rejection)


def test_an_explanation_that_meets_a_limit_is_left_out():
    grammar = gramlog.load("questions", limits=gramlog.Limits(facts=200))
    assert grammar.parse("the king will eat teh pie").rejection.position is None


def test_parameters_of_a_wide_lexicon():
    grammar = gramlog.loads(silent_movers(40) + "\nnow :: =V V [q]")
    assert grammar.parameters == ("q",)
    assert grammar.subs(q=0.5).parse("now now go").weight() == pytest.approx(0.25)


def test_alice(data):
    with pytest.warns(gramlog.GramlogWarning, match="repeats"):
        grammar = gramlog.load(data / "mg" / "alice.pl", start="C")
    forest = grammar.parse("she be -ed tired")
    assert forest.count() == math.inf
    assert forest.best().tree_as("xbar").leaves() == ["she", "be", "-ed", "tired"]


@pytest.mark.parametrize("by_sentence", [False, True])
def test_blank_spans_parse_as_brute_force_generates(monkeypatch, effort, by_sentence):
    monkeypatch.setattr(normal_form, "is_costly_to_split", lambda productions: True)
    if by_sentence:
        monkeypatch.setattr(wide, "_FEW_RULES", 1)
        monkeypatch.setattr(wide, "_SHARE_OF_LIMIT", math.inf)
    parsed = 0
    for seed in range(2000, 2000 + 30 * effort):
        lexicon = minimalist.random_lexicon(seed, extended=True)
        try:
            derivations = minimalist.derivations(lexicon, 5, budget=150)
        except minimalist.TooManyTrees:
            continue
        grammar, weights = gramlog.loads(lexicon.text), defaultdict(list)
        assert bool(grammar._formalism.narrowing) == by_sentence
        for sentence, weight, _ in derivations:
            weights[sentence].append(weight)
        for sentence, expected in list(weights.items())[-3:]:
            forest = grammar.parse(sentence)
            assert forest.count() == len(expected), (lexicon.text, sentence)
            assert forest.weight() == pytest.approx(float(sum(expected)))
            assert forest.best().weight == pytest.approx(float(max(expected)))
            assert forest.best().tree_as("bare").leaves() == list(sentence)
            assert grammar.accepts(sentence[::-1]) == (sentence[::-1] in weights)
            parsed += 1
    assert parsed > 20


@pytest.mark.parametrize("settings", [{}, {"strategy": "bottom-up"}, {"engine": "pydatalog"}])
def test_blank_spans_serve_other_jobs(monkeypatch, settings):
    def answers():
        grammar = gramlog.loads(silent_movers(1), **settings)
        forest, narrowed = grammar.parse("at0 with go"), grammar.intersect("at0 with go")
        matches = grammar.parse(gramlog.Automaton.pattern("at0 with* go"))
        return forest.posteriors(), narrowed.accepts("at0 with go"), matches.count()

    expected = answers()
    monkeypatch.setattr(normal_form, "is_costly_to_split", lambda productions: True)
    assert answers() == expected
