"""Right recursion that lookahead does not settle takes linear time, and gives the usual forest."""

from itertools import islice

import pytest

import gramlog
from gramlog import Limits
from gramlog.compiler.context_free.right_recursion import left_recursive
from gramlog.compiler.deduction import sentence_facts
from gramlog.solvers.parsing.chart import Chart
from reference.cfg import random_grammar, sentences_of, text_of

LISTS = [
    "S -> L 'a' 'b'\nL -> 'a' L | 'a'",
    "S -> L 'a' 'b'\nL -> 'a' L |",
    "S -> L 'a' 'b'\nL -> 'a' M | 'a'\nM -> N\nN -> 'a' L | 'a'",
    "S -> L 'a' 'b'\nL -> A 'a' A L | 'a' | 'a' A | A A A\nA -> 'a'",
    "S -> L 'a' 'b'\nL -> 'a' L E | 'a'\nE ->",
    "S -> 'a'* 'a' 'b'",
    "S -> S 'c' | L 'a' 'b' | 'c' M\nL -> 'a' M | 'a'\nM -> 'a' L | 'a'",
    "S -> L T\nL -> 'a' L | 'a'\nT -> 'a' T 'b' | 'a' 'b'",
]


@pytest.mark.parametrize("text", LISTS)
def test_facts_grow_as_the_words_do(text):
    words = ["a"] * 3000 + ["b"]
    grammar = gramlog.loads(text, limits=Limits(facts=40 * len(words)))
    forest = grammar.parse(words)
    assert (forest.count(), forest.best().tree.leaves()) == (1, words)
    rejection = grammar.parse(words[:-1]).rejection
    assert (rejection.position, list(rejection.expected)) == (3000, ["a", "b"])


def test_ties_and_posteriors_are_those_of_the_usual_run():
    text = "S -> L 'a' 'b' [1] | L T [1]\nL -> 'a' L [1/2] | 'a' [1/2] | 'a' 'a' [1/4]\n"
    text += "T -> 'a' 'b' [1] | 'a' 'a' 'b' [1/2]"
    words = ["a"] * 400 + ["b"]
    guided, usual = gramlog.loads(text), gramlog.loads(text)
    usual._compiled.parser.long_lists = None
    ours, theirs = guided.parse(words), usual.parse(words)
    assert "_guided" in vars(guided._compiled.parser.long_lists)
    assert [str(p.tree) for p in ours.kbest(9)] == [str(p.tree) for p in theirs.kbest(9)]
    assert ours.posteriors() == pytest.approx(theirs.posteriors(), rel=1e-12)
    goal = "constituent(X,I,400)"
    assert guided.query(goal, words) == usual.query(goal, words)


def test_random_grammars_keep_their_forests_edge_for_edge(effort):
    tried = 0
    for seed in range(60 * effort):
        rules = random_grammar(seed, most_children=3)
        parser = gramlog.loads(text_of(rules))._compiled.parser
        if not (turned := left_recursive(parser.grammar)):
            continue
        lists = parser.long_lists
        (guided, ends), (recogniser, system) = lists._guided, lists._recogniser
        other = type(parser)(turned.grammar, system, "native", parser.limits, recogniser)
        for words in islice(reversed(sentences_of(rules, 5)), 6):
            facts, length, tried = sentence_facts(words), len(words), tried + 1
            first = recogniser.run(facts)
            ours = Chart(parser, guided.run({**facts, ends: lists._ends(first, length)}), length)
            theirs = Chart(parser, parser.run(words), length)
            assert (ours.walk.facts(), ours.explicit()) == (theirs.walk.facts(), theirs.explicit())
            assert Chart(other, first, length).count == theirs.count
    assert tried > 30
