"""The JSON keys, text and exit status of accepts, parse and score."""

import math
from pathlib import Path

import pytest

AMBIGUOUS = "the girl saw the dog with a telescope"
CYCLIC = "S -> T [.5] | 'w' [.5]\nT -> S [1]\n"


@pytest.fixture
def grammar(cli):
    def write(text):
        Path("g.pcfg").write_text(text, encoding="utf-8")
        return "g.pcfg"

    return write


def test_accepts_says_yes(cli):
    assert cli("accepts", "english", "the dog barks") == (0, 'accepted: "the dog barks"\n', "")
    assert cli("accepts", "english", " the  dog barks", "--json").records == [
        {"sentence": "the dog barks", "accepted": True}
    ]


@pytest.mark.parametrize("strategy", ["earley", "bottom-up"])
@pytest.mark.parametrize("engine", ["native", "pydatalog"])
def test_accepts_says_where_and_why_not(cli, grammar, strategy, engine):
    path = grammar("S -> 'a' | 'a' 'cat' | 'a' 'bee'")
    outcome = cli("accepts", path, "a cot", "--json", "--strategy", strategy, "--engine", engine)
    assert outcome.status == 1
    assert outcome.records == [
        {
            "sentence": "a cot",
            "accepted": False,
            "position": 1,
            "expected": ["bee", "cat", None],
            "unknown": ["cot"],
            "suggestions": {"cot": ["cat"]},
            "helpful_options": [],
        }
    ]


def test_a_rejection_points_at_the_word_and_to_repair(cli, grammar):
    outcome = cli("accepts", grammar("S -> 'the' 'dog' 'barks'"), "the dog the")
    assert outcome.out.splitlines() == [
        'rejected: "the dog the"',
        "  the dog the",
        '          ^^^ after "the dog" the grammar expects: barks',
        "  `gramlog repair` finds the nearest grammatical sentences",
    ]
    assert "repair" not in cli("accepts", "g.pcfg", stdin="the\ndog\n").out
    assert "repair" not in cli("accepts", "doubling", "a a a").out


def test_the_empty_sentence(cli, grammar):
    path = grammar("S -> '' | 'a'")
    for outcome in cli("accepts", path, "", "--json"), cli("accepts", path, "--json", stdin='""'):
        assert outcome.records == [{"sentence": "", "accepted": True}]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize("source", [[], ["-"], ["--input", "-"], ["--input", "lines.txt"]])
def test_sentences_are_the_lines_of_the_input(cli, grammar, encoding, source):
    data = "thé\r\n\r\n  \r\nthé thé\r\nthé".encode(encoding)
    Path("lines.txt").write_bytes(data)
    outcome = cli("accepts", grammar("S -> 'thé'"), *source, "--json", stdin=data)
    assert outcome.status == 1
    assert [record["accepted"] for record in outcome.records] == [True, False, True]


def test_a_sentence_may_begin_with_a_dash(cli, grammar):
    path = grammar("S -> '-' '1' | '-1'")
    assert cli("accepts", path, "- 1").status == cli("accepts", path, "--", "-1").status == 0


def test_threads_keep_the_order(cli):
    lines = "".join(f"{'tea and ' * (n % 7)}tea sleeps\ntea\n" for n in range(20))
    assert cli("parse", "english", "-j", 3, stdin=lines) == cli("parse", "english", stdin=lines)


def test_trace_shows_items(cli, grammar):
    path = grammar("S -> A 'b'\nA -> 'a'")
    (record,) = cli("accepts", path, "a b", "--trace", "--json").records
    assert any("A" in item for item in record["trace"])
    assert cli("accepts", path, "a b", "--trace").out.splitlines()[:-1] == record["trace"]


def test_parse_gives_the_best_tree_and_the_count(cli, grammar):
    path = grammar("S -> A [1/4] | B [3/4]\nA -> 'w' [1]\nB -> 'w' [1]")
    assert cli("parse", path, "w") == (0, "(S (B w))\n", "")
    assert cli("parse", path, "w", "--all", "--weights").out == "0.75\t(S (B w))\n0.25\t(S (A w))\n"
    best = {"tree": "(S (B w))", "log_weight": pytest.approx(math.log(0.75))}
    assert cli("parse", path, "w", "--json").records == [
        {"sentence": "w", "count": 2, "parses": [best]}
    ]


@pytest.mark.parametrize(("flags", "trees"), [("-k 0", 0), ("-k 2", 2), ("-k 9", 2), ("--all", 2)])
def test_how_many_trees(cli, flags, trees):
    (record,) = cli("parse", "english", AMBIGUOUS, "--json", *flags.split()).records
    assert (record["count"], len({parse["tree"] for parse in record["parses"]})) == (2, trees)


def test_parse_of_a_rejected_sentence(cli):
    outcome = cli("parse", "english", "dog", "--json")
    assert (outcome.status, outcome.records) == (1, [{"sentence": "dog", "count": 0, "parses": []}])
    status, out, err = cli("parse", "english", "dog")
    assert (status, out) == (1, "")
    assert err.startswith('rejected: "dog"')


