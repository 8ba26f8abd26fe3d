"""Tables go through every command that reads sentences, and no guess is left unmarked."""

import csv
import io
from pathlib import Path
from xml.dom import minidom

import openpyxl
import pytest

import gramlog
from gramlog.cli.app import commands

ITEMS = "item,condition,sentence\n1,a,Kim barks\n1,b,the dog barks\n"
READERS = {
    "accepts": ["english"],
    "parse": ["english"],
    "score": ["english"],
    "repair": ["english"],
    "surprisal": ["english"],
    "next": ["english"],
    "query": ["english", "word(W,0,1)"],
}


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture
def induced(cli):
    trees = "(S (NP (N Kim)) (VP (V fell)))\n(S (NP (N tea)) (VP (V steams)))\n"
    assert cli("induce", "-", "-o", "induced.pcfg", stdin=trees).status == 0
    return "induced.pcfg"


@pytest.mark.parametrize("name", READERS)
def test_the_other_cells_reach_json_and_csv(cli, name):
    cells = [{"item": "1", "condition": "a"}, {"item": "1", "condition": "b"}]
    Path("items.csv").write_text(ITEMS)
    records = cli(name, *READERS[name], "-i", "items.csv", "--json", "-j", "2").records
    assert [record["row"] for record in records] == cells
    assert [record["sentence"] for record in records] == ["Kim barks", "the dog barks"]
    rows = rows_of(cli(name, *READERS[name], "--csv", stdin=ITEMS).out)
    assert list(dict.fromkeys((row["item"], row["condition"]) for row in rows)) == [
        ("1", "a"),
        ("1", "b"),
    ]


def test_a_cell_stays_apart_from_a_column_of_the_same_name(cli):
    table = "word,target\n007,Kim barks\n"
    first = rows_of(cli("surprisal", "english", "--column", "target", "--csv", stdin=table).out)[0]
    assert (first["row.word"], first["word"]) == ("007", "Kim")


def test_a_formula_gets_an_apostrophe_and_one_notice(cli):
    words = ["=A1", "-ed", "-LRB-", "-1", "@x"]
    run = ("surprisal", "english", "--csv", "--", " ".join(words))
    _, out, err = cli(*run)
    assert [row["word"] for row in rows_of(out)] == ["'=A1", "-ed", "-LRB-", "-1", "'@x"]
    assert err.count("--keep-formulas") == 1
    _, out, err = cli(*run[:2], "--keep-formulas", *run[2:])
    assert [row["word"] for row in rows_of(out)] == words
    assert "apostrophe" not in err
    out = cli("accepts", "english", "--csv", stdin="=h,text\n=c,Kim barks\n").out
    assert rows_of(out)[0]["'=h"] == "'=c"


def test_a_workbook_has_words_as_text_and_figures_as_numbers(cli):
    cli(
        "surprisal", "english", "-o", "out.xlsx", stdin="item,id,text\n3,007,Kim =A1 12 #N/A \x7f\n"
    )
    heading, *rows = openpyxl.load_workbook("out.xlsx").active.iter_rows()
    columns = {name.value: [row[at] for row in rows] for at, name in enumerate(heading)}
    assert [cell.value for cell in columns["word"]] == ["Kim", "=A1", "12", "#N/A", "\x7f"]
    assert {cell.data_type for cell in columns["word"]} == {"s"}
    assert (columns["item"][0].value, columns["id"][0].value) == (3, "007")
    assert [cell.value for cell in columns["surprisal"][:2]] == [pytest.approx(3.415037499), "Inf"]
    for refused in (["compile", "english"], ["score", "english", "Kim", "--json"]):
        assert "not a table" in cli(*refused, "-o", "no.xlsx").err
    assert not Path("no.xlsx").exists()


def test_conditions_are_overlaid(cli):
    run = ("surprisal", "english", "--plot", "plot.svg", "--overlay")
    assert cli(*run, "condition", "--panels", "item", stdin=ITEMS).status == 0
    texts = minidom.parse("plot.svg").getElementsByTagName("text")
    labels = {text.firstChild.data.strip() for text in texts}
    assert {"condition: a", "condition: b", "item: 1", "Kim", "dog"} <= labels
    assert "other columns are: item, condition" in cli(*run, "cond", stdin=ITEMS).err


def test_an_unknown_word_is_marked_and_counted(cli, induced):
    outcome = cli("surprisal", induced, "Kim fell.", "--json")
    assert [word["unknown"] for word in outcome.records[0]["words"]] == [False, True]
    assert '1 of 2 words is not in the grammar, and is scored as unknown: "fell."' in outcome.err
    assert "try --tokenize" in outcome.err
    rows = rows_of(cli("surprisal", induced, "Kim fell.", "--csv").out)
    assert [row["unknown"] for row in rows] == ["FALSE", "TRUE"]
    assert "fell. (unknown)" in cli("surprisal", induced, "Kim fell.").out
    assert "2 of 4 words are not" in cli("score", induced, stdin="Kim rose\nSam fell\n").err
    assert "try --tokenize" in cli("parse", induced, "Kim rose.").err
    assert cli("surprisal", induced, "Kim fell.", "--tokenize").err == ""
    word, *figures = gramlog.load(induced).surprisal("Kim rose")[1]
    assert (word, len(figures)) == ("rose", 4)


