from collections import Counter, defaultdict

import pytest

import gramlog
from gramlog.base.graphs import reachable
from reference.partition import agrees, grammar, random_pcfg, sentence_weight

pytestmark = pytest.mark.filterwarnings("ignore::gramlog.GramlogWarning")

SENTENCES = [[], ["a"], ["b"], ["a", "a"], ["b", "a"], ["a", "b", "a"]]


def read_back(made):
    again = gramlog.loads(made.dumps(), made.format)
    assert again == made
    return again


def is_greibach(made):
    rules = made._pmcfg.rules
    return all(
        [isinstance(item, str) for item in rule.components[0]] == [True, *[False] * len(rule.body)]
        if rule.components[0]
        else rule.head == made.start and not any(made.start in other.body for other in rules)
        for rule in rules
    )


def is_left_recursive(made):
    rules, corners, empty = made._pmcfg.rules, defaultdict(list), set()
    for rule in rules * len(rules):
        if len(rule.components[0]) == len(rule.body) and empty.issuperset(rule.body):
            empty.add(rule.head)
    for rule in rules:
        for item in rule.components[0]:
            corners[rule.head] += [] if isinstance(item, str) else [rule.body[item.child]]
            if isinstance(item, str) or rule.body[item.child] not in empty:
                break
    return any(head in reachable(corners[head], corners.__getitem__) for head in list(corners))


@pytest.mark.parametrize("step", ["gnf", "left-corner", "ab"])
def test_sentences_and_their_counts_stay(step):
    before = grammar("S -> S S | S p | n")
    after = read_back(before.transform(step))
    sentences = list(after.generate(6))
    assert list(Counter(map(len, sentences)).values()) == [1, 2, 4, 8, 16, 32]
    assert all(after.parse(s).evaluate("rational") == before.parse(s).count() for s in sentences)
    assert is_left_recursive(before)


def test_random_grammars_keep_every_weight(effort):
    for seed in range(14 * effort):
        before = gramlog.loads(random_pcfg(seed, proper=True))
        expected = [sentence_weight(before, words) for words in SENTENCES]
        normal, corners = (read_back(before.transform(step)) for step in ("gnf", "left-corner"))
        assert is_greibach(normal) and not is_left_recursive(corners)
        for words, weight in zip(SENTENCES, expected, strict=True):
            assert agrees(normal.parse(words).weight(), weight, 10)
            assert agrees(corners.parse(words).weight(), weight, 10)
        if normal.words:
            lexicon = read_back(before.transform("ab"))
            for words, weight in zip(SENTENCES[1:], expected[1:], strict=True):
                assert agrees(lexicon.parse(words).weight(), weight, 10)


def test_a_lexicon_has_parameters_and_any_names():
    before = grammar("S -> 'a' var 'PRP$' [q] | '#' [1-q]; var -> 1st [1]; 1st -> '=>' [1]")
    after = read_back(before.transform("ab"))
    assert after.format == "ccg"
    assert after.subs(q=0.25).parse("a => PRP$").weight() == pytest.approx(0.25)
    assert read_back(grammar("S ->" + " a" * 150).transform("ab")).accepts("a " * 150)


def test_what_a_lexicon_cannot_say():
    with pytest.warns(gramlog.GramlogWarning, match="empty sentence is left out"):
        assert grammar("S -> a S | ε").transform("ab").accepts("a a")
    with pytest.raises(gramlog.GramlogError, match="only sentence is the empty one"):
        grammar("S -> ''").transform("ab")
    with pytest.raises(gramlog.GramlogError, match="must be the last"):
        grammar("S -> a").transform("ab", "trim")
