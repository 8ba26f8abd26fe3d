import pickle
import random
from itertools import product

import pytest

import gramlog
from gramlog.grammars.tagging.brill import MODES, BrillTagger, Condition, Transformation
from gramlog.grammars.tagging.guesses import TESTS, clues
from gramlog.learning.tagging.templates import TEMPLATES
from reference import brill as reference

WATCH = """the/D watch/N stops/V; the/D watch/N runs/V; a/D watch/N fell/V; my/D watch/N fell/V;
to/T watch/V birds/N; to/T watch/V; to/T watch/V it/P; the/D stops/N; the/D runs/N count/V;
it/P stops/V; it/P runs/V"""


def pairs(text):
    return [[tuple(token.split("/")) for token in each.split()] for each in text.split(";")]


def of_text(rules, mode="at-once"):
    return gramlog.Tagger.loads(f"%brill 1\n%mode {mode}\n%lexicon\nN N\nV V\nD D\n%rules\n{rules}")


@pytest.mark.parametrize(
    ("rules", "tags", "results"),
    [
        ("N -> V if tag[-1] = N", "NNNN", "NVVV NVNV NVNN"),
        ("N -> V if tag[-1] = V", "VNNN", "VVNN VVVV VVNN"),
        ("N -> A if tag[1] = N", "NNNDNN", "AANDAN AANDAN ANNDNN"),
        ("V -> N if tag[-1] = D\nN -> V if tag[-1] = N", "DVNDVN", "DNVDNV DNVDNV DNVDVN"),
        ("N -> V if tag[-1] = N\nV -> N if tag[-1] = D", "DVNDVN", "DNNDNN DNNDNN DNNDVN"),
    ],
)
def test_the_three_modes(rules, tags, results):
    for mode, wanted in zip(MODES, results.split(), strict=True):
        tagger = of_text(rules, mode)
        assert tagger.tag(list(tags)).tags == tuple(wanted)
        assert list(tagger.transducer("N V D").apply(list(tags), up=True)) == [" ".join(wanted)]


def test_the_rules_that_are_learnt():
    tagger = gramlog.induce(pairs(WATCH), model="brill")
    lines = tagger.dumps().partition("%rules\n")[2].partition("\n\n")[0].split("\n")
    assert [" ".join(line.split()) for line in lines] == [
        "N -> V if tag[-1] = T # gain 3",
        "V -> N if tag[-1] = D # gain 2",
    ]
    assert str(gramlog.tag(tagger, "to watch the runs")) == "to/T watch/V the/D runs/N"
    for rounds, errors in enumerate([5, 2, 0]):
        early = gramlog.induce(pairs(WATCH), model="brill", rounds=rounds)
        assert sum(each[2] for each in gramlog.evaluate(pairs(WATCH), early).confusions) == errors


@pytest.mark.parametrize("seed", range(6))
def test_each_learnt_rule_has_the_greatest_gain(seed):
    rng = random.Random(seed)
    rows = [[(rng.choice("abcd"), rng.choice("XYZ")) for _ in range(n % 7 + 1)] for n in range(16)]
    model = gramlog.induce(rows, model="brill", min_score=1)._model
    corpus = [
        ([w for w, _ in r], [model.lexicon[w] for w, _ in r], [t for _, t in r]) for r in rows
    ]
    assert model.rules
    for rule in model.rules:
        gains = reference.gains(corpus, TEMPLATES)
        assert rule.gain == gains[rule[:3]] == max(gains.values())
        corpus = [
            (words, reference.applied(rule, words, tags), gold) for words, tags, gold in corpus
        ]
    assert max(reference.gains(corpus, TEMPLATES).values(), default=0) < 1


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("seed", range(8))
def test_rules_and_their_transducer_agree_with_the_reference(mode, seed):
    rng, lexicon = random.Random(seed), dict(zip("abcd", "XYXZ", strict=True))

    def condition():
        of_word, offsets = rng.random() < 0.4, tuple(rng.sample(range(-2, 3), rng.randint(1, 2)))
        return Condition(of_word, offsets, rng.choice("abcd" if of_word else "XYZ"))

    rules = [
        Transformation(*rng.sample("XYZ", 2), tuple(condition() for _ in range(rng.randint(1, 2))))
        for _ in range(3)
    ]
    tagger = gramlog.Tagger.loads(
        gramlog.Tagger(BrillTagger(lexicon, None, (), rules, mode)).dumps()
    )
    machine = tagger.transducer(lexicon)
    for _ in range(20):
        words = rng.choices("abcd", k=rng.randint(1, 9))
        tags = [lexicon[word] for word in words]
        for rule in rules:
            tags = reference.applied(rule, words, tags, mode)
        assert tagger.tag(words).tags == tuple(tags)
        assert list(machine.apply(words, up=True)) == [" ".join(tags)]