def test_a_word_that_a_directive_stands_in_for_is_marked(cli):
    Path("g.pcfg").write_text("%unknown 'UNK'\nS -> 'a' N [1]\nN -> 'UNK' [.5] | /[0-9]+/ [.5]\n")
    outcome = cli("surprisal", "g.pcfg", "--csv", stdin="a 12\na yak\n")
    assert [row["unknown"] for row in rows_of(outcome.out)] == ["FALSE", "FALSE", "FALSE", "TRUE"]
    assert "1 of 4 words" in outcome.err


@pytest.mark.parametrize("flags", [[], ["--json"]])
@pytest.mark.parametrize("name", READERS)
def test_every_command_hints_once_at_flags_and_files(cli, name, flags):
    _, out, err = cli(name, *READERS[name], "The dog barks.", *flags)
    assert (out + err).count("try --lower --tokenize") == 1
    assert "try --tokenize" in "".join(cli(name, *READERS[name], "Kim barks.", "--lower")[1:])
    Path("my items").write_text("Kim barks\n")
    assert "--input 'my items'" in cli(name, *READERS[name], "my items", *flags).err
    assert "--input lost.txt" in cli(name, *READERS[name], "lost.txt", *flags).err
    assert "--" not in cli(name, *READERS[name], "Kim barks", *flags).err


def test_suites_corpora_and_translations_get_the_hint(cli):
    Path("s.suite").write_text("The dog barks\n")
    assert "try --lower" in cli("test", "english", "s.suite").err
    assert "try --lower" in cli("train", "english", stdin="The dog barks\nKim barks\n").err
    assert "try --lower" in cli("translate", "english_japanese", "Neko ga neta", "--reverse").err
    assert cli("translate", "english_japanese", "neko ga neta", "--reverse").err == ""


def test_a_star_that_rests_on_an_unknown_word_warns(cli):
    Path("s.suite").write_text("Kim barks\n* Kim sleps\n* barks Kim sleps\n0 : Kim sleps\n")
    status, out, err = cli("test", "english", "s.suite")
    assert (status, out) == (0, "4 passed, 0 failed\n")
    assert err.startswith(
        's.suite:2:7: warning: this is rejected only for the unknown word "sleps";'
    )


@pytest.mark.parametrize(
    ("corpus", "flags", "share", "notice"),
    [
        ("1. a\n2. b\n3. b\n", [], 1 / 3, "numbering"),
        ("1 a\n2 b\n3 b\n", [], 1 / 3, "numbering"),
        ("(4a) a\n(4b) b\n(7) b\n", [], 1 / 3, "numbering"),
        ("1. a\n2. b\n1. b\n", [], 1 / 3, "numbering"),
        ("1) a\n2) b\nb\n", [], 1 / 3, "numbering"),
        ("1 a\n2 b\n3 b\n", ["--counts"], 1 / 6, None),
        ("3 a\n1 b\n", [], 3 / 4, "read as a count"),
        ("3 a\nb\n", [], 3 / 4, "3 is read as a count"),
        ("item,text\n5,a\n9,b\n", [], 1 / 2, None),
        ("Count;s\n1;a\n3;b\n", ["--column", "s"], 1 / 4, '"Count" of <stdin> is read as counts'),
        ("count,text\n1,a\n3,b\n", ["--no-counts"], 1 / 2, None),
    ],
)
def test_counts_are_announced_and_told_from_numbering(cli, corpus, flags, share, notice):
    Path("g.cfg").write_text("S -> 'a' | 'b'\n")
    _, out, err = cli("train", "g.cfg", *flags, stdin=corpus)
    assert float(gramlog.loads(out).parse("a").evaluate("inside")) == pytest.approx(share)
    assert notice in err if notice else "note" not in err


def test_letters_goes_wherever_lower_does():
    for command in commands().values():
        names = {parameter.name for parameter in command.params}
        # apply reads letters unless it is given --words, and entails replaces whole words.
        is_exempt = command.name in ("apply", "entails")
        assert ("letters" in names or "lower" not in names) != is_exempt, command.name


def test_text_reaches_the_grammar_with_its_spaces(cli):
    Path("g.cfg").write_text("S -> 'a' S 'b' | \n")
    assert cli("accepts", "g.cfg", "aabb", "--letters").status == 0
    Path("g.lark").write_text('start: " " "a" "  " "b"\n')
    assert cli("accepts", "g.lark", " a  b").status == 0
    assert [
        r["accepted"] for r in cli("accepts", "g.lark", "--json", stdin=" a  b\na b\n").records
    ] == [
        True,
        False,
    ]
    assert "tree 1 of 1" in cli("repl", "g.lark", stdin=" a  b\n").out