def test_a_corpus_keeps_one_line_for_each_sentence(cli):
    out = cli("parse", "english", stdin="Kim sleeps\ndog\n\nSam barks\n").out
    assert [line[:2] for line in out.splitlines()] == ["(S", "", "", "(S"]


def test_an_infinite_forest(cli, grammar):
    path = grammar(CYCLIC)
    (record,) = cli("parse", path, "w", "-k", 3, "--json").records
    assert record["count"] == "infinite"
    weights = [math.exp(parse["log_weight"]) for parse in record["parses"]]
    assert weights == pytest.approx([0.5, 0.25, 0.125])
    status, out, err = cli("parse", path, "w", "--all")
    assert (status, out) == (3, "")
    assert "-k" in err


def test_a_count_has_all_its_digits(cli, grammar):
    path = grammar("NP -> NP 'and' NP | 'tea'")
    (record,) = cli("parse", path, " and ".join(["tea"] * 30), "--json").records
    assert record["count"] == 1_002_242_216_651_368


def test_all_needs_no_best_tree(cli):
    assert len(cli("parse", "branching", "a a a", "--all").out.splitlines()) == 2
    status, _, err = cli("parse", "branching", "a a a")
    assert status == 2
    assert "--set" in err


def test_samples_are_fixed_by_their_seed(cli):
    first, again, other = (
        cli("parse", "english", AMBIGUOUS, "--sample", 30, "--seed", seed).out for seed in (1, 1, 2)
    )
    assert first == again != other
    assert len(first.splitlines()) == 30
    assert len(set(first.splitlines())) == 2


def test_score(cli, grammar):
    outcome = cli("score", grammar(CYCLIC), "--json", stdin="w\nw w\n")
    assert outcome.status == 1
    assert outcome.records == [
        {
            "sentence": "w",
            "log_weight": pytest.approx(0),
            "best_log_weight": pytest.approx(math.log(0.5)),
            "perplexity": pytest.approx(1),
        },
        {"sentence": "w w", "log_weight": None, "best_log_weight": None, "perplexity": None},
    ]
    assert outcome.err.startswith("perplexity 1 (1 of 2 sentences")


@pytest.mark.parametrize(
    ("semiring", "value"),
    [
        ("boolean", True),
        ("counting", "infinite"),
        ("viterbi", 0.5),
        ("rational", "1"),
        ("sympy", "1"),
    ],
)
def test_score_in_a_semiring(cli, grammar, semiring, value):
    (record,) = cli("score", grammar(CYCLIC), "w", "--semiring", semiring, "--json").records
    assert record["value"] == value
    assert record["best_log_weight"] == pytest.approx(math.log(0.5))


def test_a_weight_too_small_for_a_float_is_still_written(cli, grammar):
    path = grammar("S -> 'a' S [.001] | 'a' [.999]")
    assert cli("score", path, "a " * 120, "--semiring", "inside").out.startswith("9.99e-358\t")


def test_a_divergent_total_is_infinite(cli, grammar):
    (record,) = cli("score", grammar("S -> S [2] | 'w' [1]"), "w", "--json").records
    assert record["log_weight"] == record["best_log_weight"] == "infinite"


def test_set_gives_a_parameter_its_value(cli):
    outcome = cli("score", "branching", "a a", "--set", "q=1/4", "--semiring", "rational")
    assert outcome.out == "9/64\ta a\n"


def test_a_sentence_that_meets_a_limit_does_not_stop_the_rest(cli, grammar):
    lines = f"a\n{'a ' * 200}\na\n"
    outcome = cli("accepts", grammar("S -> S S | 'a'"), "--json", "--max-facts", 500, stdin=lines)
    assert outcome.status == 3
    assert [record.get("accepted") for record in outcome.records] == [True, None, True]
    assert "--max-facts" in outcome.records[1]["error"]


def test_a_pattern_takes_the_place_of_a_sentence(cli):
    pattern = ["--pattern", "(Kim|Sam) barks", "--json"]
    assert cli("accepts", "english", *pattern).records == [
        {"sentence": pattern[1], "accepted": True}
    ]
    (record,) = cli("parse", "english", *pattern, "--all").records
    assert sorted(each["sentence"] for each in record["parses"]) == ["Kim barks", "Sam barks"]
    (record,) = cli("score", "english", *pattern).records
    assert math.exp(record["log_weight"]) == pytest.approx(0.15 * 0.3 * 0.5)
    assert cli("query", "english", "word(W,_,_)", *pattern).records == [
        {"W": word} for word in ("Kim", "Sam", "barks")
    ]
    assert cli("accepts", "english", "--pattern", "barks ...").status == 1


def test_a_lattice_on_standard_input(cli):
    outcome = cli("parse", "english", "--lattice", "-", stdin="0 1 Kim\n1 2 barks\n2\n")
    assert outcome == (0, "(S (NP (Name Kim)) (VP (Vi barks)))\n", "")


def test_max_brackets_keeps_a_line_for_each_line(cli):
    lines = "Kim barks\n\nKim\n"
    outcome = cli("parse", "english", "--decode", "max-brackets", stdin=lines)
    assert outcome.out == "(S (NP (Name Kim)) (VP (Vi barks)))\n\n\n"
