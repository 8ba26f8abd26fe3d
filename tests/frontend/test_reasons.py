"""Proofs of a grammar's facts, in every formalism."""

import random
import re

import pytest

import gramlog
from gramlog.grammars.mcfg.grammar import write_mcfg
from reference import mcfg


@pytest.mark.parametrize("engine", ["native", "pydatalog"])
def test_a_proof_gives_the_spans_of_each_component(engine):
    text = "S(x y) <- T(x, y)\nT('a' x, 'a' y) <- T(x, y)\nT('', '')"
    copy = gramlog.loads(text, "mcfg", engine=engine)
    [(_, proof)] = copy.why("T(0,1,2,3)", "a b a")
    assert [step.conclusion for step in proof.steps()] == [
        *("T(0,1,2,3)", "word(a,0,1)", "T(1,1,3,3)", "word(a,2,3)")
    ]


def test_a_proof_shows_features_and_what_is_not_pronounced():
    agreeing = gramlog.loads("S -> N[NUM=?n] 'x'\nN[NUM=sg] -> 'a'", "fcfg")
    [(_, proof)] = agreeing.why("N(I,J)", "a")
    assert str(proof).splitlines()[0] == "N(0,1)  % by N[NUM=sg] -> 'a'"
    deleting = gramlog.loads("S(x) <- T(x, y)\nT('a', 'b')", "mcfg")
    [(_, proof)] = deleting.why("grammatical", "a")
    assert "T(0,1,_,_)" in [step.conclusion for step in proof.steps()]


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("questions", "who will eat the pie"),
        ("clauses", "Kim sleeps"),
        ("agreement", "who does she follow"),
        ("combinatory", "Kim liked the cat that slept"),
        ("english_japanese", "Kim read a book"),
    ],
)
def test_a_proof_of_a_sentence_rests_on_all_its_words(name, sentence):
    grammar = gramlog.load(name)
    [(_, proof)] = grammar.why("grammatical", sentence)
    given = [step.conclusion for step in proof.steps() if step.conclusion.startswith("word(")]
    starts = sorted(int(fact.split(",")[-2]) for fact in given)
    assert starts == list(range(len(grammar.tokens(sentence))))


def test_every_step_of_a_proof_is_true(effort):
    checked = 0
    for seed in range(25 * effort):
        pmcfg = mcfg.random_pmcfg(seed, deleting=False, max_fanout=2)
        try:
            derived = {name: mcfg.tuples(pmcfg, name, 6, budget=3000) for name in pmcfg.fanouts}
        except mcfg.TooManyTuples:
            continue
        grammar = gramlog.loads(write_mcfg(pmcfg), "mcfg")
        words = tuple(random.Random(seed).choices("ab", k=3))
        for name, fanout in pmcfg.fanouts.items():
            goal = f"{name}({','.join('IJKL'[: 2 * fanout])})"
            for answer, proof in grammar.why(goal, words)[:8]:
                assert proof.conclusion == f"{name}({','.join(map(str, answer.values()))})"
                for step in proof.steps():
                    head, *args = re.findall(r"\w+", step.conclusion)
                    if head == "word":
                        assert words[int(args[1])] == args[0], seed
                        continue
                    spans = zip(map(int, args[::2]), map(int, args[1::2]), strict=True)
                    assert tuple(words[i:j] for i, j in spans) in derived[head], seed
                    checked += 1
    assert checked > 100
