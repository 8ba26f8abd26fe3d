import math
import pickle
import random
from collections import Counter
from itertools import product

import pytest
from pytest import approx

import gramlog
from gramlog.learning.tagging.corpora import tagged_sentences
from gramlog.learning.treebanks.files import TreebankReader
from reference.markov import baum_welch, taggings

BOATS = """%hmm 1
%transitions
<s> -> N .5  V .1  A .4
N -> N .2  V .7  A .1   # a comment
V -> N 1/2  V .1
V -> A .4
A -> N .8  V .1  A .1
%emissions
N -> light .2  boats .5  'sail' .3
V -> light .3  boats .1  sail .6
A -> light 1  boats 0
"""
TAGGED = [
    [tuple(token.split("/")) for token in line.split()]
    for line in (
        "boats/N sail/V",
        "row/N boats/N sail/V",
        "we/P row/V boats/N",
        "we/P sail/V",
        "we/P sail/V boats/N",
    )
]


def tagger(grammar):
    return grammar._formalism.tagger


@pytest.mark.parametrize(
    ("sentence", "tags", "best", "total", "paths", "likeliest"),
    [
        ("sail", "N", 0.15, 0.21, 2, [0.7143]),
        ("light boats sail", "ANV", 0.0672, 0.087573, 12, [0.8866, 0.9729, 0.8590]),
        ("sail light boats", "VAN", 0.0096, 0.026688, 12, [0.5755, 0.5991, 0.9414]),
        ("light light light", "ANV", 0.01344, 0.060797, 27, [0.6638, 0.4087, 0.4418]),
        (
            "boats boats sail light",
            "NNVA",
            0.0042,
            0.00818268,
            24,
            [0.9245, 0.8187, 0.8165, 0.6687],
        ),
    ],
)
def test_the_textbook_values(sentence, tags, best, total, paths, likeliest):
    model, words = gramlog.loads(BOATS), sentence.split()
    forest = model.parse(sentence)
    assert (forest.best().weight, forest.weight(), forest.count()) == approx((best, total, paths))
    assert [child.label for child in forest.best().tree.children] == list(tags)
    assert tagger(model).best(words) == (tuple(tags), approx(math.log(best)))
    found = [max(row.values()) for row in tagger(model).posteriors(words)]
    assert found == approx(likeliest, abs=5e-5)
    assert model.log_prefix(sentence) == approx(math.log(total))


def test_a_long_sentence_does_not_underflow():
    model, words = gramlog.loads(BOATS), ["light"] * 1000
    assert model.parse(words).log_weight() == approx(-1010.9750774, abs=1e-6)
    assert model.log_prefix(words) == approx(-1010.9750774, abs=1e-6)
    assert tagger(model).best(words).log_weight == approx(-1435.9864320, abs=1e-6)


def test_with_no_end_state_each_length_sums_to_one():
    model = gramlog.loads(BOATS)
    assert model.check().consistent and None not in model.next_words("sail")
    assert [len(each.words) for each in model.sample(2, length=3)] == [3, 3]
    assert model.normalize(local=True).parse("sail").weight() == approx(0.21 / 4)
    with pytest.raises(gramlog.GramlogError, match="--length"):
        model.sample(1)


def test_relative_frequencies():
    made = gramlog.induce(TAGGED, model="hmm", order=2, estimator="relative", unknown="none")
    model = gramlog.loads(made.dumps())
    for sentence, tags, best, total in (
        ("row boats", "NN", 16 / 3125, 16 / 3125),
        ("we row", "PV", 9 / 125, 9 / 125),
        ("boats row boats", "NVN", 256 / 78125, 64 / 15625),
    ):
        assert tagger(model).best(sentence.split()) == (tuple(tags), approx(math.log(best)))
        assert model.parse(sentence).weight() == approx(total)
    assert not model.parse("we we") and tagger(model).best(["we", "we"]) is None
    assert not tagger(model).emits("swim") and model.check().consistent
    drawn = Counter(each.words for each in model.sample(1000))
    assert drawn["we", "row"] / 1000 == approx(9 / 125, abs=0.025)


@pytest.mark.parametrize("estimator", ["add-one", "interpolated"])
@pytest.mark.parametrize("order", [2, 3])
def test_a_smoothed_model_is_a_distribution(estimator, order):
    model = gramlog.induce(TAGGED, model="hmm", order=order, estimator=estimator)
    wide = gramlog.loads(
        model.dumps(), limits=gramlog.Limits(rules=model._formalism.chain.size - 1)
    )
    assert pickle.loads(pickle.dumps(model)) == model == wide
    for prefix in "", "we we", "sail Zork 12":
        assert sum(model.next_words(prefix).values()) == approx(1, abs=1e-11)
        ending = model.log_prefix(prefix) + math.log(model.next_words(prefix)[None])
        assert model.parse(prefix).log_weight() == approx(ending)
        assert wide.parse(prefix).log_weight() == approx(ending)
    assert model.check().consistent and wide.check().consistent


