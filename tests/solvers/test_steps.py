"""Runs, searches and beams agree with worked cases, and with parsers that try every step."""

import math
import random
from collections import Counter
from fractions import Fraction
from itertools import islice
from pathlib import Path
from xml.etree import ElementTree

import pytest

import gramlog
from gramlog import GramlogError, LimitError
from reference import minimalist, stack_parsers
from reference.cfg import random_grammar, text_of

PARSERS = [{"method": name} for name in ("top-down", "bottom-up", "left-corner")] + [{"trigger": 2}]
LEFT, RIGHT, CENTRE = "S -> S 'a' | 'b'", "S -> 'a' S | 'b'", "S -> 'a' S 'c' | 'b'"
ENGLISH = """
S -> NP VP
NP -> 'Ann' | Det N | NP RC
Det -> 'the' | NP Poss
Poss -> "'s"
N -> 'cat' | 'dog'
RC -> 'that' VP | NP Vt
VP -> 'sleeps' | Vt NP
Vt -> 'saw'
"""
LEXICON = """
Ann :: D
the :: =N D
cat :: N
who :: D -wh
saw :: =D =D V
thinks :: =C =D V
ε :: =V C
ε :: =V +wh C
"""


@pytest.mark.parametrize(
    ("text", "sentence", "steps", "depths", "searches"),
    [
        (LEFT, "b a", 4, [2, 3, 2, 3], None),
        (LEFT, "b a a", 6, [3, 3, 3, 3], [math.inf, 16, 28, 16]),
        (LEFT, "b a a a a a", 12, [6, 3, 3, 3], None),
        (RIGHT, "a b", 4, [2, 3, 2, 3], None),
        (RIGHT, "a a b", 6, [2, 4, 2, 4], [10, 8, 33, 8]),
        (RIGHT, "a a a a a b", 12, [2, 7, 2, 7], None),
        (CENTRE, "a b c", 5, [3, 4, 3, 3], None),
        (CENTRE, "a a b c c", 8, [4, 5, 4, 4], [12, 13, 87, 20]),
        (CENTRE, "a a a a a b c c c c c", 17, [7, 8, 7, 7], None),
        (ENGLISH, "Ann sleeps", 5, [2, 3, 2, 3], None),
        (ENGLISH, "Ann 's cat 's dog sleeps", 17, [6, 3, 4, 3], None),
        (ENGLISH, "Ann saw the cat that saw the dog", 22, [3, 8, 4, 8], None),
        (ENGLISH, "the cat the dog saw sleeps", 17, [4, 4, 6, 4], None),
        (ENGLISH, "the cat the dog Ann saw saw sleeps", 23, [5, 5, 6, 5], None),
    ],
)
def test_worked_runs(text, sentence, steps, depths, searches):
    runs = [gramlog.loads(text).steps(sentence, search=True, **each) for each in PARSERS]
    assert [len(run.steps) for run in runs] == [steps] * 4
    assert [run.depth for run in runs] == depths
    assert searches in (None, [run.search for run in runs])


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("c", [(3, 13), (3, 29), (3, 61)]),
        ("c a b", [(None, 14), (27, 33), (27, 71)]),
        ("c a b a", [(None, 14), (None, 33), (81, 72)]),
    ],
)
def test_worked_beams(sentence, expected):
    grammar = gramlog.loads("S -> S 'a' | S 'b' | 'c'")
    runs = [grammar.steps(sentence, beam=each) for each in (0.1, "1/50", Fraction(1, 100))]
    assert [(run.beam_weight and 1 / run.beam_weight, run.kept) for run in runs] == expected


@pytest.mark.parametrize(
    ("sentence", "queues", "tenures"),
    [
        ("Ann saw the cat", "212121210", (2, 0, 0)),
        ("who saw the cat", "1232121210", (3, 2, 6)),
        ("who the cat saw", "1234323210", (6, 3, 14)),
        ("who Ann thinks the cat saw", "1234567654323210", (9, 6, 44)),
    ],
)
def test_worked_queues(sentence, queues, tenures):
    run = gramlog.loads(LEXICON, "mg").steps(sentence)
    long = [step.tenure for step in run.steps if step.tenure > 2]
    assert "".join(str(len(step.stack)) for step in run.steps) == queues
    assert (run.max_tenure, len(long), sum(long)) == tenures


