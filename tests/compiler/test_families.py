"""A lexicon is planned as a few clauses, and parses as if it had one for each word."""

import random

import pytest

import gramlog
from gramlog.base.limits import DEFAULT_LIMITS
from gramlog.compiler.context_free.clauses import translate
from gramlog.kb.language.families import written_out
from gramlog.solvers.parsing.chart import sentence_chart
from gramlog.solvers.parsing.parser import Parser, cached_parser

pytestmark = pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")


def rules_of(text):
    return gramlog.loads(text, cache=False)._pmcfg


def trees(parser, words):
    chart = sentence_chart(parser, words)
    if chart is None:
        return None
    ranked = chart.by_size.log_weights(0, 4)
    return chart.count, [chart.by_size.steps(rank) for rank in range(len(ranked))]


def test_random_lexicons_give_the_same_clauses_and_trees(strategy, seeds):
    accepted = 0
    for seed in seeds(40):
        draw = random.Random(seed)
        words, symbols = [f"'{each}'" for each in "abcd"], ["S", "A", "B", "S", "A", "B", "'a'"]
        sides = [[draw.choice(words)] for _ in range(14)]
        sides += [draw.choices(symbols, k=draw.randrange(4)) for _ in range(7)]
        draw.shuffle(sides)
        lines = [f"{draw.choice('SAB')} -> {' '.join(side)}" for side in sides]
        grammar = rules_of("\n".join(["S -> A B", *lines]))
        whole = translate(grammar, strategy, DEFAULT_LIMITS)
        abridged = translate(grammar, strategy, DEFAULT_LIMITS, with_families=True)
        assert set(written_out(abridged.clauses)) == set(whole.clauses), seed
        assert abridged.steps == whole.steps
        plain = Parser(grammar, whole, "native", DEFAULT_LIMITS)
        quick = cached_parser(grammar, strategy, DEFAULT_LIMITS, None)
        for _ in range(6):
            sentence = draw.choices("abcd", k=draw.randrange(5))
            found = trees(quick, sentence)
            assert found == trees(plain, sentence), seed
            accepted += found is not None
    assert accepted > 50


def test_more_words_make_no_more_clauses(strategy):
    def clauses(count):
        lexicon = [f"{'NV'[at % 2]} -> 'w{at}'" for at in range(count)]
        grammar = rules_of("\n".join(["S -> N V", *lexicon]))
        return translate(grammar, strategy, DEFAULT_LIMITS, with_families=True).clauses

    assert len(clauses(10)) == len(clauses(500))
