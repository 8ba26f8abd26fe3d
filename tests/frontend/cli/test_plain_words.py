"""What a new user tries first gets a message that leads on, and flags offer what the rooms take."""

import json

import pytest

import gramlog
from gramlog.cli import corpus, options, sentences, treebanks
from gramlog.compiler.strategies import STRATEGIES
from gramlog.corpus import _DECODERS
from gramlog.grammars.treebank.record import CHOICES
from gramlog.induced_models import MODELS
from gramlog.kb.engine import ENGINES
from gramlog.learning.induction.settings import HEADS
from gramlog.learning.markov import hmm, ngrams
from gramlog.learning.treebanks.writing import FORMS


@pytest.mark.parametrize(
    ("offered", "taken"),
    [
        (treebanks.Heads, HEADS),
        (treebanks.Unknown, CHOICES["unknown"]),
        (treebanks.Model, MODELS),
        (treebanks.Estimator, [*hmm.ESTIMATORS, *ngrams.ESTIMATORS]),
        (treebanks.Form, FORMS),
        (options.Engine, ENGINES),
        (corpus.Decoder, _DECODERS),
        (sentences.Strategy, STRATEGIES),
    ],
)
def test_a_flag_offers_the_choices_of_its_room(offered, taken):
    """They are spelt twice so that no command must import a room to read its flags."""
    assert set(offered) == set(taken)


@pytest.mark.parametrize("format", ["brackets", "conllu"])
def test_steps_refuses_the_formats_that_have_no_place_for_tenure(cli, format):
    status, _, err = cli("steps", "questions", "who will eat the pie", "--draw", format)
    assert status == 2
    assert "tenure is drawn as" in err


def test_train_tells_of_a_name_that_would_be_misread(cli, tmp_path):
    (corpus := tmp_path / "corpus.txt").write_text("a b c\n")
    for name, is_misread in ("out.pcfg", True), ("out.mcfg", False), ("out.txt", False):
        err = cli("train", "anbncn", str(corpus), "-o", str(tmp_path / name))[2]
        assert ("--format mcfg" in err) == is_misread


def test_the_bundled_programs_are_listed_and_printed(cli, tmp_path):
    listed = [json.loads(line) for line in cli("grammars", "--json")[1].splitlines()]
    assert {"name": "earley", "format": "dl", "description": "Earley's parser."} in listed
    cli("grammars", "cky", "-o", str(tmp_path / "mine.dl"))
    assert cli("run", str(tmp_path / "mine.dl")) == cli("run", "cky")


def test_one_word_is_no_plural(cli):
    assert (
        "no sentence of 1 word with"
        in cli("generate", "english", "--sample", "2", "--length", "1")[2]
    )


def test_next_names_an_unknown_word(cli):
    assert 'unknown word "dgo"; did you mean dog?' in cli("next", "english", "the dgo")[2]
    assert "unknown" not in cli("next", "english", "the the")[2]


def test_a_machine_with_no_weights_has_a_number_of_paths(cli):
    out = cli("check", "inflection")[1]
    assert "number of paths: " in out
    assert "function, without --up: yes" in out


@pytest.mark.parametrize(
    ("goal", "is_tregex"),
    [("NP < PP", True), ("S << (PP $ NP)", True), ("label(X,L), Y < 2", False)],
)
def test_a_tregex_pattern_is_shown_its_goal(goal, is_tregex):
    with pytest.raises(gramlog.GramlogError) as caught:
        gramlog.search(goal, [])
    assert ("parent(X,Y)" in caught.value.message) == is_tregex


def test_the_goal_that_is_shown_for_tregex_works():
    trees = map(gramlog.Tree.from_brackets, ["(NP (N tea) (PP in))", "(PP (P in) (NP tea))"])
    found = gramlog.search("label(X,'NP'), parent(X,Y), label(Y,'PP')", list(trees))
    assert [match.number for match in found] == [1]


def test_an_undefined_nonterminal_of_a_dcg_is_reported_once_with_its_hint():
    with pytest.warns(gramlog.GramlogWarning):
        grammar = gramlog.loads("s --> np, vp.\nnp --> [a].\n", "dcg")
    (problem,) = (each for each in grammar.check().problems if "has no rule" in each.message)
    assert (problem.kind, problem.symbol) == ("undefined", "vp")
    assert problem.message.endswith("a word is written [vp]")