def test_random_grammars_agree_with_plain_parsers(effort):
    seen = Counter()
    for seed in range(30 * effort):
        rng, rules = random.Random(seed), random_grammar(seed, (0, 1, 1, 1, 2, 2, 2, 2, 3, 3))
        grammar = gramlog.loads(text_of(rules))
        words = rng.choice([*islice(grammar.generate(4), 6), ("a", "b")])
        for top_down in (True, False):
            triggers = [0 if top_down else rng.randint(min(1, n), n) for n in _lengths(rules)]
            if not top_down and seed % 3 == 0:
                triggers[rng.randrange(len(rules))] = 0
            own = {text_of([rule]): k for rule, k in zip(rules, triggers, strict=True)}
            top_down = not any(triggers)
            for oracles in ((), ["first-word"], ["left-corner"], ["first-word", "left-corner"]):
                run = grammar.steps(words, triggers=own, search=True, oracles=oracles)
                try:
                    assert run.search == stack_parsers.search(
                        rules, triggers, top_down, words, oracles
                    ), seed
                    seen["finite"] += 1
                except stack_parsers.TooLong:
                    assert run.search > 600, seed
                    seen["endless"] += 1
            state = words, ("S",)
            for action, _, stack, _ in run.steps:
                stack = tuple((each[1:-1],) if each[0] == "(" else each for each in stack)
                after = stack_parsers.next_states(rules, triggers, top_down, *state)
                [state] = {s[2:] for s in after if (s[0], s[3]) == (action, stack)}
            assert (state == ((), ())) == grammar.accepts(words)
        try:
            weight, kept, furthest = stack_parsers.beam(rules, words, Fraction(1, 40))
        except stack_parsers.TooLong:
            with pytest.raises(LimitError, match="cannot end"):
                grammar.steps(words, beam="1/40")
        else:
            run = grammar.steps(words, beam="1/40")
            assert (run.beam_weight, run.kept) == (weight, kept)
            assert run.lost_at == (None if weight else furthest)
    assert min(seen["finite"], seen["endless"]) > 25


def _lengths(rules):
    return [len(rule.symbols) for rule in rules]


@pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")
def test_random_lexicons_are_read_in_order_and_a_wide_beam_finds_their_sentences(effort):
    tried = 0
    for seed in range(40 * effort):
        grammar = gramlog.loads(minimalist.random_lexicon(seed, extended=seed % 2).text, "mg")
        for words in islice(grammar.generate(4), 3):
            run = grammar.steps(words)
            read = [s.item.split(" :: ")[0] for s in run.steps if s.action == "read"]
            spoken, remaining = " ".join(read).replace("ε", "").split(), iter(words)
            assert all(word in remaining for word in spoken)
            assert len(spoken) == len(words) or "&" in grammar.dumps()
            assert len(run.steps) == len(list(grammar.parse(words).best().tree.subtrees()))
            weight = _weight_in_a_beam(grammar, words)
            if weight > Fraction(1, 300):
                tried += 1
                assert grammar.steps(words, beam=weight * Fraction(99, 100)).beam_weight >= weight
                other = words[::-1]
                assert grammar.accepts(other) or not grammar.steps(other, beam=0.01).beam_weight
    assert tried > 20


def _weight_in_a_beam(grammar, words):
    ways = Counter(rule.head for rule in grammar._pmcfg.rules)
    derivation = grammar.parse(words).best()._derived(None)[1]
    return Fraction(1, math.prod(ways[use.rule.head] for use in derivation.bottom_up()))


def test_a_huge_search_is_counted_and_a_deep_tree_is_run():
    assert (
        gramlog.loads("S -> S S | 'a'").steps("a " * 40, "bottom-up", search=True).search > 10**20
    )
    assert gramlog.loads(RIGHT).steps("a " * 5000 + "b").depth == 2


def test_a_garden_path_is_lost_at_its_last_word(cli):
    Path("g.pcfg").write_text(
        "S -> NP VP [1]\nNP -> 'horses' [0.99] | 'horses' VP [0.01]\n"
        "VP -> 'raced' 'past' [0.5] | 'fell' [0.5]"
    )
    line = "steps", "g.pcfg", "horses raced past fell", "--beam", "0.1"
    assert 'loses the parse at word 4, "fell"' in cli(*line, "--by-weight").out
    [lost], [found] = cli(*line, "--by-weight", "--json").records, cli(*line, "--json").records
    assert (lost["beam_weight"], lost["lost_at"], found["beam_weight"]) == (None, 3, 1 / 8)


