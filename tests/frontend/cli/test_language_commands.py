"""The commands for automata, generation and surprisal."""

import csv
import io
import math
from pathlib import Path

import pytest
from pytest import approx

LATTICE = "0 1 the 0.5\n1 2 dog\n1 2 cat 1\n2 3 barks\n3\n"


def test_parse_score_accepts_and_query_take_automata(cli):
    Path("speech.fst").write_text(LATTICE)
    [parsed] = cli("parse", "english", "--lattice", "speech.fst", "--all", "--json").records
    assert [each["sentence"] for each in parsed["parses"]] == ["the dog barks", "the cat barks"]
    [scored] = cli("score", "english", "--lattice", "speech.fst", "--json").records
    assert scored["log_weight"] == approx(math.log(0.0099 * (1 + 0.8 / math.e)) - 0.5)
    assert cli("accepts", "english", "--pattern", "the the ...").status == 1
    answers = cli("query", "english", "NP(0,J)", "--lattice", "speech.fst", "--json").records
    assert [answer["J"] for answer in answers] == [2]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["parse", "english", "--pattern", "the (dog"], "<pattern>:1:9"),
        (["score", "english", "--lattice", "bad.fst"], "bad.fst:2:1"),
        (["parse", "english", "--lattice", "absent.fst"], "cannot read"),
        (["parse", "english", "--pattern", "a", "--lattice", "bad.fst"], "not both"),
        (["complete", "english"], "one pattern"),
        (["complete", "english", "a", "--weights"], "--best"),
        (["generate", "english", "-k", "1", "--sample", "1"], "choose one"),
        (["generate", "english", "--length", "3"], "--sample"),
        (["generate", "arithmetic", "--sample", "1"], "normalize --local"),
        (["surprisal", "arithmetic"], "gramlog check"),
        (["surprisal", "english", "Kim", "--plot", "x.gif"], ".png"),
        (["surprisal", "english", "Kim", "--csv", "--json"], "choose one"),
    ],
)
def test_bad_input_names_its_cause(cli, arguments, cause):
    Path("bad.fst").write_text("0 1 a\nq\n")
    status, out, err = cli(*arguments, stdin="1\n2\n")
    assert (status, out, err.count(cause)) == (2, "", 1)


def test_surprisal_names_an_impossible_word_and_goes_on(cli):
    outcome = cli("surprisal", "english", "--json", "--entropy", stdin="the the dog\nKim barks\n")
    bad, good = outcome.records
    assert (outcome.status, bad["end"], bad["impossible"]) == (1, None, 1)
    assert [row["surprisal"] for row in bad["words"]][1:] == ["infinite", None]
    assert bad["words"][1]["log_prefix"] is None and 'word 2, "the"' in outcome.err
    assert {"word", "surprisal", "log_prefix", "entropy"} <= good["words"][0].keys()
    bits = sum(row["surprisal"] for row in good["words"]) + good["end"]
    assert (good["sentence"], 2**-bits) == ("Kim barks", approx(0.15 * 0.5 * 0.3 * 0.5))


def test_csv_has_a_row_for_each_word(cli):
    Path("odd.pcfg").write_text("""S -> ',' '"' [1/4] | 'NA' [3/4]""")
    outcome = cli("surprisal", "odd.pcfg", "--csv", stdin=', "\nNA NA NA\n')
    rows = list(csv.DictReader(io.StringIO(outcome.out)))
    assert [(row["sentence"], row["position"], row["word"]) for row in rows[:3]] == [
        ("1", "1", ","),
        ("1", "2", '"'),
        ("2", "1", "NA"),
    ]
    assert [row["surprisal"] for row in rows[3:]] == ["Inf", "NA"]
    frame = pytest.importorskip("pandas").read_csv(io.StringIO(outcome.out))
    assert list(frame.surprisal[:4]) == approx([2, 0, math.log2(4 / 3), math.inf])
    assert (frame.log_prefix[3], frame.end[1]) == (-math.inf, 0)


def test_a_plot_keeps_words_as_text_and_is_the_same_each_time(cli):
    pytest.importorskip("matplotlib")
    Path("odd.pcfg").write_text(r"S -> '$\x$' '<b>' [1]")
    for name in ("one.svg", "two.svg"):
        assert cli("surprisal", "odd.pcfg", r"$\x$ <b>", "--entropy", "--plot", name).status == 0
    picture = Path("one.svg").read_text()
    assert picture == Path("two.svg").read_text()
    assert r"$\x$" in picture and "&lt;b&gt;" in picture


def test_next_and_entropy(cli):
    Path("g.pcfg").write_text("S -> a [2] | a b [6]")
    assert cli("next", "g.pcfg", "a").out == "0.75\tb\n0.25\t(end)\n"
    assert cli("next", "g.pcfg", "b").status == 1
    [record] = cli("entropy", "g.pcfg", "--json").records
    assert record == approx({"entropy": 0.8112781245, "expected_length": 1.75})


def test_generate_and_complete_say_when_there_is_more_or_nothing(cli):
    status, out, err = cli("generate", "english")
    assert (status, len(out.splitlines())) == (0, 20) and "first 20" in err
    assert cli("generate", "english", "--max-length", "1").status == 1
    assert cli("generate", "copy", "--max-length", "2").out == '""\na a\nb b\n'
    drawn = cli("generate", "english", "--sample", "3", "--length", "6", "--json").records
    assert [len(each["sentence"].split()) for each in drawn] == [6, 6, 6]
    assert (
        cli("complete", "english", "THE dog _", "--lower").out == "THE dog barks\nTHE dog sleeps\n"
    )
    status, out, err = cli("complete", "english", "the dgo _")
    assert (status, out) == (1, "") and "did you mean dog" in err


def test_repair_compare_and_intersect(cli):
    [record] = cli("repair", "english", "the dog the cat", "-k", "1", "--json").records
    assert record["distance"] == 1
    assert record["repairs"][0]["edits"] == [{"position": 2, "old": None, "new": "saw"}]
    assert cli("repair", "english", "the the the", "--max-edits", "1").status == 1
    Path("even.cfg").write_text("S -> a a S | b b | ''")
    assert cli("compare", "copy", "even.cfg", "-n", "2")[:2] == (1, "> a a b b\n< a b a b\n")
    assert cli("compare", "copy", "copy")[:2] == (0, "")
    assert cli("intersect", "copy", "a b ...", "-o", "ab.mcfg").status == 0
    assert cli("generate", "ab.mcfg", "-n", "2").out == "a b a b\na b a a b a\n"
