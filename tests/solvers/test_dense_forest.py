"""Plain tables, layers and vectors must change nothing: plain CKY is the reference."""

import math
import random
from functools import cache

import pytest

import gramlog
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


def dense_grammar(rng):
    symbols = ["S", "A", "B", "C"]
    scale = rng.choice(["", "e-9", "e-200"])
    rules = {f"{head} -> '{word}'" for head in symbols for word in rng.sample("ab", 1)}
    rules |= {"S -> 'a'", "S -> 'b'", "S -> S S"}
    for _ in range(rng.randint(3, 9)):
        body = rng.choices([*symbols, "'a'"], k=rng.choice([0, 1, 2, 2, 2, 3]))
        rules.add(f"{rng.choice(symbols)} -> {' '.join(body)}")
    weighted = [f"{rule} [{rng.randint(0, 12) / 100}{scale}]" for rule in sorted(rules)]
    return gramlog.loads("\n".join(weighted), start="S")


def values(forest):
    parses = forest.kbest(4)
    return forest.count(), [str(each.tree) for each in parses], [each.log_weight for each in parses]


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
def test_each_kernel_agrees_with_cky(length, dense, kernel, effort, monkeypatch):
    monkeypatch.setattr(native_forest, "is_dense", lambda run: dense)
    for seed in range(effort * (6 if length < 50 else 3)):
        grammar, words, best, total = cky_case(length, seed)
        forest = grammar.parse(words)
        assert forest.kbest(1)[0].log_weight == pytest.approx(best, rel=1e-11)
        assert forest.log_weight() == pytest.approx(total, rel=1e-11)


@pytest.mark.parametrize("length", [1, 7, 20, 63, 64, 70, 130])
def test_the_two_forests_agree(length, effort, monkeypatch):
    for seed in range(effort * (12 if length < 50 else 2)):
        rng = random.Random(1000 * seed + length)
        grammar, words = dense_grammar(rng), rng.choices("ab", k=length)
        answers = []
        for dense in (True, False):
            monkeypatch.setattr(native_forest, "is_dense", lambda run, dense=dense: dense)
            forest = grammar.parse(words)
            answers.append((values(forest), forest.log_weight()))
        assert answers[0][0] == answers[1][0]
        assert answers[0][1] == pytest.approx(answers[1][1], rel=1e-12)


def test_a_useless_cycle_changes_no_value(monkeypatch):
    monkeypatch.setattr(native_forest, "is_dense", lambda run: True)
    forest = gramlog.loads("S -> 'a' | U 'b'\nU -> U | 'a'", strategy="bottom-up").parse("a")
    assert (forest.count(), forest.weight()) == (1, 1)
