"""Polarities, polarity items, and entailment by monotonicity."""

import itertools
import random
import re
from pathlib import Path

import pytest

import gramlog
from gramlog.grammars import library
from reference import lambek as plain

MORE = "\nnobody => s/-(np\\s)\nwalks => np\\s\ngoes => np\\s\nwalks <= goes"


@pytest.fixture(scope="module")
def fragment():
    return gramlog.load("monotonicity")


@pytest.fixture(scope="module", params=["", MORE], ids=["as rules", "by search"])
def either(request, fragment):
    return gramlog.loads(fragment.dumps() + request.param, "lambek")


@pytest.mark.parametrize(
    ("marked", "conclusion", "follows"),
    [
        ("every dog(-) runs(+)", "every pug moves", True),
        ("every pug(-) runs(+)", "every dog runs", False),
        ("some pug(+) runs(+)", "some dog moves", True),
        ("no dog(-) moves(-)", "no pug runs", True),
        ("no dog(-) runs(-)", "no dog moves", False),
        ("most dog(0) runs(+)", "most dog moves", True),
        ("most dog(0) runs(+)", "most pug runs", False),
        ("exactly-1 dog(0) runs(0)", "exactly-1 dog moves", False),
        ("not every pug(+) moves(-)", "not every dog runs", True),
        ("no cat(-) bites(-) every pug(+)", "no cat bites every dog", True),
        ("no cat(-) bites(-) every dog(+)", "no cat bites every pug", False),
        ("no cat(-) bites(+) no dog(+)", "no cat touches no dog", True),
        ("no cat(-) bites(+) no pug(+)", "no cat bites no dog", True),
        ("at-most-1 cat(-) touches(-) some dog(-)", "at-most-1 cat bites some pug", True),
        ("every cat(-) bites(+) some pug(+)", "some cat bites some pug", False),
        ("no dog(-) runs(-)", "at-most-1 pug runs", False),
    ],
)
def test_known_cases(either, marked, conclusion, follows):
    pairs = re.findall(r"([\w-]+)(?:\((.)\))?", marked)
    found = either.entails([word for word, _ in pairs], conclusion)
    assert (found.follows, bool(found.steps), found.reason is None) == (follows,) * 3
    assert all(mark in ("", got) for (_, mark), got in zip(pairs, found.polarities, strict=True))


def test_polarity_items(either):
    assert either.test(Path(library.suite("monotonicity"))).failures == []


def test_what_is_claimed_holds_in_all_small_models(fragment, effort):
    grammar = gramlog.loads(
        fragment.dumps() + "no <= at-most-1\nexactly-1 <= at-most-1\n"
        "exactly-1 <= some\nmost <= some\nat-least-2 <= some"
    )
    determiners, nouns = sorted(plain.DETERMINERS), ("pug", "dog")
    claims = refuted = 0
    for seed in range(100 * effort):
        rng = random.Random(seed)
        arity, verbs = rng.choice([(1, ("runs", "moves")), (2, ("bites", "touches"))])
        slots = [["not"]] * rng.randrange(3) + [determiners, nouns, verbs]
        slots += [determiners, nouns] * (arity - 1)
        premise = [rng.choice(slot) for slot in slots]
        conclusion = [
            rng.choice(s) if rng.random() < 0.5 else w for s, w in zip(slots, premise, strict=True)
        ]
        found, chains = grammar.entails(premise, conclusion), ((1, nouns), (arity, verbs))
        line = (
            [premise, *(step.sentence.split() for step in found.steps)]
            if found
            else [premise, conclusion]
        )
        assert line[-1] == conclusion
        holds = True
        for size in (1, 2, 3) if found else (2,):
            values = [plain.truth(each, size, chains) for each in line]
            holds &= not any(a & ~b for a, b in itertools.pairwise(values))
        assert holds or not found, line
        claims, refuted = claims + bool(found.steps), refuted + (not holds)
    assert min(claims, refuted) > 5


def test_a_determiner_is_replaced_when_its_polarities_have_served(fragment):
    grammar = gramlog.loads(fragment.dumps() + "most <= some")
    steps = grammar.entails("most pug runs", "some dog moves").steps
    assert [step.sentence for step in steps] == [
        "most pug moves",
        "some pug moves",
        "some dog moves",
    ]


