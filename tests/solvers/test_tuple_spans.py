"""Posteriors and the relations of nodes in an MCFG's forest, against a list of all its trees."""

from collections import defaultdict
from contextlib import suppress

import pytest

import gramlog
from gramlog.grammars.mcfg.grammar import write_mcfg
from reference import mcfg as brute

pytestmark = pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")


def name(node):
    spans = ",".join(f"{span[0]}:{span[1]}" if span else "_" for span in node.spans)
    return f"{node.label}[{spans}]"


def small_forests(strategy, seeds):
    for seed in seeds:
        pmcfg = brute.random_pmcfg(seed)
        with suppress(brute.TooManyTuples):
            values = brute.sentences(pmcfg, 4, 1000)
            grammar = gramlog.loads(write_mcfg(pmcfg), strategy=strategy)
            for words in [each for each, value in values.items() if value.count < 50][-1:]:
                yield seed, grammar, grammar.parse(words)


def test_random_grammars(strategy, seeds):
    widths = set()
    for seed, grammar, forest in small_forests(strategy, seeds(30)):
        expected, under = defaultdict(float), set()
        for parse in forest:
            for node in parse.tree.subtrees():
                ends = (end for span in node.spans for end in span or (None, None))
                expected[node.label, *ends] += parse.weight / forest.weight()
                under |= {(name(node), name(c)) for c in node.children if not isinstance(c, str)}
                widths.add(len(node.spans))
        assert forest.posteriors() == pytest.approx(expected), seed
        assert forest.log_outside()[grammar.start, 0, len(forest.words)] == pytest.approx(0), seed
        answers = grammar.query("under(A,B)", forest.words)
        assert {(answer["A"], answer["B"]) for answer in answers} == under, seed
    assert widths == {1, 2, 3}
