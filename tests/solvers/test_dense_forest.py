"""Diagonals, lanes and vectors must change nothing: plain CKY and bit rows are the references."""

import math
import random
from functools import cache

import pytest

import gramlog
from gramlog.kb.native import chain_input
from gramlog.kb.native.chain_dense import start_run
from gramlog.kb.native.chain_diagonals import DiagonalRun
from gramlog.kb.native.chains import sweep
from gramlog.learning.expected_counts import rule_uses
from gramlog.solvers.forest import native_forest
from gramlog.solvers.forest.kernels import use_vectors


@pytest.fixture(params=["scalar", "vector"])
def kernel(request):
    wanted = request.param == "vector"
    if use_vectors(wanted) != wanted:
        assert wanted, "every processor has the scalar kernels"
        pytest.skip("this processor has no AVX2")
    yield
    use_vectors(True)


@pytest.fixture
def choose(monkeypatch):
    def force(dense):
        monkeypatch.setattr(native_forest, "is_dense", lambda run: dense)
        monkeypatch.setattr(chain_input, "start_run", start_run if dense else sweep)

    return force


def dense_grammar(rng, light=False):
    """A light one has a finite total weight."""
    symbols = ["S", "A", "B", "C"]
    scale = "" if light else rng.choice(["", "", "e-9", "e-200"])
    rules = {f"{head} -> '{word}'" for head in symbols for word in rng.sample("ab", 1)}
    rules |= {"S -> 'a'", "S -> 'b'", "S -> S S"}
    for _ in range(rng.randint(3, 18)):
        body = rng.choices([*symbols, "'a'"], k=rng.choice([0, 1, 1, 2, 2, 2, 2, 3]))
        rules.add(f"{rng.choice(symbols)} -> {' '.join(body)}")
    hundredths = rng.choice([range(13), range(1, 13), [5], [5, 10, 100]])  # some make many ties
    hundredths = range(1, 9) if light else hundredths
    weighted = [f"{rule} [{rng.choice(hundredths) / 100}{scale}]" for rule in sorted(rules)]
    strategy = rng.choice(["earley", "bottom-up"])
    return gramlog.loads("\n".join(weighted), start="S", strategy=strategy)


def values(forest):
    """Give those that must be the same to the last bit, and those that rounding may change."""
    try:
        exact = [(str(each.tree), each.log_weight) for each in forest.kbest(8)]
    except gramlog.GramlogError as error:
        exact = [str(error)]
    rounded = {"total": forest.log_weight()}
    if math.isfinite(rounded["total"]):
        rounded |= rule_uses(forest._chart) | forest.posteriors()
    return [*exact, forest.count()], rounded


def log_sum(logs):
    most = max(logs)
    return most + math.log(sum(math.exp(each - most) for each in logs))


def cky(logs, words, add):
    """Take the log weight of each rule in Chomsky normal form, by its head and body."""
    chart = {}
    for width in range(1, len(words) + 1):
        for start in range(len(words) - width + 1):
            end, terms = start + width, {}
            for (head, *body), log in logs.items():
                if len(body) == 1:
                    found = [log] if width == 1 and body == [repr(words[start])] else []
                else:
                    found = [
                        log + chart[body[0], start, split] + chart[body[1], split, end]
                        for split in range(start + 1, end)
                        if (body[0], start, split) in chart and (body[1], split, end) in chart
                    ]
                terms.setdefault(head, []).extend(found)
            chart |= {(head, start, end): add(found) for head, found in terms.items() if found}
    return chart["S", 0, len(words)]


