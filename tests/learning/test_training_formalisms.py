"""Every exact formalism trains, and what comes out reads back."""

import math

import pytest

import gramlog

SCFG = (
    "S -> N V / V N\nN -> 'tea' / 'cha'\nN -> 'tea' / 'te'\nN -> 'Kim' / 'Kimu'\nV -> 'is' / 'da'"
)


@pytest.mark.parametrize(
    ("name", "format"), [("clauses", "mcfg"), ("combinatory", "mcfg"), ("english_japanese", "scfg")]
)
def test_the_likelihood_rises_and_the_trees_stay(name, format):
    grammar = gramlog.load(name)
    corpus = [words for words, _ in zip(grammar.generate(), range(5), strict=False)]
    training = gramlog.train(grammar, corpus, rounds=3, min_gain=0)
    learnt = gramlog.loads(training.grammar.dumps(), format)
    assert learnt == training.grammar
    assert [learnt.parse(s).count() for s in corpus] == [grammar.parse(s).count() for s in corpus]
    first, _, last = (each.log_likelihood for each in training.rounds)
    assert first < last <= sum(learnt.parse(s).log_weight() for s in corpus) + 1e-9


@pytest.mark.parametrize(
    ("corpus", "weights"),
    [
        ({"tea is": 3, "Kim is": 1}, {"da cha": 3 / 8, "da te": 3 / 8}),
        (
            {"tea is ||| da cha": 5, "tea is ||| da te": 2, "Kim is ||| da Kimu": 1},
            {"da cha": 5 / 8, "da te": 2 / 8},
        ),
    ],
)
def test_a_synchronous_grammar_learns_from_sources_or_pairs(cli, tmp_path, corpus, weights):
    (tmp_path / "g.scfg").write_text(SCFG)
    lines = "".join(f"{times} {text}\n" for text, times in corpus.items())
    learnt = gramlog.loads(cli("train", "g.scfg", stdin=lines).out, "scfg")
    assert learnt == gramlog.train(gramlog.loads(SCFG, "scfg"), corpus).grammar
    found = {target: math.exp(learnt.align("tea is", target).log_weight) for target in weights}
    assert found == pytest.approx(weights)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.tag", "(S tea)"),
        ("g.ccg", ":- S\ntea => S"),
        ("g.mg", "tea :: C"),
        ("g.dcg", "s --> n(sg). n(sg) --> [tea]."),
    ],
)
def test_compiled_rules_do_not_overwrite_their_source(cli, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    outcome = cli("train", name, "-o", f"./{name}", stdin="tea")
    assert outcome.status == 2
    assert "a file of its own" in outcome.err
    assert (tmp_path / name).read_text() == text


@pytest.mark.parametrize(("name", "text"), [("g.cfg", "S -> 'tea'"), ("g.mcfg", "S('tea')")])
def test_a_grammar_that_keeps_its_rules_trains_in_place(cli, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert cli("train", name, "-o", name, stdin="tea").status == 0
    assert f"{text} [1.0]" in (tmp_path / name).read_text()