def test_terminals_of_several_words_and_repeats_show_as_written():
    run = gramlog.loads("S -> 'New York' V\nV -> 'sleeps'").steps("New York sleeps", search=True)
    assert ([step.item for step in run.steps][1], run.search) == ("New York", 5)
    repeats = gramlog.loads("s = 'a', {'b'};", "ebnf")
    assert repeats.steps("a b b").steps[0].stack == ("a", "b", "b")
    with pytest.raises(GramlogError, match="plain rules"):
        repeats.steps("a b b", search=True)


def test_the_pictures_box_long_tenure():
    run = gramlog.loads(LEXICON, "mg").steps("who the cat saw")
    assert run.draw().count("[") == run.draw("latex").count("\\fbox{") == 3
    assert len(ElementTree.fromstring(run.draw("svg")).findall(".//{*}rect")) == 1 + 3


@pytest.mark.parametrize(
    ("flags", "lines", "message"),
    [
        ("--triggers t", "1 S -> b\n3 S -> S a", "t:2:1: the trigger 3 is longer than its rule"),
        ("--triggers t", "# none\n1 S -> S c", "t:2:1: the grammar has no rule S -> S c"),
        ("--triggers t", "S -> S a", "t:1:1: expected a trigger and then a rule"),
        ("--triggers t", "1 S -> b\n0 S → 'b'", "t:2:1: S -> 'b' already has the trigger 1"),
        ("--triggers t", "", "t:1:1: this file of triggers is empty"),
        ("--beam 1.5", "", "from 0 to 1"),
        ("--beam=-0.1", "", "from 0 to 1"),
        ("--beam nan", "", "from 0 to 1"),
        ("--beam 0", "", "cannot end"),
        ("--beam 0.1 --method bottom-up", "", "is top-down"),
        ("--trigger 1 --method top-down", "", "not both"),
        ("--oracle first-word", "", "goes with --search"),
        ("--search --oracle delphi", "", "one of first-word, left-corner"),
        ("--rank 2", "", "the sentence has 1"),
        ("--draw svg", "", "minimalist"),
        ("--draw conllu", "", "text, svg, latex or dot"),
    ],
)
def test_bad_input(cli, flags, lines, message):
    Path("g.cfg").write_text(LEFT)
    Path("t").write_text(lines, encoding="utf-8")
    outcome = cli("steps", "g.cfg", "b a", *flags.split())
    assert outcome.status == (3 if message == "cannot end" else 2)
    assert message in outcome.err


@pytest.mark.parametrize("model", ["ngram", "hmm"])
def test_a_markov_model_has_no_run(cli, model):
    Path("corpus").write_text("tea steams" if model == "ngram" else "(S (N tea) (V steams))")
    assert cli("induce", "corpus", "--model", model, "-o", "model").status == 0
    for command, *flags in (["steps"], ["surprisal", "--memory", "top-down"]):
        outcome = cli(command, "model", "tea steams", *flags)
        assert (outcome.status, outcome.out) == (2, "")
        assert "has no stack" in outcome.err


def test_surprisal_carries_memory(cli):
    line = "surprisal", "english", "the dog barks", "--memory"
    [record] = cli(*line, "bottom-up", "--json").records
    assert [word["memory"] for word in record["words"]] == [2, 3, 3]
    rows = [row.split(",") for row in cli(*line, "top-down", "--csv").out.splitlines()]
    assert [row[rows[0].index("memory")] for row in rows[1:]] == ["2", "1", "0"]
    text = cli(*line, "top-down").out
    assert text.split()[:6] == [
        "word",
        "surprisal",
        "memory",
        "the",
        "1.278",
        "2",
    ]
    assert gramlog.load("english").surprisal("the dog", memory="top-down").memory == (None, None)
    weighted = gramlog.loads(LEXICON.strip().replace("\n", " [1/4]\n") + " [1/4]", "mg")
    assert weighted.surprisal("who the cat saw", memory="top-down").memory == (3, 2, 1, 0)