@cache
def cky_case(length, seed):
    """Give a grammar, a sentence, its best log weight and its total. Some masks have gaps."""
    rng = random.Random(1000 * seed + length)
    rules = {("S", "S", "S"), ("S", "'a'"), ("S", "'b'"), ("A", "'a'"), ("S", "A", "S")}
    rules |= {("A", *rng.choices("SA", k=2)), ("A", "A", "S")}
    weights = {
        rule: f"{rng.randint(1, 99)}e{rng.choice([-2, -2, -9, -200][: 2 + seed % 3])}"
        for rule in sorted(rules)
    }
    lines = [f"{head} -> {' '.join(body)} [{weight}]" for (head, *body), weight in weights.items()]
    logs = {rule: math.log(float(weight)) for rule, weight in weights.items()}
    words = rng.choices("ab", k=length)
    grammar = gramlog.loads("\n".join(lines), start="S")
    return grammar, words, cky(logs, words, max), cky(logs, words, log_sum)


@pytest.mark.parametrize("dense", [True, False])
@pytest.mark.parametrize("length", [1, 5, 10, 20, 67])
def test_each_kernel_agrees_with_cky(length, dense, kernel, effort, choose):
    choose(dense)
    for seed in range(effort * (6 if length < 50 else 2)):
        grammar, words, best, total = cky_case(length, seed)
        forest = grammar.parse(words)
        assert forest.kbest(1)[0].log_weight == pytest.approx(best, rel=1e-11)
        assert forest.log_weight() == pytest.approx(total, rel=1e-11)


@pytest.mark.parametrize("length", [1, 3, 7, 20, 66])
def test_the_two_forests_agree(length, kernel, effort, choose):
    for seed in range(effort * (16 if length < 20 else 4 if length < 40 else 1)):
        rng = random.Random(1000 * seed + length)
        grammar, words = dense_grammar(rng), rng.choices("ab", k=length)
        answers = []
        for dense in (True, False):
            choose(dense)
            answers.append(values(grammar.parse(words)))
        assert answers[0][0] == answers[1][0], seed
        assert answers[0][1] == pytest.approx(answers[1][1], rel=1e-9), seed


def test_the_two_forests_give_the_same_surprisal(kernel, effort, choose):
    for seed in range(effort * 8):
        rng = random.Random(seed)
        grammar, words = dense_grammar(rng, light=True), rng.choices("ab", k=rng.randint(1, 9))
        answers = []
        for dense in (True, False):
            choose(dense)
            table = grammar.surprisal(words, True)
            answers.append([each for row in table for each in (row.surprisal, row.entropy)])
        assert answers[0] == pytest.approx(answers[1], rel=1e-8, abs=1e-9), seed


@pytest.mark.parametrize("weight", ["1e-30", "1e30", "1e-140"])
def test_a_long_sentence_leaves_the_range_of_floats(weight, kernel):
    forest = gramlog.loads(f"S -> S S [{weight}] | 'a' [{weight}]").parse(["a"] * 140)
    trees = math.comb(278, 139) // 140
    assert forest.log_weight() == pytest.approx(279 * math.log(float(weight)) + math.log(trees))
    assert rule_uses(forest._chart) == pytest.approx({0: 139, 1: 140})


ALL_PAIRS = "\n".join(f"{head} -> S S | S A | A S | A A | 'a'" for head in "SA")


def test_a_dense_grammar_skips_the_sweep_but_keeps_its_predictions():
    grammar = gramlog.loads(ALL_PAIRS + "\nS -> 'b' B\nB -> 'a' | S S | A A | S A")
    model = grammar.parse("a a a")._chart._model
    assert isinstance(model.chains, DiagonalRun)
    assert model.rows("B") == [] and not model.holds("B", (0, 3))


@pytest.mark.parametrize("limit", [{"facts": 1000}, {"memory": 1}])
def test_limits_bind_diagonals(limit):
    grammar = gramlog.loads(ALL_PAIRS, limits=gramlog.Limits(**limit))
    with pytest.raises(gramlog.LimitError):
        grammar.parse(["a"] * 127).count()


def test_a_useless_cycle_changes_no_value(monkeypatch):
    monkeypatch.setattr(native_forest, "is_dense", lambda run: True)
    forest = gramlog.loads("S -> 'a' | U 'b'\nU -> U | 'a'", strategy="bottom-up").parse("a")
    assert (forest.count(), forest.weight()) == (1, 1)
