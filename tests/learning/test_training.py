import json
import math
import random
from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import pytest

import gramlog
from gramlog import GramlogError, GramlogWarning
from gramlog.grammars.mcfg.grammar import write_mcfg
from gramlog.learning import expected_counts as expected
from reference.mcfg import TooManyTuples, random_pmcfg, sentences
from reference.partition import random_pcfg, sentence_weight

pytestmark = pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")

AMBIGUOUS = "S -> S S | A B | 'a' | 'b'\nA -> 'a' | S\nB -> 'b' | S | ''"
CORPUS = {"a b": 3, "a a b": 1, "b a b b": 2.5, "a": 1}
NUDGE = Fraction(1, 10**18)


def weights(grammar):
    return [rule.weight for rule in grammar._pmcfg.rules]


def brute_uses(pmcfg, weigh):
    """A rule's expected uses are the derivative of the log total in the log of its weight."""
    total = weigh(pmcfg)
    uses = []
    for index, rule in enumerate(pmcfg.rules):
        rules = list(pmcfg.rules)
        rules[index] = rule._replace(weight=rule.weight * (1 + NUDGE))
        uses.append(float((weigh(replace(pmcfg, rules=tuple(rules))) / total - 1) / NUDGE))
    return uses


def assert_uses(grammar, words, right):
    chart = grammar.parse(words)._chart
    precise = Counter()
    for rule, log in expected._precise_logs(chart):
        precise[rule] += math.exp(log)
    logs = {rule: math.exp(log) for rule, log in expected.log_rule_uses(chart).items()}
    for found in expected.rule_uses(chart), precise, logs:
        assert [found.get(index, 0) for index in range(len(right))] == pytest.approx(right)


def test_expected_counts_of_cfgs_agree_with_brute_force():
    cyclic = 0
    for seed in range(14):
        grammar = gramlog.loads(random_pcfg(seed, size=2))
        words = random.Random(seed).choices("ab", k=2)
        if not math.isfinite(grammar.parse(words).log_weight()):
            continue

        def weigh(pmcfg, words=words):
            return Fraction(sentence_weight(SimpleNamespace(_pmcfg=pmcfg, start="S"), words))

        assert_uses(grammar, words, brute_uses(grammar._pmcfg, weigh))
        cyclic += grammar.parse(words).count() == math.inf
    assert cyclic >= 2


def test_expected_counts_of_mcfgs_agree_with_brute_force():
    checked = 0
    for seed in range(40):
        grammar = gramlog.loads(write_mcfg(random_pmcfg(seed)))
        try:
            table = sentences(grammar._pmcfg, 4, budget=1500)
        except TooManyTuples:
            continue
        if finite := [words for words, value in table.items() if value.weight]:
            words = max(finite, key=lambda words: table[words].count)

            def weigh(pmcfg, words=words):
                return sentences(pmcfg, 4)[words].weight

            assert_uses(grammar, words, brute_uses(grammar._pmcfg, weigh))
            checked += 1
    assert checked >= 10


def test_a_cycle_that_is_too_tight_for_floats():
    grammar = gramlog.loads("S -> T [0.99999999999999999999] | 'w' [1e-20]\nT -> S [1]")
    uses = expected.rule_uses(grammar.parse("w")._chart)
    assert uses == pytest.approx({0: 1e20, 1: 1, 2: 1e20})


def test_one_round_is_the_relative_frequency_of_expected_counts():
    start = gramlog.train(gramlog.loads(AMBIGUOUS), CORPUS, rounds=0, seed=1).grammar
    uses, rows = defaultdict(float), defaultdict(float)
    for sentence, times in CORPUS.items():
        for index, count in expected.rule_uses(start.parse(sentence)._chart).items():
            uses[index] += times * count
    for index, rule in enumerate(start._pmcfg.rules):
        rows[rule.head] += uses[index] + 0.5
    right = [(uses[i] + 0.5) / rows[rule.head] for i, rule in enumerate(start._pmcfg.rules)]
    training = gramlog.train(start, CORPUS, rounds=1, smoothing=0.5)
    assert weights(training.grammar) == pytest.approx(right)
    likelihood = sum(times * start.parse(each).log_weight() for each, times in CORPUS.items())
    assert training.rounds[0].log_likelihood == pytest.approx(likelihood)
    assert training.rounds[0].perplexity == pytest.approx(math.exp(-likelihood / 20))


def test_the_likelihood_never_falls():
    trained = 0
    for seed in range(30):
        text = random_pcfg(seed) if seed % 2 else write_mcfg(random_pmcfg(seed))
        rng, grammar = random.Random(seed), gramlog.loads(text)
        corpus = [rng.choices("ab", k=rng.randint(0, 4)) for _ in range(12)]
        if all(grammar.parse(words).log_weight() == -math.inf for words in corpus):
            continue
        training = gramlog.train(grammar, corpus, rounds=8, min_gain=0, seed=seed)
        final = gramlog.score_corpus(training.grammar, corpus).log_weight
        logs = [*(each.log_likelihood for each in training.rounds), final]
        assert all(after >= before - 1e-9 for before, after in pairwise(logs)), seed
        trained += logs[-1] > logs[0] + 0.01
    assert trained >= 15


def test_an_unambiguous_corpus_gives_its_frequencies():
    grammar = gramlog.loads("S -> 'a' S | 'b' | 'c'\nU -> 'u' | 'v'")
    training = gramlog.train(grammar, ["a a b", "b"])
    assert weights(training.grammar) == [0.5, 0.5, 0, 0.5, 0.5]
    assert (training.converged, len(training.rounds)) == (True, 3)
    assert gramlog.loads(training.grammar.dumps()) == training.grammar
    assert training.grammar.check().consistent