def test_polarity_passes_through_a_hypothesis(fragment):
    assert gramlog.loads(fragment.dumps() + MORE).entails("nobody goes", "nobody walks")


def test_every_reading_must_agree(fragment):
    premise, conclusion = (
        "not some dog runs and some cat runs",
        "not some dog runs and some cat moves",
    )
    assert "of 2, runs is downward" in fragment.entails(premise, conclusion).reason
    answers = [fragment.entails(premise, conclusion, reading=n).follows for n in (1, 2)]
    assert sorted(answers) == [False, True]
    with pytest.raises(gramlog.GramlogError, match="no reading 3"):
        fragment.entails(premise, conclusion, reading=3)


def test_a_file_of_known_words_and_synonyms(cli):
    asked = "entails", "monotonicity", "most cat runs", "most pug runs"
    status, out, _ = cli(*asked)
    assert status == 1
    assert out.endswith(
        "not shown: cat is neither upward nor downward here, and cat = pug is not known\n"
    )
    Path("known").write_text("# odd\ncat ≤ pug\ncat >= pug\n", encoding="utf-16")
    [record] = cli(*asked, "--axioms", "known", "--json").records
    assert (record["follows"], [step["new"] for step in record["steps"]]) == (True, ["pug"])


def test_what_cannot_be_asked(cli, fragment):
    assert "the conclusion is rejected" in fragment.entails("no dog runs", "no dgo runs").reason
    assert "length" in fragment.entails("no dog runs", "not some dog runs").reason
    assert "needs a .lambek lexicon" in cli("entails", "english", "a", "b").err


PAIRS = r"""
Kim => np
both => (np*np)/+n
pug => n
dog => n
gave => (np\+s)/+(np*np)
denied => (np\+s)/-(np*np)
spared => ((np\+s)/-np)/+np
pug <= dog
"""


@pytest.mark.parametrize(("verb", "polarity"), [("gave", "+"), ("denied", "-"), ("spared", "0")])
def test_a_product_stands_where_both_its_halves_do(verb, polarity):
    sentence = f"Kim {verb} both pug"
    found = gramlog.loads(PAIRS, "lambek").entails(sentence, f"Kim {verb} both dog")
    assert (found.polarities[-1], found.follows) == (polarity, polarity == "+")
    grammar = gramlog.loads(PAIRS + "%needs-downward both", "lambek")
    assert grammar.parse(sentence).count() == (polarity == "-")


def test_polarity_items_keep_just_the_readings_that_have_them_in_scope():
    """With `no` as the only downward word, a reading is kept if each `any` is in its argument."""
    text = "no => s/-s\nno => a/-a\nany => a*a\nany => a*(a*a)\nany => (a*a)/a\nany => s*(s\\s)\n"
    text += "v => (s/a)/a\nv => s/(a*a)\nv => a\\s\nv => a\nv => s/a\n"
    free, bound = (gramlog.loads(text + more, "lambek") for more in ("", "%needs-downward any"))

    def is_licensed(formula):
        within = [False]
        for token in re.findall(r"no\(|[()]|any", formula):
            if token == ")":
                within.pop()
            elif token != "any":
                within.append(within[-1] or token == "no(")
            elif not within[-1]:
                return False
        return True

    kinds = set()
    for words in (w for n in (2, 3, 4) for w in itertools.product(["no", "any", "v"], repeat=n)):
        if words.count("any") == 1:
            readings = {str(each) for each in free.interpret(words)}
            kept = set(filter(is_licensed, readings))
            assert {str(each) for each in bound.interpret(words)} == kept, words
            assert kept != readings or bound.parse(words).count() == free.parse(words).count()
            kinds.add((bool(kept), kept == readings))
    assert len(kinds) == 4


@pytest.mark.parametrize("weights", [(0.9, 0.1), (0.1, 0.9)])
def test_a_phrase_is_found_whichever_parse_comes_first(weights):
    text = "every => (s/+vp)/-n [1]\ndog => n [1]\nruns => vp [1]\n'old dog' <= dog\n"
    grammar = gramlog.loads(
        text + "old => n/+n [{}]\n'old dog' => n [{}]".format(*weights), "lambek"
    )
    assert grammar.entails("every dog runs", "every old dog runs")