def test_unknown_words_are_guessed_by_their_spelling():
    corpus = pairs("cat/N dog/N tea/N pig/N oak/N; walked/V jumped/V rolled/V; 12/C 7/C 345/C")
    assert gramlog.induce(corpus, model="brill").tag("fox hummed 99").tags == ("N", "V", "C")
    assert gramlog.induce(corpus, model="brill", unknown="single").tag("99").tags == ("N",)
    assert gramlog.induce(corpus, model="brill", unknown="none").tag("99") is None


def test_each_clue_that_is_learnt_is_a_test_that_the_word_passes():
    lexicon = {"re-runs": "V", "runs": "V", "Re-run": "V"}
    found = list(clues("Re-runs", lexicon))
    assert {test for test, _ in found} == set(TESTS)
    assert all(TESTS[test]("Re-runs", value, lexicon) for test, value in found)


def test_odd_words_and_tags_are_written_so_that_they_read_back():
    odd = ["#", "%", '"', '"a"', "->", "if", "and", "=", "%rules", "a#b", "→", "x->y"]
    rules = [Transformation(a, a, (Condition(True, (1,), a),) * 2) for a in odd]
    tagger = gramlog.Tagger(BrillTagger({each: each for each in odd}, "#", (), tuple(rules)))
    assert gramlog.Tagger.loads(tagger.dumps()) == tagger == pickle.loads(pickle.dumps(tagger))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("%brill 2", "reads version 1"),
        ("%mode sideways", "at-once, rightward, first-only"),
        ("%lexicno", "did you mean %lexicon"),
        ("N -> V if tag[1] = N", "rules come after %rules"),
        ("a V", "already has the tag N"),
        ("%rules\nN -> V if tag[1] = N", "say how rules apply"),
        ("%rules\nN -> V if tag[1] = N or tag[2] = N", "cannot read the condition"),
        ("%rules\nN -> V if tag = N", r"tag\[N\] or word\[N\]"),
        ("%rules\nN -> V if tag[999999] = N", "99 words away"),
        ("%unknown N\nN -> V if ending = s", "one of the tests"),
    ],
)
def test_a_fault_in_the_file_has_its_line(text, message):
    with pytest.raises(gramlog.GramlogError, match=message) as caught:
        gramlog.Tagger.loads(f"%brill 1\n%lexicon\na N\n{text}")
    assert caught.value.line == 4 + text.count("\n")


def test_a_misspelt_tag_draws_a_warning():
    with pytest.warns(gramlog.GramlogWarning, match="no word gets the tag NN"):
        of_text("N -> V if tag[-1] = NN")


def test_rules_learn_to_mend_guesses():
    names = ["".join(letters) for letters in product("abcdefghijk", repeat=3)]
    random.Random(0).shuffle(names)
    corpus = [[("the", "D"), (name, "N")] for name in names[:900]]
    corpus += [[("to", "T"), (name, "V")] for name in names[900:]]
    assert gramlog.induce(corpus, model="brill").tag("to zzz the zzz").tags == ("T", "V", "D", "N")


def test_an_offset_may_stand_beside_any_white_space():
    rules = "%brill 1\n%mode at-once\n%unknown N\n%rules\nN -> V if tag[{}-1] = N\n"
    odd, plain = (gramlog.Tagger.loads(rules.format(space)) for space in ("\x1c", ""))
    assert odd.dumps() == plain.dumps()