def test_seeds():
    def run(seed):
        return gramlog.train(gramlog.loads(AMBIGUOUS), CORPUS, rounds=2, seed=seed).grammar.dumps()

    assert run(1) == run(1)
    assert len({run(None), run(0), run(1), run(-1)}) == 4


def test_a_lexicon_gives_a_weighted_mcfg(data, cli):
    files = data / "mg" / "larsonian1.pl", data / "mg" / "larsonian1.train"
    done = cli("train", *files, "--rounds", 3, "-o", "trained.mcfg", "--json")
    logs = [record["log_likelihood"] for record in done.records]
    assert logs[0] < logs[1] <= logs[2] + 1e-6
    assert [(record["parsed"], record["unparsed"]) for record in done.records] == [(24, 0)] * 3
    trained = gramlog.load("trained.mcfg")
    assert trained.weighted
    assert trained.parse(files[1].read_text().splitlines()[0].split()[1:]).weight() > 0


@pytest.mark.parametrize(
    ("corpus", "flags", "share"),
    [
        ("3 a\n1 b\n", [], 0.75),
        ("3\ta\r\n\r\n1\tb\r\n".encode("utf-16"), [], 0.75),
        ("3 a\nb\n", [], 0.75),
        ("a\na\nb\na\n0 b\n", [], 0.75),
        ("1,500 a\n0.5e3 b\n", [], 0.75),
        ("1 a\n1 b\n", ["--counts"], 0.5),
        ("1 a\n1 b\n", [], 0.25),
        ("1 a\n1 b\n", ["--no-counts"], 0.25),
    ],
)
def test_counts(cli, corpus, flags, share):
    Path("g.cfg").write_text("S -> 'a' | 'b' | '1' S")
    done = cli("train", "g.cfg", *flags, stdin=corpus)
    assert weights(gramlog.loads(done.out))[0] == share
    assert ("warning" in done.err) == (not flags and share == 0.25)


def test_sentences_that_fail_are_counted_and_named(cli):
    Path("g.cfg").write_text("S -> S S | 'a'")
    done = cli("train", "g.cfg", "--max-facts", 300, stdin=f"a a\nb\n{'a ' * 60}\na\n")
    assert done.status == 3
    assert done.err.count('<stdin>:2: "b": it has no parse') == 1
    assert done.err.count("--max-facts") == 1
    assert "2 of 4 sentences did not parse" in done.err
    assert weights(gramlog.loads(done.out)) == [0.25, 0.75]


def test_an_interrupted_run_goes_on_to_the_same_grammar(tmp_path):
    def stop(finished):
        if finished.number == 2:
            raise KeyboardInterrupt

    grammar, options = gramlog.loads(AMBIGUOUS), {"rounds": 5, "seed": 3, "smoothing": 0.1}
    whole = gramlog.train(grammar, CORPUS, **options)
    options["checkpoint"] = tmp_path / "state"
    with pytest.raises(KeyboardInterrupt):
        gramlog.train(grammar, CORPUS, **options, on_round=stop)
    later = []
    resumed = gramlog.train(grammar, CORPUS, **options, on_round=later.append, jobs=2)
    assert [each.number for each in later] == [3, 4, 5]
    assert (resumed.rounds, resumed.grammar.dumps()) == (whole.rounds, whole.grammar.dumps())


def test_a_wrong_checkpoint_is_refused_and_kept(tmp_path):
    grammar, path = gramlog.loads(AMBIGUOUS), tmp_path / "state"
    gramlog.train(grammar, CORPUS, rounds=1, checkpoint=path)
    state = json.loads(path.read_text())
    with pytest.raises(GramlogError, match="another grammar, corpus"):
        gramlog.train(grammar, ["a"], checkpoint=path)
    damaged = [state | {"weights": [1]}, state | {"rounds": [3]}, state | {"version": 3}, [], 7]
    for text in [*map(json.dumps, damaged), "S -> 'a'", path.read_text()[:50]]:
        path.write_text(text)
        with pytest.raises(GramlogError, match="delete it"):
            gramlog.train(grammar, CORPUS, checkpoint=path)
        assert path.read_text() == text


@pytest.mark.parametrize(
    ("text", "corpus", "options", "message"),
    [
        ("S -> 'a'", [], {}, "no sentences"),
        ("S -> 'a'", ["b"], {}, "no sentence of the corpus parses"),
        ("S -> 'a'", {"a": -1}, {}, "a count must be"),
        ("S -> 'a'", 5, {}, "a corpus is"),
        ("S -> 'a'", ["a"], {"smoothing": math.nan}, "smoothing must be"),
        ("S -> 'a'", ["a"], {"rounds": 1.5}, "rounds must be"),
        ("S -> 'a' [q] | 'b' [1-q]", ["a"], {}, "q"),
    ],
)
def test_bad_requests(text, corpus, options, message):
    with pytest.raises(GramlogError, match=message):
        gramlog.train(gramlog.loads(text), corpus, **options)


def test_a_line_without_its_count_is_located(cli):
    done = cli("train", "english", "--counts", stdin="2 the dog barks\nthe dog barks\n")
    assert (done.status, done.err[:10]) == (2, "<stdin>:2:")


def test_a_sentence_of_weight_zero_counts_as_unparsed():
    with pytest.warns(GramlogWarning, match="sentence 2"):
        training = gramlog.train(gramlog.loads("S -> 'a' [1] | 'b' [0]"), ["a", "b"], rounds=1)
    assert training.rounds[0].unparsed == 1


def test_an_output_that_cannot_be_written_costs_no_round(cli):
    for output in "nowhere/g.pcfg", ".":
        done = cli("train", "english", "-o", output, stdin="the dog barks")
        assert (done.status, "cannot write" in done.err, "round" in done.err) == (2, True, False)
