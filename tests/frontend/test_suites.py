"""Suites of judgements, batches of sentences, and the public grammars with known answers."""

import itertools
import math

import pytest

import gramlog
from gramlog import Failure
from gramlog.grammars import library

TEAS = gramlog.loads("NP -> NP and NP | tea | Loop | ε * \n Loop -> Loop | round")


def run(tmp_path, text, encoding="utf-8"):
    (tmp_path / "tea.suite").write_bytes(text.encode(encoding))
    return TEAS.test(tmp_path / "tea.suite")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_every_kind_of_line(tmp_path, encoding):
    lines = [
        "# thé",
        "tea",
        "",
        "* and tea",
        "*tea tea",
        '* ""',
        "2 : tea and tea and tea",
        "1:\ttea",
        "0 : coffee",
        "infinite : round",
        "1 : *",
    ]
    result = run(tmp_path, "\r\n".join(lines), encoding)
    assert (result.passed, result.failed, bool(result)) == (9, 0, True)


def test_failures(tmp_path):
    result = run(tmp_path, "tea\ntea tea\n* tea\n\n3 : round\ninfinite : tea\n")
    assert (result.passed, bool(result)) == (1, False)
    assert result.failures == [
        Failure(2, "tea tea", "accepted", "rejected"),
        Failure(3, "tea", "rejected", "accepted"),
        Failure(5, "round", 3, math.inf),
        Failure(6, "tea", math.inf, 1),
    ]


def test_a_suite_with_no_sentence_is_an_error(tmp_path):
    with pytest.raises(gramlog.GramlogError, match=r"tea\.suite:1:1: this suite has no sentence"):
        run(tmp_path, "# nothing\n")


@pytest.mark.parametrize("name", gramlog.bundled())
def test_bundled_grammars_pass_their_suites(name, strategy):
    grammar = gramlog.load(name, strategy=strategy)
    result = grammar.test(library.suite(name))
    assert (result.failures, grammar.warnings) == ([], ())
    assert gramlog.loads(grammar.dumps(), grammar.format) == grammar


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_batch_keeps_its_order(jobs):
    sizes = [40, 1, 25, 2, 3, 30, 0, 5] * 3
    forests = TEAS.parse_many((" and ".join(["tea"] * size) for size in sizes), jobs)
    catalans = [size and math.comb(2 * size - 2, size - 1) // size for size in sizes]
    assert [forest.count() for forest in forests] == catalans


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_batch_is_lazy(jobs):
    forests = TEAS.parse_many(itertools.cycle(["tea", "and"]), jobs)
    assert list(map(bool, itertools.islice(forests, 4))) == [True, False, True, False]


@pytest.mark.parametrize(
    ("grammar", "suite", "size"),
    [
        ("large/atis.cfg", "large/atis_sentences.txt", 98),
        ("large/commandtalk.cfg", "large/commandtalk_sentences.txt", 162),
    ],
)
def test_public_suites(cli, data, grammar, suite, size):
    outcome = cli("test", data / grammar, data / suite, "--json")
    assert outcome.status == 0
    assert outcome.records == [{"passed": size, "failed": 0, "failures": []}]


def test_best_scores_of_a_treebank_grammar(data):
    folder = data / "craft-pcfg"
    sentences = (folder / "sentences.txt").read_text(encoding="utf-8").splitlines()
    best = [float(line) for line in (folder / "best.txt").read_text(encoding="utf-8").split()]
    forests = gramlog.load(folder / "craft.pcfg").parse_many(sentences)
    assert [forest.best_log_weight() for forest in forests] == pytest.approx(best, abs=1e-6)
    assert len(best) == 100
