"""A context-free grammar's clauses must keep the shapes that bit rows take, or parsing is slow."""

import pytest

import gramlog
from gramlog.base.limits import DEFAULT_LIMITS
from gramlog.solvers.parsing.expected_words import expectations

GRAMMARS = [
    "S -> S S | 'a'",
    "S -> A B 'c' A | ''\nA -> 'a' A | ''\nB -> A | 'b' S 'b'",
    "S -> T | 'a'\nT -> S",
]


@pytest.mark.parametrize("strategy", ["earley", "bottom-up"])
@pytest.mark.parametrize("text", GRAMMARS)
def test_parsing_needs_no_hash_join(text, strategy):
    model = gramlog.loads(text, strategy=strategy)._compiled.parser.run(["a", "a"])
    assert model.chains is not None
    assert model.joins is None


@pytest.mark.parametrize("text", GRAMMARS)
def test_explaining_a_rejection_needs_no_hash_join(text):
    grammar = gramlog.loads(text)._pmcfg
    model = expectations(grammar, "native", DEFAULT_LIMITS)._plan.run({"length": [(0,)]})
    assert model.chains is not None
    assert model.joins is None