def random_model(chance, reach, has_end):
    def row(outcomes):
        weights = {each: chance.random() for each in chance.sample(outcomes, len(outcomes) - 1)}
        return {each: weight / sum(weights.values()) for each, weight in weights.items()}

    states = product(["<s>", *"XYZ"], repeat=reach)
    outcomes = [*"XYZ", *["</s>"] * has_end]
    transitions = {s: row(outcomes) for s in states if s[0] == "<s>" or "<s>" not in s}
    emissions = {tag: row("abc") for tag in "XYZ"}
    lines = [
        line
        for heading, rows in (("%transitions", transitions), ("%emissions", emissions))
        for line in (
            heading,
            *(f"{' '.join(g)} -> {x} {p}" for g in rows for x, p in rows[g].items()),
        )
    ]
    return transitions, emissions, gramlog.loads("\n".join(lines))


@pytest.mark.parametrize("has_end", [False, True])
@pytest.mark.parametrize("reach", [1, 2])
def test_tagging_and_training_agree_with_listing_all_paths(reach, has_end, effort):
    for seed in range(3 * effort):
        chance = random.Random(seed)
        transitions, emissions, model = random_model(chance, reach, has_end)
        corpus = [chance.choices("abc", k=n % 5) for n in range(15)]
        for words in corpus:
            paths = {t: w for t, (w, _) in taggings(transitions, emissions, words).items()}
            ranked = {tags: math.exp(log) for tags, log in tagger(model).ranked(words)}
            assert ranked == approx(paths)
            assert list(ranked.values()) == approx(sorted(paths.values(), reverse=True))
            for at, row in enumerate(tagger(model).posteriors(words) if paths else ()):
                own = {tag: sum(w for tags, w in paths.items() if tags[at] == tag) for tag in row}
                assert row == approx({tag: w / sum(paths.values()) for tag, w in own.items()})
        if corpus := [words for words in corpus if taggings(transitions, emissions, words)]:
            trained = gramlog.loads(gramlog.train(model, corpus, rounds=1).grammar.dumps())
            rows = baum_welch(transitions, emissions, corpus)
            for words in corpus:
                total = sum(weight for weight, _ in taggings(*rows, words).values())
                assert trained.parse(words).weight() == approx(total)


def test_a_common_word_splits_its_tag_unseen():
    corpus = [[("to", "P"), ("sail", "V")], [("in", "P"), ("sail", "N")], [("up", "P")]]
    model = gramlog.loads(gramlog.induce(corpus[:2] * 30 + corpus, model="hmm").dumps())
    for words, tags in (["to", "sail"], ("P", "V")), (["in", "sail"], ("P", "N")):
        ranked = [each.tags for each in tagger(model).ranked(words)]
        assert ranked[0] == tags and len(set(ranked)) == len(ranked) > 1
        assert tuple(each.label for each in model.parse(words).best().tree.children) == tags
        assert tagger(model).posteriors(words)[0] == approx({"P": 1})
    with pytest.raises(gramlog.GramlogError, match="two parts"):
        gramlog.loads(model.dumps() + "P^to -> in 0.001")


def test_any_word_or_tag_reads_back():
    odd = ["#", "->", "→", "%", "''", "'a'", "\\", "\\u0020", ":", "1"]
    model = gramlog.induce([[(each, each) for each in odd]], model="hmm")
    read = gramlog.loads(model.dumps())
    assert read == model and tagger(read).best(odd).tags == tuple(odd)
    assert read.parse(odd).best().tree.leaves() == model.parse(odd).best().tree.leaves()


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("%hmm 1", "%hmm 2", 1, "version 1"),
        ("%hmm 1", "Boats", 1, "comment"),
        ("%hmm 1", "%interpolate 1", 1, "2 weights"),
        ("V -> A .4", "V -> B .4", 6, "B has no emissions"),
        ("V -> A .4", "V -> N .4", 6, "already"),
        ("V -> A .4", "V -> A", 6, "probability after A"),
        ("V -> A .4", "V -> A 0,4", 6, "from 0 to 1"),
        ("V -> A .4", "V A .4", 6, "such as"),
        ("V -> A .4", "V V V -> A .4", 6, "two tags"),
        ("<s> ->", "A A ->", 3, "begins"),
    ],
)
def test_a_malformed_line_is_named(old, new, line, message):
    with pytest.raises(gramlog.GramlogError, match=message) as caught:
        gramlog.loads(BOATS.replace(old, new))
    assert caught.value.line == line


def test_a_row_that_misses_one_is_doubted():
    with pytest.warns(gramlog.GramlogWarning, match="transitions of V sum to 0.7"):
        assert not gramlog.loads(BOATS.replace("A .4\nA", "A .1\nA")).check().proper


def test_unknown_words_are_tagged_well_after_a_few_articles(data):
    files = sorted((data / "craft").iterdir())
    model = tagger(gramlog.induce(files[:8], model="hmm"))
    right = Counter()
    for words, tags, *_ in tagged_sentences([files[8]], TreebankReader()):
        found = zip(words, tags, model.best(words).tags, strict=True)
        right.update((model.knows(word), tag == guess) for word, tag, guess in found)
    assert right[True, True] > 20 * right[True, False]
    assert right[False, True] > 3 * right[False, False] > 0
